import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { workspace } from '../../../__tests__/workspace';
import { Content } from '../../../runtime/content';
import { collect } from '../../../runtime/files/writing';
import { SILENT } from '../../../runtime/log';
import { withScope } from '../../../runtime/scope';
import { listTables, readDataFrame } from '../../read';
import { codecOf } from '../codecs';

const file = name => fs.readFileSync(path.join(__dirname, 'files', name));
const zip = files =>
  zipSync(
    Object.fromEntries(Object.entries(files).map(([name, data]) => [name, Buffer.from(data)]))
  );
const ROWS = Array.from(
  { length: 8000 },
  (_, n) => `${n},${'ab'.repeat(n % 20)}x,${(n * n) % 997}\n`
);
const TEXT = `n,word,square\n${ROWS.join('')}8000,${'z'.repeat(3000)},0\n`;
const SMALL = 'k,v\na,1\nb,2\n';

async function unpack(bytes) {
  const content = Content.fromBytes(bytes, 'f');
  return (await collect(codecOf(content)({ content, start: 0, end: bytes.length }))).toString();
}

describe.each(['zst', 'bz2', 'xz'])('%s', ending => {
  const packed = file(`rows.${ending}`);

  test('is read by its bytes, whatever its name', async () => {
    const { text } = workspace({ [`a.csv.${ending}`]: packed, b: packed });
    for (const query of [
      `from a.csv.${ending}`,
      'from b',
      `from b format=csv.${ending}`,
      `-R/a.csv.${ending}/-/dr`
    ])
      expect(await text(query)).toBe(TEXT);
  });

  test('may have several streams', async () =>
    expect(await unpack(Buffer.concat([packed, packed]))).toBe(TEXT + TEXT));

  test('never gives other bytes when it is cut short or damaged', async () => {
    for (
      let at = 12;
      at < packed.length;
      at += at < 40 || at > packed.length - 1100 ? 7 + (at % 90) : 1009
    ) {
      await expect(unpack(packed.subarray(0, at))).rejects.toThrow(/cut short|damaged/);
      const flipped = Buffer.from(packed);
      flipped[at] ^= 1 << (at % 8);
      const result = await unpack(flipped).catch(error => error.message);
      if (result !== TEXT)
        expect(result).toMatch(/^(it is cut short|its compressed data is damaged|wrong checksum)$/);
    }
  });
});

test("xz's other checks, settings and padding, and Zstandard's skipped frames", async () => {
  const both = Buffer.concat([file('sha256.xz'), Buffer.alloc(8), file('crc32.xz')]);
  expect(await unpack(both)).toBe(SMALL.repeat(10));
  await expect(unpack(file('filter.xz'))).rejects.toThrow('a filter besides LZMA2');
  expect(
    await unpack(Buffer.concat([Buffer.from('502a4d1802000000abcd', 'hex'), file('rows.zst')]))
  ).toBe(TEXT);
});

test('the limit holds, and unpacking can be cancelled', async () => {
  const bomb = Content.fromBytes(Buffer.concat(Array(3).fill(file('zeros.bz2'))), 'f.bz2');
  await expect(readDataFrame(bomb, '', {}, SILENT)).rejects.toThrow(
    'Cannot unpack f.bz2: it holds more than 256 MB'
  );
  const controller = new AbortController();
  const onProgress = () => controller.abort(new Error('Cancelled'));
  await expect(
    withScope({ signal: controller.signal, onProgress }, () => readDataFrame(bomb, '', {}, SILENT))
  ).rejects.toThrow(/Cancelled|aborted/);
});

test.each([
  ['zip64', file('zip64.zip')],
  ['bzip2 in a zip', file('bzip2.zip')],
  ['pax', file('pax.tar.gz')],
  ['GNU tar', file('gnu.tgz')],
  [
    "a Mac's extras",
    zip({
      'd/': '',
      'd/a.csv': SMALL,
      '__MACOSX/d/._a.csv': 'x',
      '.DS_Store': 'x',
      'ReadMe.txt': 'x',
      'logo.png': 'x'
    })
  ],
  ['text', zip({ 'a.txt': SMALL, 'LICENSE.txt': 'x' })],
  ['a table named like a licence', zip({ 'license_plates.csv': SMALL })],
  ['JSON lines', zip({ 'a.jsonl': '{"k":"a","v":1}\n{"k":"b","v":2}' })],
  ["pandas' naming", zip({ 'f.csv.zip': SMALL })],
  ['layers', gzipSync(zip({ 'b.zip': zip({ 'a.csv.gz': gzipSync(SMALL) }) }))]
])('an archive of one table: %s', async (_, bytes) => {
  const { text, warnings } = workspace({ 'f.zip': bytes, f: bytes });
  expect([await text('from f.zip'), await text('from f'), await warnings('from f')]).toEqual([
    SMALL,
    SMALL,
    ''
  ]);
});

