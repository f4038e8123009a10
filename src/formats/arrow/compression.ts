// Unpacks a buffer a little at a time, to exactly the size that it claims.
import type { Machine } from '../columns/wasm';
import { Damage, Refusal } from './faults';
import { allocate, type Input } from './input';

export interface Lz4Loops {
  unpackLz4(at: number, size: number, history: number, out: number, room: number): number;
}

const [LZ4, ZSTD] = [0, 1];
const LZ4_MAGIC = 0x184d2204;
const LZ4_HISTORY = 1 << 16;
/** Four bytes can stand for 128 kB, so even this much may unpack to 4 MB. */
const ZSTD_STEP = 128;

export async function unpack(
  input: Input,
  machine: Machine<Lz4Loops>,
  codec: number,
  packed: Buffer,
  size: number
): Promise<Buffer> {
  if (codec !== LZ4 && codec !== ZSTD) throw new Refusal('it has an unknown compression');
  const bytes = allocate(size);
  let done = 0;
  const add = (block: Uint8Array): void => {
    if (done + block.length > size) throw new Damage('a buffer unpacks to more than it claims');
    bytes.set(block, done);
    done += block.length;
  };
  if (codec === LZ4) {
    for (const { block, isPacked } of lz4Blocks(packed)) {
      const history = bytes.subarray(Math.max(0, done - LZ4_HISTORY), done);
      if (isPacked) machine.borrowing(() => add(unpackLz4(machine, block, history)));
      else add(block);
      if (input.shouldPause) await input.pause();
    }
  } else {
    const stream = new (await import('fzstd')).Decompress(add);
    for (let at = 0; at < packed.length; at += ZSTD_STEP) {
      try {
        stream.push(packed.subarray(at, at + ZSTD_STEP), at + ZSTD_STEP >= packed.length);
      } catch (error) {
        throw error instanceof Damage ? error : new Damage('its Zstandard data is damaged');
      }
      if (input.shouldPause) await input.pause();
    }
  }
  if (done < size) throw new Damage('a buffer unpacks to less than it claims');
  return bytes;
}

const LZ4_MOST_BLOCK = 1 << 22;

function unpackLz4(machine: Machine<Lz4Loops>, block: Buffer, history: Buffer): Buffer {
  const [at, start] = [machine.put(block), machine.allocate(history.length + LZ4_MOST_BLOCK)];
  machine.bytes.set(history, start);
  const out = start + history.length;
  const count = machine.loops.unpackLz4(at, block.length, start, out, LZ4_MOST_BLOCK);
  if (count < 0) throw new Damage('its LZ4 data is damaged');
  return machine.slice(out, count);
}

/** The blocks of LZ4 frames. Checksums, which are optional, are passed over. */
function* lz4Blocks(frames: Buffer): Generator<{ block: Buffer; isPacked: boolean }> {
  const [BLOCK_SUMS, CONTENT_SIZE, CONTENT_SUM] = [16, 8, 4];
  for (let at = 0; at < frames.length;) {
    if (frames.readUInt32LE(at) !== LZ4_MAGIC) throw new Damage('its LZ4 data is damaged');
    const flags = frames.readUInt8(at + 4);
    at += flags & CONTENT_SIZE ? 15 : 7;
    for (let word; (word = frames.readInt32LE(at)) !== 0;) {
      const size = word & 0x7fffffff;
      if (size > LZ4_MOST_BLOCK) throw new Damage('its LZ4 data is damaged');
      yield { block: frames.subarray(at + 4, at + 4 + size), isPacked: word > 0 };
      at += size + (flags & BLOCK_SUMS ? 8 : 4);
    }
    at += flags & CONTENT_SUM ? 8 : 4;
  }
}
