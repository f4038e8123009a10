/** The start of a file that is being read, as text. It is only to be looked at. */
export interface FirstRows {
  file: string;
  columns: string[];
  columnCount: number;
  rows: (string | null)[][];
}
