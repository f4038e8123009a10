// A file is cut into blocks, which threads scan in any order. This is what they are asked, and answer.
import type { Conversion } from './conversion';
import type { EncodedColumn } from './encoder';
import type { PageFile } from './pages';

/** What a format's scanner is made from, on any thread. `Settings` is the format's own part. */
export interface ScannerSetup<Settings> {
  readonly settings: Settings;
  readonly loops: object;
  /** The file to read, and how much of it. */
  readonly descriptor: number;
  readonly size: number;
  readonly output: PageFile;
  readonly missingWords: readonly string[];
}

/** Scan the records that start before `limit`. */
export interface BlockJob {
  readonly start: number;
  /** If not, the scanner guesses where the first record from `start` on begins. */
  readonly startsRecord: boolean;
  readonly limit: number;
  /** Columns with none are skipped. */
  readonly conversions: readonly (Conversion | undefined)[];
}

/** A long record moves a block's start past its limit, which as an address could then be below 0. */
export const limitOf = ({ start, limit }: Pick<BlockJob, 'start' | 'limit'>): number =>
  Math.max(start, limit);

/** `Notes` is what else the format wants to know of a block. */
export interface BlockResult<Notes> {
  /** Where its first record starts, and where the one after its last does. */
  readonly start: number;
  readonly end: number;
  /** The same job always gives groups of the same sizes. */
  readonly groups: readonly {
    readonly rows: number;
    readonly columns: readonly (EncodedColumn | undefined)[];
  }[];
  readonly notes: Notes;
}

export interface BlockScanner<Notes> {
  scan(job: BlockJob): BlockResult<Notes>;
}
