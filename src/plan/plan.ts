import type { Content } from '../runtime/content';
import type { Aggregate, Expression } from './expression';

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

/**
 * `semi` and `anti` keep the left's rows that have, or lack, a match, and only its columns. `asof`
 * gives each left row its nearest match, by the one test of `on` that is no equality.
 */
export type JoinType = 'inner' | 'left' | 'right' | 'outer' | 'semi' | 'anti' | 'asof';

/** A value that looks at other rows of the same partition. */
export interface WindowCall {
  readonly call: Aggregate;
  /** The rows' own order, or a value's. Without it, the call covers the whole partition. */
  readonly order?: 'rows' | Expression;
  /** Whether a value's order starts at the largest. */
  readonly descending?: boolean;
  /** How many rows it covers, up to and including this one. It may be Infinity. */
  readonly frame?: number;
}

/** A piece of work, and where it is done. */
export interface Operation {
  readonly place: string;
  readonly request: string;
}

/** Steps that a source has agreed to run. */
export interface Pushdown extends Operation {
  /** `next` is the step that waits for the rows. */
  run(next?: Plan): Promise<Plan>;
}

/** Rows that lie outside DuckDB until they are read. */
export interface ExternalTable {
  /** Its tables have no order of their own, and are too large to copy. It is offered joins too. */
  readonly isCluster?: boolean;
  /** How to get the rows of `plan`, a chain over this table, if it can. The bare leaf it always can. */
  pushDown(plan: Plan): Pushdown | undefined;
}

/** What is known of a column without a query. */
export interface ColumnStatistics {
  readonly isComplete?: boolean;
}

/** A Parquet file that we wrote, in place of a table. */
export interface ParquetSummary {
  readonly rows: number;
  readonly bytes: number;
  readonly columns: readonly ColumnStatistics[];
}

/** How a dataframe's rows are made. Every node gives its rows in a defined order. */
export type Plan = { readonly width: number } & (
  | { readonly kind: 'table'; readonly table: StoredTable; readonly madeBy?: readonly Operation[] }
  | { readonly kind: 'source'; readonly source: ExternalTable }
  | {
      readonly kind: 'parquet';
      readonly content: Content;
      readonly version: string;
      readonly summary?: ParquetSummary;
      /** For a converted file: the same rows anew, if it gets damaged or deleted. */
      readonly remake?: () => Promise<Plan | undefined>;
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
  /** The input's columns, then the calls. No filter or slice may move below it. */
  | {
      readonly kind: 'window';
      readonly input: Plan;
      readonly partition: readonly Expression[];
      readonly calls: readonly WindowCall[];
    }
  /** A row for each item of the list in one column. An empty or missing list gives one row. */
  | { readonly kind: 'explode'; readonly input: Plan; readonly index: number }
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

export type Leaf = Extract<Plan, { kind: 'table' | 'parquet' | 'source' }>;
