// Reads bzip2's streams; assembly/bzip2.ts decodes their blocks. A block starts at any bit and does
// not say how long it is, so enough input for the largest one is loaded first.
import { WasmInstance, type WasmGlobal } from '../columns/wasm';
import { cutShort, damaged, trailingData, wrongChecksum } from './errors';
import type { PackedInput } from './input';

/** See assembly/bzip2.ts. */
interface Bzip2Exports {
  readBzip2Block(
    at: number,
    position: number,
    end: number,
    links: number,
    capacity: number
  ): number;
  emitBzip2(links: number, out: number, capacity: number): number;
  readonly bzip2Position: WasmGlobal;
  readonly bzip2Checksum: WasmGlobal;
}

const [STREAM_MAGIC, BLOCK_MAGIC, END_OF_STREAM_MAGIC] = [0x425a68, 0x314159265359, 0x177245385090];
/** A stream's level, 1 to 9, gives its block size in these units. */
const BYTES_PER_LEVEL = 100_000;
/** The compressed size of the largest block, if every symbol had the longest code. */
const MAX_BLOCK_BYTES = 2_400_000;
const BUFFER_BYTES = 2 * MAX_BLOCK_BYTES;
const PIECE_BYTES = 1 << 18;

/** Reads bits from a part of the input in WebAssembly memory. `position` and `end` count bits. */
class BitReader {
  readonly address: number;
  position = 0;
  end = 0;

  constructor(
    private readonly wasm: WasmInstance,
    private readonly input: PackedInput
  ) {
    this.address = wasm.allocate(BUFFER_BYTES);
  }

  /** Loads enough input for a whole block, or all that is left. */
  fill(): void {
    const { wasm, address, input } = this;
    const [passed, held] = [this.position >> 3, (this.end >> 3) - (this.position >> 3)];
    if (held >= MAX_BLOCK_BYTES || input.left === 0) return;
    wasm.bytes.copyWithin(address, address + passed, address + passed + held);
    const more = input.take(Math.min(input.left, BUFFER_BYTES - held));
    wasm.bytes.set(more, address + held);
    [this.position, this.end] = [this.position & 7, 8 * (held + more.length)];
  }

  /** As in `PackedInput`. The position must be at a whole byte. */
  skipPadding(): boolean {
    this.fill();
    const { position, address } = this;
    const { bytes } = this.wasm;
    while (this.position < this.end && bytes[address + (this.position >> 3)] === 0)
      this.position += 8;
    return this.position > position;
  }

  take(bits: number): number {
    this.fill();
    if (this.position + bits > this.end) throw cutShort();
    const { bytes } = this.wasm;
    let value = 0;
    for (const stop = this.position + bits; this.position < stop; this.position++)
      value =
        2 * value + ((bytes[this.address + (this.position >> 3)] >> (7 - (this.position & 7))) & 1);
    return value;
  }
}

/** Unpacks every stream of the input. Each piece is overwritten when the next is asked for. */
export function* unpackBzip2(input: PackedInput, instance = new WasmInstance()): Generator<Buffer> {
  const wasm = instance as WasmInstance<Bzip2Exports>;
  const reader = new BitReader(wasm, input);
  const [links, out] = [4 * 9 * BYTES_PER_LEVEL, PIECE_BYTES].map(size => wasm.allocate(size));
  do {
    if (reader.skipPadding()) {
      yield wasm.slice(out, 0);
      continue;
    }
    if (reader.end - reader.position < 24 || reader.take(24) !== STREAM_MAGIC)
      throw trailingData('bzip2');
    const level = reader.take(8) - 0x30;
    if (level < 1 || level > 9) throw damaged();
    let combinedCrc = 0;
    for (let magic; (magic = reader.take(48)) !== END_OF_STREAM_MAGIC;) {
      if (magic !== BLOCK_MAGIC) throw damaged();
      const blockCrc = reader.take(32);
      const { address, position, end } = reader;
      if (!wasm.exports.readBzip2Block(address, position, end, links, level * BYTES_PER_LEVEL))
        throw damaged();
      reader.position = wasm.exports.bzip2Position.value;
      for (let count; (count = wasm.exports.emitBzip2(links, out, PIECE_BYTES)) > 0;)
        yield wasm.slice(out, count);
      if (~wasm.exports.bzip2Checksum.value >>> 0 !== blockCrc) throw wrongChecksum();
      combinedCrc = (((combinedCrc << 1) | (combinedCrc >>> 31)) ^ blockCrc) >>> 0;
    }
    if (reader.take(32) !== combinedCrc) throw wrongChecksum();
    // A stream is padded to a whole byte.
    reader.take(-reader.position & 7);
    yield wasm.slice(out, 0);
  } while (reader.position < reader.end || input.left > 0);
}
