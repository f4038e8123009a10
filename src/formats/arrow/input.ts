import { constants } from 'node:buffer';
import fs from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { currentScope } from '../../runtime/scope';
import { inMegabytes } from '../first-rows';
import { cutShort, UnsupportedError } from '../packing/errors';
import { unpackingLimit } from '../unpacking';

const READ_BYTES = 1 << 23;
const READ_AHEAD = 1 << 15;
const TURN_MS = 15;

/**
 * Reads parts of the file. It also limits the unpacked size, reports progress, and pauses every
 * `TURN_MS` so that the rest of the process can run.
 */
export class ArrowInput {
  readonly size: number;
  private readonly limit: number;
  private readonly scope = currentScope();
  private readAhead: { start: number; bytes: Buffer } = { start: 0, bytes: Buffer.alloc(0) };
  private unpackedBytes = 0;
  private progressBytes = 0;
  private turnEnd = performance.now() + TURN_MS;

  constructor(private readonly descriptor: number) {
    this.size = fs.fstatSync(descriptor).size;
    this.limit = Math.max(this.size, unpackingLimit(this.size));
  }

  get shouldPause(): boolean {
    return performance.now() > this.turnEnd;
  }

  /** Let other work run, and stop if this is cancelled. */
  async pause(): Promise<void> {
    this.scope.onProgress?.(inMegabytes('Read', this.progressBytes, this.size));
    await nextTurn();
    this.scope.signal?.throwIfAborted();
    this.turnEnd = performance.now() + TURN_MS;
  }

  async read(start: number, length: number): Promise<Buffer> {
    if (start < 0 || length < 0 || start + length > this.size) throw cutShort();
    if (length > READ_AHEAD / 8) return this.readExactly(start, length);
    // One read serves many small batches.
    if (
      start < this.readAhead.start ||
      start + length > this.readAhead.start + this.readAhead.bytes.length
    ) {
      const bytes = await this.readExactly(start, Math.min(READ_AHEAD, this.size - start));
      this.readAhead = { start, bytes };
    } else if (this.shouldPause) await this.pause();
    return this.readAhead.bytes.subarray(
      start - this.readAhead.start,
      start - this.readAhead.start + length
    );
  }

  private async readExactly(start: number, length: number): Promise<Buffer> {
    const bytes = allocate(length);
    for (let done = 0; done < length;) {
      const step = Math.min(READ_BYTES, length - done);
      const count = fs.readSync(this.descriptor, bytes, done, step, start + done);
      if (count === 0) throw cutShort();
      done += count;
      if (this.shouldPause) await this.pause();
    }
    return bytes;
  }

  /** Counts unpacked bytes against the limit. Call it before they are allocated. */
  countUnpacked(bytes: number): void {
    if ((this.unpackedBytes += bytes) > this.limit)
      throw new UnsupportedError(`unpacked, it holds more than ${this.limit / 1e6} MB`);
  }

  /** Counts bytes of the file as read, for the progress message. */
  countProgress(bytes: number): void {
    this.progressBytes = Math.min(this.size, this.progressBytes + bytes);
  }
}

export function allocate(length: number): Buffer {
  if (length > constants.MAX_LENGTH)
    throw new UnsupportedError('one batch of one column is too large. Save it in smaller batches.');
  return Buffer.allocUnsafe(length);
}
