// Files just past each limit of the readers. Each must be refused quickly, with its reason.
const assert = require('node:assert');
const fs = require('node:fs');
const zlib = require('node:zlib');
const { strToU8, unzipSync, zipSync } = require('fflate');
const { Database } = require('node-sqlite3-wasm');
const { bytesOf, numbers, refused } = require('./refused');

/** With their numbers of rows. */
const JUST_WITHIN = {
  'four.csv.gz': 1,
  'deep.jsonl': 1,
  'long.csv': 3002,
  'long.jsonl': 2,
  'widest.csv': 1
};
const zeros = Buffer.alloc(64e6, '0');

/** An Arrow stream whose last buffer claims to unpack to this size. */
function arrowClaiming(size) {
  const bytes = fs.readFileSync(require.resolve('../../src/formats/__tests__/arrow/zstd-1.arrow'));
  bytes.writeBigInt64LE(BigInt(size), bytes.lastIndexOf('28b52ffd', undefined, 'hex') - 8);
  return bytes;
}

/** Deflated data that unpacks to 4 GB. */
function bomb() {
  const piece = zlib.deflateRawSync(zeros, { finishFlush: zlib.constants.Z_FULL_FLUSH });
  return Buffer.concat([...Array(63).fill(piece), zlib.deflateRawSync('')]);
}

/** A zip file whose one part is `deflated`, and claims to hold `size` bytes. */
function zipOf(deflated, size, name = 'xl/workbook.xml') {
  const zip = Buffer.from(zipSync({ [name]: deflated }, { level: 0 }));
  const entry = zip.lastIndexOf('PK\x01\x02');
  for (const at of [8, entry + 10]) zip.writeUInt16LE(8, at);
  for (const at of [22, entry + 24]) zip.writeUInt32LE(size, at);
  return zip;
}

async function sparseWorkbook() {
  const parts = unzipSync(await bytesOf(`${numbers(6000)}/a.xlsx`));
  const name = Object.keys(parts).find(part => /worksheets\/.*\.xml$/.test(part));
  const far = '<row r="1048576"><c r="MZZ1048576"><v>1</v></c></row></sheetData>';
  parts[name] = strToU8(Buffer.from(parts[name]).toString().replace('</sheetData>', far));
  return zipSync(parts);
}

/** Zstandard blocks of one repeated byte, 136 MB in all, in a frame that asks for a window of 256 MB. */
function wideWindow() {
  return Buffer.from(`28b52ffd0090${'02001030'.repeat(1040)}03001030`, 'hex');
}

async function wideWorkbook() {
  const parts = unzipSync(await bytesOf(`${numbers(1)}/a.xlsx`));
  const name = Object.keys(parts).find(part => /worksheets\/.*\.xml$/.test(part));
  const row = `<row>${'<c><v>1</v></c>'.repeat(10_001)}</row>`;
  const xml = Buffer.from(parts[name]).toString();
  parts[name] = strToU8(
    xml.replace(/<sheetData>.*<\/sheetData>/s, `<sheetData>${row}${row}</sheetData>`)
  );
  return zipSync(parts);
}

function writeViews() {
  const database = new Database('views.db');
  database.exec(`
    CREATE VIEW endless AS WITH RECURSIVE n AS (SELECT 1 UNION ALL SELECT 1 FROM n)
      SELECT hex(zeroblob(50000)) AS a FROM n;
    CREATE VIEW long AS SELECT hex(zeroblob(65000000)) AS a`);
  database.close();
}

const layered = layers =>
  Array(layers)
    .fill()
    .reduce(bytes => zlib.gzipSync(bytes), 'a\n1\n');
const nested = levels => `{"a":${'['.repeat(levels)}${']'.repeat(levels)}}\n`;
const keyed = (count, valueOf) =>
  `{${Array.from({ length: count }, (_, key) => `"k${key}":${valueOf(key)}`)}}\n`;

