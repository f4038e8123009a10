import type { DataFrame } from '../../dataframe/dataframe';
import { groupAll } from '../../dataframe/verbs/group';
import { columnOf } from '../../plan/column';
import { aggregate, literal, TRUE, type Expression } from '../../plan/expression';
import type { Tally } from '../../protocol/summaries';
import { isRemote } from './filtered';

type Tallies = (Tally & { by: string | null })[];

const fieldsOf = (values: readonly Expression[], from = 0) =>
  values.map((value, index) => ({ column: columnOf(String(from + index), ''), value }));
const keyText = (key: unknown): string | null => (key === null ? null : String(key));

/**
 * Counts the rows by the values of each of `keys`, in one pass. With `by`, the counts are split by
 * its values too. With `keeps`, each also has the number of rows that pass that test.
 */
export async function tally(
  rows: DataFrame,
  keys: readonly Expression[],
  { by, keeps }: { by?: Expression; keeps?: Expression }
): Promise<Tallies[]> {
  const tallyOf = ([within, key, count, kept]: unknown[]): Tallies[number] => ({
    by: keyText(within),
    key: keyText(key),
    count: Number(count),
    ...(keeps && { kept: Number(kept) })
  });
  const found = keys.map((): Tallies => []);
  if (keys.length === 0) return found;
  // A plan cannot express grouping sets, so they would run here, on all of a remote table's rows.
  // One group for each key can run at the source instead.
  if (isRemote(rows.plan)) {
    const counts = fieldsOf([aggregate('count'), aggregate('count', [], keeps)], 2);
    for (const [index, key] of keys.entries()) {
      const groups = await groupAll(rows, fieldsOf(by ? [by, key] : [key]), counts).run();
      found[index] = groups.map(group => tallyOf(by ? group : [null, ...group]));
    }
    return found;
  }
  // In the projection below, c0 is `by`, c1 is `keeps`, and the keys follow.
  const names = keys.map((_, index) => `c${index + 2}`);
  const sets = names.map(name => (by ? `(c0, ${name})` : `(${name})`));
  const set = names.map((name, index) => `WHEN grouping(${name}) = 0 THEN ${index}`);
  const key = `coalesce(${names.map(name => `CAST(${name} AS VARCHAR)`).join(', ')})`;
  const kept = keeps ? 'count(*) FILTER (WHERE c1)' : '0';
  const groups = await rows
    .project(fieldsOf([by ?? literal(null), keeps ?? TRUE, ...keys]))
    .run(
      select =>
        `SELECT CASE ${set.join(' ')} END, ${by ? 'c0' : 'NULL'}, ${key}, count(*), ${kept} ` +
        `FROM (${select}) GROUP BY GROUPING SETS (${sets.join(', ')})`
    );
  for (const [index, ...group] of groups) found[Number(index)].push(tallyOf(group));
  return found;
}
