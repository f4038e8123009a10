// The scratch Parquet file that holds a loaded table, and its footer. DuckDB reads it in place.
// Numbered fields and constants are those of parquet.thrift, in the repository
// apache/parquet-format.
import fs from 'node:fs';
import os from 'node:os';
import { LiquerError, messageOf } from '../../base/errors';
import { DataFrame } from '../../dataframe/dataframe';
import { scaleOf, ZONED, type Column } from '../../plan/column';
import { Content } from '../../runtime/content';
import { scratchPath } from '../../runtime/files/scratch';
import { versionOfStat } from '../../runtime/files/versions';
import { noteOutsideHeap } from '../../runtime/garbage';
import { tableFileProvider } from '../kept/pin';
import { append, PLAIN, RLE, RLE_DICTIONARY, type Chunk, type PageFile } from './pages';
import { encodeStruct, type Struct } from './thrift';

const MAGIC = Buffer.from('PAR1');
const [OPTIONAL, UNCOMPRESSED] = [1, 0];
// The enums Type and ConvertedType.
const [BOOLEAN, INT32, INT64, DOUBLE, BYTE_ARRAY, FIXED_LEN_BYTE_ARRAY] = [0, 1, 2, 5, 6, 7];
const [UTF8, DECIMAL, DATE, TIMESTAMP_MICROS] = [0, 5, 6, 10];
const microseconds = (isInUtc: boolean): Struct => ({
  1: INT64,
  6: TIMESTAMP_MICROS,
  10: { 8: { 1: isInUtc, 2: { 2: {} } } }
});

/**
 * The SchemaElement for each of DuckDB's types: 1 is type, 6 converted_type and 10 logicalType. In
 * the last, 7 is TIME and 8 TIMESTAMP, each with isAdjustedToUTC and a unit (2 MICROS, 3 NANOS).
 */
const SCHEMA: Readonly<Record<string, Struct>> = {
  VARCHAR: { 1: BYTE_ARRAY, 6: UTF8 },
  BIGINT: { 1: INT64 },
  BOOLEAN: { 1: BOOLEAN },
  DOUBLE: { 1: DOUBLE },
  DATE: { 1: INT32, 6: DATE },
  TIMESTAMP: microseconds(false),
  [ZONED]: microseconds(true),
  TIMESTAMP_NS: { 1: INT64, 10: { 8: { 1: false, 2: { 3: {} } } } },
  TIME: { 1: INT64, 10: { 7: { 1: false, 2: { 2: {} } } } }
};

/** Any other type is a decimal: 2 is type_length, 7 scale and 8 precision, which is always 38. */
const schemaElement = (column: Column): Struct =>
  SCHEMA[column.sql] ?? { 1: FIXED_LEN_BYTE_ARRAY, 2: 16, 6: DECIMAL, 7: scaleOf(column), 8: 38 };

export interface RowGroup {
  readonly rows: number;
  readonly chunks: readonly Chunk[];
}

/**
 * Make a dataframe from chunks that `fill` writes, in any order. `fill` returns the row groups that
 * make up the table; chunks that it leaves out stay in the file, unused.
 */
export function writeTable(
  name: string,
  fill: (file: PageFile) => Promise<{ columns: readonly Column[]; groups: readonly RowGroup[] }>
): Promise<DataFrame> {
  return writeParquet(name, async file => {
    const { columns, groups } = await fill(file);
    const rows = groups.reduce((sum, group) => sum + group.rows, 0);
    const isComplete = (index: number): boolean =>
      groups.every(group => group.chunks[index].missing === 0);
    return { columns, rows, isComplete, footer: fileMetaData(columns, groups) };
  });
}

interface Filled {
  readonly columns: readonly Column[];
  readonly rows: number;
  /** Whether a column is known to have no missing value. */
  isComplete(index: number): boolean;
  /** The FileMetaData. */
  readonly footer: Uint8Array;
}

/** Like `writeTable`, for a caller that makes the footer too. */
export async function writeParquet(
  name: string,
  fill: (file: PageFile) => Promise<Filled>
): Promise<DataFrame> {
  const content = tableFileProvider.getStore()?.() ?? Content.fromScratchFile(scratchPath(), name);
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(content.path(), 'w');
    const file = { descriptor, end: new BigInt64Array(new SharedArrayBuffer(8)) };
    append(file, [MAGIC]);
    const filled = await fill(file);
    const { footer } = filled;
    append(file, [footer, new Uint8Array(Uint32Array.of(footer.length).buffer), MAGIC]);
    return frameOf(content, filled);
  } catch (error) {
    fs.rmSync(content.path(), { force: true });
    if (!/^(ENOSPC|EDQUOT)$/.test((error as NodeJS.ErrnoException)?.code ?? '')) throw error;
    throw new LiquerError(`Cannot load ${name} into ${os.tmpdir()}: ${messageOf(error)}`, {
      cause: error
    });
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

function frameOf(content: Content, { columns, rows, isComplete }: Filled): DataFrame {
  const summary = {
    rows,
    bytes: content.size,
    columns: columns.map((_, index) => ({ isComplete: isComplete(index) }))
  };
  noteOutsideHeap(content.size);
  const version = versionOfStat(content.stat());
  return new DataFrame(
    { kind: 'parquet', content, version, summary, width: columns.length },
    columns
  );
}

/** The SchemaElement of the column at this position, with its repetition_type and name. */
export function fieldOf(column: Column, index: number): Struct {
  return { ...schemaElement(column), 3: OPTIONAL, 4: `c${index}` };
}

/** FileMetaData: version, schema, num_rows and row_groups (columns, total_byte_size, num_rows). */
function fileMetaData(columns: readonly Column[], groups: readonly RowGroup[]): Uint8Array {
  return encodeStruct({
    1: 1,
    2: [{ 4: 'rows', 5: columns.length }, ...columns.map(fieldOf)],
    3: BigInt(groups.reduce((sum, group) => sum + group.rows, 0)),
    4: groups.map(({ rows, chunks }) => ({
      1: chunks.map((chunk, index) => columnChunk(chunk, rows, columns[index], index)),
      2: BigInt(chunks.reduce((sum, chunk) => sum + chunk.size, 0)),
      3: BigInt(rows)
    }))
  });
}

/** ColumnChunk: file_offset and meta_data. */
export function columnChunk(
  { offset, size, dictionarySize, missing, range }: Chunk,
  rows: number,
  column: Column,
  index: number
): Struct {
  const type = schemaElement(column)[1];
  const [min, max] =
    range?.map(
      value => new Uint8Array(BigInt64Array.of(value).buffer, 0, type === INT32 ? 4 : 8)
    ) ?? [];
  // 1 type, 2 encodings, 3 path_in_schema, 4 codec, 5 num_values, 6 and 7 sizes, 9
  // data_page_offset, 11 dictionary_page_offset, 12 statistics (null_count, max_value, min_value).
  const columnMetaData = {
    1: type,
    2: dictionarySize > 0 ? [PLAIN, RLE, RLE_DICTIONARY] : [PLAIN, RLE],
    3: [`c${index}`],
    4: UNCOMPRESSED,
    5: BigInt(rows),
    6: BigInt(size),
    7: BigInt(size),
    9: BigInt(offset + dictionarySize),
    11: dictionarySize > 0 ? BigInt(offset) : undefined,
    12: { 3: BigInt(missing), 5: max, 6: min }
  };
  return { 2: BigInt(offset), 3: columnMetaData };
}
