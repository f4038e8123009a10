import fs from 'node:fs';
import { LiquerError } from '../../base/errors';
import { madeAsFile } from '../../runtime/files/writing';
import { expressionSql } from '../../dialects/duckdb/expressions';
import { quote } from '../../dialects/duckdb/quoting';
import { DatabaseError } from '../../dataframe/database-errors';
import type { DataFrame } from '../../dataframe/dataframe';
import type { Expression } from '../../plan/expression';

/** Have DuckDB write a file. Gives the number of rows. */
export async function copyTo(
  file: string,
  frame: DataFrame,
  values: string,
  settings: string
): Promise<number> {
  try {
    const [[rows]] = await frame.run(
      select =>
        `COPY (SELECT ${values} FROM (${select})) TO ${quote(file)} (${settings}, USE_TMP_FILE false)`
    );
    return Number(rows);
  } catch (error) {
    // Mimic Node's write errors, so that the caller can report the destination, not this scratch
    // file.
    const reason = error instanceof DatabaseError && error.writeFailure(file);
    throw reason
      ? Object.assign(new LiquerError(`${reason}, write '${file}'`), { syscall: 'write' })
      : error;
  }
}

/** `before`, then a line for each row: the cells as they are, joined by `separator`. */
export function writeLines(
  frame: DataFrame,
  cells: readonly Expression[],
  separator: string,
  before = ''
): AsyncGenerator<Uint8Array> {
  const values = cells.map(cell => expressionSql(cell)).join(', ');
  const settings = `FORMAT csv, HEADER false, QUOTE '', ESCAPE '', DELIMITER ${quote(separator)}`;
  const around = before && `, PREFIX ${quote(before)}, SUFFIX ${quote('\n')}`;
  return madeAsFile(async file => {
    // With no rows, the suffix would add an empty line.
    if ((await copyTo(file, frame, values, settings + around)) === 0)
      await fs.promises.writeFile(file, before);
  });
}
