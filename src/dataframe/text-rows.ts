import { scaleOf, type Column } from '../plan/column';
import { Table, type TextRow } from './database';
import { DataFrame, type Field } from './dataframe';
import {
  binary,
  call,
  cast,
  choose,
  integer,
  withoutNaN,
  type Expression
} from '../plan/expression';

export type TextBatches = Iterable<readonly TextRow[]> | AsyncIterable<readonly TextRow[]>;

const MAX_NARROW_DIGITS = 18;

/** DuckDB reads text into a wide decimal fifty times as slowly as into a narrow one, or an integer. */
function parsed(text: Expression, column: Column): Expression {
  const [direct, scale] = [cast(text, column.sql), scaleOf(column)];
  const isWide = Number(/^DECIMAL\((\d+)/.exec(column.sql)?.[1]) > MAX_NARROW_DIGITS;
  if (!isWide || scale >= MAX_NARROW_DIGITS) return direct;
  const by = (sql: string): Expression => cast(cast(text, sql), column.sql);
  if (scale === 0) return by('HUGEINT');
  const isShort = binary(call('strlen', text), '<=', integer(MAX_NARROW_DIGITS - scale));
  return choose(isShort, by(`DECIMAL(${MAX_NARROW_DIGITS},${scale})`), direct);
}

/**
 * A table from rows of text, cast to the columns' types. `normalize` may first rewrite the text
 * into a form that DuckDB reads. A value that cannot be cast is an error. NaN becomes missing,
 * unless `keepsNaN`.
 */
export async function fromTextRows(
  batches: TextBatches,
  columns: readonly Column[],
  normalize: (field: Field) => Expression = field => field.value,
  keepsNaN = false
): Promise<DataFrame> {
  const staged = await Table.fromText(batches, columns.length);
  const text = DataFrame.ofTable(staged, columns);
  const fields = text.fields.map(field => {
    const { column } = field;
    const value = parsed(normalize(field), column);
    const dropsNaN = column.type === 'float' && !keepsNaN;
    return { column, value: dropsNaN ? cast(withoutNaN(value), column.sql) : value };
  });
  try {
    return await text.project(fields).materialize();
  } finally {
    await staged.discard();
  }
}