async function writeFiles() {
  const files = {
    'bomb.csv.gz': Buffer.concat(Array(63).fill(zlib.gzipSync(zeros))).subarray(0, 1.2e6),
    'large.csv.gz': Buffer.concat(Array(63).fill(zlib.gzipSync(zeros))),
    'large.arrow': arrowClaiming(4e9),
    'honest.xlsx': zipOf(bomb(), 4.03e9),
    'lying.xlsx': zipOf(bomb(), 1000),
    'sparse.xlsx': await sparseWorkbook(),
    'wide.csv': `${'a,'.repeat(10_000)}a\n`,
    'record.csv': `a,b\n1,"${'x'.repeat((32 << 20) + 1)}"\n`,
    'row.json': `["${'x'.repeat(135e6)}"]`,
    'wide.json': `[[${'0,'.repeat(50_000)}0]]`,
    'columns.json': '{"a":[0',
    'honest.zip': zipOf(bomb(), 4.03e9, 'a.csv'),
    'lying.zip': zipOf(bomb(), 1000, 'a.csv'),
    'four.csv.gz': layered(4),
    'five.csv.gz': layered(5),
    'window.csv.zst': wideWindow(),
    'wide.xlsx': await wideWorkbook(),
    'row.jsonl': `{"a":1}\n{"a":"${'x'.repeat(135e6)}"}\n`,
    'wide.jsonl': keyed(50_001, () => 1),
    'long.csv': `a,b\n${'1,y\n'.repeat(3000)}2,"${'x'.repeat(32e6)}"\n3,z\n`,
    'long.jsonl': `{"a":1}\n{"a":"${'x'.repeat(127e6)}"}\n`,
    'widest.csv': `${Array.from({ length: 10_000 }, (_, n) => `c${n}`)}\n${'1,'.repeat(9_999)}1\n`,
    'deep.jsonl': nested(9_999),
    'deeper.jsonl': nested(10_001),
    'cells.json': keyed(14_200, key => `{"${key}":1}`)
  };
  for (const [name, data] of Object.entries(files)) fs.writeFileSync(name, data);
  for (let part = 0; part < 10; part++)
    fs.appendFileSync('columns.json', `,"${'x'.repeat(997)}"`.repeat(5e4));
  fs.appendFileSync('columns.json', ']}');
  fs.mkdirSync('many');
  for (let index = 0; index <= 100_000; index++)
    fs.linkSync(index < 5e4 ? 'wide.csv' : 'deep.jsonl', `many/${index}.csv`);
  writeViews();
}

module.exports = async () => {
  await writeFiles();
  for (const [what, reason, query] of [
    ['gzip of 1.2 GB', /more than 256 MB/, 'df_from-bomb.csv.gz'],
    ['gzip of 4 GB', /more than 7\d\d/, 'df_from-large.csv.gz'],
    ['Arrow that claims 4 GB', /more than 256 MB/, 'df_from-large.arrow'],
    ['xlsx of 4 GB', /unpacks to more than/, 'df_from-honest.xlsx'],
    ['xlsx of 4 GB that claims less', /more than 100 MB/, 'df_from-lying.xlsx'],
    ['xlsx with a far cell', /50 million cells/, 'df_from-sparse.xlsx'],
    ['columns', /the limit is 10000/, 'df_from-wide.csv'],
    ['a record', /longer than 32 MB/, 'df_from-record.csv'],
    ['a JSON row', /128 MB/, 'df_from-row.json'],
    ['JSON columns', /50,000 columns/, 'df_from-wide.json'],
    ['JSON by columns', /500 MB/, 'df_from-columns.json'],
    ['files in a folder', /100,?000/, 'df_from-many'],
    ['a member of 4 GB', /more than 7\d\d/, 'from honest.zip'],
    ['a member of 4 GB that claims less', /Cannot unpack lying.zip/, 'from lying.zip'],
    ['layers', /more than 4 times/, 'from five.csv.gz'],
    ['a window', /more than 128 MB/, 'from window.csv.zst'],
    ['an SQLite view', /more than 256 MB/, 'from views.db table=endless'],
    ['an SQLite row', /128 MB/, 'from views.db table=long'],
    ["a sheet's columns", /10,?000/, 'from wide.xlsx'],
    ['a JSON line', /line 2: .*128 MB/, 'from row.jsonl'],
    ['the columns of JSON lines', /50,000 columns/, 'from wide.jsonl'],
    ['nesting', /10,000 levels/, 'from deeper.jsonl'],
    ['the cells of JSON by columns', /200 million cells/, 'from cells.json']
  ])
    await refused(what, reason, () => bytesOf(query));
  for (const [file, rows] of Object.entries(JUST_WITHIN)) {
    assert.equal(String(await bytesOf(`from ${file} | count`)), `count\n${rows}\n`, file);
    console.log(`✓ ${file}, just within its limit, is read`);
  }
};
