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
