// A plan is a tree that says how a dataframe's rows are computed. This folder only describes work:
// dialects/ writes a plan as SQL, and dataframe/ builds and runs it.
//
// - expression.ts: the values inside a node. They can call only what functions/ lists.
// - column.ts, enums.ts, sql-types.ts, plain-types.ts: columns and their types.
// - meaning.ts, time-spellings.ts: times and durations that are stored as text.
// - parsed.ts: the mark on an expression that is costly enough to keep its values.
// - walk.ts visits the trees. The other files tell facts about a plan without running it.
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

/**
 * A line of what `explain` shows: the database that does some work, and the SQL or steps that it is
 * given.
 */
export interface Operation {
  readonly place: string;
  readonly request: string;
}

/** Steps that a source has agreed to run. */
export interface Pushdown extends Operation {
  /**
   * Fetch the rows, and return a plan that reads them locally. `next` is the step that will use
   * them, for a message that refuses too many rows.
   */
  run(next?: Plan): Promise<Plan>;
}

/** Rows that lie outside DuckDB until they are read. */
export interface ExternalTable {
  /**
   * Whether it is on a cluster, such as Trino. A cluster's tables have no row order and are too
   * large to copy, so it is also offered joins.
   */
  readonly isCluster?: boolean;
  /**
   * Offer the source a chain of steps over this table. Undefined means that it cannot run them all.
   * It must accept the table with no steps.
   */
  pushDown(plan: Plan): Pushdown | undefined;
}

/** What is known of a column without a query. */
export interface ColumnStatistics {
  /** Whether no value is missing. */
  readonly isComplete?: boolean;
}

/** What is known of a Parquet file that we wrote ourselves, such as a converted CSV file. */
export interface ParquetSummary {
  readonly rows: number;
  readonly bytes: number;
  readonly columns: readonly ColumnStatistics[];
}

/** A node of the tree. `width` is its number of columns. Every node gives its rows in a defined order. */
export type Plan = { readonly width: number } & (
  | { readonly kind: 'table'; readonly table: StoredTable; readonly madeBy?: readonly Operation[] }
  | { readonly kind: 'source'; readonly source: ExternalTable }
  | {
      readonly kind: 'parquet';
      readonly content: Content;
      readonly version: string;
      readonly summary?: ParquetSummary;
      /** For a converted file that was damaged or deleted: convert the original again. */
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
  /**
   * The input's last columns, one for each label, stacked one under the other. They have one type.
   * Its columns are the input's other ones, the label, and the value.
   */
  | { readonly kind: 'unpivot'; readonly input: Plan; readonly labels: readonly string[] }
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
