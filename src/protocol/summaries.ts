// A column's summary, and how counts become one. The kernel and a brush in the browser both do that.

/** How many of its most frequent values a summary has. */
export const TOP_VALUES = 3;
/** A column with more values than this is counted by itself, and has no breakdown. */
export const FEW_VALUES = 500;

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

/** Of the rows that pass the filters on other columns. The bins cover the column before any filter. */
export interface ColumnSummary {
  rows: number;
  missing: number;
  histogram?: Histogram;
  top?: { values: ValueCount[]; distinct: number };
}

/** The rows in a bin, by its number, or with a value. The key is null for missing values. */
export interface Tally {
  key: string | null;
  count: number;
  kept?: number;
}

/** For each column, its tallies within each bin or value of another. Null if it has too many values. */
export type Breakdown = ((Tally & { by: string | null })[] | null)[];

/** Tallies with the same key are added. Without a histogram to fill, the keys are values. */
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
