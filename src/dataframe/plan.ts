import type { Content } from '../engine/content';
import type { Table } from './database';
import type { Expression } from './expression';

export interface SortKey {
  readonly value: Expression;
  readonly descending: boolean;
}

export type JoinType = 'inner' | 'left' | 'right' | 'outer';

/** How a dataframe's rows are made. Every node gives its rows in a defined order. */
export type Plan = { readonly width: number } & (
  | { readonly kind: 'table'; readonly table: Table }
  | { readonly kind: 'parquet'; readonly content: Content; readonly version: string }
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
  /** The left's columns, then the right's. `on` counts columns the same way. */
  | {
      readonly kind: 'join';
      readonly inputs: readonly [Plan, Plan];
      readonly type: JoinType;
      readonly on: Expression;
    }
  | { readonly kind: 'concat'; readonly inputs: readonly Plan[] }
);

export type Leaf = Plan & { kind: 'table' | 'parquet' };

export function leavesOf(plan: Plan, seen = new Set<Plan>()): Leaf[] {
  if (seen.has(plan)) return [];
  seen.add(plan);
  if ('input' in plan) return leavesOf(plan.input, seen);
  return 'inputs' in plan ? plan.inputs.flatMap(input => leavesOf(input, seen)) : [plan];
}
