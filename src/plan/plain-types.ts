// DuckDB has types that dataframes do not use. A column of one is cast when it enters a dataframe.
import { WIDE_INTEGER } from './column';

/** Where a column comes from: the result of a user's SQL, or a Parquet file. */
type Origin = 'sql' | 'parquet';

const PLAIN_TYPES: readonly [type: RegExp, plain: string, onlyFrom?: Origin][] = [
  [/^(ENUM\(.*\)|UUID|JSON|"NULL")$/, 'VARCHAR'],
  [/^UBIGINT$/, WIDE_INTEGER],
  [/^U?HUGEINT$/, WIDE_INTEGER, 'sql'],
  // Parquet's times have no offset to lose; they can only be marked as UTC.
  [/^TIME WITH TIME ZONE$/, 'TIME', 'parquet'],
  // Polars holds every time of day in nanoseconds.
  [/^TIME_NS$/, 'TIME', 'parquet']
];

/** The type to cast a column of DuckDB's type `sql` to, or undefined if it can stay as it is. */
export function plainTypeOf(sql: string, origin: Origin): string | undefined {
  return PLAIN_TYPES.find(
    ([type, , onlyFrom = origin]) => onlyFrom === origin && type.test(sql)
  )?.[1];
}
