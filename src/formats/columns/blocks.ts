// Files are cut into blocks, which threads scan in any order. These are the jobs and their results.
import type { Conversion } from './conversion';
import type { Cells, EncodedColumn } from './encoder';
import type { PageFile } from './pages';
import type { OpenFile, WasmInstance } from './wasm';

/** What a scanner is made from, on any thread. */
export interface ScannerSetup {
  /** The compiled WebAssembly module, which all threads share. */
  readonly wasmModule: object;
  readonly output: PageFile;
  /** The user's own words for a missing value. */
  readonly missingWords: readonly string[];
}

/** How one file is split. Each format adds its own settings. */
export interface SplitSettings {
  /** How many bytes past a block are read at first, to complete its last record. */
  readonly overlap: number;
}

/** The records of one file that start before `limit`. */
export interface Piece<Settings = unknown> {
  /** The file's position among those of the table. */
  readonly file: number;
  /** Its path, or the bytes of a small one that is in memory. */
  readonly source: string | Uint8Array;
  /** Where the file's records end. Infinity while the file is still being written. */
  readonly size: number;
  readonly settings: Settings;
  readonly start: number;
  /**
   * Whether `start` is known to begin a record. If not, the splitter guesses where the next one
   * does.
   */
  readonly startsRecord: boolean;
  readonly limit: number;
}

export interface BlockJob {
  /** A part of one large file, or several small files whole. */
  readonly pieces: readonly Piece[];
  /** One for each column. A column whose conversion is undefined is skipped. */
  readonly conversions: readonly (Conversion | undefined)[];
  /** How many bytes the file has so far, if it is still being written. */
  readonly written?: number;
}

/**
 * A piece's limit, but never before its start. A long record can push a block's start past its
 * limit, whose address in WebAssembly memory could then be negative.
 */
export const limitOf = ({ start, limit }: Pick<Piece, 'start' | 'limit'>): number =>
  Math.max(start, limit);

/** So many rows in a row come from this file. */
export type FileRun = readonly [file: number, rows: number];

export interface ScannedGroup {
  readonly rows: number;
  readonly runs: readonly FileRun[];
  readonly columns: readonly (EncodedColumn | undefined)[];
}

/** `Notes` is what else the format wants to know of a piece. */
export interface SplitResult<Notes> {
  /** Where its first record starts, and where the one after its last does. */
  readonly start: number;
  readonly end: number;
  readonly notes: Notes;
}

export interface BlockResult<Notes> {
  readonly pieces: readonly SplitResult<Notes>[];
  /**
   * Row groups. The same job always gives the same sizes, so one column can be scanned again alone.
   */
  readonly groups: readonly ScannedGroup[];
}

export interface BlockScanner<Notes> {
  /** Undefined if the last record may reach past what is `written`. */
  scan(job: BlockJob): BlockResult<Notes> | undefined;
}

/** Some records of a piece, split into cells. */
export interface SplitRows {
  readonly rows: number;
  /** Set if the cells cannot wait for those of the next file, as their memory is needed again. */
  readonly isUrgent: boolean;
  /**
   * Undefined if the file has no such column.
   * @param mustLast Whether the cells are still needed after the next call.
   */
  cellsOf(conversion: Conversion, mustLast: boolean): Cells | undefined;
}

/** What a format supplies to split its files, on any thread. */
export interface Splitter<Settings, Notes> {
  readonly wasm: WasmInstance;
  /**
   * Gives the records to `take`. The caller frees the memory. Undefined if the last record reaches
   * past the overlap, so that a larger one is needed.
   */
  split(
    piece: Piece<Settings>,
    file: OpenFile,
    overlap: number,
    take: (rows: SplitRows) => void
  ): SplitResult<Notes> | undefined;
}

const MAX_WIDE_BLOCK_BYTES = 48 << 20;

/**
 * The bytes in a block of a file with this many columns, and `size` bytes if that is known. DuckDB's
 * work to open a row group grows with the square of its columns, so a wide file gets larger blocks
 * than `usual`: an even number of them, to keep two threads busy.
 */
export function widenedBlock(usual: number, columns: number, size: number): number {
  const most = Math.min(MAX_WIDE_BLOCK_BYTES, 12 * columns ** 2);
  const even = Number.isFinite(size) ? size / (2 * Math.ceil(size / most / 2)) : most / 4;
  return Math.ceil(Math.max(usual, even || 0));
}
