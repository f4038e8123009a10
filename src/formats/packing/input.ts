import fs from 'node:fs';
import { cutShort } from './errors';

export { DecodeError as PackingFault } from './errors';

const READ_BYTES = 1 << 20;

/** Packed bytes, taken in order from memory or from part of a file. */
export class PackedInput {
  private constructor(
    private held: Buffer,
    private readonly descriptor: number,
    /** Where in the file the bytes that are not held yet start. */
    private reached: number,
    private readonly end: number
  ) {}

  static ofBytes(bytes: Buffer): PackedInput {
    return new PackedInput(bytes, -1, 0, 0);
  }

  static ofFile(descriptor: number, start: number, end: number): PackedInput {
    return new PackedInput(Buffer.alloc(0), descriptor, start, end);
  }

  get left(): number {
    return this.held.length + this.end - this.reached;
  }

  take(count: number): Buffer {
    if (count > this.left) throw cutShort();
    if (count > this.held.length) {
      const kept = this.held.length;
      const more = Math.min(this.end - this.reached, Math.max(READ_BYTES, count - kept));
      const bytes = Buffer.allocUnsafe(kept + more);
      this.held.copy(bytes);
      if (fs.readSync(this.descriptor, bytes, kept, more, this.reached) < more) throw cutShort();
      this.held = bytes;
      this.reached += more;
    }
    const bytes = this.held.subarray(0, count);
    this.held = this.held.subarray(count);
    return bytes;
  }

  /** A little-endian number of up to six bytes. */
  number(size: number): number {
    return this.take(size).readUIntLE(0, size);
  }
}

export function bytesAt(file: string, offset: number, length: number): Buffer {
  const descriptor = fs.openSync(file, 'r');
  try {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, fs.readSync(descriptor, bytes, 0, length, offset));
  } finally {
    fs.closeSync(descriptor);
  }
}
