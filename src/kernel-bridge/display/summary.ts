// The summaries in a table's headers: a histogram, or the commonest values, for each column.
import type { DataFrame, Field } from '../../dataframe/dataframe';
import { binsBetween, measureOf } from '../../dataframe/verbs/bins';
import { aggregatesOf, statistic } from '../../dataframe/verbs/group';
import { columnOf, isMeasurable } from '../../plan/column';
import { aggregate, asText, choose, integer, isMissing, literal } from '../../plan/expression';
import { call, type Expression } from '../../plan/expression';
import type { Plan } from '../../plan/plan';
import { isCut } from '../../protocol/outputs';
import { MAX_BREAKDOWN_VALUES, summaryOf, TOP_VALUES } from '../../protocol/summaries';
import type { Breakdown, ColumnSummary, Histogram } from '../../protocol/summaries';
import { boundsOf, isWholeDays } from './bin-bounds';
import { Filtered, isRemote } from './filtered';
import { summarizeValues } from './frequent-values';
import { tally } from './tallies';
import { shownText } from '../../plan/shown';
import { wallClock } from '../../plan/meaning';

const BINS = 24;

/** How a column's rows are sorted into bins or values. Filters do not change it. */
interface Scale {
  /** Each row's bin or value. A column with many values has none. */
  readonly key?: Expression;
  readonly histogram?: Omit<Histogram, 'counts' | 'kept'>;
  /** The summary before any filter, if finding the scale gave it. */
  readonly unfiltered?: ColumnSummary;
}

/** Scales by base plan and column, so that changing a filter does not compute them again. */
const scales = new WeakMap<Plan, Map<string, Scale>>();

const onOwnClock = ({ column, value }: Field): Field => ({
  column: columnOf(column.name, 'TIMESTAMP'),
  value: wallClock(value, column)
});

function extremesOf(field: Field): Expression[] {
  const measure = measureOf(field);
  const local = field.column.zone ? [measureOf(onOwnClock(field))] : [];
  return [
    aggregate('count', [field.value]),
    aggregate('count', [measure]),
    ...(['min', 'max'] as const).flatMap(name => [
      aggregate(name, [measure]),
      shownText(statistic(name, field, name).value, field.column)
    ]),
    ...local.flatMap(value => [aggregate('min', [value]), aggregate('max', [value])])
  ];
}

function binScale(field: Field, extremes: unknown[]): Scale {
  const [present, finite, low, min, high, max, localLow, localHigh] = extremes;
  if (low === null) return { key: asText(field.value, field.column) };
  // Bins of whole days are the days of the column's zone, as a filter's are.
  const local = field.column.zone && onOwnClock(field);
  const days = local && binsBetween(local, localLow as number, localHigh as number, BINS);
  const [{ column }, bins] =
    days && isWholeDays(days.width)
      ? [local, days]
      : [field, binsBetween(field, low as number, high as number, BINS)];
  const bin = bins.index.value;
  // An infinite value is in no bin, but must not count as missing. So it gets the bin -1.
  const key =
    present === finite
      ? bin
      : choose(isMissing(field.value), literal(null, 'BIGINT'), call('coalesce', bin, integer(-1)));
  const range = { min: min as string, max: max as string };
  return { key, histogram: { ...range, ...boundsOf(column, bins) } };
}

async function valueScale(base: DataFrame, field: Field): Promise<Scale> {
  const { top, ...totals } = await summarizeValues(base, field, MAX_BREAKDOWN_VALUES);
  const hasFew =
    top.distinct <= MAX_BREAKDOWN_VALUES && !top.values.some(({ value }) => isCut(value));
  return {
    key: hasFew ? asText(field.value, field.column) : undefined,
    unfiltered: { ...totals, top: { ...top, values: top.values.slice(0, TOP_VALUES) } }
  };
}

