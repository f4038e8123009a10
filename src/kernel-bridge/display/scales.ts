// How a column's rows are sorted into bins or values. Filters do not change that, so it is found
// once for a table.
import type { DataFrame, Field } from '../../dataframe/dataframe';
import { valueCounts } from '../../dataframe/profile/value-counts';
import { binsBetween, measureOf } from '../../dataframe/verbs/bins';
import { aggregatesOf, statistic } from '../../dataframe/verbs/group';
import { columnOf, isMeasurable } from '../../plan/column';
import { aggregate, choose, integer, isMissing } from '../../plan/expression';
import { call, type Expression } from '../../plan/expression';
import { wallClock } from '../../plan/meaning';
import type { Plan } from '../../plan/plan';
import { isRemote } from '../../plan/properties';
import { shownText } from '../../plan/shown';
import { isCut, type Cell } from '../../protocol/outputs';
import { MAX_BREAKDOWN_VALUES } from '../../protocol/summaries';
import type { ColumnSummary, Histogram } from '../../protocol/summaries';
import { boundsOf, isWholeDays } from './bin-bounds';
import type { Filtered } from './filtered';
import { discard, summarizeCounts } from './frequent-values';
import { cellsOf } from './views';

const BINS = 24;
/** While rows are coded, their column's values are held in memory that cannot spill. */
const MAX_CODED_VALUES = 2_000_000;

/** Each bin or value has a code, from 0. The last code is for missing values. */
export interface Scale {
  /** The column, as it is read from the base. */
  readonly field: Field;
  /** The number of codes. */
  readonly size: number;
  /** What the browser calls each code, unless there are many. */
  readonly keys?: readonly Cell[];
  /** For numbers and times. `code` computes a row's. */
  readonly bins?: { code: Expression; histogram: Omit<Histogram, 'counts' | 'kept'> };
  /** For other columns, unless they are remote or have too many values: a row for each code. */
  readonly dictionary?: DataFrame;
  /** The summary before any filter, if finding the scale gave it. */
  readonly unfiltered?: ColumnSummary;
}

const scales = new WeakMap<Plan, Map<string, Scale>>();

const onOwnClock = ({ column, value }: Field): Field => ({
  column: columnOf(column.name, 'TIMESTAMP'),
  value: wallClock(value, column)
});

function extremesOf(field: Field): Expression[] {
  const measure = measureOf(field);
  const local = field.column.zone ? [measureOf(onOwnClock(field))] : [];
  return [
    ...(['min', 'max'] as const).flatMap(name => {
      const { value } = statistic(name, field, name);
      // Only integers are never infinite, so that their extremes need no second aggregate.
      const end =
        field.column.type === 'integer'
          ? measureOf({ ...field, value })
          : aggregate(name, [measure]);
      return [end, shownText(value, field.column)];
    }),
    ...local.flatMap(value => [aggregate('min', [value]), aggregate('max', [value])])
  ];
}

function binScale(field: Field, extremes: unknown[]): Scale | undefined {
  const [low, min, high, max, localLow, localHigh] = extremes;
  if (low === null) return undefined;
  // Bins of whole days are the days of the column's zone, as a filter's are.
  const local = field.column.zone && onOwnClock(field);
  const days = local && binsBetween(local, localLow as number, localHigh as number, BINS);
  const [{ column }, bins] =
    days && isWholeDays(days.width)
      ? [local, days]
      : [field, binsBetween(field, low as number, high as number, BINS)];
  // An infinite value is in no bin, but must not count as missing. So it has a code of its own.
  const bin = call('coalesce', bins.index.value, integer(bins.count));
  const code = choose(isMissing(field.value), integer(bins.count + 1), bin);
  const histogram = { min: min as string, max: max as string, ...boundsOf(column, bins) };
  const keys = [...histogram.bins.keys(), -1].map(String);
  return { field, size: bins.count + 2, keys: [...keys, null], bins: { code, histogram } };
}

async function valueScale(base: DataFrame, field: Field): Promise<Scale> {
  const lazy = valueCounts(base, field);
  const counts = isRemote(base.plan) ? lazy : await lazy.materialize();
  const unfiltered = await summarizeCounts(counts);
  const { distinct } = unfiltered.top;
  const scale = { field, size: distinct + 1, unfiltered };
  if (counts === lazy || distinct > MAX_CODED_VALUES) return discard(counts).then(() => scale);
  if (distinct > MAX_BREAKDOWN_VALUES) return { ...scale, dictionary: counts };
  const keys = await valuesAt(counts, 0, distinct);
  const hasKeys = !keys.some(key => isCut(key!));
  return { ...scale, dictionary: counts, keys: hasKeys ? [...keys, null] : undefined };
}

/** The values of some codes in a row, as a table shows them. */
export async function valuesAt(dictionary: DataFrame, code: number, rows: number): Promise<Cell[]> {
  return (await cellsOf(dictionary, { row: code, rows, column: 0, columns: 1 })).flat();
}

const idOf = (filtered: Filtered, column: number): string =>
  JSON.stringify({ ...filtered.field(column).column, name: filtered.baseIndexOf(column) });

/** A column's scale, if it has been found. */
export const knownScale = (filtered: Filtered, column: number): Scale | undefined =>
  scales.get(filtered.base.plan)?.get(idOf(filtered, column));

export async function scalesOf(filtered: Filtered, columns: number[]): Promise<Scale[]> {
  const { base } = filtered;
  const known = scales.get(base.plan) ?? new Map<string, Scale>();
  scales.set(base.plan, known);
  const uncached = columns.filter(column => !knownScale(filtered, column));
  const fields = uncached.map(column => filtered.field(column));
  const extremes = fields.map(field => (isMeasurable(field.column) ? extremesOf(field) : []));
  const found = extremes.flat().length > 0 ? await aggregatesOf(base, extremes.flat()) : [];
  for (const [index, field] of fields.entries()) {
    const own = found.splice(0, extremes[index].length);
    const scale = (own.length > 0 && binScale(field, own)) || (await valueScale(base, field));
    known.set(idOf(filtered, uncached[index]), scale);
  }
  return columns.map(column => knownScale(filtered, column)!);
}
