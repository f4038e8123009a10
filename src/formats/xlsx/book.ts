type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** A workbook of any format, with its sheets as the XML that xlsx has, in UTF-8. */
export interface Workbook {
  readonly sheets: readonly { readonly name: string; readonly isHidden: boolean }[];
  readonly is1904: boolean;
  /** Whether CR LF in a text stays as it is. */
  readonly keepsCarriageReturns?: boolean;
  /** Whether the format has only text, so that nobody chose to make a number text. */
  readonly isUntyped?: boolean;
  /** For each style, the code of its number format, or the number of a built-in one. */
  numberFormats(): Promise<readonly (string | number)[]>;
  sharedStrings(): Chunks;
  sheet(index: number): Chunks;
}

/** The most that a workbook may hold in memory: its shared strings, or all of it for SheetJS. */
export const MAX_IN_MEMORY_BYTES = 500e6;
/** Rows that have anything, times columns. One stray cell far to the right makes them many. */
export const MAX_CELLS = 50e6;
