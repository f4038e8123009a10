import { gzipSync } from 'node:zlib';
import { workspace } from '../../__tests__/workspace';

const ROWS = 150_000;
const lines = Array.from({ length: ROWS }, (_, row) => `${row},Zürich ${row},\n`);
const TEXT = `n,town,note\n${lines.join('')}`;
const FIRST = Array.from({ length: 10 }, (_, row) => [`${row}`, `Zürich ${row}`, null]);

async function reportsOf(name, bytes) {
  const { engine } = workspace({ [name]: bytes });
  const reports = [];
  const outcome = await engine
    .evaluate(`from ${name}`, { onProgress: report => reports.push(report) })
    .catch(error => error);
  return { outcome, reports: reports.filter(report => report.firstRows || report.message) };
}

test.each([
  ['a.csv', () => TEXT, 'Read'],
  ['a.csv.gz', () => gzipSync(TEXT), 'Unpacked'],
  ['utf16.csv', () => Buffer.from(`\ufeff${TEXT}`, 'utf16le'), 'Decoded'],
  ['utf16.csv.gz', () => gzipSync(Buffer.from(`\ufeff${TEXT}`, 'utf16le')), 'Unpacked'],
  ['latin.csv', () => Buffer.from(TEXT, 'latin1'), 'Decoded']
])('%s gives its first rows before any pass over it', async (name, bytes, verb) => {
  const { outcome, reports } = await reportsOf(name, bytes());
  expect(reports[0].message).toMatch(/^Read 0.0 of/);
  expect(reports[1]).toEqual({
    firstRows: { file: name, columns: ['n', 'town', 'note'], columnCount: 3, rows: FIRST }
  });
  expect(reports[2].message).toMatch(new RegExp(`^${verb} [\\d.]+ of [\\d.]+ MB$`));
  expect(reports.at(-1).message).toMatch(/^Read ([\d.]+) of \1 MB$/);
  expect(await outcome.get().count()).toBe(ROWS);
  expect(new Set(outcome.warnings).size).toBe(outcome.warnings.length);
});

const records = Array.from({ length: 60_000 }, (_, n) => ({ n, town: `"Oslo", [${n}`, tags: [n] }));
const wrapped = () => JSON.stringify({ page: 1, results: records });

test.each([
  ['a.json', () => JSON.stringify(records)],
  ['a.jsonl', () => records.map(record => JSON.stringify(record)).join('\n')],
  ['object.json', wrapped],
  ['object.json.gz', () => gzipSync(wrapped())]
])('%s gives its first rows before any pass over it', async (name, bytes) => {
  const { outcome, reports } = await reportsOf(name, bytes());
  expect(reports[1].firstRows).toMatchObject({
    columns: ['n', 'town', 'tags'],
    rows: records.slice(0, 10).map(({ n, town }) => [`${n}`, town, '…'])
  });
  expect(await outcome.get().count()).toBe(records.length);
});

test('an object that is cut short gives its first rows before its fault is found', async () => {
  const { outcome, reports } = await reportsOf('a.json', wrapped().slice(0, -50));
  expect(reports[1].firstRows.columns).toEqual(['n', 'town', 'tags']);
  expect(outcome.message).toMatch(/a\.json/);
});

test('a small file gives none, and a wide one is cut', async () => {
  const small = await reportsOf('a.csv', 'n\n1\n');
  expect(small.reports.filter(report => report.firstRows)).toEqual([]);
  const row = `${Array(40).fill('x'.repeat(300)).join()}\n`;
  const { reports } = await reportsOf('a.csv', row.repeat(100));
  const { columns, columnCount, rows } = reports[1].firstRows;
  expect([columns.length, columnCount, rows[0].length]).toEqual([30, 40, 30]);
  expect(rows[0][0]).toBe(`${'x'.repeat(200)}…`);
});

test('a fault is reported by the whole read', async () => {
  const packed = gzipSync(TEXT);
  const { outcome } = await reportsOf('a.csv.gz', packed.subarray(0, packed.length - 100));
  expect(outcome.message).toMatch(/Cannot unpack a.csv.gz/);
});

test('a query that joins a load gets its first rows too', async () => {
  const { engine } = workspace({ 'a.csv': TEXT });
  let release;
  const started = new Promise(resolve =>
    engine.firstCommand(
      async context => {
        await context.evaluate('from a.csv');
        await new Promise(done => resolve((release = done)));
        return 1;
      },
      { name: 'slow' }
    )
  );
  const first = engine.evaluate('slow');
  await started;
  const { file } = await new Promise(resolve =>
    engine.evaluate('slow', { onProgress: ({ firstRows }) => firstRows && resolve(firstRows) })
  );
  release();
  await first;
  expect(file).toBe('a.csv');
});
