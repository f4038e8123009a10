// The options that give a table its columns: names, widths, sheet and filename.
import { gzipSync } from 'node:zlib';
import * as XLSX from '@e965/xlsx';
import { strToU8, zipSync } from 'fflate';
import { Content, DataFrame } from '../..';
import { workspace } from '../../__tests__/workspace';
import { collect } from '../../runtime/files/writing';
import { SILENT } from '../../runtime/log';
import { readCsv } from '../csv/read';

function book(sheets: Record<string, unknown[][]>, bookType = 'xlsx') {
  const made = XLSX.utils.book_new();
  for (const [name, rows] of Object.entries(sheets))
    XLSX.utils.book_append_sheet(made, XLSX.utils.aoa_to_sheet(rows), name);
  made.Workbook = { Sheets: made.SheetNames.map(name => ({ Hidden: name === 'Old' ? 1 : 0 })) };
  return XLSX.write(made, { type: 'buffer', bookType } as object);
}

const rowsOf = (text: string) =>
  text.split('|').map(row => row.split(',').map(cell => (isNaN(+cell) ? cell : +cell)));
const MONTHS = {
  Jan: rowsOf('k,v|a,1'),
  Blank: [],
  Bare: rowsOf('k,v'),
  Feb: rowsOf('v,k,w|2.5,b,x')
};
const STACKED = 'k,v,w,sheet|a,1.0,,Jan|b,2.5,x,Feb';

const space = workspace({
  'a.csv': 'x,y\n007,1.50\n8,2\n',
  'gap.csv': 'x,,y,\n1,,2,\n',
  'a.jsonl': '{"x": 1, "y": "2024-01-31"}\n{"y": "2024-02-01", "x": 2}\n',
  'a.zip': zipSync({ 'in.csv': strToU8('v\n1\n') }),
  'p/1.csv': 'v\n1\n',
  'p/2.csv': 'V,w\n2,3\n',
  'j/1.jsonl': '{"x": 1, "y": 2}\n',
  'j/2.jsonl': '{"y": 4, "x": 3}\n',
  'h/year=2020/a.csv': 'v\n1\n',
  'f/1.txt': '1 a\n',
  'f/2.txt.gz': gzipSync('22b\n'),
  'short.txt': '\ufeffid town  n\r\n-- ----- -\r\n01 Köln  1\r\n\r\n02 😀"x\r\n03\r\n04\t     #4',
  'latin.txt': Buffer.from('K\xf6ln12\n', 'latin1'),
  'wide.txt': Buffer.from('\ufeff東京12\n', 'utf16le'),
  'brackets.dat': '[[12\n',
  ...Object.fromEntries(['xlsx', 'xls', 'ods'].map(type => [`m.${type}`, book(MONTHS, type)])),
  'mixed.xlsx': book({ 2020: rowsOf('k,sheet|1,s'), Old: rowsOf('k,sheet|x,t') }),
  'none.xlsx': book({ A: [], B: [] }),
  'w/1.xlsx': book({ A: rowsOf('k,v|a,1') }),
  'w/2.xlsx': book({ B: rowsOf('k,w|b,2') })
});

test.each(
  [
    ['a.csv names=id,cost', 'id,cost|007,1.5|8,2.0'],
    ['a.csv names=y,x text=x', 'y,x|007,1.50|8,2'],
    ['a.csv names="the id, цена" header=none text=*', 'the id,цена|x,y|007,1.50|8,2'],
    ['a.csv names=,cost', 'x,cost|007,1.5|8,2.0'],
    ['a.csv names=id', 'id,y|007,1.5|8,2.0', 'from "y" on keep their names'],
    ['gap.csv names=a,b,c', 'a,b,c|1,,2'],
    ['a.jsonl names=n,day text=day | derive l = length(day) | select n l', 'n,l|1,10|2,10'],
    ['j names=a,b', 'a,b|1,2|3,4'],
    ['m.xlsx names=a,b', 'a,b|a,1'],

    ['short.txt widths=3,6,1', 'id,town,n|01,Köln,1|02,"😀""x",|03,,|04,#,4'],
    ['latin.txt widths=4,2 header=none encoding=latin1', 'column1,column2|Köln,12'],
    ['wide.txt widths=2,1,1 header=none names=a,b,c', 'a,b,c|東京,1,2'],
    ['brackets.dat widths=2,2 header=none names=a,b', 'a,b|[[,12'],
    ['brackets.dat widths=2,1 header=none names=a,b', 'a,b|[[,1', '1 line(s) go on past the 3'],
    ['f/* widths=2,1 header=none names=n,k filename=f', 'n,k,f|1,a,f/1.txt|22,b,f/2.txt.gz'],

    ['p/1.csv filename=file', 'v,file|1,p/1.csv'],
    ['p/1.csv filename=true', 'v,filename|1,p/1.csv'],
    ['a.zip filename=file', 'v,file|1,a.zip'],
    ['h filename=file', 'year,v,file|2020,1,h/year=2020/a.csv'],
    ['p filename=file', 'v,V,w,file|1,,,p/1.csv|,2,3,p/2.csv', 'differ only in case'],

    ...['xlsx', 'xls', 'ods'].map(type => [`m.${type} sheet=*`, STACKED]),
    ['m.xlsx sheet=Feb sheet=0', 'v,k,w,sheet|2.5,b,x,Feb|1.0,a,,Jan'],
    ['m.xlsx sheet=* text=w text=v', 'k,v,w,sheet|a,1,,Jan|b,2.5,x,Feb'],
    ['m.xlsx sheet=Jan sheet=Blank names=a,b filename=f', 'a,b,sheet,f|a,1,Jan,m.xlsx'],
    ['mixed.xlsx sheet=*', 'k,sheet.1,sheet|1,s,2020|x,t,Old', 'hidden sheets were read too: Old'],
    ['w sheet=* filename=f', 'k,v,w,sheet,f|a,1,,A,w/1.xlsx|b,,2,B,w/2.xlsx']
  ].map(([query, rows, warning]) => [query, rows, warning])
)('from %s', async (query, rows, warning) => {
  expect((await space.text(`from ${query}`)).trimEnd().replaceAll('\n', '|')).toBe(rows);
  expect(await space.warnings(`from ${query}`)).toEqual(
    warning ? expect.stringContaining(warning) : ''
  );
});

