// DuckDB reads Parquet files in place, so this file only describes one. amend.ts then corrects its
// columns from the footer (metadata.ts): marks.ts restores zones and durations, pandas.ts periods
// and indexes, and categories.ts the order of categories. wide-decimals.ts refuses what DuckDB would
// misread, and nanoseconds.ts notices what it would cut.
import type { Content } from '../../runtime/content';
import { SILENT } from '../../runtime/log';
import { statOf } from '../../runtime/files/paths';
import { versionOfStat } from '../../runtime/files/versions';
import { LiquerError, messageOf } from '../../base/errors';
import { columnOf, uniqueNames } from '../../plan/column';
import { quotePath } from '../../dialects/duckdb/quoting';
import { execute } from '../../dataframe/database';
import { DatabaseError } from '../../dataframe/database-errors';
import { DataFrame } from '../../dataframe/dataframe';
import { call, cast, choose, literal } from '../../plan/expression';
import { plainTypeOf } from '../../plan/plain-types';
import { withCorrections } from './amend';

/** Only the schema is read now. Each query then reads the columns and row groups it needs. */
export async function readParquet(content: Content, log = SILENT): Promise<DataFrame> {
  const version = versionOfStat(statOf(content.path()));
  let schema;
  try {
    schema = await execute(
      `DESCRIBE FROM read_parquet(${quotePath(content.path())}, hive_partitioning = false)`
    );
  } catch (error) {
    if (!(error instanceof DatabaseError)) throw error;
    throw new LiquerError(
      `${content.name} is not a whole Parquet file: ${messageOf(error)}`
    ).withFinding({ code: 'damaged-file', file: content.name });
  }
  const names = uniqueNames(schema.map(([name]) => name as string));
  const columns = schema.map(([, sql], index) => columnOf(names[index], sql as string));
  const frame = new DataFrame(
    { kind: 'parquet', content, version, width: columns.length },
    columns
  );
  const typed = frame.project(
    frame.fields.map(({ column, value }) => {
      // NaN becomes missing. `= NaN` would not do: the file's statistics leave NaN out, so DuckDB
      // would take that test to be always false.
      if (column.type === 'float')
        return { column, value: choose(call('isnan', value), literal(null, column.sql), value) };
      const plain = plainTypeOf(column.sql, 'parquet');
      return plain
        ? { column: columnOf(column.name, plain), value: cast(value, plain) }
        : { column, value };
    })
  );
  return withCorrections(typed, content, log);
}
