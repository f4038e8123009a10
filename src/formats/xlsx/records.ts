// A sheet's width, merged ranges and column types are known only at its end, so its cells wait in a
// scratch file as records, in the order of their rows. A record has its row from 1 (4 bytes), its
// column from 0 (2), its kind (1), the bits that it adds to its column's kinds (1), and its text's
// length (4). The text follows, or if the kind has the bit `SHARED`, its address in WebAssembly
// memory.
import fs from 'node:fs';
import os from 'node:os';
import { LiquerError, messageOf } from '../../base/errors';
import { Content } from '../../runtime/content';
import { scratchPath } from '../../runtime/files/scratch';
import type { WasmInstance } from '../columns/wasm';

/** In the order of `Kind` in assembly/sheet-values.ts, as `CellKinds` calls them. */
export const KINDS = ['', 'string', 'BIGINT', 'DOUBLE', 'BOOLEAN', 'DATE', 'TIMESTAMP', 'TIME'];
/** A bit among a column's kinds, set if it has a text such as "1.10". */
export const TRAILING_ZERO = 1;
/** A time of day is held as a timestamp on this day. */
export const TIME_PREFIX = '1970-01-01 ';
const HEADER_BYTES = 12;
const SHARED = 128;

/** Steps through the records in some bytes. */
export class RecordCursor {
  start = 0;
  end = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly wasm: WasmInstance
  ) {}

  next(): boolean {
    if ((this.start = this.end) >= this.bytes.length) return false;
    this.end += HEADER_BYTES + (this.isShared ? 4 : this.length);
    return true;
  }

  get row(): number {
    return this.bytes.readUInt32LE(this.start);
  }

  get column(): number {
    return this.bytes.readUInt16LE(this.start + 4);
  }

  get kindBits(): number {
    return this.bytes[this.start + 7];
  }

  get text(): string {
    const at = this.start + HEADER_BYTES;
    const text = this.isShared
      ? this.wasm.text(this.bytes.readUInt32LE(at), this.length)
      : this.bytes.toString('utf8', at, this.end);
    const kind = KINDS[this.bytes[this.start + 6] & ~SHARED];
    if (kind === 'TIME') return text.slice(TIME_PREFIX.length);
    return kind === 'DOUBLE' ? String(Number(text)) : text;
  }

  /** A copy of the record with its text in WebAssembly memory, so that it is cheap to repeat. */
  sharedCopy(): Buffer {
    const copy = Buffer.allocUnsafe(HEADER_BYTES + 4);
    this.bytes.copy(copy, 0, this.start, this.end);
    if (this.isShared) return copy;
    copy[6] |= SHARED;
    const text = this.bytes.subarray(this.start + HEADER_BYTES, this.end);
    copy.writeUInt32LE(this.wasm.put(text), HEADER_BYTES);
    return copy;
  }

  private get isShared(): boolean {
    return this.bytes[this.start + 6] >= SHARED;
  }

  private get length(): number {
    return this.bytes.readInt32LE(this.start + 8);
  }
}

/** The scratch file, in blocks of whole rows. */
export class RecordFile {
  readonly content: Content;
  size = 0;
  private readonly descriptor: number;
  private readonly starts = [0];

  constructor(name: string) {
    this.content = Content.fromScratchFile(scratchPath(), name);
    this.descriptor = fs.openSync(this.content.path(), 'w+');
  }

  get blocks(): number {
    return this.starts.length;
  }

  append(records: Uint8Array): void {
    try {
      fs.appendFileSync(this.descriptor, records);
    } catch (error) {
      throw new LiquerError(
        `Cannot load ${this.content.name} into ${os.tmpdir()}: ${messageOf(error)}`
      );
    }
    this.size += records.length;
  }

  /** Starts a block at `offset`, the start of a row, if the block before it then has `minBytes`. */
  startBlock(offset: number, minBytes: number): void {
    if (offset - this.starts.at(-1)! >= minBytes) this.starts.push(offset);
  }

  /** Forget the records from this offset in a block on. */
  truncate(block: number, offset: number): void {
    this.size = this.starts[block] + offset;
    this.starts.length = block + 1;
  }

  sizeOf(block: number): number {
    return (this.starts[block + 1] ?? this.size) - this.starts[block];
  }

  read(block: number, into: Buffer = Buffer.allocUnsafe(this.sizeOf(block))): Buffer {
    return into.subarray(0, fs.readSync(this.descriptor, into, 0, into.length, this.starts[block]));
  }

  remove(): void {
    fs.closeSync(this.descriptor);
    fs.rm(this.content.path(), () => undefined);
  }
}
