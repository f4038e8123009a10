// Parquet has no type for durations or ordered categories. pandas and Polars take a column for one
// only if the footer has an Arrow schema that says so.
import * as arrow from 'apache-arrow';
import { isHeldAsText, scaleOf, ZONED, type Column } from '../../plan/column';
import { isEnum } from '../../plan/enums';
import { enumMetadata, enumType } from '../arrow/write';

const TYPES: Readonly<Record<string, arrow.DataType>> = {
  BOOLEAN: new arrow.Bool(),
  TINYINT: new arrow.Int8(),
  SMALLINT: new arrow.Int16(),
  INTEGER: new arrow.Int32(),
  BIGINT: new arrow.Int64(),
  UTINYINT: new arrow.Uint8(),
  USMALLINT: new arrow.Uint16(),
  UINTEGER: new arrow.Uint32(),
  FLOAT: new arrow.Float32(),
  DOUBLE: new arrow.Float64(),
  DATE: new arrow.DateDay(),
  TIME: new arrow.TimeMicrosecond(),
  TIMESTAMP: new arrow.TimestampMicrosecond(),
  TIMESTAMP_NS: new arrow.TimestampNanosecond()
};

function typeOf(column: Column): arrow.DataType | undefined {
  const { sql, perSecond, zone = 'UTC' } = column;
  if (perSecond) return new arrow.Duration(Math.log10(perSecond) / 3);
  if (isEnum(sql)) return enumType();
  if (isHeldAsText(column) || sql === 'INTERVAL') return new arrow.Utf8();
  if (sql === ZONED) return new arrow.TimestampMicrosecond(zone);
  const [, digits] = /^DECIMAL\((\d+),\d+\)$/.exec(sql) ?? [];
  return digits ? new arrow.Decimal(scaleOf(column), Number(digits), 128) : TYPES[sql];
}

/**
 * The value of the footer's `ARROW:schema`. Undefined if a column has another type than those above,
 * such as a list, since Polars trusts the schema over the file.
 */
export function arrowSchemaOf(columns: readonly Column[]): string | undefined {
  const types = columns.map(typeOf);
  if (!types.every(type => type !== undefined)) return undefined;
  const fields = types.map(
    (type, index) => new arrow.Field(columns[index].name, type, true, enumMetadata(columns[index]))
  );
  const stream = Buffer.from(arrow.tableToIPC(new arrow.Table(new arrow.Schema(fields)), 'stream'));
  // The first message: a marker, its length, and then the schema.
  return stream.subarray(0, 8 + stream.readInt32LE(4)).toString('base64');
}
