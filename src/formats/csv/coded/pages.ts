// Codes and numbers as Parquet pages. Numbered fields and constants are those of parquet.thrift.
import type { DuckDBDateValue, DuckDBDecimalValue, DuckDBTimestampValue } from '@duckdb/node-api';
import { WIDE_INTEGER, ZONED } from '../../../plan/column';
import type { ColumnBlock } from './scanner';
import { encodeStruct, varint, type Struct } from './thrift';

export const [PLAIN, RLE, RLE_DICTIONARY] = [0, 3, 8];
const [DATA_PAGE, DICTIONARY_PAGE] = [0, 2];
const [INT32, INT64, DOUBLE, BYTE_ARRAY, FIXED_BYTES] = [1, 2, 5, 6, 7];
const [UTF8, DECIMAL, DATE, MICROSECONDS] = [0, 5, 6, 10];
const MICROSECONDS_IN_UTC = { 8: { 1: true, 2: { 2: {} } } };

/** How Parquet holds one of DuckDB's types. */
interface PhysicalType {
  readonly type: number;
  /** Further fields of its entry in the schema. */
  readonly meaning?: Struct;
  /** A missing value's place is filled with anything. */
  plain(values: readonly unknown[]): Uint8Array;
}

const bytesOf = (view: ArrayBufferView): Uint8Array =>
  new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

function prefixed(bytes: Uint8Array): Uint8Array {
  return Buffer.concat([bytesOf(Uint32Array.of(bytes.length)), bytes]);
}

const longs = (values: readonly unknown[]): Uint8Array =>
  bytesOf(BigInt64Array.from(values, value => BigInt((value ?? 0) as bigint)));
const micros = (values: readonly unknown[]): Uint8Array =>
  longs(values.map(time => (time as DuckDBTimestampValue)?.micros));

function wideInteger(value: unknown): Uint8Array {
  const bits = BigInt.asUintN(128, (value as DuckDBDecimalValue)?.value ?? 0n);
  return Buffer.from(bits.toString(16).padStart(32, '0'), 'hex');
}

const PHYSICAL: Readonly<Record<string, PhysicalType>> = {
  VARCHAR: {
    type: BYTE_ARRAY,
    meaning: { 6: UTF8 },
    plain: values => Buffer.concat(values.map(text => prefixed(Buffer.from(String(text ?? '')))))
  },
  BIGINT: { type: INT64, plain: longs },
  // Parquet has no dictionaries of booleans, so the plan casts these back.
  BOOLEAN: { type: INT64, plain: longs },
  DOUBLE: { type: DOUBLE, plain: values => bytesOf(Float64Array.from(values, Number)) },
  [WIDE_INTEGER]: {
    type: FIXED_BYTES,
    meaning: { 2: 16, 6: DECIMAL, 7: 0, 8: 38 },
    plain: values => Buffer.concat(values.map(wideInteger))
  },
  DATE: {
    type: INT32,
    meaning: { 6: DATE },
    plain: values => bytesOf(Int32Array.from(values, day => (day as DuckDBDateValue)?.days))
  },
  TIMESTAMP: { type: INT64, meaning: { 6: MICROSECONDS }, plain: micros },
  [ZONED]: { type: INT64, meaning: { 6: MICROSECONDS, 10: MICROSECONDS_IN_UTC }, plain: micros }
};

/** Writes one column's pages. */
export class Pages {
  readonly physical: PhysicalType;
  /** The page that starts the column in each row group. A column of numbers has none. */
  readonly dictionary: Uint8Array[] = [];
  private readonly hasMissingCodes: boolean;

  /** `values` are a coded column's, by code. */
  constructor(
    private readonly sql: string,
    private readonly values?: readonly unknown[]
  ) {
    this.physical = PHYSICAL[sql];
    this.hasMissingCodes = values?.includes(null, 1) ?? false;
    if (!values) return;
    const body = this.physical.plain(values);
    const header = { 1: DICTIONARY_PAGE, 2: body.length, 3: body.length };
    this.dictionary = [encodeStruct({ ...header, 7: { 1: values.length, 2: PLAIN } }), body];
  }

  page(cells: ColumnBlock): { parts: Uint8Array[]; missing: number } {
    const { present, levels } = this.split(cells);
    const parts = [prefixed(levels), ...(this.values ? packed(present) : [this.numbers(present)])];
    const size = parts.reduce((sum, part) => sum + part.length, 0);
    const details = { 1: cells.length, 2: this.values ? RLE_DICTIONARY : PLAIN, 3: RLE, 4: RLE };
    const header = encodeStruct({ 1: DATA_PAGE, 2: size, 3: size, 5: details });
    return { parts: [header, ...parts], missing: cells.length - present.length };
  }

  /** The cells that have values, and which rows those are. */
  private split(cells: ColumnBlock): { present: ColumnBlock; levels: Uint8Array } {
    const { values } = this;
    if (!this.hasMissingCodes && !hasEmpty(cells))
      return { present: cells, levels: Uint8Array.of(...varint(2 * cells.length), 1) };
    const bits = new Uint8Array(Math.ceil(cells.length / 8));
    const present = cells.slice();
    let count = 0;
    for (let row = 0; row < cells.length; row++) {
      if (values ? values[cells[row]] === null : Number.isNaN(cells[row])) continue;
      bits[row >> 3] |= 1 << (row & 7);
      present[count++] = cells[row];
    }
    const run = Uint8Array.from(varint(2 * bits.length + 1));
    return { present: present.subarray(0, count), levels: Buffer.concat([run, bits]) };
  }

  private numbers(cells: ColumnBlock): Uint8Array {
    if (this.sql === 'DOUBLE') return bytesOf(cells);
    const halves = new Int32Array(2 * cells.length);
    for (let row = 0; row < cells.length; row++) {
      halves[2 * row] = cells[row];
      halves[2 * row + 1] = Math.floor(cells[row] / 2 ** 32);
    }
    return bytesOf(halves);
  }
}

function hasEmpty(cells: ColumnBlock): boolean {
  // A Buffer searches many times as fast.
  if (cells.BYTES_PER_ELEMENT === 1) return Buffer.from(cells.buffer).includes(0);
  return cells.includes(cells.BYTES_PER_ELEMENT === 8 ? NaN : 0);
}

/** One bit-packed run, which holds a multiple of eight codes. */
function packed(codes: ColumnBlock): Uint8Array[] {
  const [groups, size] = [Math.ceil(codes.length / 8), codes.BYTES_PER_ELEMENT];
  const padding = new Uint8Array((8 * groups - codes.length) * size);
  return [Uint8Array.of(8 * size, ...varint(2 * groups + 1)), bytesOf(codes), padding];
}
