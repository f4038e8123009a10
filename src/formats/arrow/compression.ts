// Unpacks a buffer a block at a time, to exactly the size that it claims. Checksums are passed over.
import { Machine } from '../columns/wasm';
import { Damage, Refusal } from './faults';
import { allocate, type Input } from './input';

type UnpackBlock = (at: number, size: number, history: number, out: number, room: number) => number;

/** See assembly/lz4.ts and assembly/zstd.ts. */
interface UnpackingLoops {
  readonly unpackLz4: UnpackBlock;
  readonly unpackZstd: UnpackBlock;
  startZstdFrame(): void;
}

interface Block {
  readonly bytes: Uint8Array;
  /** Nothing if the bytes are stored as they are. */
  readonly unpack?: UnpackBlock;
  /** How far back it may refer. */
  readonly reach: number;
}

const MOST_BLOCK = 1 << 22;
const LZ4_REACH = 1 << 16;
/** The zstd program's own default. */
const MOST_REACH = 1 << 27;
const damaged = (): Damage => new Damage('its compressed data is damaged');

export class Unpacker {
  /** Its own, since the recent output stays there during pauses. */
  private readonly machine = new Machine<UnpackingLoops>();

  constructor(private readonly input: Input) {}

  /** With `enough`, it stops at the block that gives so many bytes. */
  async unpack(codec: number, packed: Buffer, size: number, enough = Infinity): Promise<Buffer> {
    const { machine, input } = this;
    const blocksOf = [lz4Blocks, zstdBlocks][codec];
    if (!blocksOf) throw new Refusal('it has an unknown compression');
    const result = allocate(Math.min(size, enough + MOST_BLOCK));
    let [done, held] = [0, 0];
    for (const { bytes, unpack, reach } of blocksOf(packed, machine.loops)) {
      if (Math.min(reach, size) > MOST_REACH)
        throw new Refusal('its compression has a window of more than 128 MB');
      machine.borrowing(() => {
        const history = machine.allocate(held + MOST_BLOCK);
        if (held > 4 * reach) {
          machine.bytes.copyWithin(history, history + held - reach, history + held);
          held = reach;
        }
        const out = history + held;
        if (!unpack) machine.bytes.set(bytes, out);
        const count =
          unpack?.(machine.put(bytes), bytes.length, history, out, MOST_BLOCK) ?? bytes.length;
        if (count < 0) throw damaged();
        if (done + count > size) throw new Damage('a buffer unpacks to more than it claims');
        result.set(machine.slice(out, count), done);
        done += count;
        held += count;
      });
      if (done >= enough) return result.subarray(0, done);
      if (input.shouldPause) await input.pause();
    }
    if (done < size) throw new Damage('a buffer unpacks to less than it claims');
    return result;
  }
}

function blockAt(frames: Buffer, at: number, size: number): Buffer {
  if (size > MOST_BLOCK || at + size > frames.length) throw damaged();
  return frames.subarray(at, at + size);
}

function* lz4Blocks(frames: Buffer, { unpackLz4 }: UnpackingLoops): Generator<Block> {
  const [MAGIC, BLOCK_SUMS, CONTENT_SIZE, CONTENT_SUM] = [0x184d2204, 16, 8, 4];
  for (let at = 0; at < frames.length;) {
    if (frames.readUInt32LE(at) !== MAGIC) throw damaged();
    const flags = frames.readUInt8(at + 4);
    at += flags & CONTENT_SIZE ? 15 : 7;
    for (let word; (word = frames.readInt32LE(at)) !== 0;) {
      const bytes = blockAt(frames, at + 4, word & 0x7fffffff);
      yield { bytes, unpack: word > 0 ? unpackLz4 : undefined, reach: LZ4_REACH };
      at += bytes.length + (flags & BLOCK_SUMS ? 8 : 4);
    }
    at += flags & CONTENT_SUM ? 8 : 4;
  }
}

function* zstdBlocks(frames: Buffer, loops: UnpackingLoops): Generator<Block> {
  const [MAGIC, ONE_SEGMENT, CONTENT_SUM, DICTIONARY] = [0xfd2fb528, 32, 4, 3];
  const [STORED, REPEATED, COMPRESSED] = [0, 1, 2];
  for (let at = 0; at < frames.length;) {
    const [flags, window] = [frames.readUInt8(at + 4), frames.readUInt8(at + 5)];
    if (frames.readUInt32LE(at) !== MAGIC || flags & DICTIONARY) throw damaged();
    const isWhole = (flags & ONE_SEGMENT) !== 0;
    const reach = isWhole ? Infinity : 2 ** (7 + (window >> 3)) * (8 + (window & 7));
    at += (isWhole ? 5 : 6) + (flags >> 6 ? 1 << (flags >> 6) : Number(isWhole));
    loops.startZstdFrame();
    for (let header = 0; (header & 1) === 0;) {
      header = frames.readUIntLE(at, 3);
      const [kind, size] = [(header >> 1) & 3, header >> 3];
      const bytes = blockAt(frames, at + 3, kind === REPEATED ? 1 : size);
      if (kind === COMPRESSED) yield { bytes, unpack: loops.unpackZstd, reach };
      else if (kind === REPEATED) yield { bytes: Buffer.alloc(size, bytes[0]), reach };
      else if (kind === STORED) yield { bytes, reach };
      else throw damaged();
      at += 3 + bytes.length;
    }
    if (flags & CONTENT_SUM) at += 4;
  }
}
