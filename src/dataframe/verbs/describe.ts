// The step `describe_df`: some of the figures of `describe` (profile.ts), as pandas lays them out.
import { columnOf, isNumeric, uniqueNames } from '../../plan/column';
import { cast } from '../../plan/expression';
import type { DataFrame } from '../dataframe';
import { fromTextRows } from '../text-rows';
import { profile } from './profile';

/** Each row's label, and the column of the profile that it shows. */
const OF_NUMBERS = {
  count: 'count',
  mean: 'mean',
  std: 'std',
  min: 'min',
  '25%': 'p25',
  '50%': 'median',
  '75%': 'p75',
  max: 'max'
};
const OF_OTHERS = { count: 'count', unique: 'distinct', top: 'top', freq: 'top_count' };

/** Statistics of the numeric columns, or if there are none, of all. */
export async function describe(frame: DataFrame): Promise<DataFrame> {
  const numbers = frame.fields
    .filter(({ column }) => isNumeric(column))
    .map(({ column, value }) => ({
      column: columnOf(column.name, 'DOUBLE'),
      value: cast(value, 'DOUBLE')
    }));
  const [fields, layout, sql] =
    numbers.length > 0 ? [numbers, OF_NUMBERS, 'DOUBLE'] : [frame.fields, OF_OTHERS, 'VARCHAR'];
  const profiles = await profile(frame.project(fields), () => layout === OF_OTHERS);
  const figures = await profiles.asText().rows();
  const rows = Object.entries(layout).map(([label, name]) => [
    label,
    ...figures.map(each => each[name] as string | null)
  ]);
  const names = uniqueNames([...fields.map(({ column }) => column.name), 'index']);
  const index = columnOf(names.pop()!, 'VARCHAR');
  return fromTextRows([rows], [index, ...names.map(name => columnOf(name, sql))]);
}
