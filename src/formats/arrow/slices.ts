// Reduces Arrow's many layouts to the two that pages.ts writes: fixed-width values, and cells of
// text.
import { copyBytes, viewOf } from '../../dataframe/vectors';
import { DecodeError, UnsupportedError } from '../packing/errors';
import {
  bitAt,
  bytesIn,
  locateText,
  hasValue,
  numberAt,
  dictionaryPartOf,
  type ArrowArray,
  type DictionaryPart,
  type FixedSlice,
  type Slice,
  type TextLocation,
  type TextSlice
} from './arrays';
import { floatAt, shortest } from './floats';
import type { ArrowInput } from './input';
import { sqlOf, valueType, VIEW_BYTES, type ArrowType } from './schema';
import { textOf } from './as-text';

const MISSING = -1;
const MAX_TEXT_BYTES = 5e8;
const MAX_FORMATTED_CHARACTERS = 1 << 18;

/** The bytes that a row takes in a `FixedSlice`. */
export function slotSize(coded: ArrowType): number {
  const { kind, size } = valueType(coded);
  return kind === 'bool' ? 1 : kind === 'float' ? 8 : size;
}

export function checkTextSize(size: number): void {
  if (size > MAX_TEXT_BYTES)
    throw new UnsupportedError('it has more than 500 MB of text in rows that lie close together');
}

/** The rows from `start` up to `end`. Only values that must be formatted give several slices. */
export async function slicesOf(
  array: ArrowArray,
  start: number,
  end: number,
  input: ArrowInput
): Promise<Slice[]> {
  const { type } = array;
  const isText = sqlOf(type) === 'VARCHAR';
  if (input.shouldPause) await input.pause();
  if (type.kind === 'dictionary')
    return [(isText ? dictionaryTexts : dictionaryValues)(array, start, end - start)];
  if (!isText) return [plainValues(array, start, end - start)];
  if (type.kind === 'text')
    return [(type.size === VIEW_BYTES ? viewTexts : offsetTexts)(array, start, end - start)];
  const slices = [];
  for (let row = start, size = 0; row < end;) {
    const slice = formattedTexts(array, row, end);
    slices.push(slice);
    row += slice.rows;
    checkTextSize((size += slice.parts[0].length));
    if (input.shouldPause) await input.pause();
  }
  return slices;
}

/** Appends the values of a dictionary batch to `parts`, at most `step` rows in each. */
export async function extendDictionary(
  parts: DictionaryPart[],
  array: ArrowArray,
  step: number,
  input: ArrowInput
): Promise<void> {
  for (let first = 0; first < array.length;) {
    for (const made of await slicesOf(array, first, Math.min(array.length, first + step), input)) {
      const last = parts.at(-1);
      const start = last ? last.start + last.slice.rows : 0;
      const slice =
        'cells' in made
          ? { rows: made.rows, cells: made.cells, data: viewOf(Buffer.concat(made.parts)) }
          : made;
      parts.push({ start, array, first, index: parts.length, slice });
      first += slice.rows;
    }
  }
}

function bytesOfBits(bits: DataView, start: number, rows: number): Uint8Array {
  const bytes = new Uint8Array(rows);
  for (let row = 0; row < rows; row++) bytes[row] = bitAt(bits, start + row);
  return bytes;
}

function plainValues(array: ArrowArray, start: number, rows: number): FixedSlice {
  const { validity, values } = array;
  const { kind, size } = array.type;
  const flags = validity && bytesOfBits(validity, start, rows);
  if (kind === 'bool') return { rows, flags, data: viewOf(bytesOfBits(values, start, rows)) };
  if (kind !== 'float' || size === 8)
    return { rows, flags, data: viewOf(bytesIn(values, size * start, size * rows)) };
  const floats = new Float64Array(rows);
  for (let row = 0; row < rows; row++) floats[row] = shortest(floatAt(values, size, start + row));
  return { rows, flags, data: new DataView(floats.buffer) };
}

function dictionaryValues(array: ArrowArray, start: number, rows: number): FixedSlice {
  const size = slotSize(array.type);
  const [flags, data] = [new Uint8Array(rows), viewOf(new Uint8Array(size * rows))];
  for (let row = 0; row < rows; row++) {
    if (!hasValue(array, start + row)) continue;
    const code = numberAt(array, start + row);
    const { slice, start: firstCode } = dictionaryPartOf(array, code);
    flags[row] = slice.flags ? slice.flags[code - firstCode] : 1;
    copyBytes(slice.data, size * (code - firstCode), size, data, size * row);
  }
  return { rows, flags, data };
}

