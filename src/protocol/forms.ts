// What the forms for steps and the chart builder ask of the kernel.
import { formulaName } from '../query/formula-tokens';
import type { ColumnInfo } from './outputs';

/** A table. While the kernel holds the view, the query is not run again. */
export interface TableSource {
  query: string;
  view?: string;
}

/** What the first rows of a table are like. */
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
  /** As in `X [Y…]`. */
  columns: string;
  /** An option that no kind lists is for all kinds. */
  options: readonly string[];
}

export type KeyPair = [ours: string, theirs: string];

/** The formula for a key whose letter case and outer spaces do not count. */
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
  /** How many keys the other table has more than once, and the input has too. */
  repeated: number;
  /** The matches with `looseKey` on these keys, if there are more that way. */
  loose?: JoinMatches & { keys: KeyPair[] };
}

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
