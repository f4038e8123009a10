// Reads the parts of a workbook that is a zip file, within a limit on their unpacked size.
import { LiquerError, messageOf } from '../../base/errors';
import type { Content } from '../../runtime/content';
import { currentScope } from '../../runtime/scope';
import { inMegabytes } from '../first-rows';
import type { Member } from '../format';
import { DecodeError, UnsupportedError } from '../packing/errors';
import { zipMembers } from '../packing/zip';
import { unpackingLimit } from '../unpacking';

const MIN_PROGRESS_BYTES = 1 << 20;

export function unreadable(content: Content, reason: string): LiquerError {
  return new LiquerError(`Cannot read the workbook ${content.name}: ${reason}`);
}

/** Normalizes a part's name, since writers differ in case, slashes and URL escapes. */
const keyOf = (name: string): string =>
  name.replaceAll('\\', '/').replaceAll('%20', ' ').replace(/^\//, '').toLowerCase();

export class ZipFile {
  private readonly entries = new Map<string, Member>();
  private readonly limit: number;
  private unpackedBytes = 0;
  /** An estimate, for the progress message. */
  private packedBytesRead = 0;

  /** All parts together may unpack to `maxBytes`, or to the usual limit if that is less. */
  constructor(
    readonly content: Content,
    maxBytes = Infinity
  ) {
    this.limit = Math.min(maxBytes, unpackingLimit(content.size));
    try {
      for (const member of zipMembers(content)) this.entries.set(keyOf(member.name), member);
    } catch (error) {
      throw error instanceof DecodeError ? unreadable(content, error.message) : error;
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
    try {
      for await (const piece of entry.pieces()) {
        signal?.throwIfAborted();
        if ((this.unpackedBytes += piece.length) > this.limit) throw this.tooLarge();
        this.packedBytesRead += (piece.length * entry.packedSize) / Math.max(1, entry.size);
        if (entry.size > MIN_PROGRESS_BYTES)
          onProgress?.(
            inMegabytes('Read', Math.min(total, Math.round(this.packedBytesRead)), total)
          );
        yield piece;
      }
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof LiquerError) throw error;
      if (error instanceof UnsupportedError) throw unreadable(content, error.message);
      throw unreadable(content, `its part ${name} is damaged (${messageOf(error)})`);
    }
  }

  private tooLarge(): LiquerError {
    return unreadable(this.content, `it unpacks to more than ${this.limit / 1e6} MB`);
  }
}
