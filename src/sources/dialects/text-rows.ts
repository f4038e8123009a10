import type { Column } from '../../dataframe/column';
import { Table, type TextRow } from '../../dataframe/database';
import { DataFrame, type Field } from '../../dataframe/dataframe';
import { cast, withoutNaN, type Expression } from '../../dataframe/expression';

export type TextBatches = Iterable<readonly TextRow[]> | AsyncIterable<readonly TextRow[]>;

/** A table from rows of text, which `respell` may first put as DuckDB reads it. A misfit is an error. */
export async function fromTextRows(
  batches: TextBatches,
  columns: readonly Column[],
  respell: (field: Field) => Expression = field => field.value
): Promise<DataFrame> {
  const staged = await Table.fromText(batches, columns.length);
  const text = DataFrame.ofTable(staged, columns);
  const fields = text.fields.map(field => {
    const { column } = field;
    const value = cast(respell(field), column.sql);
    return { column, value: column.type === 'float' ? cast(withoutNaN(value), column.sql) : value };
  });
  try {
    return await text.project(fields).materialize();
  } finally {
    await staged.discard();
  }
}
