// Data to write, and writing it so that a crash leaves the old file or the new one.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { LiquerError } from '../../base/errors';
import { MIN_CHECKED_BYTES, requireRoom } from '../memory';
import { currentScope } from '../scope';
import { systemReason } from './errors';
import { OWN_PREFIX, removeLeftovers } from './leftovers';
import { scratchPath } from './scratch';

/** Data to write: all at once, or piece by piece. */
export type Writable = string | Uint8Array | AsyncIterable<string | Uint8Array>;

const SYNC_EVERY_MS = 100;

type FileMaker = (file: string) => Promise<void>;
/** The results of `madeAsFile` that nobody has begun to read. */
const fileMakers = new WeakMap<object, FileMaker>();

/**
 * The bytes of a file that `make` writes, for writers such as DuckDB that need a path.
 * `writeStream` lets `make` write straight to the destination, which saves a copy. Any other reader
 * gets the bytes through a scratch file. Either way, an error comes before the first byte.
 */
export function madeAsFile(make: FileMaker): AsyncGenerator<Uint8Array> {
  async function* read(): AsyncGenerator<Uint8Array> {
    fileMakers.delete(chunks);
    const file = scratchPath();
    try {
      await make(file);
      yield* fs.createReadStream(file, { highWaterMark: 1 << 20 });
    } finally {
      await fs.promises.rm(file, { force: true });
    }
  }
  const chunks = read();
  fileMakers.set(chunks, make);
  return chunks;
}

/** Any data as chunks of bytes. A result of `madeAsFile` stays the same object, for `writeStream`. */
export function chunksOf(data: Writable): AsyncGenerator<Uint8Array> {
  return fileMakers.has(data as object) ? (data as AsyncGenerator<Uint8Array>) : encodeChunks(data);
}

async function* encodeChunks(data: Writable): AsyncGenerator<Uint8Array> {
  const pieces = typeof data === 'string' || ArrayBuffer.isView(data) ? [data] : data;
  for await (const piece of pieces) yield typeof piece === 'string' ? Buffer.from(piece) : piece;
}

export async function collect(data: Writable): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let [bytes, checked] = [0, 0];
  for await (const chunk of chunksOf(data)) {
    chunks.push(chunk);
    // Joining the chunks takes as much memory again.
    if ((bytes += chunk.length) > checked + MIN_CHECKED_BYTES) requireRoom(0, (checked = bytes));
  }
  return Buffer.concat(chunks);
}

/** Write a file in place. With `flush`, wait until the bytes are on the disk. */
export async function writeStream(file: string, data: Writable, flush = false): Promise<void> {
  if (flush) return writeAndSync(file, data);
  const { signal } = currentScope();
  const make = fileMakers.get(data as object);
  if (make) return make(path.resolve(file));
  await pipeline(chunksOf(data), fs.createWriteStream(file, { highWaterMark: 1 << 22 }), {
    signal
  });
}

/** Write and fsync. It also syncs while the data is being made, so the last sync has little to do. */
async function writeAndSync(file: string, data: Writable): Promise<void> {
  const handle = await fs.promises.open(file, 'w');
  let syncing: Promise<void> | undefined;
  const timer = setInterval(() => {
    // A failed sync stays in `syncing` to be thrown below: the system reports a lost write only
    // once.
    syncing ??= handle.datasync().then(() => (syncing = undefined));
    syncing.catch(() => undefined);
  }, SYNC_EVERY_MS);
  try {
    await writeStream(file, data).finally(() => clearInterval(timer));
    await syncing;
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** A new, hidden path for a file that is to be renamed. If this process is killed, another deletes it. */
export function draftPath(folder: string, ending = 'tmp'): string {
  removeLeftovers(folder);
  return path.join(folder, `.${OWN_PREFIX}${randomUUID()}.${ending}`);
}

/** Readers see the old file or the new one, never a part. `staging` is on the same disk. */
export async function writeAtomically(
  file: string,
  data: Writable,
  staging: string = path.dirname(file)
): Promise<void> {
  const draft = draftPath(staging);
  try {
    await writeAndSync(draft, data);
    await fs.promises.rename(draft, file);
  } catch (error) {
    await fs.promises.rm(draft, { force: true });
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    throw new LiquerError(`Cannot write ${file}: ${systemReason(error)}`, { cause: error });
  }
}
