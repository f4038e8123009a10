// As much of Thrift's compact protocol as Parquet's headers need.

/** By field number. A number is an i32, and a bigint an i64. */
export interface Struct {
  readonly [field: number]: Value | undefined;
}
type Value = boolean | number | bigint | string | Value[] | Struct;

export function varint(number: number): number[] {
  return number < 128 ? [number] : [(number % 128) + 128, ...varint(Math.floor(number / 128))];
}

function typeOf(value: Value): number {
  if (typeof value === 'boolean') return value ? 1 : 2;
  if (typeof value === 'object') return Array.isArray(value) ? 9 : 12;
  return typeof value === 'string' ? 8 : typeof value === 'bigint' ? 6 : 5;
}

/** Numbers must not be negative, and field numbers must lie within 15 of each other. */
function write(value: Value, bytes: number[]): void {
  // A field's boolean is in its type.
  if (typeof value === 'boolean') return;
  if (typeof value === 'string') bytes.push(...varint(value.length), ...Buffer.from(value));
  else if (typeof value !== 'object') bytes.push(...varint(2 * Number(value)));
  else if (Array.isArray(value)) {
    bytes.push(Math.min(value.length, 15) * 16 + typeOf(value[0]));
    if (value.length >= 15) bytes.push(...varint(value.length));
    for (const item of value) write(item, bytes);
  } else {
    let last = 0;
    for (const [field, item] of Object.entries(value)) {
      if (item === undefined) continue;
      bytes.push((Number(field) - last) * 16 + typeOf(item));
      write(item, bytes);
      last = Number(field);
    }
    bytes.push(0);
  }
}

export function encodeStruct(struct: Struct): Uint8Array {
  const bytes: number[] = [];
  write(struct, bytes);
  return Buffer.from(bytes);
}
