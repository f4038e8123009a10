import * as arrow from 'apache-arrow';
import { columnOf, scaleOf, ZONED } from '../../plan/column';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import {
  aggregate,
  asText,
  binary,
  call,
  cast,
  float,
  literal,
  type Expression
} from '../../plan/expression';
import { aggregatesOf } from '../../dataframe/verbs/group';

/** A column's Arrow type, what DuckDB sends for it, and how a batch of that becomes Arrow data. */
interface Encoder {
  readonly type: arrow.DataType;
  readonly value: Expression;
  encode(values: unknown[]): arrow.Data;
}

/** The library's builders are slow for text, and would pass some types through a float. */
function packed(
  type: arrow.DataType,
  value: Expression,
  pack: (values: unknown[]) => ArrayBufferView | { data: Uint8Array; valueOffsets: Int32Array }
): Encoder {
  const encode = (values: unknown[]): arrow.Data => {
    const nullBitmap = arrow.util.packBools(values.map(item => item !== null));
    const nullCount = values.filter(item => item === null).length;
    const buffers = pack(values);
    return arrow.makeData({
      type,
      length: values.length,
      nullCount,
      nullBitmap,
      ...('data' in buffers ? buffers : { data: buffers })
    } as never);
  };
  return { type, value, encode };
}

const longs = (values: unknown[]): BigInt64Array =>
  BigInt64Array.from(values, item => (item as bigint | null) ?? 0n);

function texts(values: unknown[]): { data: Uint8Array; valueOffsets: Int32Array } {
  const valueOffsets = new Int32Array(values.length + 1);
  values.forEach(
    (text, row) =>
      (valueOffsets[row + 1] = valueOffsets[row] + Buffer.byteLength((text as string | null) ?? ''))
  );
  return { data: Buffer.from(values.join('')), valueOffsets };
}

function decimals(values: unknown[]): Uint32Array {
  const halves = values.flatMap(text => {
    const units = BigInt((text as string | null)?.replace('.', '') ?? 0);
    return [BigInt.asUintN(64, units), BigInt.asUintN(64, units >> 64n)];
  });
  return new Uint32Array(BigUint64Array.from(halves).buffer);
}

async function encoderOf(frame: DataFrame, { column, value }: Field): Promise<Encoder> {
  const decimal = (): Encoder =>
    packed(new arrow.Decimal(scaleOf(column), 38, 128), asText(value, column), decimals);
  switch (column.type) {
    case 'integer': {
      const isLong = binary(call('abs', cast(value, 'DOUBLE')), '>=', float(2 ** 63));
      const [tooLong] = column.sql.startsWith('DECIMAL')
        ? await aggregatesOf(frame, [aggregate('count', [], isLong)])
        : [0];
      return Number(tooLong) > 0
        ? decimal()
        : packed(new arrow.Int64(), cast(value, 'BIGINT'), longs);
    }
    case 'decimal':
      return decimal();
    case 'float':
      return column.sql === 'FLOAT'
        ? packed(new arrow.Float32(), value, values => new Float32Array(values as number[]))
        : packed(new arrow.Float64(), value, values => new Float64Array(values as number[]));
    case 'boolean':
      return packed(new arrow.Bool(), value, arrow.util.packBools);
    case 'date':
      return packed(new arrow.DateDay(), binary(value, '-', literal('1970-01-01', 'DATE')), days =>
        Int32Array.from(days, Number)
      );
    case 'timestamp':
      if (column.sql === 'TIMESTAMP_NS')
        return packed(new arrow.TimestampNanosecond(), call('epoch_ns', value), longs);
      return packed(
        new arrow.TimestampMicrosecond(column.sql === ZONED ? 'UTC' : null),
        call('epoch_us', value),
        longs
      );
    case 'time':
      return packed(new arrow.TimeMicrosecond(), call('epoch_us', value), longs);
    default:
      return packed(new arrow.Utf8(), asText(value, column), texts);
  }
}

/** The Arrow IPC file format, which is also Feather version 2, a batch at a time. */
export async function* writeArrow(frame: DataFrame): AsyncGenerator<Uint8Array> {
  const encoders: Encoder[] = [];
  for (const field of frame.fields) encoders.push(await encoderOf(frame, field));
  const schema = new arrow.Schema(
    encoders.map(({ type }, index) => new arrow.Field(frame.columns[index].name, type, true))
  );
  const pending: Uint8Array[] = [];
  const sink = new arrow.AsyncByteQueue();
  sink.write = chunk => void pending.push(chunk as Uint8Array);
  const writer = new arrow.RecordBatchFileWriter().reset(sink, schema);

  const raw = frame.project(
    encoders.map(({ value }, index) => ({ column: columnOf(String(index), ''), value }))
  );
  for await (const rows of raw.batches()) {
    const children = encoders.map((encoder, index) => encoder.encode(rows.map(row => row[index])));
    const data = arrow.makeData({
      type: new arrow.Struct(schema.fields),
      length: rows.length,
      children
    });
    writer.write(new arrow.RecordBatch(schema, data));
    yield Buffer.concat(pending.splice(0));
  }
  writer.finish();
  yield Buffer.concat(pending);
}
