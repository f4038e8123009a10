import { Machine } from '../columns/wasm';
import { damaged, UnsupportedError } from './errors';

type UnpackBlock = (at: number, size: number, history: number, out: number, room: number) => number;

/** See lz4.ts, zstd.ts, lzma.ts and checksums.ts in assembly/. */
interface UnpackingLoops {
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
const MAX_REACH = 1 << 27;

/** The recent output of LZ4, Zstandard or LZMA, which later blocks refer to. */
export class History {
  /** Its own, since the output stays there during pauses. */
  private readonly machine = new Machine<UnpackingLoops>();
  readonly loops: UnpackingLoops = this.machine.loops;
  private held = 0;

  clear(): void {
    this.held = 0;
  }

  /**
   * Unpack a block that may refer `reach` bytes back; without `unpack`, it is stored as it is.
   * The result lies in the loops' memory, at its `byteOffset`, until the next block.
   */
  add(bytes: Uint8Array, reach: number, unpack?: UnpackBlock): Buffer {
    const { machine } = this;
    if (Math.min(reach, this.held) > MAX_REACH)
      throw new UnsupportedError('its compression has a window of more than 128 MB');
    return machine.borrowing(() => {
      const start = machine.allocate(this.held + MAX_BLOCK);
      if (this.held > 2 * reach + MAX_BLOCK) {
        machine.bytes.copyWithin(start, start + this.held - reach, start + this.held);
        this.held = reach;
      }
      const out = start + this.held;
      if (!unpack) machine.bytes.set(bytes, out);
      const count =
        unpack?.(machine.put(bytes), bytes.length, start, out, MAX_BLOCK) ?? bytes.length;
      if (count < 0) throw damaged();
      this.held += count;
      return machine.slice(out, count);
    });
  }
}
