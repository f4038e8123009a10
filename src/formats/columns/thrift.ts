// As much of Thrift's compact protocol as Parquet's headers need.

/** By field number. A number is an i32, a bigint an i64, and a string is ASCII. */
export interface Struct {
  readonly [field: number]: Value | undefined;
}
type Value = boolean | number | bigint | string | Uint8Array | Encoded | Value[] | Struct;

/** A value that is already encoded, as a range of `bytes`. */
export class Encoded {
  constructor(
    readonly type: number,
    readonly bytes: Buffer,
    readonly start: number,
    readonly end: number
  ) {}
}

/** Encodes a struct now, so that what it refers to can be freed. */
export function encoded(struct: Struct): Encoded {
  const bytes = encodeStruct(struct);
  return new Encoded(STRUCT, Buffer.from(bytes.buffer), 0, bytes.length);
}

const [TRUE, FALSE, I32, I64, BINARY, LIST, STRUCT] = [1, 2, 5, 6, 8, 9, 12];
/** Up to here, a field's header is always one byte: the step from the last field, and the type. */
const LAST_FIELD = 15;

/** Append a number in ULEB128: seven bits to a byte, the lowest first. */
export function varint(number: number, bytes: number[] = []): number[] {
  for (; number >= 128; number = Math.floor(number / 128)) bytes.push((number % 128) + 128);
  bytes.push(number);
  return bytes;
}

/** Append i32s as a struct's first fields. Quicker than `encodeStruct`, for each page's header. */
export function integerFields(values: readonly number[], bytes: number[]): number[] {
  for (const value of values) {
    bytes.push(16 + I32);
    varint(2 * value, bytes);
  }
  return bytes;
}

/** The header of a field that is a struct, and whose number is `step` more than the last. */
export const structField = (step: number): number => 16 * step + STRUCT;

function typeOf(value: Value): number {
  if (typeof value === 'number') return I32;
  if (typeof value === 'bigint') return I64;
  if (typeof value === 'boolean') return value ? TRUE : FALSE;
  if (value instanceof Encoded) return value.type;
  if (typeof value === 'string' || ArrayBuffer.isView(value)) return BINARY;
  return Array.isArray(value) ? LIST : STRUCT;
}

/**
 * Numbers must not be negative, so zigzag encoding just doubles them. A boolean writes nothing,
 * since the type in its field's header holds its value.
 */
function write(value: Value, type: number, bytes: number[]): void {
  if (value instanceof Encoded)
    for (let at = value.start; at < value.end; at++) bytes.push(value.bytes[at]);
  else if (type === I32 || type === I64) varint(2 * Number(value), bytes);
  else if (type === BINARY) {
    const { length } = value as string;
    varint(length, bytes);
    for (let at = 0; at < length; at++)
      bytes.push(typeof value === 'string' ? value.charCodeAt(at) : (value as Uint8Array)[at]);
  } else if (type === LIST) {
    const items = value as Value[];
    const itemType = typeOf(items[0] ?? {});
    bytes.push(Math.min(items.length, 15) * 16 + itemType);
    if (items.length >= 15) varint(items.length, bytes);
    for (const item of items) write(item, itemType, bytes);
  } else if (type === STRUCT) {
    for (let [field, last] = [1, 0]; field <= LAST_FIELD; field++) {
      const item = (value as Struct)[field];
      if (item === undefined) continue;
      const itemType = typeOf(item);
      bytes.push((field - last) * 16 + itemType);
      write(item, itemType, bytes);
      last = field;
    }
    bytes.push(0);
  }
}

export function encodeStruct(struct: Struct): Uint8Array {
  const bytes: number[] = [];
  write(struct, STRUCT, bytes);
  return Uint8Array.from(bytes);
}

/**
 * Decodes a struct of i32s, booleans and structs, as a dictionary page's header is, and stops at
 * any other type. Gives the i32s by their field numbers, as in `7.1`, and the bytes read. They are
 * taken not to be negative.
 */
export function leadingIntegers(bytes: Uint8Array): {
  fields: Map<string, number>;
  length: number;
} {
  const fields = new Map<string, number>();
  let at = 0;
  for (const path = [0]; path.length > 0 && at < bytes.length;) {
    const [step, type] = [bytes[at] >> 4, bytes[at++] & 15];
    path[path.length - 1] += step;
    if (type === 0) path.pop();
    else if (type === STRUCT) path.push(0);
    else if (type === I32) {
      let value = 0;
      for (let weight = 1, byte = 128; byte >= 128; weight *= 128)
        value += weight * ((byte = bytes[at++]) & 127);
      fields.set(path.join('.'), Math.floor(value / 2));
    } else if (type !== TRUE && type !== FALSE) break;
  }
  return { fields, length: at };
}
