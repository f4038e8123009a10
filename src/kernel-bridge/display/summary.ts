import { isMeasurable } from '../../plan/column';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import { aggregate, asText } from '../../plan/expression';
import { binsBetween, measureOf } from '../../dataframe/verbs/bins';
import { contains } from '../../dataframe/verbs/compare';
import { group, rowCount, aggregatesOf, statistic } from '../../dataframe/verbs/group';
import { sortBy } from '../../dataframe/verbs/order';
import type { ColumnSummary, ValueCount } from '../../protocol/comm';

const BINS = 24;
const TOP_VALUES = 3;
const LISTED_VALUES = 100;

function counts(frame: DataFrame, { column, value }: Field): DataFrame {
  return group(frame, [{ column: { ...column, name: 'value' }, value }], [rowCount()]);
}

async function mostFrequent(counted: DataFrame, most: number): Promise<ValueCount[]> {
  const rows = await sortBy(counted, [{ name: 'count', descending: true }])
    .slice(0, most)
    .asText()
    .run();
  return rows.map(([value, count]) => ({ value: value as string, count: Number(count) }));
}

export function frequentValues(
  frame: DataFrame,
  index: number,
  search: string
): Promise<ValueCount[]> {
  const field = frame.fields[index];
  return mostFrequent(
    counts(search ? frame.filter(contains(field, search)) : frame, field),
    LISTED_VALUES
  );
}

export async function summarizeColumn(frame: DataFrame, index: number): Promise<ColumnSummary> {
  const field = frame.fields[index];
  const { column, value } = field;
  const totals = [aggregate('count'), aggregate('count', [value])];
  if (!isMeasurable(column)) {
    const [all, present] = await aggregatesOf(frame, totals);
    const counted = counts(frame, field);
    const values = await mostFrequent(counted, TOP_VALUES);
    return {
      missing: Number(all) - Number(present),
      top: { values, distinct: await counted.count() }
    };
  }
  const extremes = (['min', 'max'] as const).flatMap(name => [
    aggregate(name, [measureOf(field)]),
    asText(statistic(name, field, name).value, column)
  ]);
  const [all, present, low, min, high, max] = await aggregatesOf(frame, [...totals, ...extremes]);
  const missing = Number(all) - Number(present);
  if (low === null) return { missing };
  const bins = binsBetween(field, low as number, high as number, BINS);
  const heights = new Array<number>(bins.count).fill(0);
  for (const [bin, count] of await group(frame, [bins.index], [rowCount()]).run()) {
    heights[Number(bin)] = Number(count);
  }
  return { missing, histogram: { counts: heights, min: min as string, max: max as string } };
}
