import { gzipSync } from 'node:zlib';
import { utils, write } from '@e965/xlsx';
import { workspace } from '../../../__tests__/workspace';
import { Content } from '../../..';
import { HeldLog } from '../../../runtime/log';
import { readDataFrame } from '../../read';

async function read(data, options = '', name = 'f.txt') {
  const { engine } = workspace({ [name]: data });
  const state = await engine.evaluate(`from ${name} ${options}`);
  const text = Buffer.from(await (await state.serialize()).bytes()).toString();
  return { text, warnings: state.warnings.join('\n'), log: JSON.stringify(state.record) };
}

/** An empty pattern asks for no warning. */
async function check(data, options, text, warning, name = undefined) {
  const found = await read(data, options, name);
  expect([found.text, found.warnings]).toEqual([
    text,
    warning ? expect.stringMatching(warning) : ''
  ]);
}

function sheetOf(csv, origin = 'A1') {
  const rows = csv
    .split('\n')
    .map(line => line.split(',').map(cell => (cell === '' ? null : isNaN(cell) ? cell : +cell)));
  const book = utils.book_new();
  utils.book_append_sheet(book, utils.sheet_add_aoa({}, rows, { origin }), 'S');
  return write(book, { type: 'buffer', bookType: 'xlsx' });
}

const many = row => `${row}\n`.repeat(120_000);

describe.each([
  ['text', csv => csv, 'f.csv'],
  ['a sheet', sheetOf, 'f.xlsx']
])('in %s', (_, made, name) => {
  test.each([
    ['guest,\nAnn,\nBo,\n,\nCy,maybe\nDi,\n', 4],
    ['guest name,\nAnn Lee,\nBo Ray,\n,\nCy Fox,maybe\nDi Day,yes\n', 4],
    ['guest,,\nAnn,,\nBo,x,y\nCy,u,v\n', 3],
    ['guest,,\nAnn,,\nBo,x,y\nCy,1,2\n', 3],
    ['guest,,\nAnn,x,y\nBo,,\nCy,,\n', 3],
    ['guest,note,\nAnn,,\n,,\nBo,x,y\nCy,u,v\n', 3],
    ['k,v,\na,1,\nb,2,\n,,\nSource: x,y,z\n', 3],
    ['k,v,\na,1,\nb,2,\n,,\nx,y,z\n1,2,3\n', 4],
    ['Name:,Town:\nAnn,Rome\nBo,Oslo\n', 2]
  ])('the sparse rows of %j are data', async (csv, rows) =>
    expect((await read(made(csv), '', name)).text.trimEnd().split('\n')).toHaveLength(rows + 1)
  );

  test.each([
    ['Guests,\n,\nk,v\na,x\nb,y\n', '', 'k,v\na,x\nb,y\n', 'left out line 1 .*header=LINE'],
    ['Report,\nDraft,\n,\nk,v\na,1\n', '', 'k,v\na,1\n', 'lines 1 to 2'],
    ['k,v\na,1\nb,2\n,\nTotal,n/a yet\n,\n', 'footer=2', 'k,v\na,1\nb,2\n', ''],
    ['k,v\na,1\nTotal,1\n', '', 'k,v\na,1\nTotal,1\n', 'footer=1'],
    [
      'k,sales,,note\n,2023,2024,\na,1,2,x\n',
      'headers=2',
      'k,sales 2023,sales 2024,note\na,1,2,x\n',
      ''
    ],
    [',sales,\nk,2023,2024\na,1,2\n', 'headers=2', 'k,sales 2023,sales 2024\na,1,2\n', ''],
    [
      'My title,,\n,,\n,sales,\nk,lo,hi\na,1,2\n',
      'headers=2',
      'k,sales lo,sales hi\na,1,2\n',
      'line 1'
    ],
    [
      'k,A,,B,\n,x,,,y\n,1,2,3,4\na,5,6,7,8\n',
      'header=1 headers=3',
      'k,A x 1,A x 2,B 3,B y 4\na,5,6,7,8\n',
      ''
    ],
    ['k,s,s\n,lo,hi\na,1,2\n', '', 'k,s,s.1\n,lo,hi\na,1,2\n', 'headers=2'],
    ['x,y\ns,m\n1,2\n', '', 'x,y\ns,m\n1,2\n', 'headers=2'],
    ['Towns,,\nk,v,w\na,b,c\n', '', 'Towns,Unnamed: 1,Unnamed: 2\nk,v,w\na,b,c\n', 'header=2'],
    ['k,v\nNA,1\nN1,2\n', '', 'k,v\nNA,1\nN1,2\n', 'missing=NA'],
    ['k,v\nNA,1\nN1,2\n', 'missing=NA', 'k,v\n,1\nN1,2\n', '']
  ])('%j with %j', (csv, options, text, warning) => check(made(csv), options, text, warning, name));

  test('trimming is logged', async () => {
    expect((await read(made('k,v\n a ,1\n'), '', name)).log).toContain('tidy=no');
    expect((await read(made('k,v\na,1\n'), '', name)).log).not.toContain('tidy=no');
  });
});

