// Reads a scratch file while it is still being unpacked or decoded, so that both use a core.
//
// A reader that can do so looks at `content.growth`. Any other is stopped where it asks for the
// file's size or path, and is run again once the file is whole.
import fs from 'node:fs';
import { Content, type Growth } from '../runtime/content';
import { scratchPath } from '../runtime/files/scratch';
import { chunksOf, type Writable } from '../runtime/files/writing';
import { HeldLog, type Log } from '../runtime/log';
import { currentScope } from '../runtime/scope';
import type { FileBatch } from './columns/batch';
import { fillScratch } from './text/scratch';

/** A reader starts once this much is written, which is enough for the usual samples. */
const START_BYTES = 2 << 20;

/** `Growth` from the writer's side. */
class Writer implements Growth {
  size = 0;
  wasRefused = false;
  private failure?: { readonly error: unknown };
  private waiting: (() => void)[] = [];
  readonly path: string;
  /** It never rejects. `more` throws the failure. */
  readonly ended: Promise<void>;

  constructor(content: Content, data: AsyncIterable<Uint8Array>) {
    this.path = content.path();
    this.ended = fillScratch(content, () => this.write(content, data))
      .catch((error: unknown) => void (this.failure = { error }))
      .finally(() => this.wake());
  }

  private async write(content: Content, data: AsyncIterable<Uint8Array>): Promise<void> {
    const { signal } = currentScope();
    const descriptor = fs.openSync(this.path, 'w');
    content.growth = this;
    try {
      for await (const chunk of data) {
        signal?.throwIfAborted();
        fs.writeFileSync(descriptor, chunk);
        this.size += chunk.length;
        this.wake();
      }
      // After a failure this stays set, so that nothing takes the part for the whole.
      content.growth = undefined;
    } finally {
      fs.closeSync(descriptor);
    }
  }

  private wake(): void {
    this.waiting.splice(0).forEach(resolve => resolve());
  }

  throwIfFailed(): void {
    if (this.failure) throw this.failure.error;
  }

  more(): Promise<void> {
    this.throwIfFailed();
    return new Promise(resolve => this.waiting.push(resolve));
  }

  refuse(): never {
    this.wasRefused = true;
    throw new Error('The file is still being written');
  }
}

async function* joined(
  first: Uint8Array[],
  rest: AsyncIterable<Uint8Array>
): AsyncGenerator<Uint8Array> {
  yield* first.splice(0);
  yield* rest;
}

/**
 * Write `data` to a scratch file that stands for `source`, and `read` that meanwhile. A fault in the
 * data comes before any of the reader's, since it may be their cause.
 * @param batch If given, it may have a small file stay in memory.
 */
export async function readWhileWriting<T>(
  source: Pick<Content, 'name' | 'declared'>,
  data: Writable,
  log: Log,
  read: (content: Content, log: Log) => Promise<T>,
  batch?: FileBatch
): Promise<T> {
  const chunks = chunksOf(data);
  const first: Uint8Array[] = [];
  let size = 0;
  for (
    let next;
    batch && size < START_BYTES && !(next = await chunks.next()).done;
    size += next.value.length
  )
    first.push(next.value);
  const isHeld = size < START_BYTES && batch?.mayHold(size);
  const content = isHeld
    ? Content.fromBytes(Buffer.concat(first.splice(0)), source.name)
    : Content.fromScratchFile(scratchPath(), source.name);
  content.declared = source.declared;
  if (isHeld) return read(content, log);
  const writer = new Writer(content, joined(first, chunks));
  try {
    while (content.growth && writer.size < START_BYTES) await writer.more();
    const held = new HeldLog();
    const [early] = content.growth ? await Promise.allSettled([read(content, held)]) : [];
    // A reader may have caught the refusal, and so have come to another result or error.
    const counts = early && !writer.wasRefused && !content.growth;
    await writer.ended;
    writer.throwIfFailed();
    currentScope().signal?.throwIfAborted();
    if (!counts) return await read(content, log);
    held.passTo(log);
    if (early.status === 'rejected') throw early.reason;
    return early.value;
  } catch (error) {
    // Delete it without waiting for garbage collection: it may be what filled the disk.
    fs.rmSync(writer.path, { force: true });
    throw error;
  }
}

/** Where a file ends, for a reader that can do with `Infinity` while it grows. */
export const endOf = (content: Content): number => (content.growth ? Infinity : content.size);
