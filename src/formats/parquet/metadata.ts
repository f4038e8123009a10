import { execute } from '../../dataframe/database';
import { quotePath } from '../../dialects/duckdb/quoting';
import type { Content } from '../../runtime/content';

/** The texts that a Parquet file's writer left in its footer, such as `pandas` and `ARROW:schema`. */
export async function keyValuesOf(content: Content): Promise<Map<string, string>> {
  const rows = await execute(
    `SELECT key, value FROM parquet_kv_metadata(${quotePath(content.path())})`
  );
  const textOf = (blob: unknown): string =>
    Buffer.from((blob as { bytes: Uint8Array } | null)?.bytes ?? []).toString();
  return new Map(rows.map(([key, value]) => [textOf(key), textOf(value)]));
}

/** A leaf of the schema's tree. Each has a column chunk in every row group. */
export interface Leaf {
  /** Its position among the leaves. */
  readonly id: number;
  /** The position of the top-level column that it belongs to. */
  readonly column: number;
  /** The FieldRepetitionType of each element from that column down to the leaf. */
  readonly repetitions: readonly number[];
  readonly physicalType: string;
  /** As DuckDB prints it. */
  readonly logicalType: string;
  readonly precision: number;
}

const REPETITIONS = ['REQUIRED', 'OPTIONAL', 'REPEATED'];
/** The enum CompressionCodec. */
const CODECS = ['UNCOMPRESSED', 'SNAPPY', 'GZIP', 'LZO', 'BROTLI', 'LZ4', 'ZSTD', 'LZ4_RAW'];

export async function leavesOf(content: Content): Promise<Leaf[]> {
  const [, ...elements] = await execute(
    `SELECT num_children, repetition_type, type, logical_type, precision FROM parquet_schema(${quotePath(content.path())})`
  );
  const leaves: Leaf[] = [];
  // The tree is listed depth first. These are the groups above an element.
  const open: { repetition: number; childrenLeft: number }[] = [];
  let column = -1;
  for (const [children, repetition, type, logicalType, precision] of elements) {
    if (open.length === 0) column++;
    else open.at(-1)!.childrenLeft--;
    open.push({
      repetition: Math.max(0, REPETITIONS.indexOf(String(repetition))),
      childrenLeft: Number(children ?? 0)
    });
    if (open.at(-1)!.childrenLeft > 0) continue;
    leaves.push({
      id: leaves.length,
      column,
      repetitions: open.map(element => element.repetition),
      physicalType: String(type),
      logicalType: String(logicalType),
      precision: Number(precision ?? 0)
    });
    while (open.at(-1)?.childrenLeft === 0) open.pop();
  }
  return leaves;
}

/** The pages of one leaf in one row group. */
export interface ColumnChunk {
  readonly start: number;
  readonly size: number;
  readonly codec: number;
  readonly rows: number;
  readonly values: number;
}

/** For each of these leaves, its chunks in the order of the row groups. */
export async function chunksOf(
  content: Content,
  leaves: readonly Leaf[]
): Promise<ColumnChunk[][]> {
  const chunks = new Map(leaves.map(({ id }): [number, ColumnChunk[]] => [id, []]));
  if (leaves.length === 0) return [];
  // Writers give 0 as the offset of a page that is not there.
  const rows = await execute(
    `SELECT column_id, least(nullif(dictionary_page_offset, 0), nullif(data_page_offset, 0)), total_compressed_size, row_group_num_rows, num_values, compression
     FROM parquet_metadata(${quotePath(content.path())}) WHERE column_id IN (${[...chunks.keys()].join(', ')}) ORDER BY row_group_id`
  );
  for (const row of rows) {
    const [id, start, size, rows, values] = row.map(Number);
    const codec = CODECS.indexOf(String(row[5]));
    if (codec >= 0 && start > 0 && size > 0 && start + size <= content.size)
      chunks.get(id)!.push({ start, size, codec, rows, values });
  }
  return [...chunks.values()];
}
