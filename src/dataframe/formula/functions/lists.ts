import { itemTypeOf, isHeldAsText } from '../../../plan/column';
import {
  binary,
  call,
  cast,
  choose,
  integer,
  literal,
  withoutNaN,
  type Expression
} from '../../../plan/expression';
import type { Field } from '../../dataframe';
import { jsonIn } from '../../verbs/nested';
import { refuse, result, text, time, whole } from '../operands';
import { scalar, type Operations } from '../operation';

const LONGEST_SEQUENCE = 1_000_000;

function item(list: Field, n: Field): Field {
  const sql = itemTypeOf(list.column);
  if (sql) {
    const value = call('list_extract', list.value, whole(n));
    return result(sql, /^(DOUBLE|FLOAT)$/.test(sql) ? cast(withoutNaN(value), sql) : value);
  }
  if (!isHeldAsText(list.column)) refuse('a list', list);
  const items = call('json_extract', jsonIn(list, '['), literal('$[*]'));
  return result(
    'VARCHAR',
    call('json_extract_string', call('list_extract', items, whole(n)), literal('$'))
  );
}

function lengthOf(x: Field): Expression {
  if (itemTypeOf(x.column)) return call('list_length', x.value);
  if (x.column.type !== 'json') return call('length', text(x));
  const [list, object] = [jsonIn(x, '['), jsonIn(x, '{')];
  const counts = [call('json_array_length', list), call('list_length', call('json_keys', object))];
  return call('coalesce', ...counts, call('length', text(x)));
}

function sequence(...given: Field[]): Field {
  const ofNumbers = given.every(end => end.column.type === 'integer');
  const [from, to] = given.map(end => {
    if (ofNumbers) return cast(end.value, 'BIGINT');
    const date = end.column.type === 'text' ? time(end) : end;
    return date.column.type === 'date' ? date.value : refuse('two whole numbers or two dates', end);
  });
  const sql = ofNumbers ? 'BIGINT[]' : 'DATE[]';
  const tooLong = call('error', literal(`A sequence may have at most ${LONGEST_SEQUENCE} values`));
  return result(
    sql,
    choose(
      binary(binary(to, '-', from), '>=', integer(LONGEST_SEQUENCE)),
      cast(tooLong, sql),
      call(ofNumbers ? 'integers_between' : 'days_between', from, to)
    )
  );
}

export const LIST_FUNCTIONS: Operations = {
  length: scalar('text', "The number of characters, or of a list's items.", (_, x) =>
    result('BIGINT', lengthOf(x))
  ),
  item: scalar(
    'list n',
    'Item n of a list, from 1, or from the end if n is negative.',
    (_, list, n) => item(list, n)
  ),
  sequence: scalar(
    'from to',
    'The list of whole numbers or days from one to another, both included. explode makes rows of it.',
    (_, from, to) => sequence(from, to)
  )
};
