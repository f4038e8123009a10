type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** A workbook of any format. It gives its sheets and shared strings as xlsx's XML, in UTF-8. */
export interface Workbook {
  readonly sheets: readonly { readonly name: string; readonly isHidden: boolean }[];
  /** Whether serial dates count from 1904 instead of 1900. */
  readonly is1904: boolean;
  /** Whether CR LF in a text stays as it is. */
  readonly keepsCarriageReturns?: boolean;
  /** Whether all cells are text, as in HTML. Types are then inferred as for CSV. */
  readonly isUntyped?: boolean;
  /** For each style, the code of its number format, or the number of a built-in one. */
  numberFormats(): Promise<readonly (string | number)[]>;
  sharedStrings(): Chunks;
  sheet(index: number): Chunks;
}

/** The most that a workbook may hold in memory: its shared strings, or all of it for SheetJS. */
export const MAX_IN_MEMORY_BYTES = 500e6;
/** Limits filled rows times columns, which one stray cell far to the right can make huge. */
export const MAX_CELLS = 50e6;
