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
  const bytes = Buffer.from(encodeStruct(struct));
  return new Encoded(STRUCT, bytes, 0, bytes.length);
}

const [TRUE, FALSE, I32, I64, BINARY, LIST, STRUCT] = [1, 2, 5, 6, 8, 9, 12];
/** Up to here, a field's header is always one byte: the step from the last field, and the type. */
const LAST_FIELD = 15;

/** How many bytes `ByteWriter.varint` writes for a number under 2^32. */
export const varintSize = (number: number): number => Math.ceil((32 - Math.clz32(number | 1)) / 7);

/** Bytes that grow at their end. */
export class ByteWriter {
  bytes = new Uint8Array(64);
  length = 0;

  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const old = this.bytes;
    this.bytes = new Uint8Array(2 * (this.length + count));
    this.bytes.set(old);
  }

  byte(value: number): void {
    if (this.length === this.bytes.length) this.reserve(1);
    this.bytes[this.length++] = value;
  }

  zeros(count: number): void {
    while (count-- > 0) this.byte(0);
  }

  put(bytes: Uint8Array, start: number, end: number): void {
    this.reserve(end - start);
    if (end - start === bytes.length) this.bytes.set(bytes, this.length);
    else for (let at = start; at < end; at++) this.bytes[this.length + at - start] = bytes[at];
    this.length += end - start;
  }

  /** ULEB128: seven bits to a byte, the lowest first. */
  varint(number: number): void {
    for (; number >= 128; number = Math.floor(number / 128)) this.byte((number & 127) + 128);
    this.byte(number);
  }

  /** An i32 in the field after the last. Quicker than `encodeStruct`, for each page's header. */
  nextInteger(value: number): void {
    this.byte(16 + I32);
    this.varint(2 * value);
  }

  /** Starts a struct in the field whose number is `step` more than the last. A zero ends it. */
  startStruct(step: number): void {
    this.byte(16 * step + STRUCT);
  }
}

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
function write(value: Value, type: number, out: ByteWriter): void {
  if (value instanceof Encoded) out.put(value.bytes, value.start, value.end);
  else if (type === I32 || type === I64) out.varint(2 * Number(value));
  else if (type === BINARY) {
    const { length } = value as string;
    out.varint(length);
    if (typeof value !== 'string') out.put(value as Uint8Array, 0, length);
    else for (let at = 0; at < length; at++) out.byte(value.charCodeAt(at));
  } else if (type === LIST) {
    const items = value as Value[];
    const itemType = typeOf(items[0] ?? {});
    out.byte(Math.min(items.length, 15) * 16 + itemType);
    if (items.length >= 15) out.varint(items.length);
    for (let at = 0; at < items.length; at++) write(items[at], itemType, out);
  } else if (type === STRUCT) {
    for (let field = 1, last = 0; field <= LAST_FIELD; field++) {
      const item = (value as Struct)[field];
      if (item === undefined) continue;
      const itemType = typeOf(item);
      out.byte((field - last) * 16 + itemType);
      write(item, itemType, out);
      last = field;
    }
    out.byte(0);
  }
}

export function encodeStruct(struct: Struct): Uint8Array {
  const out = new ByteWriter();
  write(struct, STRUCT, out);
  return out.bytes.subarray(0, out.length);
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