async function scalesOf(filtered: Filtered, columns: number[]): Promise<Map<number, Scale>> {
  const { base } = filtered;
  const known = scales.get(base.plan) ?? new Map<string, Scale>();
  scales.set(base.plan, known);
  const idOf = (column: number): string =>
    JSON.stringify({ ...filtered.field(column).column, name: filtered.baseIndexOf(column) });
  const uncached = columns.filter(column => !known.has(idOf(column)));
  const measured = uncached.filter(column => isMeasurable(filtered.field(column).column));
  const extremes = measured.map(column => extremesOf(filtered.field(column)));
  const found = measured.length > 0 ? await aggregatesOf(base, extremes.flat()) : [];
  measured.forEach((column, index) =>
    known.set(
      idOf(column),
      binScale(filtered.field(column), found.splice(0, extremes[index].length))
    )
  );
  for (const column of uncached.filter(each => !measured.includes(each)))
    known.set(idOf(column), await valueScale(base, filtered.field(column)));
  return new Map(columns.map(column => [column, known.get(idOf(column))!]));
}

/**
 * Counts the rows in each bin or value of these columns. One statement serves all that have no
 * filter of their own. Each that has one needs another, over the rows without that filter.
 */
async function tallyColumns(
  filtered: Filtered,
  columns: number[],
  scaleOf: Map<number, Scale>,
  by?: number
): Promise<Map<number, Breakdown[number]>> {
  const keyed = columns.filter(column => scaleOf.get(column)!.key);
  const own = keyed.filter(column => column !== by && filtered.ownTest(column));
  const found = new Map<number, Breakdown[number]>();
  const count = async (counted: number[], filteredColumn?: number): Promise<void> => {
    const tallies = await tally(
      filtered.without(...[by, filteredColumn].filter(column => column !== undefined)),
      counted.map(column => scaleOf.get(column)!.key!),
      {
        by: by === undefined ? undefined : scaleOf.get(by)!.key,
        keeps: filteredColumn === undefined ? undefined : filtered.ownTest(filteredColumn)
      }
    );
    counted.forEach((column, index) => found.set(column, tallies[index]));
  };
  await Promise.all([
    count(keyed.filter(column => !own.includes(column))),
    ...own.map(column => count([column], column))
  ]);
  return found;
}

/** Each column's summary follows the filters on the others, and keeps its own whole range. */
export async function summarize(frame: DataFrame, columns: number[]): Promise<ColumnSummary[]> {
  const filtered = new Filtered(frame);
  const scaleOf = await scalesOf(filtered, columns);
  const ready = (column: number): ColumnSummary | undefined =>
    filtered.hasFilters ? undefined : scaleOf.get(column)!.unfiltered;
  const tallies = await tallyColumns(
    filtered,
    columns.filter(column => !ready(column)),
    scaleOf
  );
  const summaries: ColumnSummary[] = [];
  for (const column of columns) {
    const counted = tallies.get(column);
    const [field, keeps] = [filtered.field(column), filtered.ownTest(column)];
    summaries.push(
      counted
        ? summaryOf(counted, scaleOf.get(column)!.histogram)
        : (ready(column) ??
            (await summarizeValues(filtered.without(column), field, TOP_VALUES, keeps)))
    );
  }
  return summaries;
}

/**
 * The columns' counts within each bin or value of the column `by`. The browser adds these up to
 * update the summaries while `by` is brushed, without asking the kernel again.
 */
export async function breakDown(
  frame: DataFrame,
  columns: number[],
  by: number
): Promise<Breakdown> {
  // This is requested when the pointer hovers over a header, which should not query a database.
  if (isRemote(frame.plan)) return columns.map(() => null);
  const filtered = new Filtered(frame);
  const scaleOf = await scalesOf(filtered, [...new Set([by, ...columns])]);
  const tallies = await tallyColumns(filtered, scaleOf.get(by)!.key ? columns : [], scaleOf, by);
  return columns.map(column => tallies.get(column) ?? null);
}
