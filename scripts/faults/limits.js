// Input just past each documented limit. Each must be refused quickly, with its reason.
const assert = require('node:assert');
const fs = require('node:fs');
const http = require('node:http');
const { once } = require('node:events');
const zlib = require('node:zlib');
const { strToU8, unzipSync, zipSync } = require('fflate');
const lq = require('../../lib');
const { Views } = require('../../lib/kernel-bridge/display/views');
const { startServer } = require('../lib/server');

const QUICK_SECONDS = 10;
const numbers = count => `sql-${lq.encodeToken(`select range as n, 1 as m from range(${count})`)}`;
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
function zipOf(deflated, size) {
  const zip = Buffer.from(zipSync({ 'xl/workbook.xml': deflated }, { level: 0 }));
  const entry = zip.lastIndexOf('PK\x01\x02');
  for (const at of [8, entry + 10]) zip.writeUInt16LE(8, at);
  for (const at of [22, entry + 24]) zip.writeUInt32LE(size, at);
  return zip;
}

async function sparseWorkbook(bytesOf) {
  const parts = unzipSync(await bytesOf(`${numbers(6000)}/a.xlsx`));
  const name = Object.keys(parts).find(part => /worksheets\/.*\.xml$/.test(part));
  const far = '<row r="1048576"><c r="MZZ1048576"><v>1</v></c></row></sheetData>';
  parts[name] = strToU8(Buffer.from(parts[name]).toString().replace('</sheetData>', far));
  return zipSync(parts);
}

async function refused(what, reason, work) {
  const start = performance.now();
  await assert.rejects(work, { message: reason }, what);
  const seconds = (performance.now() - start) / 1000;
  console.log(`✓ ${what}: ${seconds.toFixed(1)} s`);
  assert(seconds < QUICK_SECONDS, 'That is too slow');
}

async function ofQueries(engine) {
  const bytesOf = async query => (await (await engine.evaluate(query)).serialize()).bytes();
  engine.firstCommand((n, context) => context.evaluate(`deeper-${n}1`), { name: 'deeper' });
  const files = {
    'bomb.csv.gz': Buffer.concat(Array(63).fill(zlib.gzipSync(zeros))).subarray(0, 1.2e6),
    'large.csv.gz': Buffer.concat(Array(63).fill(zlib.gzipSync(zeros))),
    'large.arrow': arrowClaiming(4e9),
    'honest.xlsx': zipOf(bomb(), 4.03e9),
    'lying.xlsx': zipOf(bomb(), 1000),
    'sparse.xlsx': await sparseWorkbook(bytesOf),
    'wide.csv': `${'a,'.repeat(10_000)}a\n`,
    'record.csv': `a,b\n1,"${'x'.repeat((32 << 20) + 1)}"\n`,
    'row.json': `["${'x'.repeat(135e6)}"]`,
    'wide.json': `[[${'0,'.repeat(50_000)}0]]`,
    'columns.json': '{"a":[0',
    'cell.csv': `a\n${'x'.repeat(32_768)}\n`
  };
  for (const [name, data] of Object.entries(files)) fs.writeFileSync(name, data);
  for (let part = 0; part < 10; part++)
    fs.appendFileSync('columns.json', `,"${'x'.repeat(997)}"`.repeat(5e4));
  fs.appendFileSync('columns.json', ']}');
  fs.mkdirSync('many');
  for (let index = 0; index <= 100_000; index++)
    fs.linkSync(index < 5e4 ? 'wide.csv' : 'cell.csv', `many/${index}.csv`);
  const web = http.createServer((_, reply) => {
    reply.writeHead(200, { 'content-length': 5e9 + 1 }).write('a');
  });
  await once(web.listen(0, '127.0.0.1'), 'listening');
  const url = lq.encodeToken(`http://127.0.0.1:${web.address().port}/a.csv`);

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
    ['a download', /limit of 5000000000 bytes/, `df_from-${url}`],
    ['xlsx rows', /1,?048,?575/, `${numbers(1_048_576)}/a.xlsx`],
    ['an xlsx cell', /32,?767/, 'df_from-cell.csv/a.xlsx'],
    ['query length', /100,?000/, `let-a-${'x'.repeat(99_995)}`],
    ['steps', /1000 steps/, Array(1001).fill('state').join('/')],
    ['links', /32 deep/, `${'let-a-~X~'.repeat(33)}state${'~E'.repeat(33)}`],
    ['sub-queries', /64 deep/, 'deeper-1'],
    ['pivot columns', /1000 columns/, `${numbers(1001)}/pivot-n-m-sum`],
    ['bars', /5,000 values/, `${numbers(5001)}/plotly_chart-bar-n-m`],
    ['series', /100 series/, `${numbers(101)}/plotly_chart-box-n-m`],
    ['heatmap cells', /200 cells/, `${numbers(201)}/derive-t-upper(n)/plotly_chart-heatmap-t-m`],
    ['a run number', /999999/, 'iov-1000000']
  ])
    await refused(what, reason, () => bytesOf(query));
  web.close().closeAllConnections();

  const views = new Views();
  const view = views.add((await engine.evaluate(numbers(1_000_001))).get());
  const range = { view, row: 0, rows: 1_000_001, column: 0, columns: 1 };
  await refused('cells copied', /a million cells/, () => views.copy(range, false));
}

async function ofTheService() {
  fs.writeFileSync(
    'slow.js',
    "require('jupyterlab-liquer').firstCommand(function slow(n) { return new Promise(() => n) })"
  );
  const server = await startServer(process.cwd(), '--commands', 'slow.js');
  const ask = async (route, body, type = 'application/json') => {
    const headers = { authorization: `Bearer ${server.token}`, 'content-type': type };
    const reply = await fetch(server.url + route, { method: body ? 'POST' : 'GET', headers, body });
    const text = await reply.text();
    if (!reply.ok) throw new Error(`${reply.status} ${text}`);
  };
  await refused('a JSON body', /^413/, () => ask('/q/state', `{"a":"${'x'.repeat(1e6 - 7)}"}`));
  await refused('an upload', /^413/, () =>
    ask('/api/store/data/a', Buffer.alloc(100e6 + 1), 'a/b')
  );
  await refused('a path', /^414/, () => ask(`/q/let-a-${'x'.repeat(8187)}`));
  for (let job = 0; job < 50; job++) await ask(`/submit/slow-${job}`);
  await refused('background jobs', /^429/, () => ask('/submit/slow-50'));
  await server.stop();
}

module.exports = async () => {
  await ofQueries(lq.createEngine({ cwd: process.cwd() }));
  await ofTheService();
};
