import type { DataFrame } from '../../dataframe/dataframe';
import { group, rowCount } from '../../dataframe/verbs/group';
import { join } from '../../dataframe/verbs/join';
import { at, binary, integer } from '../../plan/expression';
import type { JoinMatches, KeyPair } from '../../protocol/forms';
import { sampleOf, type SampledColumn } from './sample';

const MOST_SUGGESTED = 4;
/** How many of a column's values are looked for in another. */
const PROBES = 100;

/** `Customer ID` and `customer_id` are one name. */
const plain = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

const isUnique = ({ values, present }: SampledColumn): boolean =>
  values.size > 1 && values.size >= 0.98 * present;

/** The share of the values of the column that has fewer which the other has too. */
function overlap(a: SampledColumn, b: SampledColumn): number {
  const [few, many] = a.values.size < b.values.size ? [a.values, b.values] : [b.values, a.values];
  let [tried, found] = [0, 0];
  for (const value of few) {
    if (many.has(value)) found++;
    if (++tried === PROBES) break;
  }
  return found / Math.max(1, tried);
}

/** Above 0 if the two columns alone would make a key. */
function scoreOf(ours: SampledColumn, theirs: SampledColumn): number {
  if (!isUnique(theirs) && !isUnique(ours)) return 0;
  if (ours.type === 'float' && theirs.type === 'float') return 0;
  const [a, b] = [plain(ours.name), plain(theirs.name)];
  const isRelated = a !== '' && b !== '' && (a.endsWith(b) || b.endsWith(a));
  // Any two columns of small numbers overlap, so those need their names as well.
  if (!isRelated && (ours.type !== theirs.type || /integer|float|decimal/.test(ours.type)))
    return 0;
  const share = overlap(ours, theirs);
  if (share === 0 || (share < 0.5 && a !== b)) return 0;
  // Where both tables number their rows `id`, it is `customer_id` that points at the other.
  const isOwnNumber = a === 'id' && b === 'id';
  const byName = isOwnNumber ? 0.5 : a === b ? 2 : isRelated ? 1 : 0;
  const variety = Math.min(ours.values.size, theirs.values.size, PROBES) / PROBES;
  return byName + share + variety / 4;
}

/** Sets of keys that would join two tables, by their columns' names and values. The likeliest is first. */
export async function suggestKeys(left: DataFrame, right: DataFrame): Promise<KeyPair[][]> {
  const [ours, theirs] = [(await sampleOf(left)).columns, (await sampleOf(right)).columns];
  const pairs = ours.flatMap(a => theirs.map(b => ({ a, b })));
  const shared = pairs.filter(({ a, b }) => plain(a.name) === plain(b.name) && plain(a.name));
  const together = shared.filter(({ a, b }) => a.type !== 'float' && overlap(a, b) > 0);
  const ranked = [
    ...pairs.map(pair => ({ keys: [pair], score: scoreOf(pair.a, pair.b) })),
    { keys: together, score: together.length > 0 ? 1.4 : 0 },
    // The first rows of two large tables may have no value in common.
    ...shared.map(pair => ({ keys: [pair], score: pair.a.type === 'float' ? 0 : 0.1 }))
  ]
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .map(({ keys }) => keys.map(({ a, b }): KeyPair => [a.name, b.name]));
  return [...new Map(ranked.map(keys => [JSON.stringify(keys), keys])).values()].slice(
    0,
    MOST_SUGGESTED
  );
}

/** How many rows of each table have a match, by the rules of `join` itself. */
export async function countMatches(
  left: DataFrame,
  right: DataFrame,
  keys: readonly KeyPair[]
): Promise<JoinMatches> {
  const names = keys.map((_, index) => `key${index}`);
  const [ours, theirs] = [left, right].map((frame, side) =>
    frame.project(
      keys.map((pair, index) => {
        const { column, value } = frame.field(pair[side]);
        return { column: { ...column, name: names[index] }, value };
      })
    )
  );
  const [ourMatches, theirMatches] = [
    await join(ours, theirs, 'semi', names),
    await join(theirs, ours, 'semi', names)
  ];
  const counts = group(theirMatches, theirMatches.fields, [rowCount()]);
  return {
    ours: { rows: await left.count(), matched: await ourMatches.count() },
    theirs: { rows: await right.count(), matched: await theirMatches.count() },
    repeated: await counts.filter(binary(at(keys.length), '>', integer(1))).count()
  };
}
