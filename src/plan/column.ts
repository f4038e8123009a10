import type { ColumnType } from '../base/column-type';
import { isEnum } from './enums';

export type { ColumnType };

/** The name and type of a dataframe's column. */
export interface Column {
  readonly name: string;
  readonly type: ColumnType;
  /** @internal The SQL type that holds it. For values that keep their spelling, see meaning.ts. */
  readonly sql: string;
  /** @internal The `strftime` format that writes a timestamp as its file did. */
  readonly format?: string;
  /** @internal How the file spelt its dates, so that a query may spell them the same way. */
  readonly spelt?: { readonly pattern: string; readonly format: string };
  /** @internal The time zone, or the offset such as +05:30, whose clock gives a zoned time's day and hour. */
  readonly zone?: string;
  /** @internal Of integers that count a duration: how many make a second. */
  readonly perSecond?: number;
  /** @internal Of durations that are spelt with one colon: it stands before the seconds. */
  readonly hasMinutesFirst?: boolean;
}

export const ZONED = 'TIMESTAMP WITH TIME ZONE';
/** Whole numbers of up to 38 digits. Unlike HUGEINT, it is exact in Parquet too. */
export const WIDE_INTEGER = 'DECIMAL(38,0)';

const TYPES: readonly [RegExp, ColumnType][] = [
  [/^(U?(TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT)|DECIMAL\(\d+,0\))$/, 'integer'],
  [/^(FLOAT|DOUBLE)$/, 'float'],
  [/^DECIMAL\(\d+,\d+\)$/, 'decimal'],
  [/^(VARCHAR|ENUM\(.*\))$/s, 'text'],
  [/^BOOLEAN$/, 'boolean'],
  [/^DATE$/, 'date'],
  [/^TIMESTAMP(_\w+| WITH TIME ZONE)?$/, 'timestamp'],
  [/^TIME$/, 'time'],
  [/^INTERVAL$/, 'duration']
];

/** @internal */
export function columnOf(name: string, sql: string): Column {
  return { name, sql, type: TYPES.find(([pattern]) => pattern.test(sql))?.[1] ?? 'other' };
}

/** @internal A column whose values keep the text that they came with. */
export function speltColumn(name: string, type: ColumnType): Column {
  return { name, sql: 'VARCHAR', type };
}

/** @internal Text, or values that keep theirs. */
export const isHeldAsText = ({ sql }: Pick<Column, 'sql'>): boolean =>
  sql === 'VARCHAR' || isEnum(sql);

/** @internal A date, a timestamp or an instant. */
export const isMoment = (column: Column): boolean =>
  isTemporal(column) || column.type === 'instant';

/** @internal A time of day or a duration. */
export const isSpan = ({ type }: Column): boolean => type === 'time' || type === 'duration';

/** @internal Whether the values lie on a line, so that they have a range and fall into bins. */
export const isMeasurable = (column: Column): boolean =>
  isNumeric(column) || isMoment(column) || isSpan(column);

export function isNumeric({ type }: Pick<Column, 'type'>): boolean {
  return type === 'integer' || type === 'float' || type === 'decimal';
}

export function isTemporal({ type }: Pick<Column, 'type'>): boolean {
  return type === 'date' || type === 'timestamp';
}

/** @internal The type of a list's items, if the column holds lists. */
export function itemTypeOf({ sql }: Column): string | undefined {
  return /^(.*)\[\d*\]$/s.exec(sql)?.[1];
}

/** @internal Digits after the point, for a decimal. */
export function scaleOf(column: Column): number {
  return Number(/,(\d+)\)$/.exec(column.sql)?.[1] ?? 0);
}

/** Name blank and repeated headers as pandas does: `Unnamed: 2`, `price.1`. */
export function uniqueNames(headers: readonly string[]): string[] {
  const given = new Set(headers);
  const taken = new Set<string>();
  const nextSuffix = new Map<string, number>();
  return headers.map((header, index) => {
    const base = header === '' ? `Unnamed: ${index}` : header;
    let name = base;
    let suffix = nextSuffix.get(base) ?? 1;
    while (taken.has(name) || (name !== header && given.has(name))) name = `${base}.${suffix++}`;
    nextSuffix.set(base, suffix);
    taken.add(name);
    return name;
  });
}
