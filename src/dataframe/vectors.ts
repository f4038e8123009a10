// Reads DuckDB's vectors as raw bytes, since its client makes a native call and several objects for
// each value.
import { isAscii } from 'node:buffer';
import type { Vector } from '@duckdb/node-bindings';
import { requireRoom } from '../runtime/memory';

type Bindings = typeof import('@duckdb/node-bindings');

/** Text number `i` lies from `offsets[i]` to `offsets[i + 1]`. */
interface PackedTexts {
  readonly data: Buffer;
  readonly offsets: Uint32Array;
}

/**
 * DuckDB's `duckdb_string_t` has 16 bytes: a 4-byte length, then either the text itself, if it has
 * at most 12 bytes, or its first 4 bytes and an 8-byte address.
 */
const [TEXT_BYTES, MAX_INLINE] = [16, 12];
/**
 * The smallest page of memory. A shorter gap between two texts has no unmapped page in it, so it is
 * safe to copy with them.
 */
const PAGE_BYTES = 4096;
const MAX_DECODED_AT_ONCE = 1 << 24;
/**
 * The start and end addresses of a vector's long texts. The arrays are reused, since garbage
 * outside the heap is costly.
 */
let [starts, ends] = [new Float64Array(), new Float64Array()];

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** For short texts, this is several times faster than `set`, which needs a subarray. */
export function copyBytes(
  from: DataView,
  at: number,
  length: number,
  to: DataView,
  out: number
): void {
  if (length < 4) {
    for (let done = 0; done < length; done++) to.setUint8(out + done, from.getUint8(at + done));
    return;
  }
  const last = length - 4;
  for (let done = 0; done < last; done += 4)
    to.setInt32(out + done, from.getInt32(at + done, true), true);
  to.setInt32(out + last, from.getInt32(at + last, true), true);
}

const addressIn = (cells: Uint32Array, row: number): number =>
  cells[4 * row + 2] + cells[4 * row + 3] * 2 ** 32;

/** One column of a batch of rows. What it gives is a copy, which may outlive the batch. */
export class RawVector {
  /** The validity mask: a bit for each row that has a value. Undefined if all rows have one. */
  readonly present?: Uint8Array;

  constructor(
    private readonly duckdb: Bindings,
    private readonly vector: Vector,
    readonly rows: number,
    /** The chunk that owns the vector's memory. Holding it keeps that memory from being freed. */
    readonly owner: object
  ) {
    const bits = duckdb.vector_get_validity(vector, 8 * Math.ceil(rows / 64));
    if (bits) this.present = new Uint8Array(bits);
  }

  has(row: number): boolean {
    return !this.present || (this.present[row >> 3] & (1 << (row & 7))) !== 0;
  }

  /** Values of `size` bytes each. A missing one is zero. */
  fixed(size: number): ArrayBuffer {
    const bytes = new Uint8Array(this.duckdb.vector_get_data(this.vector, size * this.rows));
    for (let row = 0; this.present && row < this.rows; row++)
      if (!this.has(row)) bytes.fill(0, size * row, size * (row + 1));
    return bytes.buffer;
  }

  /** All the texts, end to end in one buffer. A missing text is empty. */
  packedTexts(): PackedTexts {
    const { rows } = this;
    const { buffer, byteOffset } = this.duckdb.vector_get_data(this.vector, TEXT_BYTES * rows);
    const cells = new Uint32Array(buffer, byteOffset, 4 * rows);
    const offsets = new Uint32Array(rows + 1);
    if (starts.length < rows) [starts, ends] = [new Float64Array(rows), new Float64Array(rows)];
    let longTexts = 0;
    for (let row = 0; row < rows; row++) {
      const length = this.has(row) ? cells[4 * row] : 0;
      offsets[row + 1] = offsets[row] + length;
      if (length <= MAX_INLINE) continue;
      starts[longTexts] = addressIn(cells, row);
      ends[longTexts] = starts[longTexts++] + length;
    }
    const spans = this.copyRanges(longTexts);
    // With room to write a short text as three whole words.
    const data = Buffer.allocUnsafeSlow(offsets[rows] + MAX_INLINE);
    const out = viewOf(data);
    let span = spans[0];
    for (let row = 0; row < rows; row++) {
      const at = offsets[row];
      const length = offsets[row + 1] - at;
      if (length <= MAX_INLINE) {
        out.setUint32(at, cells[4 * row + 1], true);
        out.setUint32(at + 4, cells[4 * row + 2], true);
        out.setUint32(at + 8, cells[4 * row + 3], true);
        continue;
      }
      const address = addressIn(cells, row);
      if (address < span.start || address >= span.end) span = lastFrom(spans, address);
      copyBytes(span.bytes, address - span.start, length, out, at);
    }
    return { data: data.subarray(0, offsets[rows]), offsets };
  }

  /** Returns a function that gives a row's text. ASCII is decoded once for all rows. */
  texts(): (row: number) => string {
    const { data, offsets } = this.packedTexts();
    if (data.length > MAX_DECODED_AT_ONCE) requireRoom(data.length);
    if (data.length > MAX_DECODED_AT_ONCE || !isAscii(data))
      return row => data.toString('utf8', offsets[row], offsets[row + 1]);
    const all = data.toString('latin1');
    return row => all.slice(offsets[row], offsets[row + 1]);
  }

  /**
   * Copy the memory that holds the first `texts` entries of `starts` and `ends`. Texts mostly lie
   * side by side, so a few ranges hold them all.
   */
  private copyRanges(texts: number) {
    // Neighbours are joined first, which leaves few to sort, even among a dictionary's texts.
    let count = Math.min(1, texts);
    for (let index = 1; index < texts; index++) {
      const last = count - 1;
      const isNear =
        starts[index] - ends[last] < PAGE_BYTES && starts[last] - ends[index] < PAGE_BYTES;
      if (!isNear) count++;
      starts[count - 1] = isNear ? Math.min(starts[last], starts[index]) : starts[index];
      ends[count - 1] = isNear ? Math.max(ends[last], ends[index]) : ends[index];
    }
    starts.subarray(0, count).sort();
    ends.subarray(0, count).sort();
    const spans: { start: number; end: number; bytes: DataView }[] = [];
    for (let first = 0, next = 1; first < count; first = next++) {
      while (next < count && starts[next] - ends[next - 1] < PAGE_BYTES) next++;
      const start = starts[first];
      const pointer = BigUint64Array.of(BigInt(start)).buffer;
      const bytes = this.duckdb.get_data_from_pointer(pointer, 0, ends[next - 1] - start);
      spans.push({ start, end: ends[next - 1], bytes: viewOf(bytes) });
    }
    return spans;
  }
}

/** Binary search in parts sorted by `start`, for the last that starts at or before `place`. */
export function lastFrom<Part extends { readonly start: number }>(
  parts: readonly Part[],
  place: number
): Part {
  let low = 0;
  for (let high = parts.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (parts[middle].start <= place) low = middle;
    else high = middle - 1;
  }
  return parts[low];
}
