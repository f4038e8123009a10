// Finds a key that repeats in both tables of a join, at less than the join's cost.
import { listSql } from '../../dialects/duckdb/expressions';
import { allOf, at, binary, isMissing, not, type Expression } from '../../plan/expression';
import { isOnCluster, isUniqueOn, storedRowsOf } from '../../plan/properties';
import { leavesOf } from '../../plan/walk';
import type { Log } from '../../runtime/log';
import { DataFrame, type Field } from '../dataframe';
import { pushdownOf } from '../localize';
import { describeKey, repeatedKeys } from './group';

/** One table of a join, with its keys in the types in which they are matched. */
interface Side {
  readonly frame: DataFrame;
  readonly keys: readonly Field[];
}

/** A database is asked for at most this many of a table's repeated keys. */
const MAX_REMOTE_KEYS = 10_000;
/** If both tables are this large, `isUnique` is tried before their keys are grouped. */
const MIN_SORTED_ROWS = 200_000;

const isRemote = ({ frame }: Side): boolean =>
  leavesOf(frame.plan).some(leaf => leaf.kind === 'source');

/** The rows that the table is made from. A table of unknown size counts as large. */
const costOf = ({ frame }: Side): number =>
  leavesOf(frame.plan).reduce(
    (rows, leaf) => rows + (storedRowsOf(leaf)?.rows ?? (leaf.kind === 'source' ? 1e15 : 1e7)),
    0
  );

/** Joins a table's `keys` to the first columns of `other`. */
function matched(
  frame: DataFrame,
  keys: readonly Expression[],
  other: DataFrame,
  type: 'semi' | 'inner'
): DataFrame {
  const on = allOf(keys.map((key, index) => binary(key, '=', at(frame.plan.width + index))));
  const columns = type === 'semi' ? frame.columns : [...frame.columns, ...other.columns];
  const inputs = [frame.plan, other.plan] as const;
  return new DataFrame({ kind: 'join', inputs, type, on, width: columns.length }, columns);
}

/** Whether no key repeats. Sorting the keys' hashes takes less than half the time of grouping them. */
async function isUnique({ frame, keys }: Side): Promise<boolean> {
  const present = frame.filter(allOf(keys.map(key => not(isMissing(key.value)))));
  const hashes = (select: string): string =>
    `SELECT hash(${listSql(keys.map(key => key.value))}) AS h FROM (${select})`;
  const hasRepeats = async (limit: string): Promise<boolean> => {
    const found = await present.run(
      select =>
        `SELECT 1 FROM (${hashes(select)}${limit}) QUALIFY h = lag(h) OVER (ORDER BY h) LIMIT 1`
    );
    return found.length > 0;
  };
  return !(await hasRepeats(` LIMIT ${MIN_SORTED_ROWS / 10}`)) && !(await hasRepeats(''));
}

/** A side's repeated keys, of those in `among`. Undefined if finding them would fetch a remote table. */
function repeatedIn(side: Side, among?: DataFrame): DataFrame | undefined {
  const { frame, keys } = side;
  if (isRemote(side)) {
    const some = repeatedKeys(frame, keys).slice(0, MAX_REMOTE_KEYS);
    return pushdownOf(some.plan) && some;
  }
  const values = keys.map(key => key.value);
  return repeatedKeys(among ? matched(frame, values, among, 'semi') : frame, keys);
}

/**
 * The smaller table is looked at first, since for a lookup that settles it. A cluster is never
 * asked: it would scan a whole table for a result of which only a page may be read.
 */
export async function warnOfManyToMany(left: Side, right: Side, log: Log): Promise<void> {
  const isExempt = ({ frame, keys }: Side): boolean =>
    isOnCluster(frame.plan) ||
    isUniqueOn(
      frame.plan,
      keys.flatMap(({ value }) => (value.kind === 'column' ? value.index : []))
    );
  if ([left, right].some(isExempt)) return;
  const [small, large] = costOf(left) < costOf(right) ? [left, right] : [right, left];
  for (const side of costOf(small) >= MIN_SORTED_ROWS ? [small, large] : [])
    if (!isRemote(side) && (await isUnique(side))) return;
  const first = await repeatedIn(small)?.materialize();
  const second = first?.knownCount && repeatedIn(large, first);
  if (!second) return;
  const width = left.keys.length;
  const keys = left.keys.map((_, index) => at(index));
  const both = matched(first, keys, second, 'inner');
  const counts = [both.fields[width], both.fields[2 * width + 1]];
  const [row] = await both
    .project(
      [...both.fields.slice(0, width), ...(small === left ? counts : counts.reverse())].map(
        ({ column, value }, index) => ({ column: { ...column, name: String(index) }, value })
      )
    )
    .slice(0, 1)
    .asText()
    .run();
  if (!row) return;
  const [ours, theirs] = row.slice(width).map(Number);
  log.warn(
    `Keys repeat in both tables, so the join multiplies rows, and sums over them grow: ${describeKey(left.keys, row)} ` +
      `is in ${ours} rows of the input and ${theirs} of the other table, which gives ${ours * theirs}. ` +
      'If that is not meant, add a key, or put distinct or summarize in one table.',
    { code: 'many-to-many-join' }
  );
}
