// Unpacks a buffer a block at a time, to exactly the size that it claims.
import { damaged, DecodeError, UnsupportedError } from '../packing/errors';
import { History, MAX_BLOCK } from '../packing/window';
import { PackedInput } from '../packing/input';
import { unpackZstd } from '../packing/zstd';
import { allocate, type Input } from './input';

const LZ4_REACH = 1 << 16;

export class Unpacker {
  private readonly history = new History();

  constructor(private readonly input: Input) {}

  /** With `enough`, it stops at the block that gives so many bytes. */
  async unpack(codec: number, packed: Buffer, size: number, enough = Infinity): Promise<Buffer> {
    const { history, input } = this;
    const piecesOf = [unpackLz4, unpackZstd][codec];
    if (!piecesOf) throw new UnsupportedError('it has an unknown compression');
    const result = allocate(Math.min(size, enough + MAX_BLOCK));
    let done = 0;
    try {
      for (const piece of piecesOf(PackedInput.ofBytes(packed), history)) {
        if ((done += piece.length) > size) break;
        result.set(piece, done - piece.length);
        if (done >= enough) return result.subarray(0, done);
        if (input.shouldPause) await input.pause();
      }
    } catch (error) {
      // "It is cut short" would be taken to mean the file, when only this buffer is.
      const isDamage = error instanceof DecodeError && !(error instanceof UnsupportedError);
      throw isDamage ? damaged() : error;
    }
    if (done !== size)
      throw new DecodeError(`a buffer unpacks to ${done > size ? 'more' : 'less'} than it claims`);
    return result;
  }
}

/** Its checksums are passed over. */
function* unpackLz4(frames: PackedInput, history: History): Generator<Buffer> {
  const [MAGIC, BLOCK_SUMS, CONTENT_SIZE, CONTENT_SUM] = [0x184d2204, 16, 8, 4];
  while (frames.left > 0) {
    if (frames.number(4) !== MAGIC) throw damaged();
    const flags = frames.number(1);
    frames.take(flags & CONTENT_SIZE ? 10 : 2);
    history.clear();
    for (let word; (word = frames.take(4).readInt32LE()) !== 0;) {
      const size = word & 0x7fffffff;
      if (size > MAX_BLOCK) throw damaged();
      yield history.add(
        frames.take(size),
        LZ4_REACH,
        word > 0 ? history.loops.unpackLz4 : undefined
      );
      if (flags & BLOCK_SUMS) frames.take(4);
    }
    if (flags & CONTENT_SUM) frames.take(4);
  }
}
