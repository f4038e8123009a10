// Unpacks one layer of a compressed file or an archive to a scratch file, within a size limit.
import { LiquerError, messageOf } from '../base/errors';
import type { Content } from '../runtime/content';
import type { Log } from '../runtime/log';
import { currentScope } from '../runtime/scope';
import { inMegabytes, showFirstRowsOfStart } from './first-rows';
import type { Member } from './format';
import { toScratch } from './text/encoding';

const MAX_UNPACKED_BYTES = 20e9;
/** Text packs about tenfold. A ratio far beyond that suggests a decompression bomb. */
const MAX_PACKING_RATIO = 200;
const ALWAYS_UNPACKED_BYTES = 256e6;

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
 * A compressed file's content, or an archive's member, as a scratch file of at most `limit` bytes.
 * Its first rows are shown meanwhile, by way of `read`.
 */
export async function unpacked(
  outer: Content,
  { name, size: claimed, packedSize, pieces }: Member,
  limit: number,
  read: (start: Content, log: Log) => Promise<unknown>
): Promise<Content> {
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
  return toScratch(
    name,
    limited(done => onProgress?.(inMegabytes('Unpacked', done, packedSize)))
  );
}
