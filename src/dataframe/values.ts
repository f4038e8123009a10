// Turns a column's values into the JavaScript values that `rows()` gives.
import { parseLooseJson } from '../base/json';
import { isTemporal, type Column } from '../plan/column';
import { asText, call, cast, isNested, type Expression } from '../plan/expression';
import type { RawVector } from './vectors';

/** How one column is converted: `value` is what DuckDB is asked for, and `read` decodes its vector. */
interface JsConversion {
  readonly value: Expression;
  /** The function that it returns is called only for rows whose value is not missing. */
  readonly read: (vector: RawVector) => (row: number) => unknown;
}

/** A float holds any decimal number of up to this many digits. */
const FLOAT_DIGITS = 15;

export function jsConversionOf(value: Expression, column: Column): JsConversion {
  const text = cast(asText(value, column), 'VARCHAR');
  const byText = (convert: (text: string) => unknown): JsConversion => ({
    value: text,
    read(vector) {
      const textAt = vector.texts();
      return row => convert(textAt(row));
    }
  });
  if (isTemporal(column)) return { value: cast(call('epoch_ms', value), 'DOUBLE'), read: dates };
  switch (column.type) {
    case 'integer':
      return /^DECIMAL|HUGEINT|UBIGINT/.test(column.sql)
        ? byText(toInteger)
        : { value: cast(value, 'BIGINT'), read: integers };
    case 'decimal':
      return byText(toDecimal);
    case 'float':
      // By way of text, so that a 32-bit 0.1 arrives as 0.1.
      return column.sql === 'FLOAT'
        ? byText(toFloat)
        : { value: cast(value, 'DOUBLE'), read: floats };
    case 'boolean':
      return { value: cast(value, 'BOOLEAN'), read: booleans };
    default:
      return isNested(column)
        ? byText(parseLooseJson)
        : { value: text, read: vector => vector.texts() };
  }
}

/** Returns a function that turns a batch of vectors into an object for each row. */
export function objectMaker(
  conversions: readonly (JsConversion & { column: Column })[]
): (vectors: RawVector[]) => Record<string, unknown>[] {
  // Each row starts as a copy of this. Every name is then an own property, so a column called
  // `__proto__` can be assigned like any other.
  const blank = Object.fromEntries(conversions.map(({ column }) => [column.name, null]));
  return vectors => {
    const objects: Record<string, unknown>[] = [];
    for (let row = 0; row < vectors[0].rows; row++) objects.push({ ...blank });
    conversions.forEach(({ column: { name }, read }, index) => {
      const vector = vectors[index];
      const valueAt = read(vector);
      for (let row = 0; row < objects.length; row++)
        if (vector.has(row)) objects[row][name] = valueAt(row);
    });
    return objects;
  };
}

function floats(vector: RawVector): (row: number) => number {
  const values = new Float64Array(vector.fixed(8));
  return row => values[row];
}

function dates(vector: RawVector): (row: number) => Date {
  const values = new Float64Array(vector.fixed(8));
  return row => new Date(values[row]);
}

function booleans(vector: RawVector): (row: number) => boolean {
  const values = new Uint8Array(vector.fixed(1));
  return row => values[row] !== 0;
}

function integers(vector: RawVector): (row: number) => number | bigint {
  const bytes = vector.fixed(8);
  const [halves, wholes] = [new Int32Array(bytes), new BigInt64Array(bytes)];
  return row => {
    // If the high half only extends the sign of the low one, the value fits 32 bits and needs no
    // bigint.
    const low = halves[2 * row];
    return halves[2 * row + 1] === low >> 31 ? low : toInteger(wholes[row]);
  };
}

function toInteger(raw: string | bigint): number | bigint {
  const number = Number(raw);
  return Number.isSafeInteger(number) ? number : BigInt(raw);
}

function toFloat(text: string): number {
  return Number(text.replace('inf', 'Infinity'));
}

/** A number if one can hold the digits, else their text. */
function toDecimal(text: string): number | string {
  if (text.length <= FLOAT_DIGITS) return Number(text);
  const digits = text.replace(/\D/g, '').replace(/^0+|0+$/g, '');
  return digits.length <= FLOAT_DIGITS ? Number(text) : text;
}
