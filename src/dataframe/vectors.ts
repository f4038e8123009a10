// DuckDB's vectors as bytes. Its own readers make a call and several objects for each value.
import { isAscii } from 'node:buffer';
import type { Vector } from '@duckdb/node-bindings';

type Bindings = typeof import('@duckdb/node-bindings');

/** Text number `i` lies from `offsets[i]` to `offsets[i + 1]`. */
interface PackedTexts {
  readonly data: Buffer;
  readonly offsets: Uint32Array;
}

/** A text is its length, and then its bytes if they fit, else four of them and its address. */
const [TEXT_BYTES, MOST_INLINE] = [16, 12];
/** No page is smaller, so all that lies between two texts this close can be read. */
const PAGE_BYTES = 4096;
const MOST_DECODED_AT_ONCE = 1 << 24;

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
  let done = 0;
  for (; done + 4 <= length; done += 4)
    to.setInt32(out + done, from.getInt32(at + done, true), true);
  for (; done < length; done++) to.setUint8(out + done, from.getUint8(at + done));
}

/** One column of a batch of rows. What it gives is a copy, which may outlive the batch. */
export class RawVector {
  /** A bit for each row that has a value. Nothing if all have. */
  readonly present?: Uint8Array;

  constructor(
    private readonly duckdb: Bindings,
    private readonly vector: Vector,
    readonly rows: number,
    /** The memory belongs to it, and is freed when it is collected. */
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

  /** A missing text is empty. */
  packedTexts(): PackedTexts {
    const { rows } = this;
    const cells = viewOf(this.duckdb.vector_get_data(this.vector, TEXT_BYTES * rows));
    const addressOf = (row: number): number =>
      cells.getUint32(TEXT_BYTES * row + 8, true) +
      cells.getUint32(TEXT_BYTES * row + 12, true) * 2 ** 32;
    const offsets = new Uint32Array(rows + 1);
    const [starts, ends] = [new Float64Array(rows), new Float64Array(rows)];
    let [size, far] = [0, 0];
    for (let row = 0; row < rows; row++) {
      const length = this.has(row) ? cells.getUint32(TEXT_BYTES * row, true) : 0;
      offsets[row + 1] = size += length;
      if (length <= MOST_INLINE) continue;
      starts[far] = addressOf(row);
      ends[far] = starts[far++] + length;
    }
    const spans = this.spansOver(starts.subarray(0, far), ends.subarray(0, far));
    const data = Buffer.allocUnsafeSlow(size);
    const out = viewOf(data);
    for (let row = 0; row < rows; row++) {
      const length = offsets[row + 1] - offsets[row];
      if (length <= MOST_INLINE) copyBytes(cells, TEXT_BYTES * row + 4, length, out, offsets[row]);
      else {
        const address = addressOf(row);
        const { start, bytes } = lastFrom(spans, address);
        copyBytes(bytes, address - start, length, out, offsets[row]);
      }
    }
    return { data, offsets };
  }

  /** Gives the text of a row. */
  texts(): (row: number) => string {
    const { data, offsets } = this.packedTexts();
    if (data.length > MOST_DECODED_AT_ONCE || !isAscii(data))
      return row => data.toString('utf8', offsets[row], offsets[row + 1]);
    const all = data.toString('latin1');
    return row => all.slice(offsets[row], offsets[row + 1]);
  }

  /** Texts mostly lie side by side, so a few stretches of memory hold them all. */
  private spansOver(starts: Float64Array, ends: Float64Array) {
    for (let index = 1; index < starts.length; index++) {
      if (starts[index] >= ends[index - 1]) continue;
      starts.sort();
      ends.sort();
      break;
    }
    const spans: { start: number; bytes: DataView }[] = [];
    for (let first = 0, next = 1; first < starts.length; first = next++) {
      while (next < starts.length && starts[next] - ends[next - 1] < PAGE_BYTES) next++;
      const start = starts[first];
      const pointer = BigUint64Array.of(BigInt(start)).buffer;
      const bytes = this.duckdb.get_data_from_pointer(pointer, 0, ends[next - 1] - start);
      spans.push({ start, bytes: viewOf(bytes) });
    }
    return spans;
  }
}

/** Of parts in order, the last that starts at or before `place`. */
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
