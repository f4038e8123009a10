// For the join form: suggests the keys, and counts the rows that they would match.
import type { DataFrame } from '../../dataframe/dataframe';
import { derive } from '../../dataframe/verbs/derive';
import { group, rowCount } from '../../dataframe/verbs/group';
import { join } from '../../dataframe/verbs/join';
import { sortBy } from '../../dataframe/verbs/order';
import { at, binary, integer } from '../../plan/expression';
import { looseKey, type JoinMatches, type JoinSide, type KeyPair } from '../../protocol/forms';
import { SILENT } from '../../runtime/log';
import { cellsOf } from '../display/views';
import { sampleOf, type SampledColumn } from './sample';

const MAX_SUGGESTED = 4;
/** How many of a column's values are looked for in another. */
const PROBES = 100;
const UNMATCHED_SHOWN = 3;
const UNMATCHED_LENGTH = 30;

/** `Customer ID` and `customer_id` are one name. */
const normalizedName = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

type Candidate = SampledColumn & { readonly isUnique: boolean };

/** The share of values that two columns have in common, measured on the one with fewer. */
function overlap(a: SampledColumn, b: SampledColumn): number {
  const [few, many] = a.values.size < b.values.size ? [a.values, b.values] : [b.values, a.values];
  let [tried, found] = [0, 0];
  for (const value of few) {
    if (many.has(value)) found++;
    if (++tried === PROBES) break;
  }
  return found / Math.max(1, tried);
}

/** How likely the two columns alone are the join's key, by names and values. 0 rules them out. */
function scoreOf(ours: Candidate, theirs: Candidate): number {
  if (!theirs.isUnique && !ours.isUnique) return 0;
  if (ours.type === 'float' && theirs.type === 'float') return 0;
  const [a, b] = [normalizedName(ours.name), normalizedName(theirs.name)];
  const isRelated = a !== '' && b !== '' && (a.endsWith(b) || b.endsWith(a));
  // Any two columns of small numbers overlap, so those need their names as well.
  if (!isRelated && (ours.type !== theirs.type || /integer|float|decimal/.test(ours.type)))
    return 0;
  const share = overlap(ours, theirs);
  if (share === 0 || (share < 0.5 && a !== b)) return 0;
  // Where both tables number their rows `id`, it is `customer_id` that points at the other.
  const isRowId = a === 'id' && b === 'id';
  const byName = isRowId ? 0.5 : a === b ? 2 : isRelated ? 1 : 0;
  const variety = Math.min(ours.values.size, theirs.values.size, PROBES) / PROBES;
  return byName + share + variety / 4;
}

/** A sample with case and outer spaces removed, since the form can join in spite of those. */
async function looseSample(frame: DataFrame): Promise<Candidate[]> {
  return (await sampleOf(frame)).columns.map(column => ({
    ...column,
    values: new Set([...column.values].map(value => value.trim().toUpperCase())),
    isUnique: column.values.size > 1 && column.values.size >= 0.98 * column.present
  }));
}

/** Sets of keys that would join two tables, by their columns' names and values. The likeliest is first. */
export async function suggestKeys(left: DataFrame, right: DataFrame): Promise<KeyPair[][]> {
  const [ours, theirs] = [await looseSample(left), await looseSample(right)];
  const pairs = ours.flatMap(a => theirs.map(b => ({ a, b })));
  const shared = pairs.filter(
    ({ a, b }) => normalizedName(a.name) === normalizedName(b.name) && normalizedName(a.name)
  );
  const together = shared.filter(({ a, b }) => a.type !== 'float' && overlap(a, b) > 0);
  const ranked = [
    ...pairs.map(pair => ({ keys: [pair], score: scoreOf(pair.a, pair.b) })),
    // All the shared names as one compound key, ranked below a good single key.
    { keys: together, score: together.length > 0 ? 1.4 : 0 },
    // The first rows of two large tables may have no value in common.
    ...shared.map(pair => ({ keys: [pair], score: pair.a.type === 'float' ? 0 : 0.1 }))
  ]
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .map(({ keys }) => keys.map(({ a, b }): KeyPair => [a.name, b.name]));
  return [...new Map(ranked.map(keys => [JSON.stringify(keys), keys])).values()].slice(
    0,
    MAX_SUGGESTED
  );
}

/**
 * How many rows of `frame` match `other`, and its commonest keys that do not. Both tables hold only
 * the key columns, under the same names.
 */
async function sideOf(frame: DataFrame, other: DataFrame): Promise<JoinSide> {
  const names = frame.columns.map(({ name }) => name);
  const rows = await frame.count();
  const matched = await (await join(frame, other, 'semi', names)).count();
  if (matched === rows) return { rows, matched, unmatched: [] };
  const unmatchedRows = await join(frame, other, 'anti', names);
  const commonest = sortBy(group(unmatchedRows, unmatchedRows.fields, [rowCount()]), [
    { name: 'count', descending: true }
  ]);
  const range = { row: 0, rows: UNMATCHED_SHOWN, column: 0, columns: names.length };
  // A group leaves out missing keys.
  return {
    rows,
    matched,
    unmatched: (await cellsOf(commonest, range, UNMATCHED_LENGTH)) as string[][]
  };
}

async function matchesOf(ours: DataFrame, theirs: DataFrame): Promise<JoinMatches> {
  const names = ours.columns.map(({ name }) => name);
  const found = await join(theirs, ours, 'semi', names);
  const counts = group(found, found.fields, [rowCount()]);
  return {
    ours: await sideOf(ours, theirs),
    theirs: await sideOf(theirs, ours),
    repeated: await counts.filter(binary(at(names.length), '>', integer(1))).count()
  };
}

/** How many rows of each table have a match, by the rules of `join` itself. */
export async function countMatches(
  left: DataFrame,
  right: DataFrame,
  keys: readonly KeyPair[]
): Promise<JoinMatches> {
  const names = keys.map((_, index) => `key${index}`);
  let [ours, theirs] = [left, right].map((frame, side) =>
    frame.project(
      keys.map((pair, index) => {
        const { column, value } = frame.field(pair[side]);
        return { column: { ...column, name: names[index] }, value };
      })
    )
  );
  const exact = await matchesOf(ours, theirs);
  const texts = names.filter(name =>
    [ours, theirs].every(side => side.column(name).type === 'text')
  );
  const canImprove = exact.ours.unmatched.length + exact.theirs.unmatched.length > 0;
  if (texts.length === 0 || !canImprove) return exact;
  for (const name of texts) {
    ours = await derive(ours, name, looseKey(name), SILENT);
    theirs = await derive(theirs, name, looseKey(name), SILENT);
  }
  const loose = await matchesOf(ours, theirs);
  const total = (found: JoinMatches): number => found.ours.matched + found.theirs.matched;
  return total(loose) > total(exact)
    ? { ...exact, loose: { ...loose, keys: texts.map(name => keys[names.indexOf(name)]) } }
    : exact;
}
