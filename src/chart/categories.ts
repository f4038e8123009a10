import { columnOf } from '../plan/column';
import type { DataFrame, Field } from '../dataframe/dataframe';
import { aggregate } from '../plan/expression';
import { hasOwnOrder } from '../plan/properties';
import { groupAll, requireNumbers, statistic } from '../dataframe/verbs/group';
import { numbered, sortByValues } from '../dataframe/verbs/order';
import { LiquerError } from '../base/errors';
import type { Attributes } from './chart';
import { axisOf, counted, seriesOf, valuesOf, type Layer, type Value } from './layer';

const MAX_CATEGORIES = 5000;

const renamed = ({ column, value }: Field, name: string): Field => ({
  column: { ...column, name },
  value
});

/** `groupAll`, in the order the keys first appear. That row's number is one more column. */
function groupAsMet(frame: DataFrame, keys: Field[], aggregates: Field[]): DataFrame {
  const [rows, number] = numbered(frame);
  const first = { column: columnOf('first', 'BIGINT'), value: aggregate('min', [number]) };
  const grouped = groupAll(rows, keys, [...aggregates, first]);
  return sortByValues(grouped, [{ value: grouped.field('first').value, descending: false }]);
}

/** Each key with the sum of its values. */
async function totals(
  frame: DataFrame,
  key: Field,
  amount: Field
): Promise<{ keys: Value[]; sums: Value[]; wereSummed: boolean }> {
  const aggregates = [statistic('sum', amount, 'sum'), statistic('count', amount, 'count')];
  const arrange = hasOwnOrder(frame.plan) ? groupAsMet : groupAll;
  const grouped = arrange(frame, [renamed(key, 'key')], aggregates);
  const [keys, sums, counts] = await valuesOf(grouped.slice(0, MAX_CATEGORIES + 1), grouped.fields);
  if (keys.length > MAX_CATEGORIES) {
    throw new LiquerError(
      `"${key.column.name}" has more than ${counted(MAX_CATEGORIES)} values. Group or filter first, or draw a histogram.`
    );
  }
  const isCategory = axisOf(key.column).type === 'category';
  return {
    keys: keys.map(value => value ?? (isCategory ? '(missing)' : null)),
    sums: sums.map((sum, index) => (counts[index] ? sum : null)),
    wereSummed: counts.some(count => Number(count) > 1)
  };
}

export async function bars(frame: DataFrame, x: string, y: string, by?: string): Promise<Layer> {
  const [key, amount] = [frame.field(x), frame.field(y)];
  requireNumbers(amount, 'A bar');
  const traces: Attributes[] = [];
  const notes = new Set<string>();
  for (const { name, rows } of await seriesOf(frame, by, y)) {
    const { keys, sums, wereSummed } = await totals(rows, key, amount);
    if (wereSummed) notes.add(`Each bar is the sum of ${y} over its rows.`);
    traces.push({ type: 'bar', name, x: keys, y: sums });
  }
  return { traces, x: axisOf(key.column), y: axisOf(amount.column), legend: by, notes: [...notes] };
}

export async function pie(frame: DataFrame, values: string, labels: string): Promise<Layer> {
  const amount = frame.field(values);
  requireNumbers(amount, 'A pie');
  const { keys, sums } = await totals(frame, frame.field(labels), amount);
  const notes = sums.some(sum => Number(sum) < 0) ? ['Negative values are left out.'] : [];
  return {
    traces: [
      { type: 'pie', labels: keys, values: sums, textinfo: 'value', textposition: 'inside' }
    ],
    legend: labels,
    notes
  };
}
