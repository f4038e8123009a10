// Which rows pass a filter. DuckDB decides that, so any test will do. A filter that keeps whole bins
// or values, as a brush does, is noted as a set of its column's codes; any other, as a byte a row.
import { LRUCache } from 'lru-cache';
import type { DataFrame } from '../../dataframe/dataframe';
import { aggregatesOf, statistic } from '../../dataframe/verbs/group';
import { aggregate, allOf, at, type Expression } from '../../plan/expression';
import { meaning } from '../../plan/meaning';
import type { Plan } from '../../plan/plan';
import { mapColumns } from '../../plan/walk';
import { knownCodes, MAX_CACHED_BYTES, readTest } from './codes';
import { Filtered, type Filter } from './filtered';
import { knownScale, type Scale } from './scales';
import { sizeOf, totalsOf, type Codes, type Selection } from './tallies';

/** False says that a filter cuts through a bin, and that its rows have not been read yet. */
const cache = new LRUCache<string, Selection | false>({
  max: 100,
  maxSize: Math.floor(MAX_CACHED_BYTES / 3),
  sizeCalculation: selection => (selection ? selection.rows.byteLength : 0) + 1
});
const baseIds = new WeakMap<Plan, number>();
let basesSeen = 0;

function idOf({ base: { plan } }: Filtered, { test }: Filter): string {
  if (!baseIds.has(plan)) baseIds.set(plan, basesSeen++);
  return `${baseIds.get(plan)} ${JSON.stringify(test)}`;
}

/** The scale and codes of a filter's column, if its summary has made them. */
function codedColumn(filtered: Filtered, { column }: Filter): [Scale, Codes] | [] {
  const scale = column === undefined ? undefined : knownScale(filtered, column);
  const codes = scale && knownCodes(scale);
  return codes ? [scale, codes] : [];
}

/**
 * Note whether a filter keeps whole bins. Its rows lie in the bins from that of their least value to
 * that of their greatest. So if those bins have no more rows than it keeps, it keeps just them.
 * Returns how many of its rows also pass `others`.
 */
async function matchBins(
  filtered: Filtered,
  filter: Filter,
  others: readonly Expression[] = []
): Promise<number> {
  const [scale, codes] = codedColumn(filtered, filter);
  const { field, bins, size } = scale!;
  const binOf = (end: 'min' | 'max'): Expression =>
    mapColumns(bins!.code, () => statistic(end, field, end).value);
  const found = await aggregatesOf(filtered.base.filter(filter.test), [
    aggregate('count'),
    aggregate('count', [meaning(field.value, field.column)]),
    binOf('min'),
    binOf('max'),
    aggregate('count', [], others.length > 0 ? allOf(others) : undefined)
  ]);
  const [rows, present, first, last, passing] = found.map(Number);
  const selection = { ...codes!, passes: new Uint8Array(size).fill(1, first, last + 1) };
  // The last two codes, for infinite and missing values, are out of order.
  const isWhole =
    rows === present && Math.max(first, last) < size - 2 && sizeOf(selection) === rows;
  cache.set(idOf(filtered, filter), isWhole && selection);
  return passing;
}

const mayMatchBins = (filtered: Filtered, filter: Filter): boolean =>
  !!codedColumn(filtered, filter)[0]?.bins && !cache.has(idOf(filtered, filter));

/** `frame.count()`. After a brush, the same scan tells the summaries which bins it keeps. */
export async function countRows(frame: DataFrame): Promise<number> {
  const filtered = new Filtered(frame);
  const filters = frame.knownCount === undefined ? filtered.filters() : [];
  const fresh = filters.findLast(filter => mayMatchBins(filtered, filter));
  if (!fresh) return frame.count();
  const others = filters.filter(filter => filter !== fresh).map(({ test }) => test);
  // Alone, a test may fail on a row that an earlier filter leaves out.
  return matchBins(filtered, fresh, others).catch(() => frame.count());
}

export async function selectionOf(filtered: Filtered, filter: Filter): Promise<Selection> {
  if (mayMatchBins(filtered, filter)) await matchBins(filtered, filter);
  const id = idOf(filtered, filter);
  const selection = cache.get(id) || (await readSelection(filtered, filter));
  cache.set(id, selection);
  return selection;
}

async function readSelection(filtered: Filtered, filter: Filter): Promise<Selection> {
  const [scale, codes] = codedColumn(filtered, filter);
  if (scale?.dictionary) {
    const passes = new Uint8Array(scale.size);
    passes.set(
      await readTest(
        scale.dictionary,
        mapColumns(filter.test, () => at(0))
      )
    );
    return { ...codes!, passes };
  }
  const rows = await readTest(filtered.base, filter.test);
  return { rows, totals: await totalsOf(rows, 2), passes: Uint8Array.of(0, 1) };
}
