import { columnOf, ZONED, type Column } from '../../dataframe/column';
import { at, call, cast, literal, withoutNaN } from '../../dataframe/expression';
import type { TextRow } from '../../dataframe/database';
import { Table } from '../../dataframe/database';
import { DataFrame } from '../../dataframe/dataframe';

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
  if (/^jsonb?$|\[\]$/.test(type)) return { ...columnOf(name, 'VARCHAR'), holdsJson: true };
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
export async function fromPostgresText(
  batches: Iterable<readonly TextRow[]> | AsyncIterable<readonly TextRow[]>,
  columns: readonly Column[]
): Promise<DataFrame> {
  const staged = await Table.fromText(batches, columns.length);
  const fields = columns.map((column, index) => {
    const text = /date|timestamp/.test(column.type)
      ? call('regexp_replace', at(index), literal('^(\\S+)(.*) BC$'), literal('\\1 (BC)\\2'))
      : at(index);
    const value = cast(text, column.sql);
    return { column, value: column.type === 'float' ? cast(withoutNaN(value), column.sql) : value };
  });
  try {
    return await DataFrame.ofTable(staged, columns).project(fields).materialize();
  } finally {
    await staged.discard();
  }
}
