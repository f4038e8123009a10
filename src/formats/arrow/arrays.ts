// Arrow's arrays, and how to find a row's value in one; see "Physical Memory Layout" in the Arrow
// columnar format. Buffers are DataViews, so that a bad offset throws instead of reading other
// memory.
import { lastFrom } from '../../dataframe/vectors';
import { DecodeError } from '../packing/errors';
import { VIEW_BYTES, type ArrowType } from './schema';

/** One column of one record batch, or a child array of a nested column. */
export interface ArrowArray {
  readonly type: ArrowType;
  readonly length: number;
  /** The validity bitmap: a set bit for each row that has a value. Absent if there are no nulls. */
  readonly validity?: DataView;
  /** The values; or by the type, the offsets, views, dictionary indices or union type ids. */
  readonly values: DataView;
  /** The data buffers that offsets and views point into; or the offsets of a dense union. */
  readonly data: readonly DataView[];
  readonly children: readonly ArrowArray[];
  readonly dictionary: readonly DictionaryPart[];
}

/** Some rows of a column, in one of two plain layouts. */
export type Slice = FixedSlice | TextSlice;

export interface FixedSlice {
  readonly rows: number;
  /** A byte for each row, which is 1 if it has a value. Absent if there are no nulls. */
  readonly flags?: Uint8Array;
  /** The same number of bytes for each row. */
  readonly data: DataView;
}

export interface TextSlice {
  readonly rows: number;
  /**
   * Two numbers for each row: its text's start in the joined `parts`, and its length or -1 for
   * null.
   */
  readonly cells: Int32Array;
  readonly parts: readonly Uint8Array[];
}

/** The dictionary's values from index `start` on. They are the rows of `array` from `first` on. */
export interface DictionaryPart {
  readonly start: number;
  readonly array: ArrowArray;
  readonly first: number;
  /** Its position among the dictionary's parts. */
  readonly index: number;
  /** For text, `cells` is as in `TextSlice`, and points into `data`. */
  readonly slice: FixedSlice & { readonly cells?: Int32Array };
}

/** Where a text lies. `source` is 0 for the array's `values`, and n + 1 for its `data[n]`. */
export interface TextLocation {
  source: number;
  start: number;
  length: number;
}

/** In the binary view layout, a text up to this long is held in the view itself. */
const MAX_INLINE_BYTES = 12;

export const bitAt = (bits: DataView, row: number): number =>
  (bits.getUint8(row >>> 3) >> (row & 7)) & 1;

export const hasValue = ({ validity }: ArrowArray, row: number): boolean =>
  !validity || bitAt(validity, row) === 1;

export function bytesIn(view: DataView, start: number, length: number): Buffer {
  if (start < 0 || length < 0 || start + length > view.byteLength)
    throw new DecodeError('a value lies outside its buffer');
  return Buffer.from(view.buffer, view.byteOffset + start, length);
}

/** Reads an offset, a dictionary index or another integer. It is exact up to 2^53. */
export function numberAt({ values, type: { size, isSigned } }: ArrowArray, row: number): number {
  if (size === 4)
    return isSigned ? values.getInt32(4 * row, true) : values.getUint32(4 * row, true);
  if (size === 1) return isSigned ? values.getInt8(row) : values.getUint8(row);
  if (size === 2)
    return isSigned ? values.getInt16(2 * row, true) : values.getUint16(2 * row, true);
  return values.getUint32(8 * row, true) + values.getInt32(8 * row + 4, true) * 2 ** 32;
}

/** Fills in `location`, which the caller reuses to avoid an object for each row. */
export function locateText(array: ArrowArray, row: number, location: TextLocation): void {
  const { values } = array;
  if (array.type.size === VIEW_BYTES) {
    const at = VIEW_BYTES * row;
    location.length = values.getInt32(at, true);
    const isInline = location.length <= MAX_INLINE_BYTES;
    location.source = isInline ? 0 : 1 + values.getUint32(at + 8, true);
    location.start = isInline ? at + 4 : values.getInt32(at + 12, true);
  } else {
    location.source = 1;
    location.start = numberAt(array, row);
    location.length = numberAt(array, row + 1) - location.start;
  }
  if (location.start < 0 || location.length < 0 || location.source > array.data.length)
    throw new DecodeError('a value lies outside its buffer');
}

export function dictionaryPartOf({ dictionary }: ArrowArray, code: number): DictionaryPart {
  const part = lastFrom(dictionary, code);
  if (!part || code < 0 || code >= part.start + part.slice.rows)
    throw new DecodeError('a code is not in its dictionary');
  return part;
}
