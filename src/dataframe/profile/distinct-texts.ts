// What the conversions look at to decide how columns are spelt.
import { columnOf } from '../../plan/column';
import { literal, type Expression } from '../../plan/expression';
import type { DataFrame } from '../dataframe';
import { group, rowCount } from '../verbs/group';
import { stackColumns } from '../verbs/reshape';

/**
 * A row for each distinct text of each of these values, from one scan: the text, its count of rows,
 * and the value's position in the list, as text. Missing ones are left out.
 */
export function distinctTexts(frame: DataFrame, values: readonly Expression[]): DataFrame {
  const [position, text] = [columnOf('position', 'VARCHAR'), columnOf('text', 'VARCHAR')];
  // One column needs no stacking, so a database can count its texts.
  if (values.length === 1) {
    const counts = group(frame, [{ column: text, value: values[0] }], [rowCount()]);
    return counts.project([...counts.fields, { column: position, value: literal('0') }]);
  }
  const labelled = values.map((value, index) => [String(index), value] as const);
  const stacked = stackColumns(frame, [], labelled, [position, text]);
  const counts = group(stacked, stacked.fields, [rowCount()]);
  return counts.project(['text', 'count', 'position'].map(name => counts.field(name)));
}
