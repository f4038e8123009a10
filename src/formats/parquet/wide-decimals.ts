import { execute } from '../../dataframe/database';
import type { DataFrame } from '../../dataframe/dataframe';
import { quotePath } from '../../dialects/duckdb/quoting';
import { call, cast, literal } from '../../plan/expression';
import type { Content } from '../../runtime/content';

const MAX_DIGITS = 38;

/** DuckDB reads a decimal of over 38 digits as a wrong float. Using such a column fails; the others can be read. */
export async function refusingWideDecimals(frame: DataFrame, content: Content): Promise<DataFrame> {
  if (!frame.columns.some(({ sql }) => sql.includes('DOUBLE'))) return frame;
  const [, ...elements] = await execute(
    `SELECT num_children, precision FROM parquet_schema(${quotePath(content.path())})`
  );
  // The schema is a tree, listed depth first. Find the highest precision under each top-level
  // column; `open` counts the elements still to come in the current one.
  const digits: number[] = [];
  let open = 0;
  for (const [children, precision] of elements) {
    const before = open === 0 ? 0 : digits.pop()!;
    digits.push(Math.max(before, Number(precision ?? 0)));
    open = Math.max(0, open - 1) + Number(children ?? 0);
  }
  if (digits.every(most => most <= MAX_DIGITS)) return frame;
  return frame.project(
    frame.fields.map(({ column, value }, index) => {
      if (digits[index] <= MAX_DIGITS) return { column, value };
      const reason = `Cannot read column "${column.name}" of ${content.name}: its decimals have ${digits[index]} digits, and at most ${MAX_DIGITS} are read from Parquet. Drop the column, or save the file as Arrow.`;
      return { column, value: cast(call('error', literal(reason)), column.sql) };
    })
  );
}
