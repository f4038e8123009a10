// Reads Arrow's schema, and maps its types to DuckDB's. Numbered fields and constants are those of
// Schema.fbs.
import { WIDE_INTEGER, ZONED } from '../../plan/column';
import type { Marks } from '../marks';
import { DecodeError, UnsupportedError } from '../packing/errors';
import { decodePolarsLabels, POLARS_KEYS } from './categories';
import type { FlatTable } from './flatbuffer';

type FixedKind =
  'int' | 'float' | 'decimal' | 'date' | 'time' | 'timestamp' | 'interval' | 'fixed binary';
type NestedKind = 'list' | 'fixed list' | 'map' | 'struct' | 'union';

export interface ArrowType {
  readonly kind: FixedKind | NestedKind | 'null' | 'bool' | 'text' | 'binary' | 'dictionary';
  /** The bytes of a row's value, offset, view or dictionary index; or the items of a fixed list. */
  readonly size: number;
  readonly isSigned: boolean;
  /** Digits after the point, of a decimal or of a time's seconds. */
  readonly scale: number;
  /** A decimal's number of digits. */
  readonly precision: number;
  /** A timestamp's time zone, or empty. */
  readonly zone: string;
  /** A duration is read as an integer; this many of its units make a second. */
  readonly perSecond?: number;
  /** A dictionary's one child is the type of its values. */
  readonly children: readonly ArrowField[];
  /** A dictionary's id, or a union's type id for each child. */
  readonly ids: readonly number[];
  /** Whether the order of a dictionary's values means something. */
  readonly isOrdered?: boolean;
  /** All of an ordered dictionary's values, if the field's metadata lists them. */
  readonly labels?: readonly string[];
}

export interface ArrowField {
  readonly name: string;
  readonly type: ArrowType;
}

export const VIEW_BYTES = 16;
const MAX_DEPTH = 64;
/** FlatBuffers lets tables share bytes, so a small header could describe any number of fields. */
const MAX_FIELDS = 100_000;
const UNSUPPORTED_TYPES: Readonly<Record<number, string>> = {
  22: 'run-end encoded',
  25: 'a list view',
  26: 'a list view'
};

const typed = (kind: ArrowType['kind'], size = 0, more?: Partial<ArrowType>): ArrowType => ({
  kind,
  size,
  isSigned: true,
  scale: 0,
  precision: 0,
  zone: '',
  children: [],
  ids: [],
  ...more
});

function oneOf(value: number, allowed: readonly number[]): number {
  if (!allowed.includes(value)) throw new DecodeError('its schema has an impossible type');
  return value;
}

const intOf = (table: FlatTable): ArrowType =>
  typed('int', oneOf(table.number(0, 4), [8, 16, 32, 64]) / 8, {
    isSigned: table.number(1, 1) !== 0
  });
/** A TimeUnit (seconds to nanoseconds) as digits after the point. `unit` is the field's default. */
const scaleIn = (table: FlatTable, unit: number): number =>
  3 * oneOf(table.number(0, 2, unit), [0, 1, 2, 3]);

/** By their number in the union `Type`. */
const TYPES: Readonly<Record<number, (table: FlatTable) => ArrowType>> = {
  1: () => typed('null'),
  2: intOf,
  3: table => typed('float', 2 << oneOf(table.number(0, 2), [0, 1, 2])),
  4: () => typed('binary', 4),
  5: () => typed('text', 4),
  6: () => typed('bool'),
  7: table =>
    typed('decimal', oneOf(table.number(2, 4, 128), [32, 64, 128, 256]) / 8, {
      precision: table.number(0, 4),
      scale: table.number(1, 4)
    }),
  8: table => typed('date', 4 << oneOf(table.number(0, 2, 1), [0, 1])),
  9: table =>
    typed('time', oneOf(table.number(1, 4, 32), [32, 64]) / 8, { scale: scaleIn(table, 1) }),
  10: table => typed('timestamp', 8, { scale: scaleIn(table, 0), zone: table.text(1) }),
  11: table => typed('interval', 4 << oneOf(table.number(0, 2), [0, 1, 2])),
  12: () => typed('list', 4),
  13: () => typed('struct'),
  14: table => typed('union', 4 * oneOf(table.number(0, 2), [0, 1]), { ids: table.numbers(1, 4) }),
  15: table => typed('fixed binary', table.number(0, 4)),
  16: table => typed('fixed list', table.number(0, 4)),
  17: () => typed('map', 4),
  18: table => typed('int', 8, { perSecond: 10 ** scaleIn(table, 1) }),
  19: () => typed('binary', 8),
  20: () => typed('text', 8),
  21: () => typed('list', 8),
  23: () => typed('binary', VIEW_BYTES),
  24: () => typed('text', VIEW_BYTES)
};

