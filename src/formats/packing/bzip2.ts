// bzip2's streams. Their blocks start at any bit, and do not say how long they are.
import { Machine, type Variable } from '../columns/wasm';
import { cutShort, damaged, wrongChecksum } from './errors';
import type { PackedInput } from './input';

/** See assembly/bzip2.ts. */
interface Bzip2Loops {
  readBzip2Block(at: number, place: number, end: number, links: number, room: number): number;
  emitBzip2(links: number, out: number, room: number): number;
  readonly bzip2Place: Variable;
  readonly bzip2Checksum: Variable;
}

const [STREAM_MARK, BLOCK_MARK, END_MARK] = [0x425a68, 0x314159265359, 0x177245385090];
const BYTES_PER_LEVEL = 100_000;
/** The largest block, with every symbol at its longest. */
const MAX_BLOCK_BYTES = 2_400_000;
const WINDOW_BYTES = 2 * MAX_BLOCK_BYTES;
const PIECE_BYTES = 1 << 18;

/** The part of the input that is in the loops' memory. `place` and `end` count bits. */
class BitWindow {
  readonly address: number;
  place = 0;
  end = 0;

  constructor(
    private readonly machine: Machine,
    private readonly input: PackedInput
  ) {
    this.address = machine.allocate(WINDOW_BYTES);
  }

  /** Have a whole block at hand, or all that is left. */
  fill(): void {
    const { machine, address, input } = this;
    const [passed, held] = [this.place >> 3, (this.end >> 3) - (this.place >> 3)];
    if (held >= MAX_BLOCK_BYTES || input.left === 0) return;
    machine.bytes.copyWithin(address, address + passed, address + passed + held);
    const more = input.take(Math.min(input.left, WINDOW_BYTES - held));
    machine.bytes.set(more, address + held);
    [this.place, this.end] = [this.place & 7, 8 * (held + more.length)];
  }

  take(bits: number): number {
    this.fill();
    if (this.place + bits > this.end) throw cutShort();
    const { bytes } = this.machine;
    let value = 0;
    for (const stop = this.place + bits; this.place < stop; this.place++)
      value = 2 * value + ((bytes[this.address + (this.place >> 3)] >> (7 - (this.place & 7))) & 1);
    return value;
  }
}

/** Each piece lasts until the next is asked for. */
export function* unpackBzip2(input: PackedInput): Generator<Buffer> {
  const machine = new Machine<Bzip2Loops>();
  const { loops } = machine;
  const window = new BitWindow(machine, input);
  const [links, out] = [4 * 9 * BYTES_PER_LEVEL, PIECE_BYTES].map(size => machine.allocate(size));
  do {
    const [mark, level] = [window.take(24), window.take(8) - 0x30];
    if (mark !== STREAM_MARK || level < 1 || level > 9) throw damaged();
    let combined = 0;
    for (let mark; (mark = window.take(48)) !== END_MARK;) {
      if (mark !== BLOCK_MARK) throw damaged();
      const checksum = window.take(32);
      const { address, place, end } = window;
      if (!loops.readBzip2Block(address, place, end, links, level * BYTES_PER_LEVEL))
        throw damaged();
      window.place = loops.bzip2Place.value;
      for (let count; (count = loops.emitBzip2(links, out, PIECE_BYTES)) > 0;)
        yield machine.slice(out, count);
      if (~loops.bzip2Checksum.value >>> 0 !== checksum) throw wrongChecksum();
      combined = (((combined << 1) | (combined >>> 31)) ^ checksum) >>> 0;
    }
    if (window.take(32) !== combined) throw wrongChecksum();
    window.take(-window.place & 7);
    yield machine.slice(out, 0);
  } while (window.place < window.end || input.left > 0);
}
