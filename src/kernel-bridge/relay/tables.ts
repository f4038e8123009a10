// Tables go to and from Python as scratch files. Columns are matched by position, so any name is
// safe.
import fs from 'node:fs';
import os from 'node:os';
import { LiquerError } from '../../base/errors';
import type { Finding } from '../../base/finding';
import { execute } from '../../dataframe/database';
import { DataFrame } from '../../dataframe/dataframe';
import { nestedValue } from '../../dataframe/nested-json';
import { expressionSql } from '../../dialects/duckdb/expressions';
import { quote } from '../../dialects/duckdb/quoting';
import { applyMarks, type Marks } from '../../formats/marks';
import { copyTo } from '../../formats/text/lines';
import { columnOf, WIDE_INTEGER, ZONED } from '../../plan/column';
import { at, cast } from '../../plan/expression';
import { meaning, meaningColumn } from '../../plan/meaning';
import { Content } from '../../runtime/content';
import { systemReason } from '../../runtime/files/errors';
import { scratchPath } from '../../runtime/files/scratch';
import { noteOutsideHeap } from '../../runtime/garbage';
import { enumOf } from '../../plan/enums';
import { withWholeCounts } from '../../dataframe/verbs/counts';

/** A table that Python wrote: Parquet, or, for pandas without pyarrow, JSON lines of these types. */
export interface SentTable {
  names: string[];
  jsonColumns?: ({ sql: string } & Marks)[];
  /** For each column, its categories in order if it is an ordered categorical, or else null. */
  orders: (string[] | null)[];
  warnings: string[];
  /** What each of the warnings is about, in the same order. */
  findings: Finding[];
}

/** What Python needs to know of a column, beyond its type in the file. */
interface ColumnNote {
  name: string;
  sql: string;
  zone?: string;
  perSecond?: number;
}

// The file is read once and deleted, so making it small would cost more than it saves.
const PARQUET =
  'FORMAT parquet, COMPRESSION uncompressed, DICTIONARY_SIZE_LIMIT 0, WRITE_BLOOM_FILTER false';
const MAX_JSON_ROW_BYTES = 1e8;

async function jsonToParquet(file: string, types: string[]): Promise<string> {
  const target = scratchPath();
  const columns = types.map((sql, index) => `c${index}: ${quote(sql)}`).join(', ');
  await execute(
    `COPY (FROM read_json(${quote(file)}, format = 'newline_delimited', maximum_object_size = ${MAX_JSON_ROW_BYTES}, columns = {${columns}})) TO ${quote(target)} (${PARQUET})`
  ).finally(() => fs.rmSync(file));
  return target;
}

export async function readTable(
  file: string,
  { names, jsonColumns, orders }: SentTable
): Promise<DataFrame> {
  const path = jsonColumns
    ? await jsonToParquet(
        file,
        jsonColumns.map(({ sql }) => sql)
      )
    : file;
  const content = Content.fromScratchFile(path, 'The table from Python');
  noteOutsideHeap(content.size);
  const frame = await DataFrame.read(content, { format: 'parquet' });
  const fields = frame.fields.map(({ column, value }, index) => {
    const order = orders[index];
    const sql = order && enumOf(order);
    return sql
      ? { column: columnOf(column.name, sql), value: cast(value, sql) }
      : { column: applyMarks(column, jsonColumns?.[index]), value };
  });
  return frame.project(fields).withNames(names);
}

/** The SQL for a column's values as Python should have them, and their type. */
async function columnForPython(
  frame: DataFrame,
  index: number
): Promise<[string, Omit<ColumnNote, 'name'>]> {
  const column = frame.columns[index];
  const { sql } = meaningColumn(column);
  const value = expressionSql(meaning(at(index), column));
  if (column.type === 'duration') return [`epoch_us(${value})`, { sql: 'BIGINT', perSecond: 1e6 }];
  const nested = column.type === 'json' && (await nestedValue(frame, index));
  if (nested) return [expressionSql(nested), { sql: 'JSON' }];
  if (sql === WIDE_INTEGER || /^U?HUGEINT$/.test(sql)) {
    // A sum is held in 38 digits, but is wanted as an ordinary integer.
    const [[isLong]] = await frame.run(
      select => `SELECT count(${value}) > count(TRY_CAST(${value} AS BIGINT)) FROM (${select})`
    );
    const type = isLong ? WIDE_INTEGER : 'BIGINT';
    return [`CAST(${value} AS ${type})`, { sql: type }];
  }
  const zone = sql === ZONED ? (column.zone ?? 'UTC') : undefined;
  return [value, { sql, zone, perSecond: column.perSecond }];
}

/** Python deletes the file when it has read it. */
export async function writeTable(
  given: DataFrame,
  format: 'parquet' | 'json'
): Promise<{ file: string; columns: ColumnNote[] }> {
  const frame = await withWholeCounts(given);
  const values: string[] = [];
  const columns: ColumnNote[] = [];
  for (const [index, { name }] of frame.columns.entries()) {
    const [value, note] = await columnForPython(frame, index);
    const isText = format === 'json' && /^DECIMAL\([\d,]+\)$/.test(note.sql);
    values.push(`${isText ? `CAST(${value} AS VARCHAR)` : value} AS p${index}`);
    columns.push({ name, ...note });
  }
  const file = scratchPath();
  try {
    await copyTo(file, frame, values.join(', '), format === 'json' ? 'FORMAT json' : PARQUET);
  } catch (error) {
    fs.rmSync(file, { force: true });
    if ((error as NodeJS.ErrnoException).syscall !== 'write') throw error;
    throw new LiquerError(
      `Cannot pass the table to Python through ${os.tmpdir()}: ${systemReason(error)}`
    );
  }
  return { file, columns };
}
