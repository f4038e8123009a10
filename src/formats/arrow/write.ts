// Writes Arrow with apache-arrow, from the bytes of DuckDB's vectors.
import * as arrow from 'apache-arrow';
import { LiquerError } from '../../base/errors';
import { columnOf, scaleOf, ZONED, isHeldAsText, type Column } from '../../plan/column';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import {
  aggregate,
  asText,
  binary,
  call,
  cast,
  float,
  type Expression
} from '../../plan/expression';
import { isEnum, labelsOf } from '../../plan/enums';
import type { RawVector } from '../../dataframe/vectors';
import { aggregatesOf } from '../../dataframe/verbs/group';
import { MARKS_KEY, serializeMarks } from '../marks';
import { withWholeCounts } from '../../dataframe/verbs/counts';
import { encodePolarsLabels, POLARS_KEYS } from './categories';

/**
 * A column's Arrow type, the expression that DuckDB is asked for, and how its vectors become
 * buffers.
 */
interface Encoder {
  readonly type: arrow.DataType;
  readonly value: Expression;
  buffers(vector: RawVector): {
    data: ArrayBufferView;
    valueOffsets?: Int32Array;
    dictionary?: arrow.Vector;
  };
  readonly metadata?: Map<string, string>;
}

/**
 * For an SQL type whose values DuckDB lays out as Arrow does, so that the bytes are used as they
 * are.
 */
function fixedWidthEncoder(
  type: arrow.DataType,
  value: Expression,
  sql: string,
  size: number
): Encoder {
  return {
    type,
    value: cast(value, sql),
    buffers: vector => ({ data: new type.ArrayType(vector.fixed(size)) })
  };
}

const int64Encoder = (type: arrow.DataType, value: Expression): Encoder =>
  fixedWidthEncoder(type, value, 'BIGINT', 8);

function texts(vector: RawVector): ReturnType<Encoder['buffers']> {
  const { data, offsets } = vector.packedTexts();
  if (data.length >= 2 ** 31)
    throw new LiquerError(`Arrow cannot hold 2 GB of text in ${vector.rows} rows. Use Parquet.`);
  return { data, valueOffsets: new Int32Array(offsets.buffer) };
}

function bits(vector: RawVector): ReturnType<Encoder['buffers']> {
  const values = new Uint8Array(vector.fixed(1));
  const data = new Uint8Array(8 * Math.ceil(vector.rows / 64));
  for (let row = 0; row < vector.rows; row++) data[row >> 3] |= values[row] << (row & 7);
  return { data };
}

export const enumType = (): arrow.DataType =>
  new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32(), null, true);

/** Polars takes an ordered dictionary for an Enum only if its field's metadata lists the labels too. */
export const enumMetadata = ({ sql }: Column): Map<string, string> =>
  new Map(isEnum(sql) ? [[POLARS_KEYS[0], encodePolarsLabels(labelsOf(sql))]] : []);

function enumEncoder({ column, value }: Field): Encoder {
  const labels = labelsOf(column.sql);
  const dictionary = arrow.vectorFromArray(labels, new arrow.Utf8());
  // DuckDB holds an enum as its labels' positions, in the narrowest type that fits their number.
  const Codes =
    labels.length < 2 ** 8 ? Uint8Array : labels.length < 2 ** 16 ? Uint16Array : Uint32Array;
  return {
    type: enumType(),
    value: cast(value, column.sql),
    buffers: vector => ({
      data: new Int32Array(new Codes(vector.fixed(Codes.BYTES_PER_ELEMENT))),
      dictionary
    }),
    metadata: enumMetadata(column)
  };
}

