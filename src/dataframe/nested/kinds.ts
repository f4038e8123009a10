// The kinds of JSON values, and the column type that holds a mix of them.
import { quote } from '../../dialects/duckdb/quoting';
import { columnOf, textBackedColumn, WIDE_INTEGER, type Column } from '../../plan/column';
import { call, cast, literal, type Expression } from '../../plan/expression';
import type { Log } from '../../runtime/log';
import type { DataFrame, Field } from '../dataframe';
import { stepOn } from '../findings';
import { surveyed } from './surveyed';

/** Whole numbers of up to 15 digits (which a float holds exactly), 18 and 38, and all other numbers. */
const NUMBERS = ['short', 'long', 'wide', 'float'] as const;
type Kind =
  | (typeof NUMBERS)[number]
  | 'boolean'
  | 'list'
  | 'object'
  | 'date'
  | 'timestamp'
  | 'instant'
  /** A number in quotes. */
  | 'numeral'
  /** Digits in quotes that a number would not keep, such as "007". */
  | 'code'
  /** A string that may hold an object. */
  | 'braced'
  | 'text';

/** How many values there are of each kind, and one of them as JSON. Nulls are left out. */
export type Kinds = Map<Kind, { readonly count: number; readonly example: string }>;

const DAY = String.raw`\d{4}-\d\d-\d\d`;
const TIME = String.raw`${DAY}[T ]\d\d:\d\d:\d\d(\.\d{1,6})?`;
const fullMatchSql = (pattern: string): string => `regexp_full_match(v, ${quote(pattern)})`;
const isQuotedValueSql = (pattern: string, sql: string): string =>
  `CASE WHEN ${fullMatchSql(`"${pattern}"`)} THEN TRY_CAST(trim(v, '"') AS ${sql}) IS NOT NULL END`;

/**
 * SQL for the `Kind` of `v`, a text that holds JSON with no space around it. `v >= '":'` is a
 * shortcut for strings that start with a character above the digits.
 */
export const KIND_SQL = `CASE
  WHEN v IS NULL OR v = 'null' THEN NULL
  WHEN starts_with(v, '"') THEN CASE
    WHEN starts_with(v, '"{') THEN 'braced'
    WHEN v >= '":' THEN 'text'
    WHEN ${isQuotedValueSql(DAY, 'DATE')} THEN 'date'
    WHEN ${isQuotedValueSql(TIME, 'TIMESTAMP')} THEN 'timestamp'
    WHEN ${fullMatchSql(String.raw`"${TIME}(Z|[-+]\d\d:\d\d)"`)} THEN 'instant'
    WHEN ${fullMatchSql(String.raw`"[0+]\d+"`)} THEN 'code'
    WHEN ${fullMatchSql(String.raw`"-?\d+(\.\d+)?"`)} THEN 'numeral'
    ELSE 'text' END
  WHEN starts_with(v, '{') THEN 'object'
  WHEN starts_with(v, '[') THEN 'list'
  WHEN v = 'true' OR v = 'false' THEN 'boolean'
  WHEN contains(v, '.') OR contains(v, 'e') OR contains(v, 'E') THEN 'float'
  WHEN TRY_CAST(v AS BIGINT) BETWEEN -999999999999999 AND 999999999999999 THEN 'short'
  WHEN ${fullMatchSql(String.raw`-?\d{1,18}`)} THEN 'long'
  WHEN ${fullMatchSql(String.raw`-?\d{1,38}`)} THEN 'wide'
  ELSE 'text' END`;

export function addKind(kinds: Kinds, [kind, count, example]: readonly unknown[]): void {
  if (kind) kinds.set(kind as Kind, { count: Number(count), example: String(example) });
}

/** The first type that takes every value of a column is its type. Strings stay text, unless they are ISO dates. */
const TYPES: readonly [Column, readonly Kind[]][] = [
  [columnOf('', 'BOOLEAN'), ['boolean']],
  [columnOf('', 'BIGINT'), ['short', 'long']],
  [columnOf('', WIDE_INTEGER), ['short', 'long', 'wide']],
  // A float would round a longer whole number.
  [columnOf('', 'DOUBLE'), ['short', 'float']],
  [columnOf('', 'DATE'), ['date']],
  [columnOf('', 'TIMESTAMP'), ['timestamp']],
  [textBackedColumn('', 'json'), ['list', 'object']],
  [textBackedColumn('', 'instant'), ['instant']]
];

/** The column for values of these kinds. It warns if they are mostly numbers but must be text. */
export function columnFor(name: string, kinds: Kinds, log: Log): Column {
  const found = [...kinds.keys()];
  const fitting = TYPES.find(([, taken]) => found.every(kind => taken.includes(kind)));
  if (fitting && found.length > 0) return { ...fitting[0], name };
  const remark = whyNotNumbers(kinds);
  if (remark)
    log.warn(`Column "${name}" is text: ${remark}`, {
      code: 'numbers-as-text',
      column: name,
      steps: [stepOn('to_number', name)]
    });
  return columnOf(name, 'VARCHAR');
}

function whyNotNumbers(kinds: Kinds): string | undefined {
  const total = (some: readonly Kind[]): number =>
    some.reduce((sum, kind) => sum + (kinds.get(kind)?.count ?? 0), 0);
  if (total(NUMBERS) === 0 && kinds.has('code')) return undefined;
  const numeric: Kind[] = [...NUMBERS, 'numeral', 'code'];
  const odd = [...kinds.keys()].filter(kind => !numeric.includes(kind)).sort();
  if (total(numeric) === 0 || total(odd) > total(numeric)) return undefined;
  if (odd.length === 0)
    return 'its numbers are stored as text, or spelt in ways that do not agree. to_number converts them.';
  const example = kinds.get(odd[0])!.example.replace(/^"|"$/g, '');
  return `"${example}" is not a number. to_number converts what it can.`;
}

/** SQL for an example of `v`, cut short for a message. */
export const EXAMPLE_SQL = 'left(min(v), 60)';

/** The kinds of a JSON value, or of the items in a list of them, over all rows. */
export async function kindsOf(frame: DataFrame, json: Expression, isList = false): Promise<Kinds> {
  const rows = await surveyed(
    frame,
    [json],
    select =>
      `SELECT ${KIND_SQL}, count(*), ${EXAMPLE_SQL} FROM (SELECT CAST(${isList ? 'unnest(c0)' : 'c0'} AS VARCHAR) AS v FROM (${select})) GROUP BY 1`
  );
  const kinds: Kinds = new Map();
  rows.forEach(row => addKind(kinds, row));
  return kinds;
}

/** JSON values of these kinds, in the type that holds them all. */
export function castByKinds(name: string, json: Expression, kinds: Kinds, log: Log): Field {
  const column = columnFor(name, kinds, log);
  if (kinds.size === 0) return { column, value: literal(null) };
  return { column, value: cast(call('json_extract_string', json, literal('$')), column.sql) };
}

/** Read the rows to find the kinds of a JSON value, and cast it to the type that holds them. */
export async function inferTyped(
  frame: DataFrame,
  name: string,
  json: Expression,
  log: Log
): Promise<Field> {
  return castByKinds(name, json, await kindsOf(frame, json), log);
}
