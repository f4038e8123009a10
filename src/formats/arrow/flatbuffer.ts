/**
 * Reads a table of FlatBuffers, the encoding of Arrow's metadata. A field is named by its position
 * in the table's definition (a .fbs file), from 0; a union takes two, its type and its value.
 */
export class FlatTable {
  private constructor(
    private readonly bytes: Buffer,
    private readonly start: number
  ) {}

  static root(bytes: Buffer): FlatTable {
    return new FlatTable(bytes, bytes.readUInt32LE(0));
  }

  /** A signed integer of `size` bytes. Writers leave out a field that has its default value. */
  number(field: number, size: number, defaultValue = 0): number {
    const at = this.fieldPosition(field);
    return at === undefined ? defaultValue : this.numberAt(at, size);
  }

  text(field: number): string {
    const { first, count } = this.vector(field, 1);
    return this.bytes.toString('utf8', first, first + count);
  }

  table(field: number): FlatTable | undefined {
    const at = this.fieldPosition(field);
    return at === undefined ? undefined : this.tableAt(at);
  }

  tables(field: number): FlatTable[] {
    const { first, count } = this.vector(field, 4);
    return Array.from({ length: count }, (_, index) => this.tableAt(first + 4 * index));
  }

  /**
   * From a vector of structs of `stride` bytes, the integer of `size` bytes at `offset` in each.
   */
  numbers(field: number, size: number, stride = size, offset = 0): number[] {
    const { first, count } = this.vector(field, stride);
    const numbers = [];
    for (let index = 0; index < count; index++)
      numbers.push(this.numberAt(first + stride * index + offset, size));
    return numbers;
  }

  private numberAt(at: number, size: number): number {
    const { bytes } = this;
    return size < 8
      ? bytes.readIntLE(at, size)
      : bytes.readUInt32LE(at) + bytes.readInt32LE(at + 4) * 2 ** 32;
  }

  private tableAt(at: number): FlatTable {
    return new FlatTable(this.bytes, at + this.bytes.readUInt32LE(at));
  }

  private vector(field: number, stride: number): { first: number; count: number } {
    const at = this.fieldPosition(field);
    if (at === undefined) return { first: 0, count: 0 };
    const first = at + this.bytes.readUInt32LE(at) + 4;
    const count = this.bytes.readUInt32LE(first - 4);
    if (first + count * stride > this.bytes.length) throw new RangeError('A list is too long');
    return { first, count };
  }

  /** Looks a field up in the table's vtable. Undefined if it is absent. */
  private fieldPosition(field: number): number | undefined {
    const { bytes, start } = this;
    const vtable = start - bytes.readInt32LE(start);
    const slot = 4 + 2 * field;
    const offset = slot < bytes.readUInt16LE(vtable) ? bytes.readUInt16LE(vtable + slot) : 0;
    return offset === 0 ? undefined : start + offset;
  }
}
