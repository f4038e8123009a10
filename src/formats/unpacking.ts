import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { Content } from '../runtime/content';
import { LiquerError, messageOf } from '../base/errors';
import type { Log } from '../runtime/log';
import { reportedStream, showFirstRowsOfStart } from './first-rows';
import { startsWith, toScratch } from './text/encoding';

const MAX_UNPACKED_BYTES = 20e9;
/** Text packs about tenfold. Far beyond that, a small file is built to fill the disk. */
const MAX_PACKING_RATIO = 200;
const ALWAYS_UNPACKED_BYTES = 256e6;

export function unpackingLimit(packedSize: number): number {
  return Math.min(
    MAX_UNPACKED_BYTES,
    Math.max(ALWAYS_UNPACKED_BYTES, packedSize * MAX_PACKING_RATIO)
  );
}

/** The content, unpacked if it is gzipped. Its first rows are shown meanwhile, by way of `read`. */
export async function gunzipped(
  content: Content,
  read: (start: Content, log: Log) => Promise<unknown>
): Promise<Content> {
  if (!startsWith(content, '1f8b')) return content;
  const limit = unpackingLimit(content.size);
  async function* unpack(packed: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    let size = 0;
    try {
      const gunzip = createGunzip({ chunkSize: 1 << 20 });
      for await (const chunk of pipeline(Readable.from(packed), gunzip, () => undefined)) {
        if ((size += chunk.length) > limit) throw new Error(`it holds more than ${limit / 1e6} MB`);
        yield chunk;
      }
    } catch (error) {
      throw new LiquerError(`Cannot unpack ${content.name}: ${messageOf(error)}`);
    }
  }
  await showFirstRowsOfStart(content, unpack(content.stream()), read);
  return toScratch(content.name, unpack(reportedStream('Unpacked', content)));
}
