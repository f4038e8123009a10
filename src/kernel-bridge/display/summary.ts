// The summaries in a table's headers: a histogram, or the commonest values, for each column.
//
// filtered.ts splits a result into a base and its filters. Once for a base, scales.ts finds a
// column's bins (with bin-bounds.ts) or values, and codes.ts notes each row's. After that, a change
// of filters costs their selections.ts, and one pass over the codes in tallies.ts.
import type { DataFrame } from '../../dataframe/dataframe';
import { valueCounts } from '../../dataframe/profile/value-counts';
import { columnOf } from '../../plan/column';
import { isRemote } from '../../plan/properties';
import { summaryOf, TOP_VALUES } from '../../protocol/summaries';
import type { Breakdown, ColumnSummary, Tally } from '../../protocol/summaries';
import { codesOf, codeWhenIdle, holdCoding } from './codes';
import { Filtered } from './filtered';
import { discard, summarizeCounts } from './frequent-values';
import { scalesOf, valuesAt, type Scale } from './scales';
import { selectionOf } from './selections';
import { tally, type Codes } from './tallies';

/** By code: the rows that pass the other columns' filters, and those that pass its own too. */
interface Counts {
  readonly all: Int32Array;
  readonly kept?: Int32Array;
}

/** One pass serves all columns. Each that has a filter needs another, without that filter. */
async function countCodes(
  filtered: Filtered,
  coded: readonly (readonly [number, Codes])[],
  by?: readonly [number, Codes]
): Promise<Map<number, Counts>> {
  const found = new Map<number, Counts>();
  if (coded.length === 0) return found;
  const count = async (codes: Codes[], ...ignored: number[]): Promise<Int32Array[]> => {
    const filters = filtered.filters(...ignored, ...(by ? [by[0]] : []));
    const selections = await Promise.all(filters.map(filter => selectionOf(filtered, filter)));
    return tally(codes, selections, by?.[1]);
  };
  const passing = await count(coded.map(([, codes]) => codes));
  for (const [index, [column, codes]] of coded.entries()) {
    const hasFilter = column !== by?.[0] && filtered.ownTest(column);
    const kept = passing[index];
    found.set(column, hasFilter ? { all: (await count([codes], column))[0], kept } : { all: kept });
  }
  return found;
}

/** Those of `columns` that have codes, with them. */
const withCodes = (columns: number[], scales: Scale[], codes: Map<Scale, Codes>) =>
  columns.flatMap((column, at) =>
    codes.has(scales[at]) ? [[column, codes.get(scales[at])!] as const] : []
  );

/** The counts that are not zero, of one run of a scale's codes. */
function talliesOf({ keys }: Scale, { all, kept }: Counts, run = 0): Tally[] {
  return keys!.flatMap((key, code) => {
    const at = run * keys!.length + code;
    return all[at] > 0 ? { key, count: all[at], ...(kept && { kept: kept[at] }) } : [];
  });
}

/** The commonest of many values. Only their texts are fetched. */
async function topOf({ dictionary, size }: Scale, { all, kept }: Counts): Promise<ColumnSummary> {
  const missing = all[size - 1];
  const top: number[] = [];
  let [rows, distinct] = [missing, 0];
  for (let code = 0; code < size - 1; code++) {
    if (all[code] === 0) continue;
    rows += all[code];
    distinct++;
    if (top.length === TOP_VALUES && all[code] <= all[top[TOP_VALUES - 1]]) continue;
    top.push(code);
    top.sort((a, b) => all[b] - all[a]).splice(TOP_VALUES);
  }
  const values = top.map(async code => ({
    value: (await valuesAt(dictionary!, code, 1))[0]!,
    count: all[code],
    ...(kept && { kept: kept[code] })
  }));
  return { rows, missing, top: { values: await Promise.all(values), distinct } };
}

/** A column with no codes, being remote or too large, is grouped by its database. */
async function summarizeByQuery(
  filtered: Filtered,
  column: number,
  { field, bins, keys }: Scale
): Promise<ColumnSummary> {
  const key = bins ? { column: columnOf('bin', 'BIGINT'), value: bins.code } : field;
  const keeps = filtered.ownTest(column);
  const counts = valueCounts(filtered.without(column), key, { keeps });
  if (bins) {
    const tallies = (await counts.run()).map(([code, count, kept]) => ({
      key: keys![Number(code)],
      count: Number(count),
      ...(keeps && { kept: Number(kept) })
    }));
    return summaryOf(tallies, bins.histogram);
  }
  const stored = await counts.materialize();
  return summarizeCounts(stored).finally(() => discard(stored));
}

/** Each column's summary follows the filters on the others, and keeps its own whole range. */
export async function summarize(frame: DataFrame, columns: number[]): Promise<ColumnSummary[]> {
  const filtered = new Filtered(frame);
  holdCoding();
  const scales = await scalesOf(filtered, columns);
  const isKnown = (scale: Scale): boolean => !!scale.unfiltered && filtered.filters().length === 0;
  const codes = await codesOf(
    filtered.base,
    scales.filter(scale => !isKnown(scale))
  );
  const counted = await countCodes(filtered, withCodes(columns, scales, codes));
  const summaries: ColumnSummary[] = [];
  for (const [index, column] of columns.entries()) {
    const [scale, counts] = [scales[index], counted.get(column)];
    if (isKnown(scale)) summaries.push(scale.unfiltered!);
    else if (!counts) summaries.push(await summarizeByQuery(filtered, column, scale));
    else if (!scale.keys) summaries.push(await topOf(scale, counts));
    else summaries.push(summaryOf(talliesOf(scale, counts), scale.bins?.histogram));
  }
  codeWhenIdle(filtered.base, scales.filter(isKnown));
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
  const [outer, ...scales] = await scalesOf(filtered, [by, ...columns]);
  const keyed = [outer, ...scales].filter(scale => scale.keys);
  const codes = await codesOf(filtered.base, keyed);
  if (!codes.has(outer)) return columns.map(() => null);
  const coded = withCodes(columns, scales, codes);
  const counted = await countCodes(filtered, coded, [by, codes.get(outer)!]);
  return columns.map((column, index) => {
    const counts = counted.get(column);
    if (!counts) return null;
    return outer.keys!.flatMap((key, run) =>
      talliesOf(scales[index], counts, run).map(each => ({ ...each, by: key }))
    );
  });
}
