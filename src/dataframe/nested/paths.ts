// A dotted name such as name.common, which picks one field out of a column of objects.
import { LiquerError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import { columnOf, itemTypeOf } from '../../plan/column';
import {
  binary,
  call,
  choose,
  isMissing,
  isNested,
  literal,
  not,
  type Expression
} from '../../plan/expression';
import { parsed } from '../../plan/parsed';
import { formulaName } from '../../query/formula-tokens';
import type { Log } from '../../runtime/log';
import type { DataFrame, Field } from '../dataframe';
import { kindsOf, inferTyped } from './kinds';
import { isStruct, jsonIn, NO_JSON, fieldsOfStruct, pointerToken } from './values';

export const FIRST_ROWS = 1000;
const MAX_KEYS_LISTED = 12;

/** The longest of `names` that a dotted path starts with. A name may have dots of its own. */
function longestPrefix(path: string, names: Iterable<string>): string | undefined {
  return [...names]
    .filter(name => `${path}.`.startsWith(`${name}.`))
    .sort((a, b) => b.length - a.length)[0];
}

/** Whether a field is one that was picked out of JSON, and has no type yet. */
const isUntyped = ({ column }: Field): boolean => column.sql === 'JSON';

const objectIn = (field: Field): Expression =>
  isUntyped(field) ? field.value : jsonIn(field, '{');

const firstValues = (frame: DataFrame, { value }: Field): DataFrame =>
  frame.filter(not(isMissing(value))).slice(0, FIRST_ROWS);

/** The fields that these rows have in a column of objects, by their keys. */
async function fieldsOf(rows: DataFrame, field: Field): Promise<Map<string, Field>> {
  if (isStruct(field.column)) return fieldsOfStruct(field);
  const object = objectIn(field);
  if (object === NO_JSON) return new Map();
  const keys = (await rows
    .project([{ column: columnOf('keys', 'VARCHAR[]'), value: call('json_keys', object) }])
    .run(select => `SELECT DISTINCT unnest(c0) FROM (${select}) ORDER BY 1`)) as string[][];
  return new Map(
    keys.map(([key]) => {
      const value = parsed('json', call('json_extract', object, literal(pointerToken(key))));
      const isObject = binary(call('json_type', object), '=', literal('OBJECT'));
      return [
        key,
        {
          column: columnOf(`${field.column.name}.${key}`, 'JSON'),
          // In a pointer, digits would also pick an item of a list.
          value: /^\d+$/.test(key) ? choose(isObject, value, NO_JSON) : value
        }
      ];
    })
  );
}

/** The reason or advice to give when `rest`, the remainder of a path, is not found in a field. */
async function explainMissingField(
  frame: DataFrame,
  field: Field,
  rest: string,
  keys: string[]
): Promise<string | undefined> {
  const name = formulaName(field.column.name);
  if (keys.length > 0) {
    const listed =
      keys.slice(0, MAX_KEYS_LISTED).join(', ') + (keys.length > MAX_KEYS_LISTED ? ', …' : '');
    return `${name} has no field "${rest}".${didYouMean(rest, keys) || ` Its fields are ${listed}.`}`;
  }
  if (/^(length|len|size)$/.test(rest)) return `Write length(${name}).`;
  const list = isUntyped(field) ? field.value : jsonIn(field, '[');
  const holdsLists =
    itemTypeOf(field.column) ||
    (list !== NO_JSON && (await kindsOf(firstValues(frame, field), list)).has('list'));
  if (holdsLists)
    return `${name} holds lists. Put explode ${name} before this step, or pick one item with item(${name}, 1).`;
  return frame.has(field.column.name) ? undefined : `${name} holds no objects.`;
}

/**
 * The field at a path, which is JSON if it has no type yet. Undefined if the path does not start in
 * a column of objects. The first rows are searched for each key, and all rows only if that fails.
 */
async function follow(frame: DataFrame, path: string): Promise<Field | undefined> {
  const head = longestPrefix(
    path,
    frame.columns.map(({ name }) => name)
  );
  if (head === undefined) return undefined;
  let field = frame.field(head);
  while (field.column.name !== path) {
    const rest = path.slice(field.column.name.length + 1);
    let parts = await fieldsOf(firstValues(frame, field), field);
    // Plain text is not read to its end for the sake of a mistyped name.
    const mayHold =
      parts.size > 0 || field.column.type === 'json' || isUntyped(field) || isNested(field.column);
    if (mayHold && longestPrefix(rest, parts.keys()) === undefined)
      parts = await fieldsOf(frame, field);
    const key = longestPrefix(rest, parts.keys());
    if (key === undefined) {
      if (mayHold && (await firstValues(frame, field).count()) === 0)
        return { column: columnOf(path, 'JSON'), value: NO_JSON };
      const reason = await explainMissingField(frame, field, rest, [...parts.keys()]);
      if (reason)
        throw new LiquerError(`No column "${path}". ${reason}`).withFinding({
          code: 'unknown-column',
          column: path
        });
      return undefined;
    }
    field = parts.get(key)!;
  }
  return field;
}

/**
 * The field that a dotted name picks, in the type that `flatten` would give it. Undefined if the
 * name is a column, or no path.
 */
export async function fieldAt(
  frame: DataFrame,
  path: string,
  log: Log
): Promise<Field | undefined> {
  const field = frame.has(path) || !path.includes('.') ? undefined : await follow(frame, path);
  return field && isUntyped(field) ? inferTyped(frame, path, field.value, log) : field;
}

/** The frame with a new column for each name that is a path, placed after the column that holds it. */
export async function withPaths(
  frame: DataFrame,
  names: readonly string[],
  log: Log
): Promise<DataFrame> {
  const { fields } = frame;
  for (const name of new Set(names)) {
    const field = await fieldAt(frame, name, log);
    const holder = fields.findLastIndex(({ column }) => name.startsWith(`${column.name}.`));
    if (field) fields.splice(holder + 1, 0, field);
  }
  return fields.length > frame.columns.length ? frame.project(fields) : frame;
}

/** The paths one step below this one, as far as the first rows show. */
export async function pathsBelow(frame: DataFrame, path: string): Promise<string[]> {
  const rows = frame.slice(0, FIRST_ROWS);
  const field = await follow(rows, path).catch((error: unknown) => {
    if (!(error instanceof LiquerError)) throw error;
  });
  return field ? [...(await fieldsOf(rows, field)).values()].map(({ column }) => column.name) : [];
}