test.each(['A5000', 'XFA3', 'CC900'])('a table at %s of a sheet', origin =>
  check(sheetOf('k,v\na,1\nb,2.5', origin), '', 'k,v\na,1.0\nb,2.5\n', '', 'f.xlsx')
);

test("a long sheet's footer does not bear on its types", () =>
  check(
    sheetOf(`k,v\n${'a,1\n'.repeat(300)}end,none`),
    'footer=1',
    `k,v\n${'a,1\n'.repeat(300)}`,
    '',
    'f.xlsx'
  ));

test.each([
  ['k\tv\na\t1\n'],
  ['k,v\r\na,1\r\n'],
  [Buffer.from('\ufeffk\tv\r\na\t1\r\n', 'utf16le')]
])('%j named xls', data => check(data, '', 'k,v\na,1\n', '', 'f.xls'));

test.each([
  // A separator too many
  [
    'a,b,c\nx,3,1\ny,1,250,\nz,4,2\n',
    '',
    'a,b,c\nx,3,1\ny,1,250\nz,4,2\n',
    'too many, first on line 3'
  ],
  ['a,b\nx,3,\ny,1,\nz,4,,\n', '', 'a,b\nx,3\ny,1\nz,4\n', 'too many, first on line 4'],
  ['a,b\nx,3,\ny,1,\n', '', 'a,b\nx,3\ny,1\n', ''],
  [
    'k,v\na,1\nx,9,9\ny,9,\nz,"9\nb,2\n',
    'bad=skip',
    'k,v\na,1\nb,2\n',
    '3 bad .*line 3, line 4, line 5'
  ],
  // Numbers that may be none
  ['c\n250.1\n250.10\n', '', 'c\n250.1\n250.1\n', '"250.1" and "250.10"'],
  ['c;d\n0,5;x\n0,500;y\n', '', 'c,d\n0.5,x\n0.5,y\n', '"0,5" and "0,500"'],
  ['c\n1.5\n2.50\n3\n3.0\n', '', 'c\n1.5\n2.5\n3.0\n3.0\n', ''],
  ['price\n1.5\n1.50\n', '', 'price\n1.5\n1.5\n', ''],
  ['k;g\na;3,10\nb;4\n', '', 'k,g\na,3.1\nb,4.0\n', '"3,10"'],
  ['k|g\na|3,10\nb|0,5\n', '', 'k,g\na,3.1\nb,0.5\n', ''],
  ['k\tg\na\t101,102,103\nb\t205,310\n', '', 'k,g\na,"101,102,103"\nb,"205,310"\n', 'list'],
  ['k\nNone\nMinor\n', '', 'k\nNone\nMinor\n', ''],
  ['k\nNone\nAnn\n', '', 'k\nNone\nAnn\n', 'missing=None'],
  ['k;n\na;1,5\n', '', 'k,n\na,1.5\n', ''],
  // Row names
  ['"k" "v"\n"1" "a \\"b\\"" 1\n"2" "c" NA\n', '', 'Unnamed: 0,k,v\n1,"a ""b""",1\n2,c,\n', ''],
  ['"k","v"\n"Fiat",1,2\n"Audi",3,4\n', '', 'Unnamed: 0,k,v\nFiat,1,2\nAudi,3,4\n', ''],
  ['"x"\n"1" 5\n"2" 6\n', '', 'Unnamed: 0,x\n1,5\n2,6\n', ''],
  ['k\tv\ng1\t1\t2\ng2\t3\t4\n', '', 'Unnamed: 0,k,v\ng1,1,2\ng2,3,4\n', 'one field short'],
  ['k,v\n1,a,2\n2,b,4\n', '', 'Unnamed: 0,k,v\n1,a,2\n2,b,4\n', 'one field short'],
  ['k v\n1 a 2\n2 b 4\n', '', 'Unnamed: 0,k,v\n1,a,2\n2,b,4\n', ''],
  ['"k";"v"\n"a";"1";"\n"\n', '', 'k,v\na,1\n', 'too many'],
  ['"k" "v"\n"1" "a" 2\n', '', 'Unnamed: 0,k,v\n1,a,2\n', ''],
  // Backslashes
  ['k,v\n"5\\"",1\n"a\\\\",2\n', '', 'k,v\n"5""",1\na\\,2\n', ''],
  ['k,v\n"C:\\dir\\",1\n"\\\\host",2\n', '', 'k,v\nC:\\dir\\,1\n\\\\host,2\n', ''],
  // Aligned columns
  [
    '# run 5, gain scan\n# x y\n 1.0e+00\t 2\n\n# next\n-3.5  4 # odd\n',
    '',
    'x,y\n1.0,2\n-3.5,4\n',
    ''
  ],
  ['# t [s] U [V]\n1 2\n3 4\n', '', 't [s],U [V]\n1,2\n3,4\n', ''],
  ['# a b c\n# A comment line\n1 2 3\n', '', 'a,b,c\n1,2,3\n', ''],
  ['# scan\n1, 2\n3, 4\n', '', '1,2\n3,4\n', 'header=none'],
  ['# c\n1 nan\n2 3\n', '', 'column1,column2\n1,\n2,3\n', 'header=none'],
  [
    'New York  12\nBernville  8\n',
    '',
    'column1,column2\nNew York,12\nBernville,8\n',
    'header=none'
  ],
  ['# scan 4\n# gain\n1.5\n# more\n2.5\n', '', 'gain\n1.5\n2.5\n', ''],
  ['x    y\ns    m\n1    2\n3    4\n', '', 'x,y\ns,m\n1,2\n3,4\n', 'headers=2'],
  ['# x\ty\n1\t2\n3\t4\n', '', 'x,y\n1,2\n3,4\n', ''],
  ['1 2.5\n3 4.5\n', '', 'column1,column2\n1,2.5\n3,4.5\n', 'header=none'],
  ['Results of the scan\n\nx y\n1 2\n10 20\n', '', 'x,y\n1,2\n10,20\n', 'line 1'],
  ['a  b  c\n10  20  30\n1 2 3\n', '', 'a,b,c\n10,20,30\n1,2,3\n', ''],
  ['a   b   c\n1       3\n4   5   6\n    8   9\n', '', 'a,b,c\n1,,3\n4,5,6\n,8,9\n', ''],
  [
    'home town    pop  area\n---------  -----  ----\nNew York            12\nZürich, ZH   400     8\n',
    '',
    'home town,pop,area\nNew York,,12\n"Zürich, ZH",400,8\n',
    ''
  ],
  ['       k  v\n0  Ann B  1\n1     Cy  2\n', '', 'Unnamed: 0,k,v\n0,Ann B,1\n1,Cy,2\n', ''],
  ['at                   v\n2024-01-01 10:00:00  5\n', '', 'at,v\n2024-01-01 10:00:00,5\n', ''],
  ['k   v\na   1\nb   2\nthat is all of it\n', 'footer=1', 'k,v\na,1\nb,2\n', ''],
  ['k   v\naa  1\nb   2\n', 'separator=space', 'k,v\naa,1\nb,2\n', ''],
  ['a b c\n1  3\n', 'separator=space', 'a,b,c\n1,,3\n', ''],
  ['full name\nAnn Lee\nBo Ray\n', '', 'full name\nAnn Lee\nBo Ray\n', 'separator=spaces'],
  ['full name\nAnn Lee\nBo Ray\n', 'separator=spaces', 'full,name\nAnn,Lee\nBo,Ray\n', ''],
  [
    'n part     note\n1 R1       ok\n4 J1 J2 J3 worn\n',
    '',
    'n,part,note\n1,R1,ok\n4,J1 J2 J3,worn\n',
    ''
  ],
  [
    'id  part no note\n1   R1      ok\n22  R2      worn\n',
    '',
    'id,part no,note\n1,R1,ok\n22,R2,worn\n',
    ''
  ],
  [
    'code     town   n\nab   New York   1\nabcd     Bern  22\n',
    '',
    'code,town,n\nab,New York,1\nabcd,Bern,22\n',
    ''
  ],
  [
    'n  part     cost\n1  R1          5\n4  J1 J2 J3 1250\n',
    '',
    'n,part,cost\n1,R1,5\n4,J1 J2 J3,1250\n',
    ''
  ],
  // Windows-1252
  [Buffer.from('k\ncr\xe8me\nx\x81\x9dy\n', 'latin1'), '', 'k\ncrème\nx\x81\x9dy\n', '1252'],
  [Buffer.from('k\nConcei\xe7\xe3o\n', 'latin1'), '', 'k\nConceição\n', '1252']
])('%j with %j', (data, options, text, warning) => check(data, options, text, warning));

