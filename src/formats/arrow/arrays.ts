// Finding a row in Arrow's buffers. They are views, so that reading outside one throws.
import { lastFrom } from '../../dataframe/vectors';
import { DecodeError } from '../packing/errors';
import { VIEW_BYTES, type ArrowType } from './schema';

/** One column of one batch, or a child of one. */
export interface ArrowArray {
  readonly type: ArrowType;
  readonly length: number;
  /** A bit for each row that has a value. Nothing if all have. */
  readonly validity?: DataView;
  /** Or the offsets, views or codes that stand for them. */
  readonly values: DataView;
  /** What offsets and views point into; or the offsets of a dense union. */
  readonly data: readonly DataView[];
  readonly children: readonly ArrowArray[];
  readonly dictionary: readonly DictionaryPart[];
}

/** Some rows of a column, in one of two plain layouts. */
export type Slice = FixedSlice | TextSlice;

export interface FixedSlice {
  readonly rows: number;
  /** A byte for each row, which is 1 if it has a value. Nothing if all have. */
  readonly flags?: Uint8Array;
  /** The same number of bytes for each row. */
  readonly data: DataView;
}

export interface TextSlice {
  readonly rows: number;
  /** For each row, where its text starts in all the parts together, and its length or -1. */
  readonly cells: Int32Array;
  readonly parts: readonly Uint8Array[];
}

/** The values for the codes from `start` on, which are the rows of `array` from `first` on. */
export interface DictionaryPart {
  readonly start: number;
  readonly array: ArrowArray;
  readonly first: number;
  readonly index: number;
  /** Text is in one part, which is `data`. */
  readonly slice: FixedSlice & { readonly cells?: Int32Array };
}

/** Where a text lies. `source` is 0 for an array's `values`, and counts on through its `data`. */
export interface TextLocation {
  source: number;
  start: number;
  length: number;
}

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

/** An offset, a code or another whole number. It is exact up to 2^53. */
export function numberAt({ values, type: { size, isSigned } }: ArrowArray, row: number): number {
  if (size === 4)
    return isSigned ? values.getInt32(4 * row, true) : values.getUint32(4 * row, true);
  if (size === 1) return isSigned ? values.getInt8(row) : values.getUint8(row);
  if (size === 2)
    return isSigned ? values.getInt16(2 * row, true) : values.getUint16(2 * row, true);
  return values.getUint32(8 * row, true) + values.getInt32(8 * row + 4, true) * 2 ** 32;
}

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
