// What the reader and its thread say to each other.

export interface Relation {
  readonly name: string;
  readonly isView: boolean;
}

/** The thread answers with the relations, and then waits for an `ExportRequest`. */
export interface WorkerData {
  readonly file: string;
}

export interface ExportRequest extends Relation {
  /** The file for the rows: a JSON list on each line. */
  readonly output: string;
  readonly maxBytes: number;
}

export interface ExportResult {
  /** A real column is declared to hold floats. */
  readonly columns: readonly { readonly name: string; readonly isReal: boolean }[];
  /** Whether a text has U+FFFD, as bytes that are not UTF-8 become. */
  readonly hasReplacementCharacters: boolean;
}

/** How many rows are written so far, or the answer. */
export type Reply = { readonly rows: number } | { readonly answer: Relation[] | ExportResult };
