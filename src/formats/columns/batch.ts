// Gathers the files of a folder for one scan. Each file's reader runs as it would alone, up to the
// point where it would load its rows. There it waits in `add`. So a reader's retries, and the file
// and line in its messages, work alike for one file and for many.
import type { DataFrame } from '../../dataframe/dataframe';
import { SAMPLE_ROWS } from '../inference/evidence';
import type { TextFile, TextFormat } from './load';

/** Even if they have few rows, no more files than this are sampled for the first guess of types. */
const MAX_SAMPLED_FILES = 200;
/** Unpacked files wait in memory up to this, since a scratch file each takes longer than its scan. */
const MAX_HELD_BYTES = 128e6;

/** A file whose reader waits for the scan. */
export interface WaitingFile {
  readonly file: TextFile;
  /** Let the reader finish. */
  resolve(table: DataFrame): void;
  /** Hand the reader its file's fault. It may then add the file again, to be read another way. */
  reject(fault: unknown): void;
}

/** Thrown by a reader whose file cannot join the batch, so that it is read without one. */
export class ReadAlone extends Error {}

export class FileBatch {
  /** Holds the start of the file in hand, for all the tests of its format and encoding. */
  readonly headBuffer = Buffer.allocUnsafe(64 << 10);
  private sampledRows = 0;
  private sampledFiles = 0;
  private heldBytes = 0;
  private onAdd?: (waiting: WaitingFile) => void;

  /** @param format By default, that of the first file. */
  constructor(public format?: TextFormat) {}

  /** Whether the files so far have given too few rows for a first guess of the types. */
  get wantsSample(): boolean {
    return this.sampledRows < SAMPLE_ROWS && this.sampledFiles < MAX_SAMPLED_FILES;
  }

  /** Whether so many more bytes may stay in memory until the scan. */
  mayHold(bytes: number): boolean {
    return (this.heldBytes += bytes) <= MAX_HELD_BYTES;
  }

  noteSample(rows: number): void {
    this.sampledRows += rows;
    this.sampledFiles++;
  }

  /** Gives the table of all the files, or throws this one's fault. */
  add(format: TextFormat, file: TextFile): Promise<DataFrame> {
    if ((this.format ??= format) !== format) throw new ReadAlone();
    return new Promise((resolve, reject) => this.onAdd!({ file, resolve, reject }));
  }

  /**
   * Waits until a reader adds its file, or ends without. One reader runs at a time.
   * @param run Starts or resumes the reader, and gives its result.
   */
  untilAdded(run: () => Promise<unknown>): Promise<WaitingFile | undefined> {
    return new Promise((resolve, reject) => {
      this.onAdd = resolve;
      run().then(() => resolve(undefined), reject);
    });
  }
}
