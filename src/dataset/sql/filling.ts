// Applies INSERTs to a table that CREATE TABLE made.
import { DatabaseError } from '../../dataframe/database-errors';
import type { DataFrame } from '../../dataframe/dataframe';
import { LiquerError } from '../../base/errors';
import { columnsOf, storeResult, withSql } from './execution';
import type { Statement } from './statement';

const TARGET = 'liquer_inserted';

/** One INSERT: the query that gives its rows, and its other clauses as SQL. */
export interface Insertion {
  readonly source: Statement;
  /** Such as `OR IGNORE`. */
  readonly onConflict?: string;
  /** A list in brackets, or `BY NAME`. */
  readonly columns?: string;
}

/**
 * The rows that a table holds after some insertions. DuckDB fills a table that only this connection
 * sees, so casts, defaults and constraints are its own. With no declaration, the first source gives the columns.
 */
export function filledTable(
  name: string,
  declared: string | undefined,
  insertions: readonly Insertion[]
): Promise<DataFrame> {
  return withSql(async session => {
    if (declared !== undefined) await session.execute(`CREATE TEMP TABLE ${TARGET} (${declared})`);
    for (const [index, { source, onConflict = '', columns = '' }] of insertions.entries()) {
      await source.executeIn(session, (supplied, query) =>
        index === 0 && declared === undefined
          ? `CREATE TEMP TABLE ${TARGET} AS ${supplied} ${query}`
          : `${supplied} INSERT ${onConflict} INTO temp.${TARGET} ${columns} ${query}`
      );
    }
    const columns = columnsOf(await session.execute(`DESCRIBE temp.${TARGET}`));
    return storeResult(columns, [], select => session.execute(select(`FROM temp.${TARGET}`)));
  }).catch(error => {
    // DuckDB names the temporary table, which the user knows by another name.
    if (!(error instanceof DatabaseError) || !error.message.includes(TARGET)) throw error;
    throw new LiquerError(
      error.message.replaceAll(TARGET, () => name),
      { cause: error }
    ).withFinding(error.finding);
  });
}
