// Lists and objects. Parquet and Arrow hold them as such; JSON files and databases give them as text.
import { LiquerError } from '../../base/errors';
import {
  columnOf,
  itemTypeOf,
  uniqueNames,
  WIDE_INTEGER,
  type Column,
  isHeldAsText
} from '../../plan/column';
import {
  anyOf,
  at,
  binary,
  call,
  cast,
  choose,
  FALSE,
  integer,
  isMissing,
  literal,
  not,
  withoutNaN,
  aggregate
} from '../../plan/expression';
import type { Expression } from '../../plan/expression';
import { execute } from '../database';
import type { DataFrame, Field } from '../dataframe';
import { replacing } from './convert';
import { aggregatesOf } from './group';
import { distinct } from './order';

const MAX_COLUMNS = 1000;
const MAX_DEPTH = 32;
const NO_JSON = literal(null, 'JSON');

/** The JSON that a text holds, if it starts with this bracket. */
export function jsonIn({ column, value }: Field, bracket: string): Expression {
  if (column.sql.startsWith('MAP(')) return bracket === '{' ? call('to_json', value) : NO_JSON;
  if (!isHeldAsText(column)) return NO_JSON;
  return choose(
    call('starts_with', call('ltrim', value), literal(bracket)),
    call('parse_json', value),
    NO_JSON
  );
}

async function counts(frame: DataFrame, values: Expression[]): Promise<number[]> {
  return (
    await aggregatesOf(
      frame,
      values.map(value => aggregate('count', [value]))
    )
  ).map(Number);
}

function exploded(frame: DataFrame, list: Field, sql: string): DataFrame {
  const input = frame.project(replacing(frame.fields, list));
  const index = input.indexOf(list.column.name);
  const columns = input.columns.with(index, columnOf(list.column.name, sql));
  return input.derive(
    { kind: 'explode', input: input.plan, index, width: input.plan.width },
    columns
  );
}

function tidied({ column, value }: Field): Field {
  return { column, value: column.type === 'float' ? cast(withoutNaN(value), column.sql) : value };
}

/** A row for each item of a list. An empty list, or a value that is no list, keeps its one row. */
export async function explode(frame: DataFrame, name: string): Promise<DataFrame> {
  const field = frame.field(name);
  const { column, value } = field;
  const sql = itemTypeOf(column);
  if (sql) {
    const items = exploded(frame, { column, value: cast(value, `${sql}[]`) }, sql);
    return items.project(replacing(items.fields, tidied(items.field(name))));
  }
  const list = jsonIn(field, '[');
  const [present, lists] = await counts(frame, [value, list]);
  if (present === 0) return frame;
  if (lists === 0)
    throw new LiquerError(
      `The column "${name}" holds no lists, so there is nothing to explode. To cut text into one, derive split(text, separator) first.`
    );
  const alone = call(
    'list_value',
    call('coalesce', call('parse_json', value), call('to_json', value))
  );
  const rows = exploded(
    frame,
    { column, value: choose(isMissing(list), alone, call('json_extract', list, literal('$[*]'))) },
    'JSON'
  );
  const [items] = await typed(rows, [rows.field(name)]);
  return rows.project(replacing(rows.fields, items));
}

/** A column `a.b` for each key of the objects in these columns, or in all. */
export async function flatten(frame: DataFrame, names: readonly string[]): Promise<DataFrame> {
  let result = frame;
  for (const name of names.length > 0 ? names : frame.columns.map(column => column.name)) {
    const flat = await flattenOne(result, name, 1);
    if (!flat && names.length > 0 && (await counts(result, [result.field(name).value]))[0] > 0)
      throw new LiquerError(
        `The column "${name}" holds no objects, so there is nothing to flatten`
      );
    result = flat ?? result;
  }
  return result;
}

async function flattenOne(
  frame: DataFrame,
  name: string,
  depth: number
): Promise<DataFrame | undefined> {
  const field = frame.field(name);
  const isStruct = field.column.sql.startsWith('STRUCT(') && !itemTypeOf(field.column);
  const parts = await (isStruct ? partsOfStruct : partsOfJson)(frame, field);
  if (!parts) return undefined;
  const index = frame.indexOf(name);
  const others = frame.fields.toSpliced(index, 1);
  const names = uniqueNames([...others, ...parts.fields].map(({ column }) => column.name)).slice(
    others.length
  );
  if (others.length + names.length > Math.max(MAX_COLUMNS, frame.columns.length))
    throw new LiquerError(
      `Flattening "${name}" would make over ${MAX_COLUMNS} columns. Name the columns to flatten.`
    );
  const added = parts.fields.map(({ column, value }, at) => ({
    column: { ...column, name: names[at] },
    value
  }));
  let result = parts.frame.project(others.toSpliced(index, 0, ...added));
  for (const { column } of depth < MAX_DEPTH ? added : [])
    result = (await flattenOne(result, column.name, depth + 1)) ?? result;
  return result;
}

/** The new columns, and a frame that has the old ones in their places and all that the new ones read. */
interface Parts {
  readonly frame: DataFrame;
  readonly fields: Field[];
}

