// Maps types between DuckDB and Trino, and writes values so that they arrive exactly.
import { columnOf, ZONED, type Column, textBackedColumn } from '../../plan/column';
import { ensure } from '../unsupported';
import { isFloat, isMoment, type Typed } from '../../plan/sql-types';

const NAMES: Readonly<Record<string, string>> = {
  VARCHAR: 'varchar',
  BOOLEAN: 'boolean',
  INTEGER: 'integer',
  BIGINT: 'bigint',
  HUGEINT: 'decimal(38,0)',
  FLOAT: 'real',
  DOUBLE: 'double',
  DATE: 'date',
  TIME: 'time(6)',
  TIMESTAMP: 'timestamp(6)',
  TIMESTAMP_NS: 'timestamp(9)',
  [ZONED]: 'timestamp(6) with time zone'
};

/** Trino's name for one of DuckDB's types. */
export function nameOfType(type: string): string {
  ensure(type in NAMES || /^DECIMAL\(\d+,\d+\)$/.test(type), `the type ${type}`);
  return NAMES[type] ?? type.toLowerCase();
}

/** The one place where text enters Trino's SQL, which has no other escape. */
export const quote = (text: string): string => `'${text.replaceAll("'", "''")}'`;

const asText = (value: string): string => `CAST(${value} AS varchar)`;
const inUtc = (value: string): string => `at_timezone(${value}, 'UTC')`;
const same = (value: string): string => value;
const notNaN = (value: string): string => `IF(NOT is_nan(${value}), ${value})`;

/**
 * For each of Trino's types: DuckDB's, and the SQL that converts a value. One with no counterpart
 * becomes text.
 */
const TYPES: readonly [RegExp, string, (value: string) => string][] = [
  [/^(tinyint|smallint|integer)$/, 'BIGINT', value => `CAST(${value} AS bigint)`],
  [/^bigint$/, 'BIGINT', same],
  [/^real$/, 'FLOAT', notNaN],
  [/^double$/, 'DOUBLE', notNaN],
  [/^boolean$/, 'BOOLEAN', same],
  [/^date$/, 'DATE', same],
  [/^time\([0-6]\)$/, 'TIME', same],
  [/^timestamp\([0-6]\)$/, 'TIMESTAMP', same],
  [/^timestamp\([7-9]\)$/, 'TIMESTAMP_NS', same],
  [/^timestamp\([0-6]\) with time zone$/, ZONED, same],
  [/^timestamp\(\d+\) with time zone$/, 'VARCHAR', value => asText(inUtc(value))],
  [/^varchar/, 'VARCHAR', same],
  [/^char/, 'VARCHAR', value => `rtrim(${asText(value)}, ' ')`],
  [/^varbinary$/, 'VARCHAR', value => `to_hex(${value})`],
  [/^(time|interval|uuid$|ipaddress$)/, 'VARCHAR', asText]
];

/** The column for one of Trino's, and its value. Nothing for a type that cannot be written out. */
export function columnFor(
  name: string,
  type: string,
  value: string
): { column: Column; text: string } | undefined {
  if (type.startsWith('decimal'))
    return { column: columnOf(name, type.toUpperCase().replace(' ', '')), text: value };
  if (/^(json$|array|map|row)/.test(type)) {
    const column = textBackedColumn(name, 'json');
    return { column, text: `json_format(CAST(${value} AS json))` };
  }
  const [, sql, convert] = TYPES.find(([pattern]) => pattern.test(type)) ?? [];
  return sql ? { column: columnOf(name, sql), text: convert!(value) } : undefined;
}

/**
 * A value as it is sent, mostly as text. In Trino's JSON, a bigint would be rounded, and a time cut
 * to milliseconds.
 */
export function wireValueOf({ text, type }: Typed): string {
  if (type === 'VARCHAR' || isFloat(type)) return text;
  return asText(type === ZONED ? inUtc(text) : text);
}

/** A date or time with no zone. A value with one is taken in UTC, as DuckDB does. */
export function wallClock({ text, type }: Typed): string {
  ensure(isMoment(type), `a date from ${type}`);
  return type === ZONED ? `CAST(${inUtc(text)} AS timestamp(6))` : text;
}
