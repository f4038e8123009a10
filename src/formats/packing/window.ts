import { WasmInstance } from '../columns/wasm';
import { damaged, UnsupportedError } from './errors';

/** Decodes the block at `at` to `out`. Returns the number of bytes, or -1 if it is damaged. */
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

/** The most that a block of any of the formats unpacks to. LZ4's are the largest. */
export const MAX_BLOCK = 1 << 22;
/** The zstd program's own default limit, and twice the dictionary of xz -9. */
const MAX_WINDOW_SIZE = 1 << 27;

/**
 * The recent output of LZ4, Zstandard or LZMA, from which the matches of later blocks are copied.
 */
export class SlidingWindow {
  readonly decoders: DecoderExports;
  private length = 0;

  /** @param wasm Not shared with other work, since the output must stay in its memory during pauses. */
  constructor(private readonly wasm: WasmInstance = new WasmInstance()) {
    this.decoders = (wasm as WasmInstance<DecoderExports>).exports;
  }

  clear(): void {
    this.length = 0;
  }

  /**
   * Unpacks a block whose matches may reach `windowSize` bytes back; without `unpack`, it is
   * copied. The result is a view of WebAssembly memory, so its `byteOffset` is its address. It is
   * valid until the next block.
   */
  add(bytes: Uint8Array, windowSize: number, unpack?: UnpackBlock): Buffer {
    const { wasm } = this;
    if (Math.min(windowSize, this.length) > MAX_WINDOW_SIZE)
      throw new UnsupportedError('its compression has a window of more than 128 MB');
    return wasm.withTemporaryMemory(() => {
      // This is the first allocation each time, so it has the same address and still holds the
      // window.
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
