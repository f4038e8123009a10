import {
  compressionRegistry,
  CompressionType,
  DataType,
  RecordBatchReader,
  type Vector
} from 'apache-arrow';
import { decompress as unzstd } from 'fzstd';
import { decompress as unlz4 } from 'lz4js';
import type { Content } from '../../runtime/content';
import { stringifyJson } from '../../base/json';
import type { Log } from '../../runtime/log';
import { LiquerError, messageOf } from '../../base/errors';
import { uniqueNames, WIDE_INTEGER, ZONED } from '../../plan/column';
import type { TextRow } from '../../dataframe/database';
import type { DataFrame } from '../../dataframe/dataframe';
import { typeRows } from '../inference/typing';

// Feather files from pandas are compressed with LZ4 unless told otherwise.
compressionRegistry.set(CompressionType.LZ4_FRAME, {
  decode: data => Uint8Array.from(unlz4(data))
});
compressionRegistry.set(CompressionType.ZSTD, { decode: data => unzstd(data).slice() });

/** A column's SQL type, and the exact text of one of its values. */
interface Decoder {
  readonly sql: string;
  text(vector: Vector, row: number): string;
}

const NS_PER_UNIT = [1_000_000_000n, 1_000_000n, 1000n, 1n];
const NS_PER_SECOND = NS_PER_UNIT[0];

// Vector.get would round a time to milliseconds.
function instant(vector: Vector, row: number, unit: number): string {
  const total = BigInt(vector.data[0].values[row]) * NS_PER_UNIT[unit];
  const fraction = ((total % NS_PER_SECOND) + NS_PER_SECOND) % NS_PER_SECOND;
  const seconds = new Date(Number((total - fraction) / 1_000_000n)).toISOString().slice(0, -5);
  return `${seconds}.${String(fraction).padStart(9, '0')}`;
}

function decoderOf(type: DataType): Decoder {
  const plain = (sql: string): Decoder => ({ sql, text: (vector, row) => String(vector.get(row)) });
  if (DataType.isDictionary(type))
    return plain(DataType.isInt(type.dictionary) ? 'BIGINT' : 'VARCHAR');
  if (DataType.isInt(type))
    return plain(type.bitWidth === 64 && !type.isSigned ? WIDE_INTEGER : 'BIGINT');
  if (DataType.isFloat(type)) {
    const text = (vector: Vector, row: number): string =>
      shortest(vector.get(row), type.precision < 2);
    return { sql: 'DOUBLE', text };
  }
  if (DataType.isBool(type)) return plain('BOOLEAN');
  if (DataType.isDate(type))
    return {
      sql: 'DATE',
      text: (vector, row) => new Date(vector.get(row)).toISOString().slice(0, -14)
    };
  if (DataType.isTimestamp(type)) {
    const sql = type.timezone ? ZONED : type.unit === 3 ? 'TIMESTAMP_NS' : 'TIMESTAMP';
    return { sql, text: (vector, row) => instant(vector, row, type.unit) };
  }
  if (DataType.isTime(type))
    return { sql: 'TIME', text: (vector, row) => instant(vector, row, type.unit).slice(11) };
  if (DataType.isDecimal(type) && type.precision <= 38 && type.scale >= 0) {
    return {
      sql: `DECIMAL(38,${type.scale})`,
      text: (vector, row) => scaled(String(vector.get(row)), type.scale)
    };
  }
  const text = (vector: Vector, row: number): string => {
    const value: unknown = vector.get(row);
    if (typeof value !== 'object') return String(value);
    return DataType.isBinary(type)
      ? Buffer.from(value as Uint8Array).toString('hex')
      : stringifyJson(value);
  };
  return { sql: 'VARCHAR', text };
}

/** The fewest digits that name a 32-bit float, so that its 0.1 stays 0.1. */
function shortest(value: number, isSingle: boolean): string {
  for (let digits = 1; isSingle && Number.isFinite(value) && digits < 10; digits++) {
    if (Math.fround(Number(value.toPrecision(digits))) === value) return value.toPrecision(digits);
  }
  return String(value);
}

function scaled(units: string, scale: number): string {
  const digits = units.replace('-', '').padStart(scale + 1, '0');
  const point = digits.length - scale;
  return `${units.startsWith('-') ? '-' : ''}${digits.slice(0, point)}.${digits.slice(point)}`;
}

/** Read the Arrow IPC file or stream format. Feather version 2 is the former. */
export async function readArrow(content: Content, log: Log): Promise<DataFrame> {
  const refuse = (error: unknown): LiquerError =>
    new LiquerError(`${content.name} is not a whole Arrow file: ${messageOf(error)}`);
  let reader: RecordBatchReader;
  try {
    reader = RecordBatchReader.from(content.bytes()).open() as RecordBatchReader;
    if (!reader.schema) throw new Error('it has no schema');
  } catch (error) {
    throw refuse(error);
  }
  const { fields } = reader.schema;
  const decoders = fields.map(field => decoderOf(field.type));
  function* rows(): Generator<TextRow[]> {
    try {
      for (const batch of reader) {
        const vectors = fields.map((_, index) => batch.getChildAt(index)!);
        const rowAt = (row: number): TextRow =>
          vectors.map((vector, index) =>
            vector.isValid(row) ? decoders[index].text(vector, row) : null
          );
        yield Array.from({ length: batch.numRows }, (_, row) => rowAt(row));
      }
    } catch (error) {
      throw refuse(error);
    }
  }
  const columns = uniqueNames(fields.map(field => field.name)).map((name, index) => ({
    name,
    declared: decoders[index].sql
  }));
  return typeRows(rows(), { columns, sample: [], options: {}, composes: false }, log);
}
