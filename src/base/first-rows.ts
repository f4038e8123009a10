/** A preview of a file that is still being read. It is shown as progress, and never computed on. */
export interface FirstRows {
  file: string;
  columns: string[];
  columnCount: number;
  rows: (string | null)[][];
}
