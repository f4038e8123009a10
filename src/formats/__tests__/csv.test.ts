import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { Content, DataFrame } from '../..';
import { workspace } from '../../__tests__/workspace';
import { Tokenizer } from '../csv/tokenizer';

const CLEAN =
  'day,town,price,n\n2024-01-31,Zürich,1234.5,12000\n2024-02-01,"Old Town, N",-2.25,3\n';
const read = (data, options = '') => workspace({ 'f.csv': data }).text(`df_from-f.csv${options}`);

/** Enough rows that DuckDB reads the file, and that the last are past the sample. */
const long = (row, tail, head = 'k,v\n') => head + `${row}\n`.repeat(70_000) + tail;

describe('an untidy file gives the clean result', () => {
  test.each([
    ['byte-order mark', `\ufeff${CLEAN}`],
    ['UTF-16, big-endian', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
    ['UTF-16 without a mark', Buffer.from(CLEAN, 'utf16le')],
    ['Windows-1252', Buffer.from(CLEAN, 'latin1')],
    ['separate accents', CLEAN.normalize('NFD')],
    ['gzip', gzipSync(CLEAN)],
    ['old Mac line ends', CLEAN.replaceAll('\n', '\r')],
    ['mixed line ends', CLEAN.replace('\n', '\r\n')],
    ['empty rows', CLEAN.replaceAll('\n', '\n,,,\n  \n\n')],
    ['a separator after each row', CLEAN.replaceAll('\n', ',\n')],
    ['spaces around values', CLEAN.replace(/,(?! )/g, ' , ')],
    ['a title', `Prices\n${CLEAN}`],
    ['export details', `Exported,2024-03-01\nBy,system\n\n${CLEAN}`],
    ["a bank's details", `Account:,12345\nCurrency:,EUR,EUR\n\n${CLEAN}`],
    ['a title of several cells', `Report,Q1 2024,draft,\n${CLEAN}`],
    ['comments', `# one, two, three, four, five\n${CLEAN}`],
    [
      'a sep line',
      'sep=|\nday|town|price|n\n2024-01-31|Zürich|1234.5|12000\n2024-02-01|Old Town, N|-2.25|3\n'
    ],
    [
      'European',
      'day;town;price;n\n31.01.2024;Zürich;1.234,5;12.000\n01.02.2024;Old Town, N;-2,25;3\n'
    ],
    [
      'American',
      'day,town,price,n\n1/31/2024,Zürich,"1,234.50","12,000"\n2/1/2024,"Old Town, N",(2.25),3\n'
    ],
    [
      'French',
      'day\ttown\tprice\tn\n31 Jan 2024\tZürich\t1\u00a0234,5\t12\u00a0000\n1 Feb 2024\tOld Town, N\t−2,25\t3\n'
    ]
  ])('%s', async (_, data) => expect(await read(data)).toBe(CLEAN));

  test.each([
    ['windows-1251', 'Новосибирск'],
    ['shift_jis', '東京タワー'],
    ['shift_jis', 'アイス'],
    ['euc-kr', '서울특별시'],
    ['gbk', '中华人民共和国']
  ])('%s is guessed, with a warning', async (encoding, town) => {
    const { text, warnings } = workspace({
      'f.csv': iconv.encode(`town,n\n${town},1\n`, encoding)
    });
    expect(await text('df_from-f.csv')).toBe(`town,n\n${town},1\n`);
    expect(await warnings('df_from-f.csv')).toMatch(/not UTF-8 \(line 2\).*encoding=NAME/);
  });
});

test.each([
  ['007', '010'],
  ['+4420', '+4930'],
  ['1E5', '12E3'],
  ['192.168.100.200', '172.160.100.101'],
  ['612 345 678', '699 111 222'],
  ['True', 'False'],
  ['NA', 'None'],
  ['1.2.10', '1.3.11'],
  ['9007199254740993', '0.5'],
  ['1'.repeat(45), '2'],
  ['2024-02-30', '2024-02-01'],
  ['2024-03-10T02:30:00', '2024-11-03T01:30:00'],
  ['2024-03-10T02:30:00.120Z', '2024-11-03T01:30:00.000Z'],
  ['2024-03-10 02:30:00+05:30', '2024-11-03 01:30:00-08:00'],
  ['" padded "', '""""']
])('%s and %s come out as they went in', async (first, second) => {
  const text = `k,v\na,${first}\nb,${second}\n`;
  expect(await read(text)).toBe(text);
});

describe('a late value that does not fit widens the column', () => {
  test.each([
    ['a,1', '12345678901234567890', 'integer', '12345678901234567890'],
    ['a,1', '"1,234.5"', 'float', '1234.5'],
    ['a,1', 'NA', 'integer', ''],
    ['a,1.5', '9007199254740993', 'text', '9007199254740993'],
    ['a,', '7', 'integer', '7'],
    ['a,NA', 'ZA', 'text', 'ZA'],
    ['a,2024-01-31', '2024-02-30', 'text', '2024-02-30'],
    ['a,2024-01-31', '2024-02-01 10:00:00', 'timestamp', '2024-02-01 10:00:00'],
    ['a,01/02/2024', '13/02/2024', 'date', '2024-02-13'],
    ['a,true', 'maybe', 'text', 'maybe'],
    ['a,xy', '" x "', 'text', '" x "'],
    ['a,xy', 'Z\xfcrich', 'text', 'Zürich']
  ])('%s, then %s', async (row, late, type, expected) => {
    const { text, types } = workspace({
      'f.csv': Buffer.from(long(`${row}${' '.repeat(2)}`, `z,${late}\n`), 'latin1')
    });
    expect(await text('df_from-f.csv/eq-k-z')).toBe(`k,v\nz,${expected}\n`);
    expect(await types('df_from-f.csv')).toEqual(['text', type]);
  });
});

test('a large file reads alike under a title, and with a late short row', async () => {
  const { text, warnings } = workspace({
    'a.csv': long('ab,1', '', 'Title\n\nk,v\nfirst,2\n'),
    'b.csv': long('ab,1', 'z\r\n')
  });
  expect(await text('df_from-a.csv/count-k')).toBe('k,count\nab,70000\nfirst,1\n');
  expect(await text('df_from-b.csv/slice-~1')).toBe('k,v\nz,\n');
  expect(await warnings('df_from-b.csv')).toContain('first on line 70002');
});

test.each([
  [
    'a late row with too many fields',
    long('ab,1', '"x\ny",2\n1,2,3\n'),
    'line 70004: 3 fields, but the header has 2'
  ],
  ['rows that are all too wide', 'name\nSmith, J\nDoe, K\n', 'line 2: 2 fields'],
  ['an open quote', 'a,b\n1,"x\n2,y\n', 'line 2: a quote is opened and never closed'],
  ['a quote that swallows a row', 'a,b\n1,"x\n2,"y\n', 'line 2: a quote is opened and not closed'],
  ['an empty file', '', 'f.csv is empty'],
  ['a web page', '<!DOCTYPE html><html>', 'is a web page'],
  ['a cut-off gzip', gzipSync(CLEAN).subarray(0, 40), 'Cannot unpack f.csv']
])('%s is an error', (_, data, message) => expect(read(data)).rejects.toThrow(message));

test.each([
  [
    'd\n01/02/2024\n',
    'd\n01/02/2024\n',
    'day and month could be either way',
    '--dates-dmy',
    'd\n2024-02-01\n'
  ],
  ['k;n\na;1.234\n', 'k,n\na,1.234\n', 'decimal=comma', '--decimal-comma', 'k,n\na,1234\n'],
  [
    '1.5,2\n3,4\n',
    '1.5,2\n3,4\n',
    'header=none',
    '--header-none',
    'column1,column2\n1.5,2\n3.0,4\n'
  ],
  [
    'Ann,3\nBo,4\n',
    'Ann,3\nBo,4\n',
    'header=none',
    '--header-none',
    'column1,column2\nAnn,3\nBo,4\n'
  ],
  ['a;b,c\n1;2,5\n', 'a,"b,c"\n1,2.5\n', 'separator=comma', '--separator-comma', 'a;b,c\n1;2,5\n'],
  ['k,n\na,"1,2"\n', 'k,n\na,1.2\n', 'text=COLUMN', '--text-n', 'k,n\na,"1,2"\n']
])(
  'in %j, a guess is a warning and can be overridden',
  async (data, guessed, warning, options, stated) => {
    const { text, warnings } = workspace({ 'f.csv': data });
    expect(await text('df_from-f.csv')).toBe(guessed);
    expect(await warnings('df_from-f.csv')).toContain(warning);
    expect([
      await text(`df_from-f.csv${options}`),
      await warnings(`df_from-f.csv${options}`)
    ]).toEqual([stated, '']);
  }
);

test('blank, repeated and look-alike headers all keep their columns', async () => {
  expect(await read(',a,a,A,a.1\n1,2,3,4,5\n')).toBe('Unnamed: 0,a,a.2,A,a.1\n1,2,3,4,5\n');
});

test('a stray byte does not spoil the UTF-8 around it', async () => {
  expect(
    await read(Buffer.concat([Buffer.from('t\nZo\xeb ', 'latin1'), Buffer.from('Crêpe brûlée\n')]))
  ).toBe('t\nZoë Crêpe brûlée\n');
});

test('one column of decimal commas is read once that is stated', async () => {
  expect(await read('price\n1,5\n2,5\n', '--decimal-comma')).toBe('price\n1.5\n2.5\n');
});

test('a path is never taken as a pattern', async () => {
  const { text } = workspace({
    'a[1].csv': long('ab,1', 'z,2\n'),
    'a1.csv': long('ab,1', 'z,3\n')
  });
  expect(await text('df_from-a[1].csv/slice-~1')).toBe('k,v\nz,2\n');
});

describe('properties', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab ,;"\n\r\té'), minLength: 1, maxLength: 6 });
  const rows = fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 5 });
  const seeded = { seed: 7, numRuns: 60 };

  test('any text survives being written and read', () =>
    fc.assert(
      fc.asyncProperty(rows, async data => {
        const records = data.map(([x, y]) => ({ x, y }));
        const chunks = [];
        for await (const chunk of (await DataFrame.from(records)).write('csv')) chunks.push(chunk);
        expect(
          await (await DataFrame.read(Content.fromBytes(Buffer.concat(chunks), 'f.csv'))).rows()
        ).toEqual(records);
      }),
      seeded
    ));

  test('the tokenizer gives the same records wherever its input is cut', () => {
    const records = (...pieces) => {
      const tokenizer = new Tokenizer({ separator: ',', quote: '"', trims: true }, 'f');
      try {
        return pieces.flatMap((piece, index) => tokenizer.push(piece, index === pieces.length - 1));
      } catch (error) {
        return error.message;
      }
    };
    const text = fc.string({ unit: fc.constantFrom(...'a ,"\n\r'), maxLength: 14 });
    fc.assert(
      fc.property(text, text, (a, b) => void expect(records(a, b)).toEqual(records(a + b))),
      { seed: 7, numRuns: 5000 }
    );
  });
});

test.each(['cp1252', 'cp1251', 'koi8-r', 'iso-8859-7', 'cp437'])(
  'every letter of %s is decoded',
  async encoding => {
    const bytes = Array.from({ length: 128 }, (_, index) => Buffer.from([128 + index]));
    const known = bytes.filter(byte => iconv.decode(byte, encoding) !== '\ufffd');
    const data = Buffer.concat([
      Buffer.from('k\n'),
      ...known.flatMap((byte, n) => [Buffer.from('x'.repeat(1 + (n % 20))), byte, byte])
    ]);
    const { value } = workspace({ 'f.csv': data });
    const rows = await (await value(`from f.csv encoding=${encoding} tidy=no`)).rows();
    expect(rows).toEqual([{ k: iconv.decode(data.subarray(2), encoding) }]);
  }
);
