import { columnOf, isTemporal, ZONED, type Column, speltColumn } from '../../plan/column';
import type { DataFrame } from '../../dataframe/dataframe';
import { call, literal } from '../../plan/expression';
import { fromTextRows, type TextBatches } from '../../dataframe/text-rows';

const TYPES: readonly [RegExp, string][] = [
  [/^(smallint|integer|bigint|int[248]?)$/, 'BIGINT'],
  [/^(real|float4)$/, 'FLOAT'],
  [/^(double precision|float8?|numeric.*)$/, 'DOUBLE'],
  [/^bool(ean)?$/, 'BOOLEAN'],
  [/^date$/, 'DATE'],
  [/^timestamp(tz|(\(\d\))? with time zone)$/, ZONED],
  [/^timestamp(\(\d\))?( without time zone)?$/, 'TIMESTAMP'],
  [/^time(\(\d\))?( without time zone)?$/, 'TIME']
];
const MAX_DIGITS = 38;

/** The column that holds a PostgreSQL type. What has no counterpart is text. */
export function columnFor(name: string, type: string): Column {
  if (/^jsonb?$|\[\]$/.test(type)) return speltColumn(name, 'json');
  if (/^interval\b/.test(type)) return speltColumn(name, 'duration');
  const [, digits, scale] = (/^numeric\((\d+),(\d+)\)$/.exec(type) ?? []).map(Number);
  if (digits <= MAX_DIGITS && scale <= digits) return columnOf(name, `DECIMAL(${digits},${scale})`);
  return columnOf(name, TYPES.find(([pattern]) => pattern.test(type))?.[1] ?? 'VARCHAR');
}

/** The warning for a column whose type here may hold fewer digits than the database's. */
export function lossOf(column: Column, type: string): string | undefined {
  return column.type === 'float' && type.startsWith('numeric')
    ? `"${column.name}" is ${type} in the database, and is read as a float, which keeps about 15 digits.`
    : undefined;
}

/** A table from rows of text as PostgreSQL writes them. A value that does not fit is an error. */
export function fromPostgresText(
  batches: TextBatches,
  columns: readonly Column[]
): Promise<DataFrame> {
  return fromTextRows(batches, columns, ({ column, value }) =>
    isTemporal(column)
      ? call('regexp_replace', value, literal('^(\\S+)(.*) BC$'), literal('\\1 (BC)\\2'))
      : value
  );
}
