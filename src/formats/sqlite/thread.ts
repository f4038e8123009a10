// Runs SQLite where it can be stopped at any moment, since a view may take for ever.
import fs from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';
import { Database } from 'node-sqlite3-wasm';
import type { ExportRequest, ExportResult, WorkerData, Relation, Reply } from './messages';
import { rewrittenAsUtf8, wideEncodingOf } from './utf16';

const FLUSH_LENGTH = 1 << 20;
/** SQLite limits a function's arguments, so a wide row takes several calls of `json_array`. */
const MAX_ARGUMENTS = 100;

const send = (reply: Reply): void => parentPort!.postMessage(reply);
const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/**
 * It is never closed, since that would try to checkpoint the write-ahead log into the user's file.
 * It is freed when the thread ends.
 */
function open(file: string): Database {
  const opened = new Database(file, { readOnly: true });
  // SQLite reads a write-ahead log without shared memory only under an exclusive lock. That lock is
  // on our link, not on the user's file.
  opened.exec(
    'PRAGMA locking_mode = EXCLUSIVE; PRAGMA query_only = ON; PRAGMA temp_store = MEMORY'
  );
  return opened;
}

const { file } = workerData as WorkerData;
const original = open(file);
const encoding = wideEncodingOf(original);
const database = encoding ? open(rewrittenAsUtf8(file, encoding)) : original;

// `pragma_database_list` would show a served query the path of our temporary folder. In a schema
// that is not trusted, views cannot use it, nor the harmless pragmas that other files' views may.
const pathUsers = database.all(
  "SELECT name, type FROM sqlite_schema WHERE instr(lower(sql), 'pragma_database_list')"
);
if (pathUsers.length > 0) database.exec('PRAGMA trusted_schema = OFF');
// That does not hold for a full-text table that takes its content from the pragma.
const table = pathUsers.find(({ type }) => type !== 'view');
if (table)
  throw new Error(`"${String(table.name)}" uses pragma_database_list, which is not allowed`);

/** The tables and views, without the internal tables of SQLite, full-text search and R-trees. */
function relations(): Relation[] {
  return database
    .all(
      `SELECT name, type FROM sqlite_schema
       WHERE type IN ('table', 'view') AND name NOT LIKE 'sqlite\\_%' ESCAPE '\\'
       AND name NOT IN (SELECT name FROM pragma_table_list WHERE type = 'shadow')
       AND name NOT IN (
         SELECT name || suffix FROM sqlite_schema, (SELECT '_node' AS suffix UNION VALUES ('_parent'), ('_rowid'))
         WHERE sql LIKE 'CREATE VIRTUAL TABLE %USING rtree%'
       ) ORDER BY rowid`
    )
    .map(({ name, type }) => ({ name: String(name), isView: type === 'view' }));
}

/**
 * SQL for a row as a JSON array. SQLite writes it, since fetching each value through the binding is
 * far slower. Its floats read back exactly.
 */
function rowSql(names: readonly string[]): string {
  // `|| ''` drops the JSON subtype that a view's text may have, so that it is quoted as a string.
  const values = names
    .map(name => `t.${quoted(name)}`)
    .map(
      value =>
        `CASE typeof(${value}) WHEN 'blob' THEN lower(hex(${value})) WHEN 'text' THEN ${value} || '' ELSE ${value} END`
    );
  const lists = [];
  for (let at = 0; at < values.length; at += MAX_ARGUMENTS)
    lists.push(`json_array(${values.slice(at, at + MAX_ARGUMENTS).join(', ')})`);
  // Join the arrays. No value starts with "[" or ends with "]", so only their own brackets are
  // trimmed.
  return lists.reduce((row, list) => `rtrim(${row}, ']') || ',' || ltrim(${list}, '[')`);
}

function exportRows({ name, isView, output, maxBytes }: ExportRequest): ExportResult {
  const columns = database
    .all('SELECT name, type FROM pragma_table_xinfo(?) WHERE hidden <> 1', name)
    .map(({ name, type }) => ({
      name: String(name),
      isReal: /^(?!.*INT).*(REAL|FLOA|DOUB)/i.test(String(type))
    }));
  const row = rowSql(columns.map(column => column.name));
  // An index that holds all the columns would give the rows in its own order.
  const select = `SELECT ${row} AS line FROM ${quoted(name)} AS t ${isView ? '' : 'NOT INDEXED'}`;
  const descriptor = fs.openSync(output, 'w');
  let [text, rows, written, hasReplacementCharacters] = ['', 0, 0, false];
  const flush = (): void => {
    if ((written += text.length) > maxBytes)
      throw new Error(`"${name}" gives more than ${maxBytes / 1e6} MB`);
    hasReplacementCharacters ||= text.includes('\ufffd');
    fs.writeFileSync(descriptor, text);
    text = '';
    send({ rows });
  };
  for (const { line } of database.prepare(select).iterate()) {
    text += `${line as string}\n`;
    rows++;
    if (text.length > FLUSH_LENGTH) flush();
  }
  flush();
  fs.closeSync(descriptor);
  return { columns, hasReplacementCharacters };
}

send({ answer: relations() });
parentPort!.once('message', (job: ExportRequest) => send({ answer: exportRows(job) }));
