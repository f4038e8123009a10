// Writes the pieces of one column of a row group as a Parquet page.
import { isUtf8 } from 'node:buffer';
import { textPage, wholeNumberPage, type PageBody } from '../columns/encoder';
import { writeChunk, writeEmptyChunk, type Chunk, type PageFile } from '../columns/pages';
import type { WasmInstance } from '../columns/wasm';
import { DecodeError, UnsupportedError } from '../packing/errors';
import { bytesIn, type FixedSlice, type Slice, type TextSlice } from './arrays';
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
export interface ArrowExports {
  readonly gatherIntegers: Gather;
  readonly gatherDecimals: Gather;
  gatherFloats(values: number, flags: number, rows: number, out: number): number;
  rescale(values: number, count: number, times: bigint, over: bigint): number;
  packFlags(flags: number, rows: number, out: number): void;
  placeCells(cells: number, rows: number, base: number): number;
}

type ArrowWasm = WasmInstance<ArrowExports>;
/** The number of values that are not null, and a function that encodes them if there are any. */
type PagePlan = [count: number, body: () => PageBody];

const DAY_MS = 86_400_000n;
/** Limits for dates and timestamps, a little inside those of DuckDB. */
const [MAX_DAYS, MAX_MICROSECONDS] = [2n ** 31n - 3n, 92n * 10n ** 17n];

/** `onRounded` is called if a date or a time is finer than its SQL type. */
export function writeSlices(
  wasm: ArrowWasm,
  file: PageFile,
  type: ArrowType,
  slices: readonly Slice[],
  onRounded: () => void
): Chunk {
  const rows = slices.reduce((sum, slice) => sum + slice.rows, 0);
  return wasm.withTemporaryMemory(() => {
    const bits = wasm.allocate(Math.ceil(rows / 8));
    const [count, body] =
      sqlOf(type) === 'VARCHAR'
        ? texts(wasm, slices as TextSlice[], rows, bits)
        : values(wasm, valueType(type), slices as FixedSlice[], rows, bits, onRounded);
    if (count === 0) return writeEmptyChunk(file, rows);
    const page = body();
    const present = wasm.slice(bits, Math.ceil(rows / 8));
    return writeChunk(file, { rows, missing: rows - count, present, ...page });
  });
}

/** Copies text slices into WebAssembly memory, and writes their validity bitmap at `bits`. */
function texts(
  wasm: ArrowWasm,
  slices: readonly TextSlice[],
  rows: number,
  bits: number
): PagePlan {
  const address = wasm.allocate(8 * rows);
  let [at, textBytes] = [address, 0];
  for (const { cells, parts, rows } of slices) {
    const base = wasm.allocate(parts.reduce((sum, part) => sum + part.length, 0));
    parts.reduce((to, part) => (wasm.bytes.set(part, to), to + part.length), base);
    wasm.bytes.set(new Uint8Array(cells.buffer), at);
    checkTextSize((textBytes += wasm.exports.placeCells(at, rows, base)));
    at += 8 * rows;
  }
  const count = wasm.exports.markPresent(address, rows, bits);
  const out = wasm.allocate(4 * rows + textBytes);
  if (!isUtf8(wasm.slice(out, wasm.exports.joinTexts(address, rows, out))))
    throw new DecodeError('a text is not UTF-8');
  return [count, () => textPage(wasm, { address, rows }, out, count)];
}

/** As `texts`, for fixed-width values. */
function values(
  wasm: ArrowWasm,
  type: ArrowType,
  slices: readonly FixedSlice[],
  rows: number,
  bits: number,
  onRounded: () => void
): PagePlan {
  const [size, sql] = [slotSize(type), sqlOf(type)];
  const [slots, flags, out] = [size, 1, 16].map(each => wasm.allocate(each * rows));
  let row = 0;
  for (const slice of slices) {
    wasm.bytes.set(bytesIn(slice.data, 0, size * slice.rows), slots + size * row);
    if (slice.flags) wasm.bytes.set(slice.flags, flags + row);
    else wasm.bytes.fill(1, flags + row, flags + row + slice.rows);
    row += slice.rows;
  }
  const isDecimal = sql.startsWith('DECIMAL');
  const count =
    sql === 'DOUBLE'
      ? wasm.exports.gatherFloats(slots, flags, rows, out)
      : (isDecimal ? wasm.exports.gatherDecimals : wasm.exports.gatherIntegers)(
          slots,
          flags,
          rows,
          size,
          type.isSigned,
          out
        );
  if (count < 0) throw new UnsupportedError('a decimal has more than 38 digits');
  wasm.exports.packFlags(flags, rows, bits);
  const body = (): PageBody => {
    if (isDecimal || sql === 'DOUBLE')
      return { values: wasm.slice(out, count * (isDecimal ? 16 : 8)) };
    if (sql === 'BOOLEAN') {
      wasm.exports.packBits(out, count, out);
      return { values: wasm.slice(out, Math.ceil(count / 8)) };
    }
    if (sql !== 'BIGINT' && sql !== 'TIMESTAMP_NS' && changeUnit(wasm, type, out, count))
      onRounded();
    return wholeNumberPage(wasm, out, count, sql === 'DATE' ? 4 : 8);
  };
  return [count, body];
}

/**
 * Converts dates to days and times to microseconds, in place, after checking their range. Returns
 * whether any was rounded.
 */
function changeUnit(
  wasm: ArrowWasm,
  { kind, size, scale }: ArrowType,
  at: number,
  count: number
): boolean {
  const power = (exponent: number): bigint => 10n ** BigInt(Math.max(0, exponent));
  const [times, over] =
    kind === 'date' ? [1n, size === 8 ? DAY_MS : 1n] : [power(6 - scale), power(scale - 6)];
  const most = kind === 'date' ? MAX_DAYS : kind === 'time' ? 1000n * DAY_MS : MAX_MICROSECONDS;
  const least = kind === 'time' ? 0n : -most;
  wasm.exports.findRange(at, count);
  if (
    wasm.exports.least.value * times < least * over ||
    wasm.exports.most.value * times > most * over
  )
    throw new UnsupportedError(`a ${kind} is out of range`);
  return times !== over && wasm.exports.rescale(at, count, times, over) !== 0;
}
