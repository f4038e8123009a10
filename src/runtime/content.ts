import fs from 'node:fs';
import { statOf } from './files/paths';
import { scratchPath } from './files/scratch';
import { unchangedChunks } from './files/versions';

/** Deletes a scratch file once the `Content` that owns it is garbage collected. */
const scratchFiles = new FinalizationRegistry<string>(file => fs.rm(file, () => undefined));

/** @internal What a web server said about the bytes that it sent. */
export interface Declared {
  /** From `Content-Disposition`. */
  readonly filename?: string;
  /** The last name in the address where the redirects ended. */
  readonly finalName: string;
  readonly mimetype: string;
  readonly charset?: string;
}

/** @internal A file that is still being written; see formats/growing.ts. */
export interface Growth {
  readonly path: string;
  /** How many bytes have been written so far. */
  readonly size: number;
  /** Settles when there are more, or the writing has ended. Throws if that has failed. */
  more(): Promise<void>;
  /** Stops a reader that needs the whole file. It is run again once that is there. */
  refuse(): never;
}

/**
 * Bytes in a file or in memory. A file is not loaded until somebody asks for its bytes.
 *
 * @example
 * const content = lq.Content.fromFile('prices.csv');
 * console.log(content.name, content.size);
 * const prices = await lq.DataFrame.read(content);
 */
export class Content {
  /** @internal Set for a download. */
  declared?: Declared;

  /** @internal While this is set, only `head` works, and only for the bytes that are there. */
  growth?: Growth;

  private held?: {
    readonly head: Uint8Array;
    readonly isWhole: boolean;
    readonly stat?: fs.BigIntStats;
  };

  private constructor(
    /** What to call these bytes in messages: a path, a key or a URL. */
    readonly name: string,
    private file: string | undefined,
    private readonly inMemory: Uint8Array | undefined
  ) {}

  /** The bytes of a file, which is not read yet. */
  static fromFile(file: string, name: string = file): Content {
    return new Content(name, file, undefined);
  }

  /** Bytes in memory, which are not copied. `name` is what messages call them. */
  static fromBytes(bytes: Uint8Array, name: string): Content {
    return new Content(name, undefined, bytes);
  }

  /** @internal The file is deleted once nothing refers to the result. */
  static fromScratchFile(file: string, name: string): Content {
    const content = new Content(name, file, undefined);
    scratchFiles.register(content, file);
    return content;
  }

  /** The number of bytes. */
  get size(): number {
    this.growth?.refuse();
    if (this.held?.isWhole) return this.held.head.length;
    if (this.held?.stat) return Number(this.held.stat.size);
    return this.inMemory?.length ?? fs.statSync(this.file!).size;
  }

  /** @internal */
  get memorySize(): number {
    return this.inMemory?.length ?? 0;
  }

  /** @internal Undefined for bytes in memory, or a file that is gone. */
  stat(): fs.BigIntStats | undefined {
    return this.inMemory ? undefined : (this.held?.stat ?? statOf(this.file!));
  }

  /** A copy of all the bytes. For a large file, prefer `stream`. */
  bytes(): Uint8Array {
    this.growth?.refuse();
    return this.inMemory ? Buffer.from(this.inMemory) : fs.readFileSync(this.file!);
  }

  /** The first `length` bytes. */
  head(length: number): Uint8Array {
    if (this.inMemory) return this.inMemory.subarray(0, length);
    const { held, growth } = this;
    if (growth && length > growth.size) growth.refuse();
    if (held && (held.isWhole || length <= held.head.length)) return held.head.subarray(0, length);
    return this.readInto(Buffer.allocUnsafe(length));
  }

  private readInto(buffer: Buffer): Buffer {
    const descriptor = fs.openSync(this.file!, 'r');
    try {
      return buffer.subarray(0, fs.readSync(descriptor, buffer, 0, buffer.length, 0));
    } finally {
      fs.closeSync(descriptor);
    }
  }

  /**
   * @internal Read the first bytes into `buffer`, and let `head` give parts of that while `work`
   * runs; `stat` and `size` are held too. The caller may then use the buffer again, so `work` must keep no such part.
   */
  async withHeldHead<T>(buffer: Buffer, work: () => Promise<T>): Promise<T> {
    if (this.inMemory) return work();
    const stat = this.stat();
    const head = this.readInto(buffer);
    this.held = { head, isWhole: head.length < buffer.length, stat };
    try {
      return await work();
    } finally {
      this.held = undefined;
    }
  }

  /** The bytes, piece by piece. */
  async *stream(): AsyncGenerator<Uint8Array> {
    this.growth?.refuse();
    const whole = this.inMemory ?? (this.held?.isWhole && Buffer.from(this.held.head));
    yield* whole ? [whole] : fs.createReadStream(this.file!, { highWaterMark: 1 << 20 });
  }

  /**
   * @internal Like `stream`, but fails if the file is rewritten meanwhile, so that a copy never
   * mixes old bytes with new.
   */
  async *unchangedStream(): AsyncGenerator<Uint8Array> {
    yield* this.inMemory ? [this.inMemory] : unchangedChunks(this.file!, this.name);
  }

  /** A file that holds the bytes. It lasts at least as long as this object. */
  path(): string {
    this.growth?.refuse();
    if (this.file === undefined) {
      this.file = scratchPath();
      fs.writeFileSync(this.file, this.inMemory!);
      scratchFiles.register(this, this.file);
    }
    return this.file;
  }
}
