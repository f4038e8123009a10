// The text of values that have no column type here: JSON if they are nested, and hexadecimal for bytes.
import { isUtf8 } from 'node:buffer';
import { DecodeError, UnsupportedError } from '../packing/errors';
import {
  bitAt,
  bytesIn,
  locateText,
  hasValue,
  numberAt,
  dictionaryPartOf,
  type ArrowArray
} from './arrays';
import { floatAt, shortest } from './floats';

/**
 * Limits one value's text. A list of nulls, or of one text repeated, can be huge in a tiny file.
 */
const MAX_CHARACTERS = 32e6;
const FIRST_ROWS = 10;
const MS_PER_DAY = 86_400_000;
/** JSON has no word for it, but readers take a number that is too large for infinity. */
const INFINITY = '1e999';

export function textOf(array: ArrowArray, row: number): string | null {
  const json = jsonOf(array, row);
  if (json.endsWith(INFINITY)) return json.replace(INFINITY, 'inf');
  return json === 'null' ? null : json[0] === '"' ? (JSON.parse(json) as string) : json;
}

/**
 * A column's first values, for the preview. One that is not loaded yet, or is damaged, shows as
 * "…".
 */
export function firstTexts(array: ArrowArray): (string | null)[] {
  const { kind, size } = array.type;
  return Array.from({ length: Math.min(array.length, FIRST_ROWS) }, (_, row) => {
    try {
      if (kind !== 'float' || !hasValue(array, row)) return textOf(array, row);
      const value = floatAt(array.values, size, row);
      return Number.isNaN(value) ? null : String(size < 8 ? shortest(value) : value);
    } catch {
      return '…';
    }
  });
}

function jsonOf(array: ArrowArray, row: number): string {
  const { type, values, children } = array;
  const { kind, size } = type;
  if (row < 0 || row >= array.length) throw new DecodeError('a value lies outside its buffer');
  if (kind === 'null' || !hasValue(array, row)) return 'null';
  switch (kind) {
    case 'bool':
      return String(bitAt(values, row) === 1);
    case 'int':
      return String(size < 8 ? numberAt(array, row) : bigIntAt(array, row));
    case 'float':
      return floatJson(floatAt(values, size, row), size);
    case 'decimal':
      return decimalText(bigIntAt(array, row), type.scale);
    case 'date':
    case 'time':
    case 'timestamp':
      return `"${timeText(array, row)}"`;
    case 'interval':
      return intervalJson(values, size, size * row);
    case 'fixed binary':
      return `"${bytesIn(values, size * row, size).toString('hex')}"`;
    case 'binary':
    case 'text': {
      const location = { source: 0, start: 0, length: 0 };
      locateText(array, row, location);
      const bytes = bytesIn(
        array.data[location.source - 1] ?? values,
        location.start,
        location.length
      );
      if (kind === 'binary') return `"${bytes.toString('hex')}"`;
      const text = bytes.toString();
      if (text.includes('\ufffd') && !isUtf8(bytes)) throw new DecodeError('a text is not UTF-8');
      return JSON.stringify(text);
    }
    case 'dictionary': {
      const code = numberAt(array, row);
      const part = dictionaryPartOf(array, code);
      return jsonOf(part.array, part.first + code - part.start);
    }
    case 'union': {
      const id = values.getInt8(row);
      const child = children[type.ids.length > 0 ? type.ids.indexOf(id) : id];
      if (!child) throw new DecodeError('a value is of no type in its union');
      return jsonOf(child, size > 0 ? array.data[0].getInt32(4 * row, true) : row);
    }
    case 'struct': {
      const member = (index: number): string =>
        `${JSON.stringify(type.children[index].name)}:${jsonOf(children[index], row)}`;
      return `{${joined(0, children.length, member)}}`;
    }
    case 'fixed list':
      return `[${joined(size * row, size * (row + 1), item => jsonOf(children[0], item))}]`;
    case 'list':
      return `[${joined(numberAt(array, row), numberAt(array, row + 1), item => jsonOf(children[0], item))}]`;
    case 'map': {
      const [keys, items] = children[0].children;
      const entry = (item: number): string =>
        `${JSON.stringify(String(textOf(keys, item)))}:${jsonOf(items, item)}`;
      return `{${joined(numberAt(array, row), numberAt(array, row + 1), entry)}}`;
    }
  }
}

/** NaN is missing, as it is in a column of floats. */
function floatJson(value: number, size: number): string {
  if (Math.abs(value) === Infinity) return value < 0 ? `-${INFINITY}` : INFINITY;
  // Written out in digits, it would be read back as an integer that is too long to be a float.
  const rounded = size < 8 ? shortest(value) : value;
  return Math.abs(rounded) >= 1e15 ? rounded.toExponential() : JSON.stringify(rounded);
}

function joined(start: number, end: number, json: (item: number) => string): string {
  if (end < start) throw new DecodeError('a list has a negative length');
  let text = '';
  for (let item = start; item < end; item++) {
    text += item > start ? `,${json(item)}` : json(item);
    if (Math.max(text.length, 2 * (end - start)) > MAX_CHARACTERS)
      throw new UnsupportedError('a nested value takes more than 32 MB as text');
  }
  return text;
}

function bigIntAt(array: ArrowArray, row: number): bigint {
  const { size, isSigned } = array.type;
  if (size < 8) return BigInt(numberAt(array, row));
  if (size === 8 && isSigned) return array.values.getBigInt64(8 * row, true);
  let whole = 0n;
  for (let at = size - 8; at >= 0; at -= 8)
    whole = (whole << 64n) | array.values.getBigUint64(size * row + at, true);
  return isSigned ? BigInt.asIntN(8 * size, whole) : whole;
}

function decimalText(units: bigint, scale: number): string {
  if (scale <= 0) return String(units * 10n ** BigInt(-scale));
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, '0');
  return `${units < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

function isoText(ms: number): string {
  const date = new Date(ms);
  if (Number.isNaN(date.getTime())) throw new UnsupportedError('a date is out of range');
  return date.toISOString().slice(0, -'.000Z'.length);
}

function timeText(array: ArrowArray, row: number): string {
  const { kind, size, scale, zone } = array.type;
  if (kind === 'date')
    return isoText(numberAt(array, row) * (size === 4 ? MS_PER_DAY : 1)).split('T')[0];
  const [units, second] = [bigIntAt(array, row), 10n ** BigInt(scale)];
  const fraction = ((units % second) + second) % second;
  const [day, clock] = isoText(1000 * Number((units - fraction) / second)).split('T');
  const time = clock + `.${String(fraction).padStart(scale, '0')}`.replace(/\.?0*$/, '');
  return kind === 'time' ? time : `${day} ${time}${zone ? 'Z' : ''}`;
}

function intervalJson(values: DataView, size: number, at: number): string {
  const first = values.getInt32(at, true);
  if (size === 4) return `{"months":${first}}`;
  const second = values.getInt32(at + 4, true);
  return size === 8
    ? `{"days":${first},"milliseconds":${second}}`
    : `{"months":${first},"days":${second},"nanoseconds":${values.getBigInt64(at + 8, true)}}`;
}