test.each([
  ['f.tsv', '\t'],
  ['f.tab', '\t'],
  ['f.PSV', '|'],
  ['f.tsv.gz', '\t'],
  ['f.psv.gz', '|']
])('the name %s settles a tie', (name, separator) => {
  const text = `a,b,c${separator}d\nw,x,y${separator}z\n`;
  return check(name.endsWith('gz') ? gzipSync(text) : text, '', '"a,b,c",d\n"w,x,y",z\n', '', name);
});

test.each([
  ['text/tab-separated-values', 'f.csv', bytes => bytes, ['a,b', 'c']],
  ['text/tab-separated-values', 'f.csv.gz', gzipSync, ['a,b', 'c']],
  ['text/csv', 'export', bytes => bytes, ['a', 'b\tc']]
])('the declared type %s of %s settles a tie', async (mimetype, name, packed, names) => {
  const content = Content.fromBytes(packed(Buffer.from('\ufeffa,b\tc\nx,y\tz\n', 'utf16le')), name);
  content.declared = { mimetype, finalName: name };
  const log = new HeldLog();
  const { columns } = await readDataFrame(content, undefined, {}, log);
  expect(columns.map(column => column.name)).toEqual(names);
  expect(log.entries.filter(({ kind }) => kind === 'warn')).toEqual([]);
});

