// Makes a plan ready for DuckDB: remote sources run the steps that they can, and Parquet files are
// checked for changes.
import { statOf } from '../runtime/files/paths';
import { hasSameSizeAndMtime, versionOfStat } from '../runtime/files/versions';
import { LiquerError } from '../base/errors';
import { selectSql } from '../dialects/duckdb/compiler';
import { at, literal, type Expression } from '../plan/expression';
import { columnsIn, inputOf, inputsOf, isLeaf, mapAggregates, mapInputs } from '../plan/walk';
import type { Plan, Pushdown, Operation } from '../plan/plan';
import { leavesOf } from '../plan/walk';
import { withCostlySteps } from './costly-steps';
import { shortened } from './long-plans';
import { withParsedCopies } from './parsed/rewrite';

/** A plan with only local leaves, which fits one statement. Each source runs the steps that it can, and its rows are fetched. */
export async function localize(plan: Plan): Promise<Plan> {
  const local = await splitAtSources(await withRemadeFiles(plan), (pushdown, _, next) =>
    pushdown.run(next)
  );
  checkFiles(local);
  const short = await shortened(local).catch((error: unknown) => {
    throw withCostlySteps(error, [plan]);
  });
  const prepared = await withParsedCopies(short);
  // A file may have changed while it was copied.
  if (prepared !== local) checkFiles(local);
  return prepared;
}

/** Do some work with a plan's SELECT. */
export async function withSelect<T>(plan: Plan, work: (select: string) => Promise<T>): Promise<T> {
  const local = await localize(plan);
  const result = await work(selectSql(local)).catch((error: unknown) => {
    throw withCostlySteps(error, [plan]);
  });
  // Using the plan after the wait also keeps its tables alive until then.
  checkFiles(local);
  return result;
}

/**
 * Throw if a Parquet file of the plan has changed. It is read in place, so the plan's columns may
 * no longer match it.
 */
export function checkFiles(plan: Plan): void {
  for (const leaf of leavesOf(plan)) {
    if (leaf.kind === 'parquet' && hasChanged(leaf)) {
      throw new LiquerError(
        `${leaf.content.name} changed after it was opened. Run the query again.`
      ).withFinding({ code: 'file-changed', file: leaf.content.name });
    }
  }
}

function hasChanged({ content, version, summary }: Plan & { kind: 'parquet' }): boolean {
  const now = versionOfStat(statOf(content.path()));
  // Another process may link or delete a file that we wrote, which leaves its bytes as they were.
  return summary ? !hasSameSizeAndMtime(now, version) : now !== version;
}

/** The plan after converting again any converted file that was damaged or deleted. */
async function withRemadeFiles(plan: Plan): Promise<Plan> {
  const remade = new Map<Plan, Plan>();
  for (const leaf of leavesOf(plan)) {
    const other =
      leaf.kind === 'parquet' && leaf.remake && hasChanged(leaf) && (await leaf.remake());
    if (other) remade.set(leaf, await withRemadeFiles(other));
  }
  const replace = (node: Plan): Plan => remade.get(node) ?? mapInputs(node, replace);
  return remade.size > 0 ? replace(plan) : plan;
}

/** For `explain`: the work that reading a plan takes, and where it is done, in order. No rows are fetched. */
export async function operationsOf(plan: Plan): Promise<Operation[]> {
  const work = leavesOf(plan).flatMap(leaf => (leaf.kind === 'table' && leaf.madeBy) || []);
  const rest = await splitAtSources(plan, async ({ place, request }, part) => {
    work.push({ place, request });
    return leavesOf(part)[0];
  });
  const stepsOf = (node: Plan): string[] => {
    if (isLeaf(node)) return [];
    const earlier = inputsOf(node).flatMap(stepsOf);
    return [...(inputOf(node) ? earlier : new Set(earlier)), node.kind];
  };
  const steps = stepsOf(rest).join(', ') || (work.length === 0 && 'read');
  return steps ? [...work, { place: 'DuckDB', request: steps }] : work;
}

/** Offer a plan to the source at its bottom. A plan with a join or a concat is offered only to a cluster. */
export function pushdownOf(plan: Plan): Pushdown | undefined {
  let leaf = plan;
  for (let below; (below = inputOf(leaf));) leaf = below;
  const [first] = leavesOf(leaf);
  const isOffered = first.kind === 'source' && (first === leaf || first.source.isCluster);
  return isOffered ? first.source.pushDown(plan) : undefined;
}

type PushdownHandler = (pushdown: Pushdown, part: Plan, next?: Plan) => Promise<Plan>;

/**
 * Replace each largest part of the plan that a source accepts with what `handle` returns for it.
 * `next` is the step above `plan`.
 */
async function splitAtSources(plan: Plan, handle: PushdownHandler, next?: Plan): Promise<Plan> {
  if (!leavesOf(plan).some(leaf => leaf.kind === 'source')) return plan;
  const pushdown = pushdownOf(plan);
  if (pushdown) return handle(pushdown, plan, next);
  const split = plan.kind === 'group' ? withBareAggregates(plan) : undefined;
  if (split && pushdownOf(split.input)) return splitAtSources(split, handle);
  const input = inputOf(plan);
  if (!input) {
    const inputs: Plan[] = [];
    for (const each of inputsOf(plan)) inputs.push(await splitAtSources(each, handle, plan));
    return mapInputs(plan, () => inputs.shift()!);
  }
  if (plan.kind === 'slice' && input.kind === 'project') {
    // Move the slice below the projection, so that a page of computed columns fetches only its own
    // rows.
    return splitAtSources(
      { ...input, input: { ...plan, input: input.input, width: input.input.width } },
      handle
    );
  }
  const narrow = onlyUsedColumns(plan);
  const fetched = await splitAtSources(narrow && pushdownOf(narrow) ? narrow : input, handle, plan);
  return mapInputs(plan, () => fetched);
}

/**
 * Split a group in two: plain aggregates such as sum(x), which a source may accept, and a
 * projection that computes the results from them.
 */
function withBareAggregates(plan: Plan & { kind: 'group' }): Plan & { kind: 'project' } {
  const { keys } = plan;
  const aggregates: Expression[] = [];
  const made = plan.aggregates.map(value =>
    mapAggregates(value, bare => at(keys.length + aggregates.push(bare) - 1))
  );
  const input = { ...plan, aggregates, width: keys.length + aggregates.length };
  const values = [...keys.map((_, index) => at(index)), ...made];
  return { kind: 'project', input, values, width: plan.width };
}

/**
 * A node's input with NULL in the columns that the node does not read, so that a source need not
 * send them.
 */
function onlyUsedColumns(plan: Plan): Plan | undefined {
  if (plan.kind !== 'project' && plan.kind !== 'group') return undefined;
  const { input } = plan;
  const read = plan.kind === 'project' ? plan.values : [...plan.keys, ...plan.aggregates];
  const used = new Set(read.flatMap(columnsIn));
  if (used.size >= input.width) return undefined;
  const values = Array.from({ length: input.width }, (_, index) =>
    used.has(index) ? at(index) : literal(null)
  );
  return { kind: 'project', input, values, width: input.width };
}
