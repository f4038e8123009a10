import type { Content } from '../runtime/content';
import { conjunctsOf, type Expression } from './expression';

/** A table in DuckDB, with columns c0, c1…. */
export interface StoredTable {
  readonly name: string;
  readonly rows: number;
  readonly bytes: number;
}

export interface SortKey {
  readonly value: Expression;
  readonly descending: boolean;
}

export type JoinType = 'inner' | 'left' | 'right' | 'outer';

/** A piece of work, and where it is done. */
export interface Work {
  readonly place: string;
  readonly request: string;
}

/** Rows that lie outside DuckDB until they are read. */
export interface Source {
  /** Its tables have no order of their own, and are too large to copy. It is offered joins too. */
  readonly isCluster?: boolean;
  /**
   * How to get the rows of `plan`, a chain over this source, if it can. The bare leaf it always can.
   * `next` is the step that waits for them.
   */
  take(plan: Plan): (Work & { run(next?: Plan): Promise<Plan> }) | undefined;
}

/** What is known of a column without a query. */
export interface Facts {
  readonly isComplete?: boolean;
  /** It holds no text but these. */
  readonly texts?: readonly string[];
}

/** A Parquet file that we wrote, in place of a table. */
export interface Known {
  readonly rows: number;
  readonly bytes: number;
  readonly columns: readonly Facts[];
}

/** How a dataframe's rows are made. Every node gives its rows in a defined order. */
export type Plan = { readonly width: number } & (
  | { readonly kind: 'table'; readonly table: StoredTable; readonly madeBy?: readonly Work[] }
  | { readonly kind: 'source'; readonly source: Source }
  | {
      readonly kind: 'parquet';
      readonly content: Content;
      readonly version: string;
      readonly known?: Known;
    }
  | { readonly kind: 'project'; readonly input: Plan; readonly values: readonly Expression[] }
  | { readonly kind: 'filter'; readonly input: Plan; readonly test: Expression }
  /** Stable, with missing values last. */
  | { readonly kind: 'sort'; readonly input: Plan; readonly keys: readonly SortKey[] }
  | {
      readonly kind: 'slice';
      readonly input: Plan;
      readonly offset: number;
      readonly count?: number;
    }
  /** The keys, then the aggregates; sorted by key. */
  | {
      readonly kind: 'group';
      readonly input: Plan;
      readonly keys: readonly Expression[];
      readonly aggregates: readonly Expression[];
    }
  /** The first row for each value of the keys. */
  | { readonly kind: 'distinct'; readonly input: Plan; readonly keys: readonly Expression[] }
  /** Rows in their order. The same seed picks the same ones. */
  | { readonly kind: 'sample'; readonly input: Plan; readonly count: number; readonly seed: number }
  /** The left's columns, then the right's. `on` counts columns the same way. */
  | {
      readonly kind: 'join';
      readonly inputs: readonly [Plan, Plan];
      readonly type: JoinType;
      readonly on: Expression;
    }
  | { readonly kind: 'concat'; readonly inputs: readonly Plan[] }
);

export type Leaf = Plan & { kind: 'table' | 'parquet' | 'source' };

/** The rows that a plan stands for, if it is a leaf that holds them and can give any page at once. */
export function heldBy(plan: Plan): StoredTable | Known | undefined {
  return plan.kind === 'table' ? plan.table : plan.kind === 'parquet' ? plan.known : undefined;
}

/** What is known of a value in the rows of a plan. */
export function factsOf(plan: Plan, value: Expression): Facts {
  if (value.kind !== 'column') return {};
  if (plan.kind === 'parquet') return plan.known?.columns[value.index] ?? {};
  if (!('input' in plan) || plan.kind === 'group') return {};
  return factsOf(plan.input, plan.kind === 'project' ? plan.values[value.index] : value);
}

/** The tests that a row must pass, if the plan only filters its leaf. */
export function testsOf(plan: Plan): Expression[] | undefined {
  if (plan.kind !== 'filter') return 'input' in plan || 'inputs' in plan ? undefined : [];
  const earlier = testsOf(plan.input);
  return earlier && [...earlier, ...conjunctsOf(plan.test)];
}

export function isOnCluster(plan: Plan): boolean {
  return leavesOf(plan).some(leaf => leaf.kind === 'source' && leaf.source.isCluster);
}

/** Whether the order of the rows is one that a file or a step gave them. */
export function hasOwnOrder(plan: Plan): boolean {
  if (plan.kind === 'sort' || plan.kind === 'group') return true;
  if ('inputs' in plan) return plan.inputs.every(hasOwnOrder);
  return 'input' in plan ? hasOwnOrder(plan.input) : !isOnCluster(plan);
}

/** A chain of single inputs, over another leaf. */
export function withLeaf(plan: Plan, leaf: Plan): Plan {
  return 'input' in plan ? { ...plan, input: withLeaf(plan.input, leaf) } : leaf;
}

export function leavesOf(plan: Plan, seen = new Set<Plan>()): Leaf[] {
  if (seen.has(plan)) return [];
  seen.add(plan);
  if ('input' in plan) return leavesOf(plan.input, seen);
  return 'inputs' in plan ? plan.inputs.flatMap(input => leavesOf(input, seen)) : [plan];
}
