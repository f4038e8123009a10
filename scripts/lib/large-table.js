// One table in each format that is converted, large enough to be read on threads and to be kept.
const assert = require('node:assert');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const { gzipSync } = require('node:zlib');
const { zipSync } = require('fflate');
const { Database } = require('node-sqlite3-wasm');
const lq = require('../../lib');
const { collect } = require('../../lib/runtime/files/writing');

const FORMATS = ['csv', 'csv.gz', 'jsonl', 'xlsx', 'zip', 'sqlite'];
const ROWS = 90_000;

const digestOf = data => createHash('sha256').update(data).digest('hex');

/** Editions differ in every row. Those of one digit have the same size. */
function rowsOf(edition) {
  return Array.from({ length: ROWS }, (_, n) => ({
    n,
    edition,
    note: `é${digestOf(String(n))}${'x'.repeat(130)}`
  }));
}

function writeDatabase(file, rows) {
  const database = new Database(file);
  database.exec('CREATE TABLE t (n INTEGER, edition INTEGER, note TEXT); BEGIN');
  const insert = database.prepare('INSERT INTO t VALUES (?, ?, ?)');
  rows.forEach(row => insert.run(Object.values(row)));
  insert.finalize();
  database.exec('COMMIT');
  database.close();
}

/** Write EDITION.FORMAT for each format, and always EDITION.csv. */
async function writeEdition(edition, formats = FORMATS) {
  const rows = rowsOf(edition);
  const lines = rows.map(row => `${Object.values(row).join()}\n`);
  const csv = Buffer.from(`n,edition,note\n${lines.join('')}`);
  fs.writeFileSync(`${edition}.csv`, csv);
  const writers = {
    'csv.gz': file => fs.writeFileSync(file, gzipSync(csv, { level: 1 })),
    jsonl: file => fs.writeFileSync(file, rows.map(row => `${JSON.stringify(row)}\n`).join('')),
    xlsx: file => lq.createEngine().evaluateAndSave(`from "${edition}.csv"`, { file }),
    zip: file => fs.writeFileSync(file, zipSync({ 'rows.csv': csv }, { level: 0 })),
    sqlite: file => writeDatabase(file, rows)
  };
  for (const format of formats) await writers[format]?.(`${edition}.${format}`);
}

/** In a new engine, so that no cache of results answers. */
function open(file, options) {
  return lq.createEngine().evaluate(`from "${file}"`, options);
}

/** Every cell, in order. */
async function assertEdition(state, edition, when) {
  const written = await collect(state.get().write('csv'));
  assert(written.equals(fs.readFileSync(`${edition}.csv`)), `The table is wrong ${when}`);
}

const namesIn = folder => (fs.existsSync(folder) ? fs.readdirSync(folder) : []);
const kept = (ending = '') => namesIn('cache/tables').filter(name => name.endsWith(ending));

/** Write `filler` in a folder, so that its disk has this many bytes free. */
function leaveRoom(folder, bytes) {
  fs.rmSync(`${folder}/filler`, { force: true });
  const { bavail, bsize } = fs.statfsSync(folder);
  fs.writeFileSync(`${folder}/filler`, Buffer.alloc(Math.max(0, bavail * bsize - bytes)));
}

module.exports = { FORMATS, assertEdition, kept, leaveRoom, open, writeEdition };
