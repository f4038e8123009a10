// `protocol/` is what the kernel and the browser agree on. This file has the requests and replies
// that travel over a Jupyter comm: start at `Methods`. `forms.ts` adds the methods for step forms,
// `outputs.ts` has what a notebook saves, and `summaries.ts` and `figure.ts` have the little code
// that both sides run.
//
// A view is a table result that the kernel holds under an id, so that the browser can page through
// it without running its query again.
import type { Finding } from '../base/finding';
import type { Cell, ColumnInfo, MimeBundle } from './outputs';
import type { Breakdown, ColumnSummary, ValueCount } from './summaries';
import type { FirstRows } from '../base/first-rows';
import type { FormMethods } from './forms';

export const COMM_TARGET = 'liquer';
export const KERNEL_NAME = 'liquer';
/** The magic that gives a Python kernel an engine. */
export const LOAD_EXTENSION = '%load_ext jupyterlab_liquer';
/** The id, and the target name, of the comm that a Python kernel has once it has an engine. */
export const LOADED_COMM = 'liquer.loaded';

/** A running request's progress. `action` is the step that is running. */
export interface ProgressInfo {
  /** The start of the file being read. Only one of a request's progress messages has it. */
  firstRows?: FirstRows;
  action?: string;
  message?: string;
  done?: number;
  total?: number;
}

/** An error as the browser gets it. A kernel of an older release sends no `code`. */
export interface Failure extends Partial<Finding> {
  message: string;
  /** Where in the query that was sent. */
  position?: { offset: number; length: number };
}

/** A file or folder that a result was read from, and its version at the time. */
export interface Input {
  kind: string;
  id: string;
  version: string;
}

/** One of a file's tables, and the reading option that picks it. */
export interface TableName {
  name: string;
  option: 'sheet' | 'table';
  isHidden?: boolean;
}

/** A command's parameter, as the kernel describes it. Forms are made from this. */
export interface ArgumentInfo {
  name: string;
  label: string;
  /** The type that picks its control, such as `column`, `path` or `formula`. */
  editor: string;
  optional: boolean;
  /** Whether it is a rest parameter. */
  multiple: boolean;
  default?: unknown;
  choices?: readonly string[];
  suggestions?: readonly string[];
  /** For a rest parameter whose words come in groups, such as pairs: the parts of one group. */
  group?: readonly { name: string; type?: string; choices?: readonly string[] }[];
  /** The options that a rest parameter takes as `name=value` words. */
  named?: Readonly<
    Record<
      string,
      { type?: string; choices?: readonly string[]; suggestions?: readonly string[]; doc?: string }
    >
  >;
  /** For a rest parameter made of keywords: the roles of the words that follow each keyword. */
  forms?: Readonly<Record<string, readonly string[]>>;
}

/** A command, as `engine.commands()` describes it. */
export interface CommandInfo {
  name: string;
  label: string;
  module: string;
  doc: string;
  usage: string;
  plain_usage: string;
  example: string | null;
  attributes: { ns: string; volatile: boolean };
  /** Null for a command that starts a query. */
  state_argument: { type: string | null } | null;
  arguments: ArgumentInfo[];
}

type StatisticName =
  | 'count'
  | 'missing'
  | 'distinct'
  | 'min'
  | 'lower'
  | 'median'
  | 'upper'
  | 'max'
  | 'mean'
  | 'std'
  | 'sum';

/** The statistics that suit a column's type, as text. `lower` and `upper` are the quartiles. */
export type ColumnStatistics = Partial<Record<StatisticName, string>>;

/** A rectangle of a view: its first row and column, counted from 0, and how many of each. */
export interface Range {
  view: string;
  row: number;
  rows: number;
  column: number;
  columns: number;
}

export interface Suggestion {
  /** What is inserted, already escaped. */
  text: string;
  kind:
    | 'command'
    | 'column'
    | 'value'
    | 'file'
    | 'folder'
    | 'table'
    | 'variable'
    | 'keyword'
    | 'function'
    | 'option';
  detail?: string;
}