test('table= picks among several, and passes on to the file', async () => {
  const bytes = zip({
    'x/a.csv': SMALL,
    'y/a.csv': 'n\n1\n',
    'y/b.json': '{"p":[{"n":2}],"q":[{"n":3}]}'
  });
  const { text } = workspace({
    'f.zip': bytes,
    'g.zip': zip({ 'b.json': '{"p":[{"n":2}],"q":[{"n":3}]}' })
  });
  await expect(text('from f.zip')).rejects.toThrow(
    '3 tables: x/a.csv, y/a.csv, y/b.json. Pick one with an option such as table=x/a.csv'
  );
  await expect(text('from f.zip table=a.csv')).rejects.toThrow('2 tables');
  await expect(text('from f.zip table=c')).rejects.toThrow('has no file "c"');
  expect(await text('from f.zip table=x/a')).toBe(SMALL);
  expect(await text('from f.zip table=y/b.json/q')).toBe('n\n3\n');
  expect(await text('from g.zip table=p')).toBe('n\n2\n');
  expect(await listTables(Content.fromBytes(bytes, 'f'))).toEqual(
    ['x/a.csv', 'y/a.csv', 'y/b.json'].map(name => ({ name, option: 'table' }))
  );
});

test('a workbook stays one, under any name and inside an archive', async () => {
  const { bytes, write, text } = workspace({ 'a.csv': SMALL });
  const book = await bytes('from a.csv | b.xlsx');
  write('book.zip', book);
  write('in.zip', zip({ 'b.xlsx': book }));
  for (const query of ['from book.zip', 'from in.zip', 'from in.zip table=Sheet1'])
    expect(await text(query)).toBe(SMALL);
  expect(await listTables(Content.fromBytes(book, 'b'))).toEqual([
    { name: 'Sheet1', option: 'sheet', isHidden: false }
  ]);
  await expect(text('from a.csv table=b')).rejects.toThrow('holds one table');
});

const changed = Buffer.from(zipSync({ 'a.csv': Buffer.from(SMALL) }, { level: 0 }));
changed[changed.indexOf('a,1') + 2]++;

test.each([
  [file('locked.zip'), 'it has a password'],
  [changed, 'Cannot unpack f.zip (a.csv): wrong checksum'],
  [changed.subarray(0, 60), 'its end is missing'],
  [zip({}), 'holds no files'],
  [zip({ 'a.png': 'x', 'b.png': 'x' }), 'no table files, only a.png, b.png'],
  [zip({ 'a.db': 'x', 'a.db-wal': 'x' }), 'its latest rows in a.db-wal'],
  [[1, 2, 3, 4, 5].reduce(bytes => gzipSync(bytes), Buffer.from(SMALL)), 'more than 4 times']
])('refusal %#', (bytes, message) =>
  expect(workspace({ 'f.zip': bytes }).text('from f.zip')).rejects.toThrow(message)
);

describe.each([
  ['gzip', gzipSync(TEXT)],
  ['Zstandard', file('rows.zst')],
  ['bzip2', file('rows.bz2')],
  ['xz', file('rows.xz')]
])('after a stream of %s', (name, packed) => {
  // The last two put the second stream at, and across, the end of a piece of input.
  test.each([1, 512, 2 ** 20 - packed.length, 2 ** 20 - packed.length - 1])(
    '%d zeros are passed over',
    async count => {
      const zeros = Buffer.alloc(count);
      expect(await unpack(Buffer.concat([packed, zeros, packed, zeros]))).toBe(TEXT + TEXT);
    }
  );

  test.each(['x', 'more text', '\0\0more text'])('%j is an error', tail =>
    expect(unpack(Buffer.concat([packed, Buffer.from(tail)]))).rejects.toThrow(
      `its ${name} data is`
    )
  );
});

test.each(['links-pax.tgz', 'links-gnu.tgz'])(
  'the links in %s lead to its own files',
  async name => {
    const { text, warnings } = workspace({ 'd/f.tgz': file(name), 'b.csv': SMALL });
    for (const table of ['', 'table=hard.csv', 'table=soft'])
      expect(await text(`from d/f.tgz ${table}`)).toBe(SMALL);
    expect(await warnings('from d/f.tgz')).toContain(
      'not hard.csv, x/soft.csv, outside.csv, circle.csv.'
    );
    for (const table of ['outside', 'circle'])
      await expect(text(`from d/f.tgz table=${table}`)).rejects.toThrow(
        'which is not in the archive'
      );
  }
);
