// What operators and functions do when they meet a list.
import { columnOf, isNumeric, isTemporal, itemTypeOf, textBackedColumn } from '../../plan/column';
import {
  allOf,
  binary,
  call,
  cast,
  choose,
  float,
  isMissing,
  isNested,
  literal,
  type Expression
} from '../../plan/expression';
import { parsed } from '../../plan/parsed';
import type { Field } from '../dataframe';
import { kindsOf } from '../nested/kinds';
import { jsonIn } from '../nested/values';
import { constantOf, floatOperand, result, textOperand, timeOperand } from './operands';
import type { Stages } from './stages';

/** Whether its type says that it holds lists or objects. Text may hold them too. */
export const isCollection = ({ column }: Field): boolean =>
  column.type === 'json' || isNested(column);

export const itemsIn = (list: Field): Expression =>
  parsed('json', call('json_extract', jsonIn(list, '['), literal('$[*]')));

/** The items of a list, or the keys and values of an object, as texts. */
function membersOf(collection: Field): Expression {
  const sql = itemTypeOf(collection.column);
  if (sql && !isNested(columnOf('', sql))) return cast(collection.value, 'VARCHAR[]');
  const [list, object] = [jsonIn(collection, '['), jsonIn(collection, '{')];
  const values = call('json_extract_string', object, literal('$.*'));
  const members = call(
    'coalesce',
    call('json_extract_string', list, literal('$[*]')),
    choose(
      isMissing(object),
      literal(null, 'VARCHAR[]'),
      call('list_concat', call('json_keys', object), values)
    )
  );
  return parsed('json', members);
}

/** Whether a value is a member. Numbers and dates are compared by what they mean. */
export function hasMember(stages: Stages, collection: Field, given: Field): Expression {
  const members = stages.reusable(membersOf(collection), 8);
  const ofDates = isTemporal(columnOf('', itemTypeOf(collection.column) ?? ''));
  const wanted = ofDates && constantOf(given) ? timeOperand(given) : given;
  const among = (sql: string, value: Expression): Expression =>
    call('list_contains', cast(members, `${sql}[]`, true), cast(value, sql));
  if (isTemporal(wanted.column)) return among('TIMESTAMP', wanted.value);
  const asText = among('VARCHAR', textOperand(wanted));
  if (!isNumeric(wanted.column)) return asText;
  const asFloat = among('DOUBLE', floatOperand(wanted));
  if (wanted.column.type !== 'integer') return asFloat;
  // From 2^53 on, floats cannot tell integers apart, so their digits are compared.
  return choose(binary(call('abs', floatOperand(wanted)), '<', float(2 ** 53)), asFloat, asText);
}

/** Read the rows to find whether a column of JSON text holds a `list`, an `object`, both or neither. */
export async function collectionKindsIn(stages: Stages, field: Field): Promise<string[]> {
  const json = call('coalesce', jsonIn(field, '['), jsonIn(field, '{'));
  return [...(await kindsOf(stages.frame, json)).keys()];
}

/** Concatenate two lists, where a missing one counts as empty. Undefined unless both are lists. */
export async function joinLists(stages: Stages, a: Field, b: Field): Promise<Field | undefined> {
  if (!isCollection(a) || !isCollection(b)) return undefined;
  const joined = (sql: string, value: Expression): Field =>
    result(sql, choose(allOf([isMissing(a.value), isMissing(b.value)]), literal(null, sql), value));
  const sql = itemTypeOf(a.column);
  if (sql && sql === itemTypeOf(b.column))
    return joined(`${sql}[]`, call('list_concat', a.value, b.value));
  for (const side of [a, b])
    if (!itemTypeOf(side.column) && (await collectionKindsIn(stages, side)).includes('object'))
      return undefined;
  const json = call('to_json', call('list_concat', itemsIn(a), itemsIn(b)));
  return {
    ...joined('VARCHAR', cast(json, 'VARCHAR')),
    column: textBackedColumn('(result)', 'json')
  };
}