test.each([
  ['a.csv names=a,b,c', 'has 2 column(s), but the option names gives 3'],
  ['a.jsonl names=a,b,c', 'has 2 column(s)'],
  ['a.csv names=a,a', 'different names'],
  ['a.csv widths=3,0', 'as in 3,15,8'],
  ['a.csv widths=3 separator=tab', 'not both'],
  ['m.xlsx widths=3', 'has its own columns'],
  ['a.csv filename=X', 'has a column "X" already'],
  ['m.xlsx sheet=Jan sheet=Fbe', 'Did you mean "Feb"'],
  ['m.xlsx sheet=* text=z', 'No column "z"'],
  ['none.xlsx sheet=*', 'none.xlsx is empty']
])('from %s is refused', (query, reason) =>
  expect(space.text(`from ${query}`)).rejects.toThrow(reason)
);

test('the URL form, SQL and DataFrame.read take them too', async () => {
  const stacked = `${STACKED.replaceAll('|', '\n')}\n`;
  expect(await space.text('df_from-m.xlsx--sheet-Jan-sheet-Feb')).toBe(stacked);
  expect(await space.text("sql from read_xlsx('m.xlsx', sheet = ['Jan', 'Feb'])")).toBe(stacked);
  expect(
    await space.text("sql from read_xlsx('w/1.xlsx', sheet = '*', header = false, filename = true)")
  ).toBe('A,B,sheet,filename\nk,v,A,w/1.xlsx\na,1,A,w/1.xlsx\n');
  const options = { widths: [1, 2], header: 0, names: ['k', 'n'], filename: 'file' };
  const read = await DataFrame.read(Content.fromBytes(Buffer.from('a12\n'), 'f.txt'), options);
  expect(await read.rows()).toEqual([{ k: 'a', n: 12, file: 'f.txt' }]);
});

test.each(['parquet', 'arrow', 'json'])(
  'names apply to %s, alone and in a folder',
  async format => {
    const bytes = await collect((await DataFrame.from([{ x: 1, y: 'a' }])).write(format));
    const files = Array.from({ length: 16 }, (_, n) => [`d/${n}.${format}`, bytes]);
    const { text } = workspace(Object.fromEntries(files));
    expect(await text(`from d/0.${format} names=y,x`)).toBe('y,x\n1,a\n');
    expect(await text('from d names=n,k | count n k')).toBe('n,k,count\n1,a,16\n');
  }
);

test('fixed widths give the same cells wherever the blocks end', async () => {
  let seed = 1;
  const random = (count: number) => (seed = (seed * 48271) % 2147483647) % count;
  const letters = [...'ab  \t"#,é東😀'];
  const lines = Array.from({ length: 400 }, () => [
    'x',
    ...Array.from({ length: random(41) }, () => letters[random(random(2) ? 8 : letters.length)])
  ]);
  const expected = lines.map(line =>
    [line.slice(0, 3), line.slice(3, 23), line.slice(23)].map(cell => cell.join('').trim() || null)
  );
  const text = lines.map(line => line.join('') + ['\n', '\r\n', '\r'][random(3)]).join('');
  const options = { widths: [3, 20, 18], header: 0, text: ['*'] };
  for (const blockBytes of [97, 1000, undefined]) {
    const frame = await readCsv(
      Content.fromBytes(Buffer.from(text), 'f'),
      ',',
      options,
      SILENT,
      blockBytes
    );
    expect(await frame.run()).toEqual(expected);
  }
});