async function partsOfStruct(frame: DataFrame, { column, value }: Field): Promise<Parts> {
  const described = (await execute(
    `DESCRIBE SELECT unnest(CAST(NULL AS ${column.sql}))`
  )) as string[][];
  const fields = described.map(([key, sql]) =>
    tidied({
      column: columnOf(`${column.name}.${key}`, sql),
      value: call('struct_extract', value, literal(key))
    })
  );
  return { frame, fields };
}

async function partsOfJson(frame: DataFrame, field: Field): Promise<Parts | undefined> {
  const { column, value } = field;
  const object = jsonIn(field, '{');
  if (object === NO_JSON) return undefined;
  const [present, objects] = await counts(frame, [value, object]);
  if (objects === 0) return undefined;
  const lists = frame.project([{ column, value: call('json_keys', object) }]);
  const found = distinct(
    exploded(lists, lists.fields[0], 'VARCHAR').filter(not(isMissing(at(0)))),
    []
  );
  const keys = (await found.slice(0, MAX_COLUMNS + 1).run()).map(([key]) => key as string);
  if (keys.length === 0) return undefined;
  // One call takes all the keys, so that each object is parsed once.
  const pointers = keys.map(key => literal(`/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`));
  const values = {
    column: columnOf('\0', 'JSON[]'),
    value: call('json_extract', object, call('list_value', ...pointers))
  };
  const wider = frame.project([...frame.fields, values]);
  const parts = keys.map((key, index) => ({
    column: columnOf(`${column.name}.${key}`, 'JSON'),
    value: call('list_extract', at(frame.plan.width), integer(index + 1))
  }));
  // Values that are no objects stay, under the old name.
  const rest = {
    column: columnOf(column.name, 'VARCHAR'),
    value: choose(isMissing(object), value, literal(null))
  };
  return {
    frame: wider,
    fields: [...(objects < present ? [rest] : []), ...(await typed(wider, parts))]
  };
}

const DAY = String.raw`\d{4}-\d\d-\d\d`;
const TIME = String.raw`${DAY}[T ]\d\d:\d\d:\d\d(\.\d{1,6})?`;

/** The first type that takes every value of a column is its type. Strings stay text, unless they are ISO dates. */
const JSON_TYPES: readonly {
  sql: string;
  kinds: string[];
  pattern: string;
  more?: Partial<Column>;
}[] = [
  { sql: 'BOOLEAN', kinds: ['BOOLEAN'], pattern: '.*' },
  { sql: 'BIGINT', kinds: ['BIGINT', 'UBIGINT'], pattern: String.raw`-?\d{1,18}` },
  { sql: WIDE_INTEGER, kinds: ['BIGINT', 'UBIGINT', 'DOUBLE'], pattern: String.raw`-?\d{1,38}` },
  // A float would round a longer whole number.
  {
    sql: 'DOUBLE',
    kinds: ['BIGINT', 'UBIGINT', 'DOUBLE'],
    pattern: String.raw`-?\d{1,15}|.*[.eE].*`
  },
  { sql: 'DATE', kinds: ['VARCHAR'], pattern: DAY },
  { sql: 'TIMESTAMP', kinds: ['VARCHAR'], pattern: TIME },
  { sql: 'VARCHAR', kinds: ['ARRAY', 'OBJECT'], pattern: '(?s).*', more: { type: 'json' } },
  {
    sql: 'VARCHAR',
    kinds: ['VARCHAR'],
    pattern: String.raw`${TIME}(Z|[-+]\d\d:\d\d)`,
    more: { type: 'instant' }
  }
];

/** Columns of JSON values, each in the type that its values have. */
async function typed(frame: DataFrame, fields: readonly Field[]): Promise<Field[]> {
  const textOf = (json: Expression): Expression => call('json_extract_string', json, literal('$'));
  // Each value is parsed once, and tried only as the types of its own kind.
  const parts = fields.flatMap(({ value }) => [call('json_type', value), textOf(value)]);
  const parsed = frame.project(
    parts.map((value, index) => ({ column: columnOf(String(index), 'VARCHAR'), value }))
  );
  const tallies = fields.flatMap((_, index) => {
    const [kind, text] = [at(2 * index), at(2 * index + 1)];
    const fits = JSON_TYPES.map(({ sql, kinds, pattern }) =>
      [
        anyOf(kinds.map(each => binary(kind, '=', literal(each)))),
        call('regexp_full_match', text, literal(pattern)),
        // The pattern settles a whole number, whose cast is slow.
        ...(columnOf('', sql).type === 'integer' ? [] : [not(isMissing(cast(text, sql, true)))])
      ].reduceRight((rest, test) => choose(test, rest, FALSE))
    );
    const tests = [not(isMissing(text)), ...fits];
    return tests.map(test => aggregate('count', [], test));
  });
  const found = (await aggregatesOf(parsed, tallies)).map(Number);
  return fields.map(({ column, value }) => {
    const [present, ...fitting] = found.splice(0, 1 + JSON_TYPES.length);
    const { sql = 'VARCHAR', more = {} } =
      (present > 0 && JSON_TYPES[fitting.indexOf(present)]) || {};
    return { column: { ...columnOf(column.name, sql), ...more }, value: cast(textOf(value), sql) };
  });
}
