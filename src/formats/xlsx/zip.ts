// Reads the entries of a zip file as streams. Offsets are those of PKWARE's APPNOTE.TXT.
import fs from 'node:fs';
import { pipeline } from 'node:stream';
import { crc32, createInflateRaw } from 'node:zlib';
import { LiquerError, messageOf } from '../../base/errors';
import type { Content } from '../../runtime/content';
import { currentScope } from '../../runtime/scope';
import { inMegabytes } from '../first-rows';
import { unpackingLimit } from '../unpacking';

const [STORED, DEFLATED] = [0, 8];
/** In a 32-bit field, it says that the value is stated elsewhere. */
const ALL_ONES = 0xffffffff;
const [END_BYTES, LOCATOR_BYTES, MOST_COMMENT_BYTES] = [22, 20, 0xffff];
const MOST_DIRECTORY_BYTES = 64e6;
const PIECE_BYTES = 1 << 20;

interface Entry {
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly packedSize: number;
  readonly offset: number;
}

export function unreadable(content: Content, reason: string): LiquerError {
  return new LiquerError(`Cannot read the workbook ${content.name}: ${reason}`);
}

/** Writers differ in case, slashes and URL escapes. */
const keyOf = (name: string): string =>
  name.replaceAll('\\', '/').replaceAll('%20', ' ').replace(/^\//, '').toLowerCase();

export class ZipFile {
  private readonly entries = new Map<string, Entry>();
  private readonly limit: number;
  private unpacked = 0;
  /** About how much of the file itself has been read. */
  private passed = 0;

  /** All that is read from it together may unpack to `most` bytes, or the usual limit if that is less. */
  constructor(
    readonly content: Content,
    most = Infinity
  ) {
    this.limit = Math.min(most, unpackingLimit(content.size));
    try {
      this.readDirectory();
    } catch (error) {
      throw error instanceof RangeError ? unreadable(content, 'its directory is damaged') : error;
    }
    if ([...this.entries.values()].reduce((sum, { size }) => sum + size, 0) > this.limit)
      throw this.tooLarge();
  }

  get names(): string[] {
    return [...this.entries.keys()];
  }

  has(name: string): boolean {
    return this.entries.has(keyOf(name));
  }

  /** An entry's bytes. Sizes are counted as they come, whatever the directory claims. */
  async *read(name: string): AsyncGenerator<Buffer> {
    const { content } = this;
    const entry = this.entries.get(keyOf(name));
    if (!entry) throw unreadable(content, `its part ${name} is missing`);
    const { signal, onProgress } = currentScope();
    const total = content.size;
    let checksum = 0;
    try {
      for await (const piece of this.unpack(entry)) {
        signal?.throwIfAborted();
        if ((this.unpacked += piece.length) > this.limit) throw this.tooLarge();
        checksum = crc32(piece, checksum);
        this.passed += (piece.length * entry.packedSize) / Math.max(1, entry.size);
        if (entry.size > PIECE_BYTES)
          onProgress?.(inMegabytes('Read', Math.min(total, Math.round(this.passed)), total));
        yield piece;
      }
      if (entry.checksum !== 0 && checksum !== entry.checksum) throw new Error('wrong checksum');
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof LiquerError) throw error;
      throw unreadable(content, `its part ${name} is damaged (${messageOf(error)})`);
    }
  }

  private unpack({ method, offset, packedSize }: Entry): AsyncIterable<Buffer> | Buffer[] {
    if (method !== STORED && method !== DEFLATED)
      throw unreadable(this.content, `it is packed in an unknown way (method ${method})`);
    if (packedSize === 0) return [];
    const header = this.bytesAt(offset, 30);
    const start = offset + 30 + header.readUInt16LE(26) + header.readUInt16LE(28);
    const packed = fs.createReadStream(this.content.path(), {
      start,
      end: start + packedSize - 1,
      highWaterMark: PIECE_BYTES / 4
    });
    if (method === STORED) return packed;
    return pipeline(packed, createInflateRaw({ chunkSize: PIECE_BYTES }), () => undefined);
  }

  private tooLarge(): LiquerError {
    return unreadable(this.content, `it unpacks to more than ${this.limit / 1e6} MB`);
  }

  private bytesAt(offset: number, length: number): Buffer {
    const descriptor = fs.openSync(this.content.path(), 'r');
    try {
      const bytes = Buffer.allocUnsafe(length);
      return bytes.subarray(0, fs.readSync(descriptor, bytes, 0, length, offset));
    } finally {
      fs.closeSync(descriptor);
    }
  }

  private findDirectory(): Buffer {
    const tailBytes = LOCATOR_BYTES + END_BYTES + MOST_COMMENT_BYTES;
    const tail = this.bytesAt(Math.max(0, this.content.size - tailBytes), tailBytes);
    const end = tail.lastIndexOf('PK\x05\x06', -END_BYTES);
    if (end < 0) throw unreadable(this.content, 'its end is missing');
    let [size, offset] = [tail.readUInt32LE(end + 12), tail.readUInt32LE(end + 16)];
    const locator = end - LOCATOR_BYTES;
    if (locator >= 0 && tail.toString('latin1', locator, locator + 4) === 'PK\x06\x07') {
      const wideEnd = this.bytesAt(Number(tail.readBigUInt64LE(locator + 8)), 56);
      [size, offset] = [40, 48].map(at => Number(wideEnd.readBigUInt64LE(at)));
    }
    if (size > MOST_DIRECTORY_BYTES) throw new RangeError();
    return this.bytesAt(offset, size);
  }

  private readDirectory(): void {
    const directory = this.findDirectory();
    for (let at = 0; at < directory.length;) {
      if (directory.toString('latin1', at, at + 4) !== 'PK\x01\x02') throw new RangeError();
      if (directory.readUInt16LE(at + 8) & 1) throw unreadable(this.content, 'it has a password');
      const nameEnd = at + 46 + directory.readUInt16LE(at + 28);
      const extrasEnd = nameEnd + directory.readUInt16LE(at + 30);
      const wide = zip64Values(directory.subarray(nameEnd, extrasEnd));
      const [size, packedSize, offset] = [24, 20, 42]
        .map(field => directory.readUInt32LE(at + field))
        .map(value => (value === ALL_ONES ? (wide.shift() ?? 0) : value));
      this.entries.set(keyOf(directory.toString('utf8', at + 46, nameEnd)), {
        method: directory.readUInt16LE(at + 10),
        checksum: directory.readUInt32LE(at + 16),
        size,
        packedSize,
        offset
      });
      at = extrasEnd + directory.readUInt16LE(at + 32);
    }
  }
}

function zip64Values(extras: Buffer): number[] {
  for (let at = 0; at + 4 <= extras.length; at += 4 + extras.readUInt16LE(at + 2))
    if (extras.readUInt16LE(at) === 1)
      return Array.from({ length: extras.readUInt16LE(at + 2) >> 3 }, (_, index) =>
        Number(extras.readBigUInt64LE(at + 4 + 8 * index))
      );
  return [];
}
