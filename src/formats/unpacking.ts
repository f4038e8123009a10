// Unpacks one layer of a compressed file or an archive, within a size limit.
import fs from 'node:fs';
import { gunzipSync, type Gunzip } from 'node:zlib';
import { LiquerError, messageOf } from '../base/errors';
import { Content } from '../runtime/content';
import { scratchPath } from '../runtime/files/scratch';
import { noteOutsideHeap } from '../runtime/garbage';
import type { Log } from '../runtime/log';
import { currentScope } from '../runtime/scope';
import type { FileBatch } from './columns/batch';
import { inMegabytes, showFirstRowsOfStart } from './first-rows';
import type { Member } from './format';
import { startsWith } from './text/encoding';

const MAX_UNPACKED_BYTES = 20e9;
/** Text packs about tenfold. A ratio far beyond that suggests a decompression bomb. */
const MAX_PACKING_RATIO = 200;
const ALWAYS_UNPACKED_BYTES = 256e6;
/** The most that is unpacked without a pause. */
const MAX_AT_ONCE_BYTES = 4e6;

export function unpackingLimit(packedSize: number): number {
  return Math.min(
    MAX_UNPACKED_BYTES,
    Math.max(ALWAYS_UNPACKED_BYTES, packedSize * MAX_PACKING_RATIO)
  );
}

export function cannotUnpack(name: string, reason: unknown): LiquerError {
  return new LiquerError(`Cannot unpack ${name}: ${messageOf(reason)}`);
}

/**
 * A small gzipped file's content, without the streams that cost more than its bytes do. Undefined
 * for any other file, and for anything odd in this one, which `unpacked` then handles or reports.
 */
export function gunzippedAtOnce(content: Content, batch: FileBatch): Content | undefined {
  const { name, size } = content;
  if (size > MAX_AT_ONCE_BYTES / 10 || !startsWith(content, '1f8b')) return undefined;
  try {
    const packed = content.head(size);
    // The last member ends with its size. One byte to spare tells zlib that no more is to come.
    const claimed = Buffer.from(packed.subarray(-4)).readUInt32LE() + 1;
    const chunkSize = Math.min(MAX_AT_ONCE_BYTES, Math.max(1024, claimed));
    const options = { info: true, maxOutputLength: MAX_AT_ONCE_BYTES, chunkSize };
    const result: unknown = gunzipSync(packed, options);
    const { buffer, engine } = result as { buffer: Buffer; engine: Gunzip };
    if (engine.bytesWritten !== size) return undefined;
    const isHeld = batch.mayHold(buffer.length);
    const inner = isHeld
      ? Content.fromBytes(buffer, name)
      : Content.fromScratchFile(scratchPath(), name);
    inner.declared = content.declared;
    if (!isHeld) {
      fs.writeFileSync(inner.path(), buffer);
      noteOutsideHeap(buffer.length);
    }
    return inner;
  } catch {
    return undefined;
  }
}

/**
 * A compressed file's content, or an archive's member, which fails past `limit` bytes.
 * Its first rows are shown first, by way of `read`.
 */
export async function unpacked(
  outer: Content,
  { name, size: claimed, packedSize, pieces }: Member,
  limit: number,
  read: (start: Content, log: Log) => Promise<unknown>
): Promise<AsyncIterable<Uint8Array>> {
  const { onProgress, signal } = currentScope();
  const tooLarge = `it holds more than ${limit / 1e6} MB. Unpack it yourself to read it.`;
  if (claimed > limit) throw cannotUnpack(name, tooLarge);
  async function* limited(onRead?: (done: number) => void): AsyncGenerator<Uint8Array> {
    let size = 0;
    try {
      for await (const piece of pieces(onRead)) {
        if ((size += piece.length) > limit) throw new Error(tooLarge);
        yield piece;
      }
    } catch (error) {
      signal?.throwIfAborted();
      throw cannotUnpack(name, error);
    }
  }
  await showFirstRowsOfStart(outer, limited(), read);
  return limited(done => onProgress?.(inMegabytes('Unpacked', done, packedSize)));
}