export interface Schema {
  readonly fields: readonly ArrowField[];
  /** The type of each dictionary's values, and the name of its column, by the dictionary's id. */
  readonly dictionaries: ReadonlyMap<number, ArrowField>;
  readonly metadata: ReadonlyMap<string, string>;
}

/** Schema's fields: 0 endianness, 1 fields, 2 custom_metadata. */
export function readSchema(schema: FlatTable): Schema {
  if (schema.number(0, 2) !== 0) throw new UnsupportedError('its numbers are big-endian');
  const dictionaries = new Map<number, ArrowField>();
  let count = 0;
  function fieldOf(table: FlatTable, path: readonly string[]): ArrowField {
    // Field's fields: 0 name, 2 and 3 type, 4 dictionary, 5 children, 6 custom_metadata.
    const [name, code, details] = [table.text(0), table.number(2, 1), table.table(3)];
    const column = path[0] ?? name;
    if (++count > MAX_FIELDS) throw new UnsupportedError('it has more than 100,000 fields');
    if (path.length > MAX_DEPTH)
      throw new UnsupportedError(`column "${column}" is nested too deeply`);
    if (!TYPES[code] || !details)
      throw new UnsupportedError(
        `column "${column}" is ${UNSUPPORTED_TYPES[code] ?? 'of an unknown type'}. Save it as a plain column.`
      );
    const children = table.tables(5).map(child => fieldOf(child, [...path, name]));
    const type = { ...TYPES[code](details), children };
    if (/list|map/.test(type.kind)) oneOf(children.length, [1]);
    else if (!/struct|union/.test(type.kind)) oneOf(children.length, [0]);
    if (type.kind === 'map') oneOf(children[0].type.children.length, [2]);
    if (type.size < 0 || Math.abs(type.scale) > 1000) oneOf(0, []);
    const encoding = table.table(4);
    if (!encoding) return { name, type };
    const [id, indexType] = [encoding.number(0, 8), encoding.table(1)];
    const { size, isSigned } = indexType ? intOf(indexType) : typed('int', 4);
    // Fields that share a dictionary have the type of the first.
    if (!dictionaries.has(id)) dictionaries.set(id, { name: column, type });
    const values = dictionaries.get(id)!;
    const listed = table.tables(6).find(pair => POLARS_KEYS.includes(pair.text(0)));
    const labels = listed && decodePolarsLabels(listed.text(1));
    const isOrdered = encoding.number(2, 1) !== 0 || labels !== undefined;
    const more = { isSigned, children: [values], ids: [id], isOrdered, labels };
    return { name, type: typed('dictionary', size, more) };
  }
  const metadata = new Map(schema.tables(2).map(pair => [pair.text(0), pair.text(1)]));
  return { fields: schema.tables(1).map(table => fieldOf(table, [])), dictionaries, metadata };
}

/** The type itself, or if it is dictionary-encoded, the type of the dictionary's values. */
export const valueType = (type: ArrowType): ArrowType =>
  type.kind === 'dictionary' ? type.children[0].type : type;

/** What `sqlOf` cannot express: a time zone, a duration's unit, or that the text is JSON. */
export function marksOfType(coded: ArrowType): Marks {
  const { kind, zone, perSecond } = valueType(coded);
  return /list|map|struct/.test(kind) ? { type: 'json' } : { zone, perSecond };
}

/** Whether a list, a map or a structure has durations in it, at any depth. */
export function hasNestedDurations(coded: ArrowType): boolean {
  return valueType(coded).children.some(
    ({ type }) => valueType(type).perSecond !== undefined || hasNestedDurations(type)
  );
}

/** The DuckDB type that a column is read as. A type with no counterpart becomes text. */
export function sqlOf(coded: ArrowType): string {
  const { kind, size, isSigned, scale, precision, zone } = valueType(coded);
  switch (kind) {
    case 'int':
      return size === 8 && !isSigned ? WIDE_INTEGER : 'BIGINT';
    case 'float':
      return 'DOUBLE';
    case 'bool':
      return 'BOOLEAN';
    case 'date':
      return 'DATE';
    case 'time':
      return 'TIME';
    case 'timestamp':
      return zone ? ZONED : scale === 9 ? 'TIMESTAMP_NS' : 'TIMESTAMP';
    case 'decimal':
      // A decimal of over 38 digits stays a number only if 20 digits remain before the point.
      return scale >= 0 && scale <= (precision <= 38 ? 38 : 18)
        ? `DECIMAL(38,${scale})`
        : 'VARCHAR';
    default:
      return 'VARCHAR';
  }
}
