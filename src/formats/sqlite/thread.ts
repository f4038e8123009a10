// Runs SQLite where it can be stopped at any moment, since a view may take for ever.
import fs from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';
import { Database } from 'node-sqlite3-wasm';
import type { Export, Exported, Opening, Relation, Reply } from './job';

const WRITTEN_CHARACTERS = 1 << 20;

const send = (reply: Reply): void => parentPort!.postMessage(reply);
const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;

// It is never closed, since that would try to move the log into the file. The thread's end frees it.
const database = new Database((workerData as Opening).file, { readOnly: true });
// Only with an exclusive lock, on our own link, does SQLite read a log without shared memory.
database.exec(
  'PRAGMA locking_mode = EXCLUSIVE; PRAGMA query_only = ON; PRAGMA temp_store = MEMORY'
);

function relations(): Relation[] {
  return database
    .all(
      `SELECT name, type FROM sqlite_schema
       WHERE type IN ('table', 'view') AND name NOT LIKE 'sqlite\\_%' ESCAPE '\\'
       AND name NOT IN (SELECT name FROM pragma_table_list WHERE type = 'shadow') ORDER BY rowid`
    )
    .map(({ name, type }) => ({ name: String(name), isView: type === 'view' }));
}

function exportRows({ name, isView, output, mostBytes }: Export): Exported {
  const columns = database
    .all('SELECT name, type FROM pragma_table_xinfo(?) WHERE hidden <> 1', name)
    .map((column, index) => ({
      name: String(column.name),
      key: `c${index}`,
      isReal: /^(?!.*INT).*(REAL|FLOA|DOUB)/i.test(String(column.type)),
      hasNumber: false,
      hasText: false,
      hasBytes: false,
      hasStrayBytes: false
    }));
  // SQLite quotes the texts, because the binding would cut one at a zero byte.
  const values = columns.map(({ name, key }) => {
    const value = `t.${quoted(name)}`;
    return `iif(typeof(${value}) = 'text', json_quote(${value} || ''), ${value}) AS ${key}`;
  });
  // An index that holds all the columns would give the rows in its own order.
  const select = `SELECT ${values.join(', ')} FROM ${quoted(name)} AS t ${isView ? '' : 'NOT INDEXED'}`;
  const descriptor = fs.openSync(output, 'w');
  let [text, rows, written] = ['', 0, 0];
  const flush = (): void => {
    if ((written += text.length) > mostBytes)
      throw new Error(`"${name}" gives more than ${mostBytes / 1e6} MB`);
    fs.writeFileSync(descriptor, text);
    text = '';
    send({ rows });
  };
  for (const row of database.prepare(select).iterate()) {
    let mark = '[';
    for (const column of columns) {
      const value = row[column.key] as string | number | bigint | Uint8Array | null;
      text += mark;
      mark = ',';
      if (value === null) text += 'null';
      else if (typeof value === 'string') {
        column.hasText = true;
        column.hasStrayBytes ||= value.includes('\ufffd');
        text += value;
      } else if (typeof value === 'object') {
        column.hasBytes = true;
        text += `"${Buffer.from(value).toString('hex')}"`;
      } else {
        column.hasNumber = true;
        text += spelt(value);
      }
    }
    text += ']\n';
    rows++;
    if (text.length > WRITTEN_CHARACTERS) flush();
  }
  flush();
  fs.closeSync(descriptor);
  return {
    columns: columns.map(({ name, isReal, hasNumber, hasText, hasBytes, hasStrayBytes }) => ({
      name,
      isFloat: isReal && hasNumber && !hasText && !hasBytes,
      hasBytes,
      hasStrayBytes
    }))
  };
}

/** Large integers come as bigints, so a large number is a float, and must look like one. */
function spelt(value: number | bigint): string {
  return typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER
    ? value.toExponential()
    : String(value);
}

send({ answer: relations() });
parentPort!.once('message', (job: Export) => send({ answer: exportRows(job) }));