/** How one step of a query ran. */
export interface StepReport {
  /** The state type's identifier. */
  type: string;
  rowCount?: number;
  milliseconds: number;
  wasCached: boolean;
}

/** A query's result: the output to show, and what the Details tab lists. */
export interface Result {
  bundle: MimeBundle;
  /** The extensions that it can be written as, the default first. */
  formats: string[];
  facts: [name: string, value: string][];
  sources: readonly string[];
  inputs?: Input[];
  log: { kind: string; message: string }[];
}

/** The first item of a `DataNode`'s path, for the branches that the browser treats specially. */
export const DataBranch = { files: 'Files', variables: 'Variables', cache: 'Cache' } as const;

/**
 * An entry in the side panel's Data tab. One with a `path` has children, and one with a `query` can
 * be opened.
 */
export interface DataNode {
  label: string;
  kind: 'folder' | 'table' | 'file' | 'variable' | 'cached';
  detail?: string;
  query?: string;
  path?: string[];
}

/** What the browser can ask of the kernel: for each method, its parameters and its result. */
export interface Methods extends FormMethods {
  run: [{ query: string }, Result];
  /** Like `run`, for text as it was typed, with a report on each step that succeeded. */
  explore: [
    { query: string; skipsCounts?: boolean },
    { steps: StepReport[]; result?: Result; failure?: Failure }
  ];
  complete: [
    { query: string; offset: number },
    { span: { start: number; end: number }; suggestions: Suggestion[] }
  ];
  help: [{ query: string; offset: number }, string | null];
  /** The children of a node; the empty path gives the roots. */
  data: [{ path: string[] }, DataNode[]];
  /** A workbook's sheets, a database's tables or an archive's files. */
  tables: [{ path: string }, TableName[]];
  /**
   * A long poll. Answers with a file's name once one of the inputs, or of the view's inputs,
   * changes. After a long time with no change it answers null, and the browser asks again.
   */
  watch: [{ inputs?: Input[]; view?: string }, string | null];
  /** Remove one cache entry, or without a query, all. */
  uncache: [{ query?: string }, null];
  /**
   * Write a query's result to the store. Without `replace`, an existing key is left as it is, and
   * the answer is null. `isFile` says that the result became a file in the kernel's folder.
   */
  save: [{ query: string; key: string; replace: boolean }, { isFile: boolean } | null];
  commands: [object, CommandInfo[]];
  /** Send a command to a server on the kernel's machine. Gives the server's message. */
  register: [{ name: string; server: string; replace: boolean }, string];
  /** Null if this kernel does not hold the view. It never runs a query. */
  view: [{ view: string }, { columns: ColumnInfo[]; formats: string[] } | null];
  /** The cells of a range. Long values are cut short. */
  page: [Range, Cell[][]];
  /** The cells of a range as TSV, with no value cut short. */
  copy: [Range & { withHeader: boolean }, string];
  /** One whole value. */
  value: [{ view: string; row: number; column: number }, { text: Cell; isCut: boolean }];
  summaries: [{ view: string; columns: number[] }, ColumnSummary[]];
  /** Counts for `columns`, within each bin or value of the column `by`. */
  breakdown: [{ view: string; columns: number[]; by: number }, Breakdown];
  statistics: [{ view: string; column: number }, ColumnStatistics];
  /**
   * The most frequent values that contain `search`. `isWidened` ignores the column's own filter.
   */
  values: [{ view: string; column: number; search: string; isWidened?: boolean }, ValueCount[]];
  /** The bytes come first, in the buffers of `chunk` messages. */
  download: [{ query: string; view?: string; extension: string }, { mimetype: string }];
}

export type Method = keyof Methods;

/** What the browser sends: a call, or the cancellation of an earlier one. */
export type Request =
  { id: number; method: Method; params: unknown } | { id: number; cancel: true };

export type KernelEvent = 'commands' | 'variables';

/** What the kernel sends. Any progress and chunks come before a request's result or error. */
export type Reply =
  | { id: number; result: unknown }
  | { id: number; error: Failure }
  | { id: number; progress: ProgressInfo }
  | { id: number; chunk: true }
  /** Something has changed in the kernel. */
  | { event: KernelEvent };
