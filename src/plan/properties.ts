// What can be told of a plan's rows without running it.
import { conjunctsOf, type Expression } from './expression';
import type { ColumnStatistics, ParquetSummary, Plan, StoredTable } from './plan';
import { inputOf, inputsOf, isLeaf, leavesOf } from './walk';

/**
 * The row count and size, if the plan is just a table or a Parquet file of ours, from which any
 * page is quick to read.
 */
export function storedRowsOf(plan: Plan): StoredTable | ParquetSummary | undefined {
  return plan.kind === 'table' ? plan.table : plan.kind === 'parquet' ? plan.summary : undefined;
}

/** Whether any page costs only its own rows, as for a stored table or formulas on its columns. */
export function hasQuickPages(plan: Plan): boolean {
  return plan.kind === 'project' ? hasQuickPages(plan.input) : storedRowsOf(plan) !== undefined;
}

/** What is known of a value in the rows of a plan. */
export function statisticsOf(plan: Plan, value: Expression): ColumnStatistics {
  if (value.kind !== 'column') return {};
  if (plan.kind === 'parquet') return plan.summary?.columns[value.index] ?? {};
  const input = inputOf(plan);
  if (!input || plan.kind === 'group' || plan.kind === 'explode') return {};
  if (plan.kind === 'unpivot' && value.index >= plan.width - 2) return {};
  if (plan.kind === 'window' && value.index >= input.width) return {};
  return statisticsOf(input, plan.kind === 'project' ? plan.values[value.index] : value);
}

/** Whether the steps themselves show that no two rows are equal in all these columns. */
export function isUniqueOn(plan: Plan, columns: readonly number[]): boolean {
  if (plan.kind === 'group') return plan.keys.every((_, index) => columns.includes(index));
  if (plan.kind === 'distinct')
    return plan.keys.every(key => key.kind === 'column' && columns.includes(key.index));
  const input = inputOf(plan);
  if (!input || plan.kind === 'explode') return false;
  if (plan.kind !== 'project') return isUniqueOn(input, columns);
  const values = columns.map(index => plan.values[index]);
  return isUniqueOn(
    input,
    values.flatMap(value => (value.kind === 'column' ? value.index : []))
  );
}

/** The tests that a row must pass, if the plan only filters its leaf. */
export function testsOf(plan: Plan): Expression[] | undefined {
  if (plan.kind !== 'filter') return isLeaf(plan) ? [] : undefined;
  const earlier = testsOf(plan.input);
  return earlier && [...earlier, ...conjunctsOf(plan.test)];
}

export function isRemote(plan: Plan): boolean {
  return leavesOf(plan).some(leaf => leaf.kind === 'source');
}

export function isOnCluster(plan: Plan): boolean {
  return leavesOf(plan).some(leaf => leaf.kind === 'source' && leaf.source.isCluster);
}

/** Whether the order of the rows is one that a file or a step gave them. */
export function hasOwnOrder(plan: Plan): boolean {
  if (plan.kind === 'sort' || plan.kind === 'group') return true;
  return isLeaf(plan) ? !isOnCluster(plan) : inputsOf(plan).every(hasOwnOrder);
}