function dataOf({ type, buffers }: Encoder, vector: RawVector): arrow.Data {
  const { rows: length, present: nullBitmap } = vector;
  let nullCount = 0;
  for (let row = 0; nullBitmap && row < length; row++) if (!vector.has(row)) nullCount++;
  // DuckDB leaves the bits past the last row set.
  for (let row = length; nullBitmap && row < 8 * nullBitmap.length; row++)
    nullBitmap[row >> 3] &= ~(1 << (row & 7));
  return arrow.makeData({ type, length, nullCount, nullBitmap, ...buffers(vector) } as never);
}

async function encoderOf(frame: DataFrame, { column, value }: Field): Promise<Encoder> {
  const decimal = (): Encoder =>
    fixedWidthEncoder(
      new arrow.Decimal(scaleOf(column), 38, 128),
      value,
      `DECIMAL(38,${scaleOf(column)})`,
      16
    );
  if (isEnum(column.sql)) return enumEncoder({ column, value });
  switch (isHeldAsText(column) ? 'text' : column.type) {
    case 'integer': {
      if (column.perSecond)
        return int64Encoder(new arrow.Duration(Math.log10(column.perSecond) / 3), value);
      const isLong = binary(call('abs', cast(value, 'DOUBLE')), '>=', float(2 ** 63));
      const [tooLong] = column.sql.startsWith('DECIMAL')
        ? await aggregatesOf(frame, [aggregate('count', [], isLong)])
        : [0];
      return Number(tooLong) > 0 ? decimal() : int64Encoder(new arrow.Int64(), value);
    }
    case 'decimal':
      return decimal();
    case 'float':
      return column.sql === 'FLOAT'
        ? fixedWidthEncoder(new arrow.Float32(), value, 'FLOAT', 4)
        : fixedWidthEncoder(new arrow.Float64(), value, 'DOUBLE', 8);
    case 'boolean':
      return { type: new arrow.Bool(), value: cast(value, 'BOOLEAN'), buffers: bits };
    case 'date':
      return fixedWidthEncoder(new arrow.DateDay(), value, 'DATE', 4);
    case 'timestamp':
      if (column.sql === 'TIMESTAMP_NS')
        return int64Encoder(new arrow.TimestampNanosecond(), call('epoch_ns', value));
      return int64Encoder(
        new arrow.TimestampMicrosecond(column.sql === ZONED ? (column.zone ?? 'UTC') : null),
        call('epoch_us', value)
      );
    case 'time':
      return int64Encoder(new arrow.TimeMicrosecond(), call('epoch_us', value));
    default:
      return {
        type: new arrow.Utf8(),
        value: cast(asText(value, column), 'VARCHAR'),
        buffers: texts
      };
  }
}

/** The Arrow IPC file format, which is also Feather version 2, a batch at a time. */
export async function* writeArrow(given: DataFrame): AsyncGenerator<Uint8Array> {
  const frame = await withWholeCounts(given);
  const encoders: Encoder[] = [];
  for (const field of frame.fields) encoders.push(await encoderOf(frame, field));
  const marks = serializeMarks(frame.columns);
  const schema = new arrow.Schema(
    encoders.map(
      ({ type, metadata }, index) =>
        new arrow.Field(frame.columns[index].name, type, true, metadata)
    ),
    new Map(marks ? [[MARKS_KEY, marks]] : [])
  );
  const pending: Uint8Array[] = [];
  const sink = new arrow.AsyncByteQueue();
  sink.write = chunk => void pending.push(chunk as Uint8Array);
  const writer = new arrow.RecordBatchFileWriter().reset(sink, schema);

  const raw = frame.project(
    encoders.map(({ value }, index) => ({ column: columnOf(String(index), ''), value }))
  );
  for await (const vectors of raw.vectors()) {
    const children = encoders.map((encoder, index) => dataOf(encoder, vectors[index]));
    const data = arrow.makeData({
      type: new arrow.Struct(schema.fields),
      length: vectors[0].rows,
      children
    });
    writer.write(new arrow.RecordBatch(schema, data));
    yield Buffer.concat(pending.splice(0));
  }
  writer.finish();
  yield Buffer.concat(pending);
}
