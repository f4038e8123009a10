import { LiquerError } from '../../../base/errors';
import { itemTypeOf, isHeldAsText } from '../../../plan/column';
import {
  binary,
  call,
  cast,
  choose,
  integer,
  isMissing,
  literal,
  not,
  type Expression
} from '../../../plan/expression';
import { leavesOf, partsOf } from '../../../plan/walk';
import { memoryLimitInBytes } from '../../database';
import { parsed } from '../../../plan/parsed';
import type { Field } from '../../dataframe';
import { kindsOf, castByKinds } from '../../nested/kinds';
import { jsonIn, nanAsMissing } from '../../nested/values';
import { collectionKindsIn, hasMember, isCollection, itemsIn } from '../lists';
import {
  BLANK,
  constantOf,
  refuseType,
  result,
  booleanResult,
  textOperand,
  timeOperand,
  integerOperand
} from '../operands';
import { scalar, type Operations } from '../operation';
import type { Stages } from '../stages';
import { stepOn } from '../../findings';

const MAX_SEQUENCE_LENGTH = 1_000_000;
const VECTOR_ROWS = 2048;
const BYTES_PER_VALUE = 8;

async function item(stages: Stages, list: Field, n: Field): Promise<Field> {
  if (Number(constantOf(n)) === 0)
    throw new LiquerError(
      `Items count from 1, so the first is item(${list.column.name}, 1), and the last is item(${list.column.name}, -1)`
    );
  const sql = itemTypeOf(list.column);
  if (sql) return nanAsMissing(result(sql, call('list_extract', list.value, integerOperand(n))));
  if (!isHeldAsText(list.column)) refuseType('a list', list);
  const items = itemsIn(list);
  const picked = call('list_extract', items, integerOperand(n));
  let kinds = await kindsOf(stages.frame, picked);
  // No row has an item at that position, so the type is taken from all the items.
  if (kinds.size === 0) kinds = await kindsOf(stages.frame, items, true);
  if (kinds.size > 0)
    return castByKinds(`item(${list.column.name}, ${n.column.name})`, picked, kinds, stages.log);
  const brackets = (await collectionKindsIn(stages, list)).join();
  if (brackets === 'object')
    throw new LiquerError(
      `"${list.column.name}" holds objects, not lists. Name a field, as in ${list.column.name}.FIELD, or make a row of each with explode.`
    ).withFinding({
      code: 'not-a-list',
      column: list.column.name,
      steps: [stepOn('explode', list.column.name)]
    });
  if (!brackets && (await stages.frame.filter(not(isMissing(list.value))).count()) > 0)
    refuseType('a list', list, '. For a part of a text, write split(text, separator, n).');
  return result('VARCHAR', BLANK);
}

function lengthOf(x: Field): Expression {
  if (itemTypeOf(x.column)) return call('list_length', x.value);
  if (x.column.type !== 'json') return call('length', textOperand(x));
  const [list, object] = [jsonIn(x, '['), jsonIn(x, '{')];
  const counts = [call('json_array_length', list), call('list_length', call('json_keys', object))];
  return parsed('json', call('coalesce', ...counts, call('length', textOperand(x))));
}

/**
 * DuckDB makes the lists of a whole vector of rows in one go, outside its memory limit, and cannot
 * be stopped meanwhile. So the longest are added up first.
 */
async function checkLengths({ frame }: Stages, span: Expression): Promise<void> {
  const parts = partsOf(span);
  const isByRow =
    parts.some(({ kind }) => kind === 'column') && parts.every(({ kind }) => kind !== 'aggregate');
  if (!isByRow || leavesOf(frame.plan).some(leaf => leaf.kind === 'source')) return;
  const [[values]] = await frame
    .project([result('BIGINT', span)])
    .run(
      select =>
        `SELECT list_sum(max(c0, ${VECTOR_ROWS})) FROM (${select}) WHERE c0 BETWEEN 0 AND ${MAX_SEQUENCE_LENGTH}`
    );
  if (Number(values) * BYTES_PER_VALUE > (await memoryLimitInBytes()))
    throw new LiquerError(
      `The sequences would hold at least ${Number(values).toLocaleString('en')} values, which is past the memory limit. Keep fewer rows before this step, or set LIQUER_MEMORY_LIMIT higher and restart.`
    ).withFinding({ code: 'out-of-memory' });
}

function sequence(stages: Stages, ...given: Field[]): Field {
  const ofNumbers = given.every(end => end.column.type === 'integer');
  const [from, to] = given.map(end => {
    if (ofNumbers) return cast(end.value, 'BIGINT');
    const date = end.column.type === 'text' ? timeOperand(end) : end;
    return date.column.type === 'date'
      ? date.value
      : refuseType('two whole numbers or two dates', end);
  });
  stages.check(() => checkLengths(stages, binary(to, '-', from)));
  const sql = ofNumbers ? 'BIGINT[]' : 'DATE[]';
  const tooLong = call(
    'error',
    literal(`A sequence may have at most ${MAX_SEQUENCE_LENGTH} values`)
  );
  return result(
    sql,
    choose(
      binary(binary(to, '-', from), '>=', integer(MAX_SEQUENCE_LENGTH)),
      cast(tooLong, sql),
      call(ofNumbers ? 'integers_between' : 'days_between', from, to)
    )
  );
}

export const LIST_FUNCTIONS: Operations = {
  length: scalar('text', "The number of characters, or of a list's items.", (_, x) =>
    result('BIGINT', lengthOf(x))
  ),
  item: scalar('list n', 'Item n of a list, from 1, or from the end if n is negative.', item),
  contains: scalar(
    'text part',
    'Whether the text holds the part, in the same letter case; or whether a list has it as an item.',
    (stages, x, part) =>
      booleanResult(
        isCollection(x)
          ? hasMember(stages, x, part)
          : call('contains', textOperand(x), textOperand(part))
      )
  ),
  sequence: scalar(
    'from to',
    'The list of whole numbers or days from one to another, both included. explode makes rows of it.',
    (stages, from, to) => sequence(stages, from, to)
  )
};
