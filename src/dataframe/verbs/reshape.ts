import { LiquerError } from '../../base/errors';
import { columnOf, uniqueNames, type Column } from '../../plan/column';
import type { Expression } from '../../plan/expression';
import type { DataFrame, Field } from '../dataframe';
import { convertTo, losslessType } from './common-type';

/** The kept columns, `variable` and `value`: one row for each of the other columns' cells. */
export async function unpivot(frame: DataFrame, kept: readonly string[]): Promise<DataFrame> {
  const keptFields = kept.map(name => frame.field(name));
  const keptColumns = new Set(keptFields.map(field => field.column));
  const melted = frame.fields.filter(({ column }) => !keptColumns.has(column));
  if (melted.length === 0) throw new LiquerError('No column is left to unpivot');
  const [variable, value] = uniqueNames([...kept, 'variable', 'value']).slice(kept.length);
  const column = await losslessType(
    value,
    melted.map(field => ({ frame, field }))
  );
  return stackColumns(
    frame,
    keptFields,
    melted.map(field => [field.column.name, convertTo(field, column)]),
    [columnOf(variable, 'VARCHAR'), column]
  );
}

/** The kept fields and two added columns, which hold each label and its value in turn. The values have one type. */
export function stackColumns(
  frame: DataFrame,
  kept: readonly Field[],
  labelled: readonly (readonly [string, Expression])[],
  added: readonly [Column, Column]
): DataFrame {
  const values = [...kept.map(field => field.value), ...labelled.map(([, value]) => value)];
  const input = frame.project(
    values.map((value, index) => ({ column: columnOf(String(index), ''), value }))
  );
  const labels = labelled.map(([label]) => label);
  return input.derive({ kind: 'unpivot', input: input.plan, labels, width: kept.length + 2 }, [
    ...kept.map(field => field.column),
    ...added
  ]);
}
