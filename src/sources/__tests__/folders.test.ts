import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import { dataset } from '../..';
import { workspace } from '../../__tests__/workspace';

function randomOf(seed) {
  const next = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  next();
  const below = n => Math.floor(next() * n);
  return { below, pick: list => list[below(list.length)] };
}

/** For each kind of column: its usual values, and a rare one that settles or changes its type. */
const TEXT_COLUMNS = [
  [['1.500', '2.250', '12'], '1.234,50'],
  [['1,500', '2,250'], '1,234.5'],
  [['1,500', '7'], '12,5'],
  [['01/02/2024', '03/04/2024'], '25/12/2024'],
  [['01/02/2024', '03/04/2024'], '12/25/2024'],
  [['12', '7', ''], '007'],
  [['1', '2'], '2.5'],
  [['1', '2'], '123456789012345678901234'],
  [['NA', ''], '5'],
  [['1.50', '2.00'], 'many'],
  [['true', 'false', 'NA'], 'maybe'],
  [['2024-01-02'], '2024-01-02 03:04:05'],
  [[''], 'café, "crème"; brûlée\nà table']
];
const JSON_COLUMNS = [
  [[1, 2, null], 2.5],
  [[1, undefined], 'one'],
  [[undefined], [1, 2]],
  [[true, false], 3],
  [['01/02/2024', '03/04/2024'], '25/12/2024'],
  [['2024-01-02', 'NA'], 'soon'],
  [[{ a: 1 }, null], 'flat'],
  [['12', '007'], 'é']
];

function randomTable({ below, pick }, kinds) {
  const columns = Array.from({ length: 2 + below(4) }, () => pick(kinds));
  const rows = Array.from({ length: 2 + below(30) }, (_, id) => [
    id,
    ...columns.map(([usual, rare]) => (below(12) === 0 ? rare : pick(usual)))
  ]);
  const cuts = Array.from({ length: 1 + below(5) }, () => below(rows.length + 1));
  const edges = [0, ...cuts.sort((a, b) => a - b), rows.length];
  const names = ['id', ...columns.map((_, index) => `c${index}`)];
  return { names, rows, parts: edges.slice(1).map((end, at) => rows.slice(edges[at], end)) };
}

