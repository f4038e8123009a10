// Unpacks a compressed buffer of a record batch a block at a time, to exactly the size that it
// claims.
import { damaged, DecodeError, UnsupportedError } from '../packing/errors';
import { SlidingWindow, MAX_BLOCK } from '../packing/window';
import { PackedInput } from '../packing/input';
import { unpackZstd } from '../packing/zstd';
import { allocate, type ArrowInput } from './input';

const LZ4_WINDOW_SIZE = 1 << 16;

export class BufferDecompressor {
  private readonly window = new SlidingWindow();

  constructor(private readonly input: ArrowInput) {}

  /** `codec` is Arrow's CompressionType. With `enough`, it stops once it has that many bytes. */
  async unpack(codec: number, packed: Buffer, size: number, enough = Infinity): Promise<Buffer> {
    const { window, input } = this;
    const decompress = [unpackLz4, unpackZstd][codec];
    if (!decompress) throw new UnsupportedError('it has an unknown compression');
    const result = allocate(Math.min(size, enough + MAX_BLOCK));
    let done = 0;
    try {
      for (const piece of decompress(PackedInput.ofBytes(packed), window)) {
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

/** Reads the LZ4 frame format. Its checksums are skipped, not verified. */
function* unpackLz4(frames: PackedInput, window: SlidingWindow): Generator<Buffer> {
  const [MAGIC, BLOCK_CHECKSUM, CONTENT_SIZE, CONTENT_CHECKSUM] = [0x184d2204, 16, 8, 4];
  while (frames.left > 0) {
    if (frames.number(4) !== MAGIC) throw damaged();
    const flags = frames.number(1);
    // The rest of the frame descriptor: the BD byte, any content size, and the header checksum.
    frames.take(flags & CONTENT_SIZE ? 10 : 2);
    window.clear();
    // Zero is the EndMark. A size with its top bit set, so negative here, marks an uncompressed
    // block.
    for (let blockSize; (blockSize = frames.take(4).readInt32LE()) !== 0;) {
      const size = blockSize & 0x7fffffff;
      if (size > MAX_BLOCK) throw damaged();
      yield window.add(
        frames.take(size),
        LZ4_WINDOW_SIZE,
        blockSize > 0 ? window.decoders.unpackLz4 : undefined
      );
      if (flags & BLOCK_CHECKSUM) frames.take(4);
    }
    if (flags & CONTENT_CHECKSUM) frames.take(4);
  }
}
