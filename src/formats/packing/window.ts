import { Machine } from '../columns/wasm';
import { damaged, UnsupportedError } from './errors';

type UnpackBlock = (
  at: number,
  size: number,
  windowStart: number,
  out: number,
  capacity: number
) => number;

/** See lz4.ts, zstd.ts, lzma.ts and checksums.ts in assembly/. */
interface DecoderExports {
  readonly unpackLz4: UnpackBlock;
  readonly unpackZstd: UnpackBlock;
  startZstdFrame(): void;
  resetLzma(properties: number): number;
  unpackLzma(...block: [...Parameters<UnpackBlock>, done: number]): number;
  startHash(): void;
  addToHash(at: number, size: number): void;
  finishHash(): number;
  crc64(at: number, size: number, before: bigint): bigint;
}

export const MAX_BLOCK = 1 << 22;
/** The zstd program's own default, and twice what xz -9 uses. */
const MAX_WINDOW_SIZE = 1 << 27;

/** The recent output of LZ4, Zstandard or LZMA, which later blocks refer to. */
export class SlidingWindow {
  /** Its own, since the output stays there during pauses. */
  private readonly wasm = new Machine<DecoderExports>();
  readonly decoders: DecoderExports = this.wasm.loops;
  private length = 0;

  clear(): void {
    this.length = 0;
  }

  /**
   * Unpack a block that may refer `windowSize` bytes back; without `unpack`, it is stored as it is.
   * The result lies in the loops' memory, at its `byteOffset`, until the next block.
   */
  add(bytes: Uint8Array, windowSize: number, unpack?: UnpackBlock): Buffer {
    const { wasm } = this;
    if (Math.min(windowSize, this.length) > MAX_WINDOW_SIZE)
      throw new UnsupportedError('its compression has a window of more than 128 MB');
    return wasm.borrowing(() => {
      const start = wasm.allocate(this.length + MAX_BLOCK);
      if (this.length > 2 * windowSize + MAX_BLOCK) {
        wasm.bytes.copyWithin(start, start + this.length - windowSize, start + this.length);
        this.length = windowSize;
      }
      const out = start + this.length;
      if (!unpack) wasm.bytes.set(bytes, out);
      const count = unpack?.(wasm.put(bytes), bytes.length, start, out, MAX_BLOCK) ?? bytes.length;
      if (count < 0) throw damaged();
      this.length += count;
      return wasm.slice(out, count);
    });
  }
}
