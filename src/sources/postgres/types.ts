// Maps PostgreSQL's types to ours, and reads its text output. The Query Engine source uses this
// too.
import { columnOf, isTemporal, ZONED, type Column, textBackedColumn } from '../../plan/column';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import { call, literal, type Expression } from '../../plan/expression';
import { fromTextRows, type TextBatches } from '../../dataframe/text-rows';
import { isCitext } from '../../dialects/postgres/bounds';
import { ANY_CASE, isCaseless, LOWER_CASE } from '../../dialects/postgres/caseless';
import type { Log } from '../../runtime/log';

const TYPES: readonly [RegExp, string][] = [
  [/^(smallint|integer|bigint|int[248]?|oid)$/, 'BIGINT'],
  [/^(real|float4)$/, 'FLOAT'],
  [/^(double precision|float8?|numeric(\(.*\))?)$/, 'DOUBLE'],
  [/^bool(ean)?$/, 'BOOLEAN'],
  [/^date$/, 'DATE'],
  [/^timestamp(tz|(\(\d\))? with time zone)$/, ZONED],
  [/^timestamp(\(\d\))?( without time zone)?$/, 'TIMESTAMP'],
  [/^time(\(\d\))?( without time zone)?$/, 'TIME']
];
/** The most that DuckDB's DECIMAL holds. */
const MAX_DIGITS = 38;

/** The column that holds a PostgreSQL type. What has no counterpart is text. */
export function columnFor(name: string, type: string): Column {
  if (/^jsonb?$|\[\]$/.test(type)) return textBackedColumn(name, 'json');
  if (/^interval\b/.test(type)) return textBackedColumn(name, 'duration');
  const [, digits, scale] = (/^numeric\((\d+),(\d+)\)$/.exec(type) ?? []).map(Number);
  if (digits <= MAX_DIGITS && scale <= digits) return columnOf(name, `DECIMAL(${digits},${scale})`);
  return columnOf(name, TYPES.find(([pattern]) => pattern.test(type))?.[1] ?? 'VARCHAR');
}

/** An amount of money has 19 digits, of which the locale puts some after the point. */
export const moneyColumn = (name: string, scale: number): Column =>
  columnOf(name, `DECIMAL(19,${scale})`);

/** The column's type in DuckDB, which also tells whether its text ignores case. */
export function duckdbTypeOf(column: Column, type: string): string {
  return isCitext(type) ? ANY_CASE : /^(uuid|macaddr8?)$/.test(type) ? LOWER_CASE : column.sql;
}

/** Warn if a column's type here may hold fewer digits than `type`, its type in the database. */
export function warnOfLostDigits(column: Column, type: string, log: Log): void {
  if (column.type !== 'float' || !type.startsWith('numeric')) return;
  log.warn(
    `"${column.name}" is ${type} in the database, and is read as a float, which keeps about 15 digits.`,
    { code: 'numeric-read-as-float', column: column.name }
  );
}

/**
 * A table from rows of text as PostgreSQL writes them. A value that does not fit is an error.
 * `duckdbTypes` come from `duckdbTypeOf`.
 */
export function fromPostgresText(
  batches: TextBatches,
  columns: readonly Column[],
  duckdbTypes: readonly string[] = [],
  keepsNaN = false
): Promise<DataFrame> {
  const caseless = new Set(columns.filter((_, index) => isCaseless(duckdbTypes[index])));
  const normalize = ({ column, value }: Field): Expression => {
    if (caseless.has(column)) return call('ignoring_case', value);
    // PostgreSQL ends an early date or time in "BC", while DuckDB wants "(BC)" right after the
    // date.
    return isTemporal(column)
      ? call('regexp_replace', value, literal('^(\\S+)(.*) BC$'), literal('\\1 (BC)\\2'))
      : value;
  };
  return fromTextRows(batches, columns, normalize, keepsNaN);
}
