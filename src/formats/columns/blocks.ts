// A file is cut into blocks, which threads scan in any order. These are the jobs and their results.
import type { Conversion } from './conversion';
import type { EncodedColumn } from './encoder';
import type { PageFile } from './pages';

/** What a format's scanner is made from, on any thread. `Settings` is the format's own part. */
export interface ScannerSetup<Settings> {
  readonly settings: Settings;
  /** The compiled WebAssembly module, which all threads share. */
  readonly wasmModule: object;
  /** The file to read, and how much of it. */
  readonly descriptor: number;
  readonly size: number;
  readonly output: PageFile;
  /** The user's own words for a missing value. */
  readonly missingWords: readonly string[];
}

/** Scan the records that start before `limit`. */
export interface BlockJob {
  readonly start: number;
  /**
   * Whether `start` is known to begin a record. If not, the scanner guesses where the next one
   * does.
   */
  readonly startsRecord: boolean;
  readonly limit: number;
  /** One for each column. A column whose conversion is undefined is skipped. */
  readonly conversions: readonly (Conversion | undefined)[];
}

/**
 * A job's limit, but never before its start. A long record can push a block's start past its limit,
 * whose address in WebAssembly memory could then be negative.
 */
export const limitOf = ({ start, limit }: Pick<BlockJob, 'start' | 'limit'>): number =>
  Math.max(start, limit);

/** `Notes` is what else the format wants to know of a block. */
export interface BlockResult<Notes> {
  /** Where its first record starts, and where the one after its last does. */
  readonly start: number;
  readonly end: number;
  /**
   * Row groups. The same job always gives the same sizes, so one column can be scanned again alone.
   */
  readonly groups: readonly {
    readonly rows: number;
    readonly columns: readonly (EncodedColumn | undefined)[];
  }[];
  readonly notes: Notes;
}

export interface BlockScanner<Notes> {
  scan(job: BlockJob): BlockResult<Notes>;
}
