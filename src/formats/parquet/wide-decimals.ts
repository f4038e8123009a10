import type { DataFrame } from '../../dataframe/dataframe';
import { call, cast, literal } from '../../plan/expression';
import type { Content } from '../../runtime/content';
import type { Leaf } from './metadata';

const MAX_DIGITS = 38;

/** DuckDB reads a decimal of over 38 digits as a wrong float. Using such a column fails; the others can be read. */
export function refusingWideDecimals(
  frame: DataFrame,
  content: Content,
  leaves: readonly Leaf[]
): DataFrame {
  const digits = frame.columns.map(() => 0);
  for (const { column, precision } of leaves) digits[column] = Math.max(digits[column], precision);
  if (digits.every(most => most <= MAX_DIGITS)) return frame;
  return frame.project(
    frame.fields.map(({ column, value }, index) => {
      if (digits[index] <= MAX_DIGITS) return { column, value };
      const reason = `Cannot read column "${column.name}" of ${content.name}: its decimals have ${digits[index]} digits, and at most ${MAX_DIGITS} are read from Parquet. Drop the column, or save the file as Arrow.`;
      return { column, value: cast(call('error', literal(reason)), column.sql) };
    })
  );
}
