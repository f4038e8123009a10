import fs from 'node:fs';
import { cutShort } from './errors';

const READ_BYTES = 1 << 20;

/** Packed bytes, taken in order from memory or from part of a file. */
export class PackedInput {
  private constructor(
    private buffered: Buffer,
    private readonly descriptor: number,
    /** Where in the file the bytes after `buffered` start. */
    private fileOffset: number,
    private readonly end: number
  ) {}

  static ofBytes(bytes: Buffer): PackedInput {
    return new PackedInput(bytes, -1, 0, 0);
  }

  static ofFile(descriptor: number, start: number, end: number): PackedInput {
    return new PackedInput(Buffer.alloc(0), descriptor, start, end);
  }

  get left(): number {
    return this.buffered.length + this.end - this.fileOffset;
  }

  /** The next bytes, which are not taken: at least `count`, and all others that are in memory. */
  peek(count = 1): Buffer {
    if (count > this.left) throw cutShort();
    if (count > this.buffered.length) {
      const kept = this.buffered.length;
      const more = Math.min(this.end - this.fileOffset, Math.max(READ_BYTES, count - kept));
      const bytes = Buffer.allocUnsafe(kept + more);
      this.buffered.copy(bytes);
      if (fs.readSync(this.descriptor, bytes, kept, more, this.fileOffset) < more) throw cutShort();
      this.buffered = bytes;
      this.fileOffset += more;
    }
    return this.buffered;
  }

  take(count: number): Buffer {
    const bytes = this.peek(count).subarray(0, count);
    this.buffered = this.buffered.subarray(count);
    return bytes;
  }

  /** Whether the next bytes are these, given in hexadecimal. */
  startsWith(hex: string): boolean {
    const length = hex.length / 2;
    return this.left >= length && this.peek(length).toString('hex', 0, length) === hex;
  }

  /**
   * Takes some of the zeros with which tapes and block devices pad a stream, and says whether there
   * were any. It leaves what is not in memory yet, so that the caller can pause.
   */
  skipPadding(): boolean {
    const bytes = this.peek();
    let count = 0;
    while (count < bytes.length && bytes[count] === 0) count++;
    return this.take(count).length > 0;
  }

  /** A little-endian number of up to six bytes. */
  number(size: number): number {
    return this.take(size).readUIntLE(0, size);
  }
}

/** Reads part of a file. The result is shorter than `length` if the file ends first. */
export function bytesAt(file: string, offset: number, length: number): Buffer {
  const descriptor = fs.openSync(file, 'r');
  try {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, fs.readSync(descriptor, bytes, 0, length, offset));
  } finally {
    fs.closeSync(descriptor);
  }
}