test.each(['Mozilla/5.0 (X11; Linux)', 'A (X11; b) c (KHTML, like Gecko)', 'curl/8.1'])(
  'an access log of %s is split at its spaces',
  async agent => {
    const line = (host, size) =>
      `${host} - - [03/Mar/2024:10:00:01 +0100] "GET /a HTTP/1.1" 200 ${size} "-" "${agent}"\n`;
    const log = line('::1', '-') + line('192.0.2.1', 512) + line('192.0.2.7', 12);
    const { text } = await read(log, 'header=none | select column6 column7', 'access.log');
    expect(text).toBe(`column6,column7\n${'GET /a HTTP/1.1,200\n'.repeat(3)}`);
    expect((await read(log, '| count', 'access.log')).text).toBe('count\n3\n');
  }
);

test('a list that is named jsonl', () =>
  check('[\n {"k": 1},\n {"k": 2}\n]\n', '', 'k\n1\n2\n', '', 'f.jsonl'));

test('bad lines of JSON are left out on request', async () => {
  const lines = '{"k":1}\n{"k":\r\n\n{"k":2}\n{"k":"cut';
  await expect(read(lines, '', 'f.jsonl')).rejects.toThrow(/line 2.*bad=skip/);
  await check(lines, 'bad=skip', 'k\n1\n2\n', '2 bad row.*line 2, line 5', 'f.jsonl');
});

test.each(['start time\n2024-01-01 10:00:00\n', 'street address\n12 Main\n14 Oak\n'])(
  '%j is one column',
  async csv => expect((await read(csv, '', 'f.csv')).text).toBe(csv)
);

test.each([
  ['k,v\na,1,5\nb,2,5\n', '', /line 2: 3 fields.*bad=skip/],
  ['k,v\na,1\n\nSource: x, y, z\n', '', /line 4: 3 fields.*footer=N/],
  ['name\nAnn\n\nCy,maybe\nDi\n', '', /line 4: 2 fields/],
  ['id,v\n1,3,50\n2,4,20\n', '', /line 2: 3 fields/],
  ['x y z\n1 2 3\n40 5\n6 7 8\n', '', /line 3: 2 value.*bad=skip/],
  ['k,v\na,1\n', 'footer=2', /leaves no lines/],
  ['k;v\na;1;2\n', '', /line 2: 3 fields/],
  ['"k","v"\n"a","1","x"\n', '', /line 2: 3 fields/],
  ['k,v\n', 'headers=2', /too few lines/]
])('%j with %j is refused', (data, options, message) =>
  expect(read(data, options)).rejects.toThrow(message)
);

test.each(
  [
    [`k,v\nq,250.1\n${many('abcdefg,3.25')}z,250.10\n`, '', 'z,250.1', '"250.1" and "250.10"'],
    [
      `k,v\n${Array.from({ length: 9000 }, (_, n) => `N${n},1\n`).join('')}null,2\n`,
      '',
      'null,2',
      'missing=null'
    ],
    [`k,v\n${many('abcdefg,1')}NA,2\n`, '', 'NA,2', 'missing=NA'],
    [`k,v\n${many('"abcde",1')}"a \\"b\\", c",2\n`, '', '"a ""b"", c",2', '^$'],
    [`k,v\n${many('abcdefg,1')}x,y,z\nb,2\nend\n`, 'bad=skip footer=1', 'b,2', 'line 120002'],
    [`k      v   w\n${many('ab cd  1   2')}e          3\n`, '', 'e,,3', '^$']
  ].map(([data, ...rest]) => [...rest, data])
)('far into a file, with %j: %s', async (options, last, warning, data) => {
  const { text, warnings } = await read(data, options);
  expect([text.trimEnd().split('\n').at(-1), warnings]).toEqual([
    last,
    expect.stringMatching(warning)
  ]);
});
