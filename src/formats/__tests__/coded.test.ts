import fs from 'node:fs';
import fc from 'fast-check';
import { workspace } from '../../__tests__/workspace';
import { Content } from '../../runtime/content';
import { collect } from '../../runtime/files';
import { readCsv, tryCoded } from '../csv/read';

/** For each kind of column: its usual cells, and cells that turn up after the sample. */
const KINDS = [
  [
    ['1', '-20', '0', '123456789012345', ''],
    ['1.5', '1.234', '007', 'NA', '"7"', ' 8 ', '+5', '1e3', '9007199254740993', '-', 'x', '""']
  ],
  [
    ['0.1', '-2.25', '1234.567', '5', '0.000001'],
    ['.5', '5.', '-0', '1.7976931348623157e307', 'inf', '0.30000000000000004', '1,5', '#DIV/0!']
  ],
  [
    ['"1,5"', '"-20,25"', '3'],
    ['"1.234,5"', '1.5', '"0,001"', 'null']
  ],
  [
    ['a', 'Lagos', 'a much longer name than sixteen bytes', '"x, y; z"', '"say ""hi"""', ''],
    [
      ' pad ',
      '" kept "',
      'e\u0301',
      'é',
      '"two\nlines"',
      '"a"b',
      'a"b',
      '😀',
      'NA',
      ' "q"',
      '\0',
      '\ufeffa'
    ]
  ],
  [
    ['2020-01-31', '1969-12-31', ''],
    ['2020-02-30', 'N/A', '2020-01-31 10:00:00', 'soon']
  ],
  [
    ['01/02/2020', '03/04/2021'],
    ['13/01/2020', '01/13/2020']
  ],
  [
    ['2020-01-31T10:00:00Z', '2021-06-15T00:00:01Z'],
    ['2021-06-15T00:00:01+02:00', '2021-06-15T00:00:01.5Z']
  ],
  [['2020-01-31 10:00:00.123', '1900-01-01 00:00:00.000'], ['']],
  [
    ['true', 'false'],
    ['', 'TRUE']
  ],
  [['12345678901234567890123', '-5'], ['NA']],
  [[''], ['5', 'late']]
];

const files = fc
  .record({
    kinds: fc.array(fc.constantFrom(...KINDS), { minLength: 2, maxLength: 4 }),
    separator: fc.constantFrom(',', ';', '\t'),
    lineEnd: fc.constantFrom('\n', '\r\n'),
    title: fc.constantFrom('', '', '\ufeff', 'Prices\n\n'),
    ending: fc.constantFrom('', '\n', '\n\n', '\n,,\n', '\n1', '\n"open'),
    picks: fc.array(fc.tuple(fc.nat(3), fc.nat(99)), { maxLength: 3 })
  })
  .map(({ kinds, separator, lineEnd, title, ending, picks }) => {
    const row = number => kinds.map(([usual], at) => usual[(number + at) % usual.length]);
    const late = picks.map(([column, pick]) =>
      row(pick).map((cell, at) => (at === column ? kinds[at][1][pick % kinds[at][1].length] : cell))
    );
    const rows = [kinds.map((_, at) => `name${at}`), ...Array(2500).keys(), ...late, 0];
    const lines = rows.map(cells => (Array.isArray(cells) ? cells : row(cells)).join(separator));
    return title + lines.join(lineEnd) + ending;
  });

async function outcome(read, text) {
  const warnings = [];
  const log = { info() {}, warn: message => warnings.push(message.replace(/"[^"]*"/g, '')) };
  const content = Content.fromBytes(Buffer.from(text), 'f.csv');
  const frame = await read(content, ',', {}, log).catch(error => error.message);
  if (!frame?.columns) return frame;
  const csv = (await collect(frame.write('csv'))).toString();
  return { columns: frame.columns, csv, warnings, last: await frame.rows({ offset: 1990 }) };
}

test('what the coded reader takes, it reads as the general one does', async () => {
  let taken = 0;
  await fc.assert(
    fc.asyncProperty(files, async text => {
      const coded = await outcome(tryCoded, text);
      if (!coded) return;
      taken += Number('csv' in Object(coded));
      expect(coded).toEqual(await outcome(readCsv, text));
    }),
    { seed: 5, numRuns: 50, endOnFailure: true }
  );
  expect(taken).toBeGreaterThan(15);
});

test.each([
  ['is cut short', file => fs.truncateSync(file, 100), 'changed while it was read'],
  ['vanishes', file => fs.rmSync(file), 'changed while it was read'],
  ['grows', file => fs.appendFileSync(file, 'b,2\n'), 'grew while it was read']
])('a file that %s while it is read', async (_, change, message) => {
  const { engine, at } = workspace({ 'a.csv': `k,n\n${'a,1\n'.repeat(600_000)}` });
  let isChanged = false;
  const onProgress = ({ done }) => done && !isChanged && ((isChanged = true), change(at('a.csv')));
  const told = await engine.evaluate('df_from-a.csv', { onProgress }).then(
    state => state.warnings.join(),
    error => error.message
  );
  expect(told).toContain(`a.csv ${message}`);
});

test('a large file keeps its order over blocks and threads, and a late fault is placed', async () => {
  const count = 900_000;
  const line = n =>
    `${n},kind ${Math.floor(n / 900)},the same long text in every row,${n % 7 ? n / 8 : ''}\n`;
  const text = `n,kind,note,x\n${Array.from({ length: count }, (_, n) => line(n)).join('')}`;
  const {
    value,
    write,
    text: written
  } = workspace({ 'a.csv': text, 'b.csv': `${text}1,a,b,2,3\n` });
  const frame = await value('df_from-a.csv');
  expect(frame.plan.summary.rows).toBe(count);
  expect((await written('df_from-a.csv')).replace(/\.0$/gm, '') === text).toBe(true);
  expect(await frame.rows({ offset: 777_778, limit: 1 })).toEqual([
    { n: 777_778, kind: 'kind 864', note: 'the same long text in every row', x: 97222.25 }
  ]);
  await expect(value('df_from-b.csv')).rejects.toThrow(`line ${count + 2}: 5 fields`);

  write(
    'c.csv',
    Buffer.from(`${text.slice(0, text.indexOf('\n', 3e6))}\n1,caf\xe9,,1\n`, 'latin1')
  );
  expect(await written('df_from-c.csv/contains-kind-caf/select-kind')).toBe('kind\ncafé\n');
});