const delimited = (lines, separator) =>
  lines
    .map(cells =>
      cells.map(cell => (/[,;"\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell))
    )
    .map(cells => `${cells.join(separator)}\n`)
    .join('');

function stored({ pick }, name, text) {
  const bytes = pick([
    () => Buffer.from(text),
    () => Buffer.from(text.replace(/\n$/, '')),
    () => Buffer.from(`\ufeff${text}`),
    () => Buffer.from(`\ufeff${text}`, 'utf16le'),
    () => Buffer.from(text, 'latin1')
  ])();
  return pick([0, 0, 1]) ? [`${name}.gz`, gzipSync(bytes)] : [name, bytes];
}

async function expectEqualToWhole(files, whole) {
  const { value } = workspace(files);
  const [cut, one] = [await value('from d'), await value(`from ${whole}`)];
  expect([cut.columns, await cut.rows()]).toEqual([one.columns, await one.rows()]);
}

const RUNS = Number(process.env.LIQUER_FUZZ_RUNS ?? 1);
const SEEDS = Array.from({ length: 4 * RUNS }, (_, seed) => 1 + 7919 * seed);

test.each(SEEDS)('delimited text cut into files anywhere equals the whole: seed %i', seed => {
  const random = randomOf(seed);
  const { names, rows, parts } = randomTable(random, TEXT_COLUMNS);
  const separators = random.pick([[';'], [','], [',', '\t', '|']]);
  const files = parts.map((part, at) => {
    const turn = at > 0 ? random.below(names.length) : 0;
    const lines = [names, ...part].map(cells => [...cells.slice(turn), ...cells.slice(0, turn)]);
    return stored(random, `d/${at}.csv`, delimited(lines, random.pick(separators)));
  });
  const whole = delimited([names, ...rows], separators[0]);
  return expectEqualToWhole({ ...Object.fromEntries(files), 'all.csv': whole }, 'all.csv');
});

test.each(SEEDS)('JSON cut into files anywhere equals the whole: seed %i', seed => {
  const random = randomOf(seed);
  const { names, rows, parts } = randomTable(random, JSON_COLUMNS);
  const objects = rows =>
    rows.map(row => JSON.stringify(Object.fromEntries(row.map((cell, at) => [names[at], cell]))));
  const lines = rows => `${objects(rows).join('\n')}\n`;
  const files = parts.map((part, at) =>
    part.length > 0 && random.below(3) === 0
      ? stored(random, `d/${at}.json`, `[${objects(part).join(',')}]`)
      : stored(random, `d/${at}.jsonl`, lines(part))
  );
  return expectEqualToWhole(
    { ...Object.fromEntries(files), 'all.jsonl': lines(rows) },
    'all.jsonl'
  );
});

test('a list in SQL has one body of evidence too, and names the file of each row', async () => {
  const { engine } = workspace({ 'a.csv': 'k;n\na;1.500\n', 'd/b.csv': 'n;k\n1.234,5;b\n' });
  const sql = "FROM read_csv(['a.csv', 'd/*.csv'], filename = true)";
  expect(await dataset(engine).query(sql).rows()).toEqual([
    { k: 'a', n: 1500, filename: 'a.csv' },
    { k: 'b', n: 1234.5, filename: 'd/b.csv' }
  ]);
});

test.each([
  ['k;n\na;1.234,5\n', 'k,n\nb,"1,234.5"\n', 'a,1234.5\nb,1234.5\n'],
  ['k,n\na,25/12/2024\n', 'k,n\nb,12/26/2024\n', 'a,2024-12-25\nb,2024-12-26\n']
])('files that contradict each other are each read in their own way: %j', async (a, b, rows) => {
  const { text, warnings } = workspace({ 'd/a.csv': a, 'd/b.csv': b });
  expect(await text('from d')).toBe(`k,n\n${rows}`);
  expect(await warnings('from d')).toContain('different ways in different files');
});

test('a thousands mark that comes from a file with another separator gets a warning', async () => {
  const { warnings } = workspace({ 'd/a.csv': 'k;n\na;1,25\n', 'd/b.csv': 'k,n\nb,1.500\n' });
  expect(await warnings('from d')).toContain('differ in their separators');
  expect(await warnings('from d decimal=comma')).toBe('');
});

test.each([
  ['k;n;m\na;1.500;2,5\n', 'k,n,m\nb,1.5,3\n', ['n', 'm']],
  ['k;n\na;1,25\n', 'k,n\nb,"1,500"\n', ['n']],
  ['k;n\na;1,500\n', 'k,n\nb,1.500\n', ['n']],
  ['k;n;m\na;1.25;2\n', 'k,n,m\nb,1.5,3\n', []]
])('with mixed separators, a decimal comma puts each mark in doubt: %j', async (a, b, columns) => {
  const { warnings } = workspace({ 'd/a.csv': a, 'd/b.csv': b });
  const found = (await warnings('from d')).matchAll(/"(\w)".*differ in their separators/g);
  expect([...found].map(match => match[1])).toEqual(columns);
});

test.each([
  ['25/12/2024;1.234,5', '12/26/2024;1.500', '2024-12-25,1234.5\n2024-12-26,1500.0\n'],
  ['25/12/2024;1.234,5', '01/02/2024;1,234.5', '2024-12-25,1234.5\n2024-02-01,1234.5\n']
])('files in conflict still share what they agree on: %s and %s', async (a, b, rows) => {
  const { text } = workspace({ 'd/a.csv': `d;n\n${a}\n`, 'd/b.csv': `d;n\n${b}\n` });
  expect(await text('from d')).toBe(`d,n\n${rows}`);
});

test('the warning of a conflict stays with the other columns that it bears on', async () => {
  const { warnings } = workspace({
    'd/a.csv': 'n;m\n1.234,5;2,5\n',
    'd/b.csv': 'n;m\n1,234.5;1.500\n'
  });
  expect(await warnings('from d | select m')).toContain('different ways in different files');
});

test("a file's name settles a tie of separators, whatever an earlier file has", async () => {
  const { value } = workspace({
    'd/a.csv': 'a,b\tc,d\n1,2\t3,4\n',
    'd/b.tsv': 'a,b\tc,d\nw,x\ty,z\n'
  });
  expect((await (await value('from d')).rows())[1]).toMatchObject({ 'a,b': 'w,x', 'c,d': 'y,z' });
});

test.each(['5', ''])('a query that uses either of qty and Qty is warned: %j', async qty => {
  const { warnings } = workspace({ 'd/1.csv': `k,qty\na,${qty}\n`, 'd/2.csv': 'k,Qty\nb,7\n' });
  for (const step of [qty ? 'summarize s = sum(qty)' : 'select qty', 'summarize s = sum(Qty)'])
    expect(await warnings(`from d | ${step}`)).toContain('differ only in case');
});

test('names that differ in case get a warning, unless one file has both', async () => {
  const { warnings } = workspace({
    'd/1.csv': 'k,qty\na,5\n',
    'd/2.csv': 'k,Qty\nb,7\n',
    'e/1.csv': 't,T\n1,2\n',
    'e/2.csv': 't,T\n3,4\n'
  });
  expect(await warnings('from d')).toMatch(/"Qty" of d\/2.csv and "qty" of d\/1.csv differ only/);
  expect(await warnings('from e')).toBe('');
});

test('each file keeps its own faults, lines and ways of reading', async () => {
  const good = 'a,b\n1,x\n2,y\n';
  const { text, warnings, write } = workspace({
    'd/1.csv': good,
    'd/2.csv': 'a,b\n3,"say \\"hi\\", go"\n',
    'd/3.csv': 'a,b\n4,z\n5\n6,w\n',
    'j/1.jsonl': '{"a":1}\n',
    'j/2.jsonl': '{"a":2}\n{"a":\n{"a":3}\n'
  });
  expect(await text('from d')).toBe('a,b\n1,x\n2,y\n3,"say ""hi"", go"\n4,z\n5,\n6,w\n');
  expect(await warnings('from d')).toMatch(/^d\/3.csv: 1 row\(s\) have fewer .* line 3\./);
  write('d/2.csv', `${good}3,"open\n`);
  await expect(text('from d')).rejects.toThrow('d/2.csv, line 4');
  await expect(text('from j')).rejects.toThrow(/j\/2.jsonl.*line 2/);
  expect(await text('from j bad=skip')).toBe('a\n1\n2\n3\n');
});

test('formats take turns in the order of their paths, and text keeps its spelling', async () => {
  const { text, write, bytes } = workspace({
    'd/1.csv': 'n\n1.50\n',
    'd/2.jsonl': '{"n":"two"}\n',
    'd/3.csv': 'n\n3.10\n',
    'x.csv': 'n\nfour\n'
  });
  write('d/4.csv', await bytes('from x.csv | x.parquet'));
  expect(await text('from d')).toBe('n\n1.50\ntwo\n3.10\nfour\n');
});

test.each([
  ['1.10', '1.1', 'text'],
  ['01', '1', 'text'],
  ['1.0', '1', 'text'],
  ['1.10', '1.2', 'float']
])('the partitions %s and %s stay apart, as %s', async (one, other, type) => {
  const { types } = workspace({ [`d/v=${one}/a.csv`]: 'n\n1\n', [`d/v=${other}/a.csv`]: 'n\n2\n' });
  expect(await types('from d')).toEqual([type, 'integer']);
});

test("a file's column is dropped only if it repeats its partition", async () => {
  const { text, write } = workspace({ 'd/p=1/a.csv': 'n,p\n5,1\n', 'd/p=2/a.csv': 'n,p\n6,2\n' });
  expect(await text('from d')).toBe('p,n\n1,5\n2,6\n');
  write('d/p=2/a.csv', 'n,p\n6,3\n');
  expect(await text('from d')).toBe('p,n,p.1\n1,5,1\n2,6,3\n');
});

test('a column that repeats its partition leaves no warning behind', async () => {
  const { text, warnings } = workspace({
    'd/v=1.10/a.csv': 'v,n\n1.10,1\n',
    'd/v=1.1/a.csv': 'v,n\n1.1,2\n'
  });
  expect([await text('from d'), await warnings('from d')]).toEqual(['v,n\n1.1,2\n1.10,1\n', '']);
});

test('SQL opens only the partitions that pass its filter', async () => {
  const { engine } = workspace({ 'd/v=1.10/a.csv': 'n\n1\n', 'd/v=1.1/a.csv': 'n\n"open\n' });
  const rows = sql => dataset(engine).query(sql).rows();
  expect(await rows("FROM 'd/' WHERE v = '1.10'")).toEqual([{ v: '1.10', n: 1 }]);
  await expect(rows("FROM 'd/'")).rejects.toThrow('d/v=1.1/a.csv');
});

test('many small Parquet files are one table, around one that differs', async () => {
  const { bytes, write, value } = workspace({ 'a.csv': 'n,t\n1,9:05\n', 'b.csv': 'n\n2.5\n' });
  const [usual, odd] = [
    await bytes('from a.csv | a.parquet'),
    await bytes('from b.csv | b.parquet')
  ];
  for (let k = 10; k < 30; k++) write(`d/k=${k}/0.parquet`, k === 12 ? odd : usual);
  const frame = await value('from d');
  expect(frame.columns.map(column => column.type)).toEqual(['integer', 'float', 'time']);
  expect(await frame.rows({ offset: 1, limit: 3 })).toEqual([
    { k: 11, n: 1, t: '9:05' },
    { k: 12, n: 2.5, t: null },
    { k: 13, n: 1, t: '9:05' }
  ]);
  write('d/k=20/0.parquet', usual.subarray(0, 50));
  await expect(value('from d')).rejects.toThrow('d/k=20/0.parquet is not a whole Parquet file');
});

test('small Parquet files keep their order, values and partitions when they are joined', async () => {
  const numbers = Array.from({ length: 8000 }, (_, n) => `${n},${n % 3 ? `t${n % 5}` : ''}\n`);
  const { bytes, write, value } = workspace({ 'a.csv': `n,t\n${numbers.join('')}` });
  const [all, none] = [
    await bytes('from a.csv | a.parquet'),
    await bytes('from a.csv | filter n < 0 | a.parquet')
  ];
  for (let k = 10; k < 30; k++) write(`d/k=${k}/0.parquet`, k === 28 ? none : all);
  const frame = await value('from d | filter n >= 7998');
  expect(await frame.count()).toBe(38);
  expect(await frame.rows({ offset: 35, limit: 3 })).toEqual([
    { k: 27, n: 7999, t: 't4' },
    { k: 29, n: 7998, t: null },
    { k: 29, n: 7999, t: 't4' }
  ]);
});

describe.each([
  ['csv', (n, more) => (more ? `n,${more}\n${n},1\n` : `n\n${n}\n`)],
  ['jsonl', (n, more) => `{"n":${n}${more ? `,"${more}":1` : ''}}\n`]
])('a kept folder of %s files', (extension, textOf) => {
  const { LIQUER_CACHE_DIR } = process.env;
  afterAll(() => {
    jest.restoreAllMocks();
    if (LIQUER_CACHE_DIR === undefined) delete process.env.LIQUER_CACHE_DIR;
    else process.env.LIQUER_CACHE_DIR = LIQUER_CACHE_DIR;
  });

  test('follows each change, and scans few of the files again', async () => {
    const { write, at, value } = workspace();
    process.env.LIQUER_CACHE_DIR = at('cache');
    const name = n => `d/${n}.${extension}`;
    for (let n = 1000; n < 1510; n++) write(name(n), textOf(n));
    const summary = async () => {
      const frame = await value('from d');
      const numbers = (await frame.rows()).map(row => row.n);
      const columns = frame.columns.map(({ name, type }) => `${name} ${type}`).join();
      return [columns, numbers.length, numbers[0], numbers.at(-1)];
    };
    expect(await summary()).toEqual(['n integer', 510, 1000, 1509]);
    write(name(2000), textOf(7, 'late'));
    const opened = jest.spyOn(fs, 'openSync');
    expect(await summary()).toEqual(['n integer,late integer', 511, 1000, 7]);
    const timesOpened = n => opened.mock.calls.filter(([file]) => file === at(name(n))).length;
    expect([timesOpened(1200) <= 1, timesOpened(2000) > 1]).toEqual([true, true]);
    write(name(0), textOf(3, 'early'));
    expect(await summary()).toEqual(['n integer,early integer,late integer', 512, 3, 7]);
    write(name(2000), textOf(7.5));
    expect(await summary()).toEqual(['n float,early integer', 512, 3, 7.5]);
    fs.rmSync(at(name(2000)));
    expect(await summary()).toEqual(['n integer,early integer', 511, 3, 1509]);
  });
});
