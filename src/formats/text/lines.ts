import fs from 'node:fs';
import { scratchPath } from '../../runtime/files';
import { expressionSql } from '../../dialects/duckdb/expressions';
import { quote } from '../../dialects/duckdb/quoting';
import type { DataFrame } from '../../dataframe/dataframe';
import type { Expression } from '../../plan/expression';

/** Have DuckDB write a file, then stream and delete it. A fault comes before the first byte. */
export async function* copyOut(
  frame: DataFrame,
  values: string,
  settings: string,
  before = ''
): AsyncGenerator<string | Uint8Array> {
  const file = scratchPath();
  try {
    await frame.run(
      select => `COPY (SELECT ${values} FROM (${select})) TO ${quote(file)} (${settings})`
    );
    yield before;
    yield* fs.createReadStream(file, { highWaterMark: 1 << 20 });
  } finally {
    await fs.promises.rm(file, { force: true });
  }
}

/** `before`, then a line for each row: the cells as they are, joined by `separator`. */
export function writeLines(
  frame: DataFrame,
  cells: readonly Expression[],
  separator: string,
  before: string
): AsyncGenerator<string | Uint8Array> {
  const values = cells.map(cell => expressionSql(cell)).join(', ');
  const settings = `FORMAT csv, HEADER false, QUOTE '', ESCAPE '', DELIMITER ${quote(separator)}`;
  return copyOut(frame, values, settings, before);
}
