// The summary in a column's header, and how it is made from counts. The kernel makes summaries, and
// so does the browser during a brush: a drag across the bins or values of one summary.

/** How many of its most frequent values a summary has. */
export const TOP_VALUES = 3;
/** A column with more distinct values than this is summarized alone, and gets no breakdown. */
export const MAX_BREAKDOWN_VALUES = 500;

export interface ValueCount {
  value: string;
  count: number;
  /** In a filtered column: how many of these rows its filter keeps. */
  kept?: number;
}

export interface Histogram {
  counts: number[];
  /** In a filtered column: how many rows of each bin its filter keeps. */
  kept?: number[];
  min: string;
  max: string;
  /** Each bin's bounds, as a query spells them. The last bin of a day has no end. */
  bins: { from: string; to?: string }[];
  /** Whether `to` lies in the bin, as with whole numbers and days. */
  isClosed: boolean;
}

/**
 * A summary of the rows that pass the filters on other columns. The bins span the column as it is
 * before any filter, so they stay in place when filters change.
 */
export interface ColumnSummary {
  rows: number;
  missing: number;
  histogram?: Histogram;
  top?: { values: ValueCount[]; distinct: number };
}

/** A count of rows. `key` is a bin's number or a value, or null for missing values. */
export interface Tally {
  key: string | null;
  count: number;
  kept?: number;
}

/**
 * For each column, its tallies within each bin or value (`by`) of another column. A column with too
 * many values has null.
 */
export type Breakdown = ((Tally & { by: string | null })[] | null)[];

/**
 * Adds up tallies by key: into the bins of `histogram` if one is given, or else into top values.
 */
export function summaryOf(
  tallies: readonly Tally[],
  histogram?: Omit<Histogram, 'counts' | 'kept'>
): ColumnSummary {
  const isFiltered = tallies.some(tally => tally.kept !== undefined);
  const sums = new Map<string | null, { count: number; kept: number }>();
  let rows = 0;
  for (const { key, count, kept = 0 } of tallies) {
    const sum = sums.get(key) ?? { count: 0, kept: 0 };
    sums.set(key, { count: sum.count + count, kept: sum.kept + kept });
    rows += count;
  }
  const totals = { rows, missing: sums.get(null)?.count ?? 0 };
  if (histogram) {
    const heights = (part: 'count' | 'kept'): number[] =>
      histogram.bins.map((_, bin) => sums.get(String(bin))?.[part] ?? 0);
    const kept = isFiltered ? heights('kept') : undefined;
    return { ...totals, histogram: { ...histogram, counts: heights('count'), kept } };
  }
  const values = [...sums]
    .flatMap(([value, { count, kept }]) =>
      value === null ? [] : { value, count, ...(isFiltered && { kept }) }
    )
    .sort((a, b) => b.count - a.count || (a.value < b.value ? -1 : 1));
  return { ...totals, top: { values: values.slice(0, TOP_VALUES), distinct: values.length } };
}
