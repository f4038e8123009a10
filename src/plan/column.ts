import type { ColumnType } from '../base/column-type';
import { isEnum } from './enums';

export type { ColumnType };

/**
 * The name and type of a dataframe's column.
 *
 * @example
 * const df = await lq.DataFrame.from([{ city: 'Oslo', rain: 0.5 }]);
 * df.columns.map(({ name, type }) => `${name}: ${type}`); // ['city: text', 'rain: float']
 */
export interface Column {
  /** The name, which no other column of the dataframe has. */
  readonly name: string;
  /** The kind of values, such as `'integer'` or `'date'`. */
  readonly type: ColumnType;
  /** @internal The SQL type that holds it. For values that keep their spelling, see meaning.ts. */
  readonly sql: string;
  /** @internal The `strftime` format that writes a timestamp as its file did. */
  readonly format?: string;
  /** @internal How the file spelt its dates, so that a query may spell them the same way. */
  readonly spelt?: { readonly pattern: string; readonly format: string };
  /** @internal The time zone, or an offset such as +05:30, in which a zoned time's day and hour are taken. */
  readonly zone?: string;
  /** @internal For a duration that is held as a count: the units in a second. See counts.ts. */
  readonly perSecond?: number;
  /** @internal For durations stored as text: `4:07` is minutes and seconds, not hours and minutes. */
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

/** @internal A column of instants, times, durations or JSON that is stored as its original text. */
export function textBackedColumn(name: string, type: ColumnType): Column {
  return { name, sql: 'VARCHAR', type };
}

/** @internal Whether DuckDB stores it as text or an enum, whatever its `type` is. */
export const isHeldAsText = ({ sql }: Pick<Column, 'sql'>): boolean =>
  sql === 'VARCHAR' || isEnum(sql);

/** @internal A date, a timestamp or an instant. */
export const isMoment = (column: Column): boolean =>
  isTemporal(column) || column.type === 'instant';

/** @internal A time of day or a duration. */
export const isTimeOrDuration = ({ type }: Column): boolean =>
  type === 'time' || type === 'duration';

/** @internal A time of day or a duration, even one that is held as a count. */
export const isSpan = (column: Column): boolean => isTimeOrDuration(column) || !!column.perSecond;

/** @internal Whether it holds numbers or times, which have a range and can be put in bins. */
export const isMeasurable = (column: Column): boolean =>
  isNumeric(column) || isMoment(column) || isTimeOrDuration(column);

export function isNumeric({ type }: Pick<Column, 'type'>): boolean {
  return type === 'integer' || type === 'float' || type === 'decimal';
}

/** A date or a timestamp. An instant is neither, since it is stored as text. */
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
