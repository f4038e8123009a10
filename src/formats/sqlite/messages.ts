// The messages between read.ts and its worker, thread.ts.

export interface Relation {
  readonly name: string;
  readonly isView: boolean;
}

/** The worker replies with the file's relations, and then waits for an `ExportRequest`. */
export interface WorkerData {
  readonly file: string;
}

export interface ExportRequest extends Relation {
  /** The file for the rows: a JSON list on each line. */
  readonly output: string;
  readonly maxBytes: number;
}

export interface ExportResult {
  /** `isReal` says that the column's declared type has REAL affinity. */
  readonly columns: readonly { readonly name: string; readonly isReal: boolean }[];
  /** Whether a text has U+FFFD, which is what bytes that are not UTF-8 become. */
  readonly hasReplacementCharacters: boolean;
}

/** How many rows are written so far, or the answer. */
export type Reply = { readonly rows: number } | { readonly answer: Relation[] | ExportResult };
