// Writes the pieces of one column of a row group as a Parquet page.
import { isUtf8 } from 'node:buffer';
import { textPage, wholeNumberPage, type PageBody } from '../columns/encoder';
import { writeChunk, writeEmptyChunk, type Chunk, type PageFile } from '../columns/pages';
import type { Machine } from '../columns/wasm';
import { DecodeError, UnsupportedError } from '../packing/errors';
import { bytesIn, type FixedPiece, type Piece, type TextPiece } from './arrays';
import { checkTextSize, slotSize } from './slices';
import { sqlOf, valueType, type ArrowType } from './schema';

type Gather = (
  values: number,
  flags: number,
  rows: number,
  size: number,
  isSigned: boolean,
  out: number
) => number;

/** See assembly/arrow.ts. */
export interface PageLoops {
  readonly gatherWholes: Gather;
  readonly gatherWides: Gather;
  gatherFloats(values: number, flags: number, rows: number, out: number): number;
  rescale(values: number, count: number, times: bigint, over: bigint): void;
  packFlags(flags: number, rows: number, out: number): void;
  placeCells(cells: number, rows: number, base: number): number;
}

type Loops = Machine<PageLoops>;
/** How many rows have a value, and the page of those. A bit for each is left at `bits`. */
type Filled = [count: number, body: () => PageBody];

const DAY_MS = 86_400_000n;
/** A little inside what DuckDB holds. */
const [MAX_DAYS, MAX_MICROSECONDS] = [2n ** 31n - 3n, 92n * 10n ** 17n];

export function writePieces(
  machine: Loops,
  file: PageFile,
  type: ArrowType,
  pieces: readonly Piece[]
): Chunk {
  const rows = pieces.reduce((sum, piece) => sum + piece.rows, 0);
  return machine.borrowing(() => {
    const bits = machine.allocate(Math.ceil(rows / 8));
    const [count, body] =
      sqlOf(type) === 'VARCHAR'
        ? texts(machine, pieces as TextPiece[], rows, bits)
        : values(machine, valueType(type), pieces as FixedPiece[], rows, bits);
    if (count === 0) return writeEmptyChunk(file, rows);
    const page = body();
    const present = machine.slice(bits, Math.ceil(rows / 8));
    return writeChunk(file, { rows, missing: rows - count, present, ...page });
  });
}

function texts(machine: Loops, pieces: readonly TextPiece[], rows: number, bits: number): Filled {
  const { loops } = machine;
  const address = machine.allocate(8 * rows);
  let [at, textBytes] = [address, 0];
  for (const { cells, parts, rows } of pieces) {
    const base = machine.allocate(parts.reduce((sum, part) => sum + part.length, 0));
    parts.reduce((to, part) => (machine.bytes.set(part, to), to + part.length), base);
    machine.bytes.set(new Uint8Array(cells.buffer), at);
    checkTextSize((textBytes += loops.placeCells(at, rows, base)));
    at += 8 * rows;
  }
  const count = loops.markPresent(address, rows, bits);
  const out = machine.allocate(4 * rows + textBytes);
  if (!isUtf8(machine.slice(out, loops.joinTexts(address, rows, out))))
    throw new DecodeError('a text is not UTF-8');
  return [count, () => textPage(machine, { address, rows }, out, count)];
}

function values(
  machine: Loops,
  type: ArrowType,
  pieces: readonly FixedPiece[],
  rows: number,
  bits: number
): Filled {
  const { loops } = machine;
  const [size, sql] = [slotSize(type), sqlOf(type)];
  const [slots, flags, out] = [size, 1, 16].map(each => machine.allocate(each * rows));
  let row = 0;
  for (const piece of pieces) {
    machine.bytes.set(bytesIn(piece.data, 0, size * piece.rows), slots + size * row);
    if (piece.flags) machine.bytes.set(piece.flags, flags + row);
    else machine.bytes.fill(1, flags + row, flags + row + piece.rows);
    row += piece.rows;
  }
  const isWide = sql.startsWith('DECIMAL');
  const count =
    sql === 'DOUBLE'
      ? loops.gatherFloats(slots, flags, rows, out)
      : (isWide ? loops.gatherWides : loops.gatherWholes)(
          slots,
          flags,
          rows,
          size,
          type.isSigned,
          out
        );
  if (count < 0) throw new UnsupportedError('a decimal has more than 38 digits');
  loops.packFlags(flags, rows, bits);
  const body = (): PageBody => {
    if (isWide || sql === 'DOUBLE')
      return { values: machine.slice(out, count * (isWide ? 16 : 8)) };
    if (sql === 'BOOLEAN') {
      loops.packBits(out, count, out);
      return { values: machine.slice(out, Math.ceil(count / 8)) };
    }
    if (sql !== 'BIGINT' && sql !== 'TIMESTAMP_NS') changeUnit(machine, type, out, count);
    return wholeNumberPage(machine, out, count, sql === 'DATE' ? 4 : 8);
  };
  return [count, body];
}

/** Dates become days, and times microseconds. */
function changeUnit(
  { loops }: Loops,
  { kind, size, scale }: ArrowType,
  at: number,
  count: number
): void {
  const power = (exponent: number): bigint => 10n ** BigInt(Math.max(0, exponent));
  const [times, over] =
    kind === 'date' ? [1n, size === 8 ? DAY_MS : 1n] : [power(6 - scale), power(scale - 6)];
  const most = kind === 'date' ? MAX_DAYS : kind === 'time' ? 1000n * DAY_MS : MAX_MICROSECONDS;
  const least = kind === 'time' ? 0n : -most;
  loops.findRange(at, count);
  if (loops.least.value * times < least * over || loops.most.value * times > most * over)
    throw new UnsupportedError(`a ${kind} is out of range`);
  if (times !== over) loops.rescale(at, count, times, over);
}
