// What the forms for steps and the chart builder ask of the kernel.
import { formulaName } from '../query/formula-tokens';
import type { ColumnInfo } from './outputs';

/** Names a table by its query. While the kernel holds the view, the query is not run again. */
export interface TableSource {
  query: string;
  view?: string;
}

/**
 * The first rows of a table: each column's number of distinct values, and its longest one's length.
 */
export interface TableSample {
  rows: number;
  columns: (ColumnInfo & { distinct: number; longest: number })[];
}

export interface FunctionInfo {
  name: string;
  usage: string;
  doc: string;
  kind: 'scalar' | 'statistic' | 'window';
}

export interface ChartKindInfo {
  /** The columns that the kind takes, as in `X [Y…]`. */
  columns: string;
  /** The options special to this kind. An option that no kind lists applies to all kinds. */
  options: readonly string[];
}

/** A join's key: its column in the step's input ("ours"), and in the other table ("theirs"). */
export type KeyPair = [ours: string, theirs: string];

/** The formula that makes a key match whatever its letter case and outer spaces. */
export const looseKey = (name: string): string => `upper(trim(${formulaName(name)}))`;

export interface JoinSide {
  rows: number;
  matched: number;
  /** The commonest few keys that have no match, each with a value for each key column. */
  unmatched: string[][];
}

export interface JoinMatches {
  ours: JoinSide;
  theirs: JoinSide;
  /** How many of the input's keys occur more than once in the other table. */
  repeated: number;
  /** What would match if `looseKey` were applied to `keys`. Absent unless more rows would. */
  loose?: JoinMatches & { keys: KeyPair[] };
}

/** Completions for a formula, and the span of its text that they replace. */
export interface FormulaHelp {
  span: { start: number; end: number };
  suggestions: { label: string; text: string; kind: string; detail?: string; doc?: string }[];
}

export interface FormMethods {
  vocabulary: [object, { functions: FunctionInfo[]; chartKinds: Record<string, ChartKindInfo> }];
  columns: [TableSource, ColumnInfo[]];
  sample: [TableSource, TableSample];
  /** `hasNames` if the formula is a list of `NAME = …`. */
  completeFormula: [
    { input: TableSource; source: string; offset: number; hasNames: boolean },
    FormulaHelp
  ];
  describeFormula: [{ source: string; offset: number }, string | null];
  /** The other table's columns, and sets of keys that would join it, the likeliest first. */
  joinKeys: [{ input: TableSource; other: string }, { columns: ColumnInfo[]; keys: KeyPair[][] }];
  joinMatches: [{ input: TableSource; other: string; keys: KeyPair[] }, JoinMatches];
}
