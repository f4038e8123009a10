import type { Finding } from '../base/finding';
import type { Cell, ColumnInfo, MimeBundle } from './outputs';
import type { Breakdown, ColumnSummary, ValueCount } from './summaries';
import type { FirstRows } from '../base/first-rows';
import type { FormMethods } from './forms';

export const COMM_TARGET = 'liquer';
export const KERNEL_NAME = 'liquer';
/** What gives a Python kernel an engine, and the id and target of the comm that says it has one. */
export const LOAD_EXTENSION = '%load_ext jupyterlab_liquer';
export const LOADED_COMM = 'liquer.loaded';

export interface ProgressInfo {
  /** Sent once in a request. */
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

export interface ArgumentInfo {
  name: string;
  label: string;
  editor: string;
  optional: boolean;
  multiple: boolean;
  default?: unknown;
  choices?: readonly string[];
  suggestions?: readonly string[];
  group?: readonly { name: string; type?: string; choices?: readonly string[] }[];
  named?: Readonly<
    Record<
      string,
      { type?: string; choices?: readonly string[]; suggestions?: readonly string[]; doc?: string }
    >
  >;
  forms?: Readonly<Record<string, readonly string[]>>;
}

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

/** Those that suit the column's type, as text. `lower` and `upper` are the quartiles. */
export type ColumnStatistics = Partial<Record<StatisticName, string>>;

/** A rectangle of a view. */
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

export interface StepReport {
  /** The state type's identifier. */
  type: string;
  rowCount?: number;
  milliseconds: number;
  wasCached: boolean;
}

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

/** An entry in the tree of data. One with a `path` has children. */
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
  /** Answers when an input, or one of a view's, changes, with its name; or much later, with null. */
  watch: [{ inputs?: Input[]; view?: string }, string | null];
  /** Remove one cache entry, or without a query, all. */
  uncache: [{ query?: string }, null];
  /** Without `replace`, an existing key is left as it is, and the answer is null. `isFile` if it is now a file of the kernel's folder. */
  save: [{ query: string; key: string; replace: boolean }, { isFile: boolean } | null];
  commands: [object, CommandInfo[]];
  /** Send a command to a server on the kernel's machine. Gives the server's message. */
  register: [{ name: string; server: string; replace: boolean }, string];
  /** Null if this kernel does not hold the view. It never runs a query. */
  view: [{ view: string }, { columns: ColumnInfo[]; formats: string[] } | null];
  /** Long values are cut short. */
  page: [Range, Cell[][]];
  /** The whole values, as TSV. */
  copy: [Range & { withHeader: boolean }, string];
  /** One whole value. */
  value: [{ view: string; row: number; column: number }, { text: Cell; isCut: boolean }];
  summaries: [{ view: string; columns: number[] }, ColumnSummary[]];
  breakdown: [{ view: string; columns: number[]; by: number }, Breakdown];
  statistics: [{ view: string; column: number }, ColumnStatistics];
  /** The most frequent values that contain `search`; with `isWidened`, before the column's own filter. */
  values: [{ view: string; column: number; search: string; isWidened?: boolean }, ValueCount[]];
  /** The bytes come first, in the buffers of `chunk` messages. */
  download: [{ query: string; view?: string; extension: string }, { mimetype: string }];
}

export type Method = keyof Methods;

export type Request =
  { id: number; method: Method; params: unknown } | { id: number; cancel: true };

export type KernelEvent = 'commands' | 'variables';

export type Reply =
  | { id: number; result: unknown }
  | { id: number; error: Failure }
  | { id: number; progress: ProgressInfo }
  | { id: number; chunk: true }
  /** Something has changed in the kernel. */
  | { event: KernelEvent };
