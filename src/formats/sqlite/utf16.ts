// Our build of SQLite has no UTF-16 (SQLITE_OMIT_UTF16): it takes the bytes of every text for UTF-8,
// even those of the schema. So the thread first rewrites such a database as one in UTF-8.
import fs from 'node:fs';
import { Database } from 'node-sqlite3-wasm';
import { quote, quoteName } from '../../dialects/duckdb/quoting';

/** The first two bytes of a schema row's type, such as "table", are a letter and a zero. */
const ENCODINGS: readonly [RegExp, string][] = [
  [/^..00/, 'utf-16le'],
  [/^00/, 'utf-16be']
];
/** The last byte of the header's "database text encoding", and its value for UTF-8. */
const [TEXT_ENCODING_BYTE, UTF8] = [59, 1];

/** Undefined for UTF-8. The file's header does not tell, since the latest may be in the log. */
export function wideEncodingOf(database: Database): string | undefined {
  // This has SQLite pass over the rows of the schema that it cannot parse.
  database.exec('PRAGMA writable_schema = ON');
  const type = database.get('SELECT hex(type) AS hex FROM sqlite_schema')?.hex;
  database.exec('PRAGMA writable_schema = RESET');
  return ENCODINGS.find(([pattern]) => pattern.test(String(type)))?.[1];
}

/** The text that a column's constant default gives: a string, a word or a number. */
function defaultText(sql: unknown): string {
  const [, mark, text] = /^(['"]?)(.*)\1$/s.exec(String(sql ?? ''))!;
  return mark ? text.replaceAll(mark + mark, mark) : text;
}

const decoded = (value: string): string => `CAST(to_utf8(CAST(${value} AS BLOB)) AS TEXT)`;

function open(file: string, encoding: string): Database {
  const decoder = new TextDecoder(encoding, { ignoreBOM: true });
  const database = new Database(file);
  database.function('to_utf8', bytes => bytes && Buffer.from(decoder.decode(bytes as Uint8Array)));
  database.exec(`PRAGMA locking_mode = EXCLUSIVE; PRAGMA temp_store = MEMORY;
    PRAGMA foreign_keys = OFF; PRAGMA ignore_check_constraints = ON`);
  return database;
}

/** Makes a file's schema and header say UTF-8, so that its tables can be read as they are stored. */
function decodeSchema(file: string, encoding: string): void {
  const database = open(file, encoding);
  const texts = ['type', 'name', 'tbl_name', 'sql'].map(name => `${name} = ${decoded(name)}`);
  database.exec(`PRAGMA writable_schema = ON; UPDATE sqlite_schema SET ${texts.join(', ')};
    DELETE FROM sqlite_schema WHERE type = 'trigger' OR type = 'index' AND sql IS NOT NULL`);
  // This also moves the write-ahead log into the file.
  database.close();
  const descriptor = fs.openSync(file, 'r+');
  fs.writeSync(descriptor, Uint8Array.of(UTF8), 0, 1, TEXT_ENCODING_BYTE);
  fs.closeSync(descriptor);
}

/** Writes the tables and views to a new file beside `file`, and returns its path. */
export function rewrittenAsUtf8(file: string, encoding: string): string {
  const [copy, target] = [`${file}.utf16`, `${file}.utf8`];
  for (const ending of ['', '-wal'].filter(ending => fs.existsSync(file + ending))) {
    fs.copyFileSync(file + ending, copy + ending);
    fs.chmodSync(copy + ending, 0o600);
  }
  decodeSchema(copy, encoding);
  const source = open(copy, encoding);
  source.run('ATTACH ? AS target', target);
  source.exec('PRAGMA target.journal_mode = OFF; PRAGMA target.synchronous = OFF; BEGIN');
  const tables = source.all(
    `SELECT s.name, s.sql, l.wr FROM sqlite_schema AS s JOIN pragma_table_list AS l USING (name)
     WHERE l.schema = 'main' AND s.type = 'table' AND l.type IN ('table', 'shadow') AND s.name NOT LIKE 'sqlite\\_%' ESCAPE '\\'
     ORDER BY s.rowid`
  );
  for (const { name, sql, wr: isWithoutRowid } of tables) {
    // SQLite stores every such statement with exactly this start.
    const create = source.prepare(String(sql).replace(/^CREATE TABLE /i, '$&target.'));
    create.run();
    create.finalize();
    const columns = source.all(
      "SELECT name, dflt_value FROM pragma_table_xinfo(?, 'main') WHERE hidden = 0",
      name as string
    );
    const names = columns.map(column => quoteName(String(column.name)));
    const values = names.map((column, index) => {
      // A row that is older than its column gets the default from the schema, which is UTF-8 by now.
      const fallback = quote(defaultText(columns[index].dflt_value));
      return `CASE WHEN typeof(${column}) = 'text' AND CAST(${column} AS BLOB) <> CAST(${fallback} AS BLOB) THEN ${decoded(column)} ELSE ${column} END`;
    });
    const table = quoteName(String(name));
    const rowid = isWithoutRowid ? [] : ['_rowid_'];
    source.exec(
      `INSERT INTO target.${table} (${[...rowid, ...names]}) SELECT ${[...rowid, ...values]} FROM main.${table} NOT INDEXED`
    );
  }
  // Views and virtual tables have no pages of their own.
  source.exec(`PRAGMA writable_schema = ON;
    INSERT INTO target.sqlite_schema SELECT * FROM main.sqlite_schema WHERE rootpage = 0; COMMIT`);
  source.close();
  fs.rmSync(copy);
  return target;
}