/** The variable-size binary layout: texts follow one another, and are found by their offsets. */
function offsetTexts(array: ArrowArray, start: number, rows: number): TextSlice {
  const cells = new Int32Array(2 * rows);
  const first = numberAt(array, start);
  let end = first;
  for (let row = 0; row < rows; row++) {
    const next = numberAt(array, start + row + 1);
    if (next < end) throw new DecodeError('a text has a negative length');
    cells[2 * row] = end - first;
    cells[2 * row + 1] = hasValue(array, start + row) ? next - end : MISSING;
    end = next;
  }
  const data = bytesIn(array.data[0], first, end - first);
  checkTextSize(data.length);
  return { rows, cells, parts: [data] };
}

/** The binary view layout: each text is in its view, or anywhere in one of several buffers. */
function viewTexts(array: ArrowArray, start: number, rows: number): TextSlice {
  const texts = new TextGatherer(rows, [array.values, ...array.data]);
  const location = { source: 0, start: 0, length: 0 };
  for (let row = 0; row < rows; row++) {
    if (!hasValue(array, start + row)) continue;
    locateText(array, start + row, location);
    texts.set(row, location);
  }
  return texts.finish();
}

function dictionaryTexts(array: ArrowArray, start: number, rows: number): TextSlice {
  const texts = new TextGatherer(
    rows,
    array.dictionary.map(part => part.slice.data)
  );
  const location = { source: 0, start: 0, length: 0 };
  for (let row = 0; row < rows; row++) {
    if (!hasValue(array, start + row)) continue;
    const code = numberAt(array, start + row);
    const part = dictionaryPartOf(array, code);
    location.source = part.index;
    location.start = part.slice.cells![2 * (code - part.start)];
    location.length = part.slice.cells![2 * (code - part.start) + 1];
    if (location.length !== MISSING) texts.set(row, location);
  }
  return texts.finish();
}

/**
 * Formats values with `textOf`. That is slow, so it may stop before `end` to let the caller pause.
 */
function formattedTexts(array: ArrowArray, start: number, end: number): TextSlice {
  const cells: number[] = [];
  let [all, size] = ['', 0];
  for (let row = start; row < end && all.length < MAX_FORMATTED_CHARACTERS; row++) {
    const text = textOf(array, row);
    const length = text === null ? MISSING : Buffer.byteLength(text);
    cells.push(size, length);
    if (text === null) continue;
    all += text;
    size += length;
  }
  return { rows: cells.length / 2, cells: Int32Array.from(cells), parts: [Buffer.from(all)] };
}

/** Collects texts that lie in several buffers. Rows that are not set are missing. */
class TextGatherer {
  private readonly cells: Int32Array;
  private readonly sourceOf: Int32Array;
  private readonly starts: Float64Array;
  /** For each source, the span of bytes that the rows use. */
  private readonly lows: Float64Array;
  private readonly highs: Float64Array;
  private size = 0;

  constructor(
    private readonly rows: number,
    private readonly sources: readonly DataView[]
  ) {
    this.cells = new Int32Array(2 * rows).fill(MISSING);
    this.sourceOf = new Int32Array(rows);
    this.starts = new Float64Array(rows);
    this.lows = new Float64Array(sources.length).fill(Infinity);
    this.highs = new Float64Array(sources.length);
  }

  set(row: number, { source, start, length }: TextLocation): void {
    this.cells[2 * row + 1] = length;
    this.sourceOf[row] = source;
    this.starts[row] = start;
    this.size += length;
    if (start < this.lows[source]) this.lows[source] = start;
    if (start + length > this.highs[source]) this.highs[source] = start + length;
  }

  /** Passes the spans on without copying, unless they mostly hold texts of other rows. */
  finish(): TextSlice {
    const { rows, cells, sources, sourceOf, starts, lows, highs } = this;
    checkTextSize(this.size);
    const parts = [];
    const shifts = new Float64Array(sources.length);
    let spanBytes = 0;
    for (let source = 0; source < sources.length; source++) {
      if (lows[source] === Infinity) continue;
      if (highs[source] > sources[source].byteLength)
        throw new DecodeError('a value lies outside its buffer');
      parts.push(bytesIn(sources[source], lows[source], highs[source] - lows[source]));
      shifts[source] = spanBytes - lows[source];
      spanBytes += highs[source] - lows[source];
    }
    if (spanBytes > this.size + 32 * rows) return this.copied();
    for (let row = 0; row < rows; row++) cells[2 * row] = starts[row] + shifts[sourceOf[row]];
    return { rows, cells, parts };
  }

  private copied(): TextSlice {
    const { rows, cells, sources, sourceOf, starts } = this;
    const data = Buffer.allocUnsafe(this.size);
    const view = viewOf(data);
    for (let row = 0, at = 0; row < rows; row++) {
      const length = cells[2 * row + 1];
      if (length === MISSING) continue;
      copyBytes(sources[sourceOf[row]], starts[row], length, view, at);
      cells[2 * row] = at;
      at += length;
    }
    return { rows, cells, parts: [data] };
  }
}
