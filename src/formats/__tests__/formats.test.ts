import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import * as XLSX from '@e965/xlsx';
import { tableFromIPC } from 'apache-arrow';
import { strFromU8, unzipSync, zipSync } from 'fflate';
import { workspace } from '../../__tests__/workspace';
import { quote } from '../../dialects/duckdb/quoting';
import { execute } from '../../dataframe/database';

const CSV =
  'id,code,x,day,at,ok,2021,text\n' +
  '9007199254740993,007,0.1,2024-01-31,2024-03-10 02:30:00,true,1,"=1+1 <b>""é""\n_x0041_"\n' +
  '55555555555555555501,010,,1899-12-31,,false,,\n';

test.each(['csv', 'tsv', 'json', 'jsonl', 'parquet', 'arrow', 'feather', 'xlsx'])(
  'a table survives %s',
  async extension => {
    const { engine, text, types } = workspace({ 'a.csv': CSV });
    await engine.evaluateAndSave(`df_from-a.csv/b.${extension}`);
    expect(await text(`df_from-b.${extension}`)).toBe(CSV);
    expect(await types(`df_from-b.${extension}`)).toEqual(await types('df_from-a.csv'));
  }
);

test.each(['records', 'columns', 'table'])('a table survives JSON as %s', async layout => {
  const { text, write } = workspace({ 'a.csv': CSV });
  write('b.json.gz', gzipSync(await text(`df_from-a.csv/to_json-${layout}`)));
  expect(await text('df_from-b.json.gz')).toBe(CSV);
});

test.each(['json', 'parquet', 'arrow', 'xlsx'])(
  'a table with no rows survives %s',
  async extension => {
    const { engine, text } = workspace({ 'a.csv': 'a,b\n' });
    await engine.evaluateAndSave(`df_from-a.csv/b.${extension}`);
    expect(await text(`df_from-b.${extension}`)).toBe('a,b\n');
  }
);

test('JSON has a schema, and HTML and Markdown keep text as text', async () => {
  const { text } = workspace({ 'a.csv': 'n,<t>\n1.5,a|*b*<i>\n' });
  expect(JSON.parse(await text('df_from-a.csv/a.json'))).toEqual({
    schema: {
      fields: [
        { name: 'n', type: 'number' },
        { name: '<t>', type: 'string' }
      ]
    },
    data: [{ n: 1.5, '<t>': 'a|*b*<i>' }]
  });
  expect(await text('df_from-a.csv/a.html')).toMatch(/&lt;t&gt;.*a\|\*b\*&lt;i&gt;/s);
  expect(await text('df_from-a.csv/a.md')).toBe(
    '| n | &lt;t&gt; |\n| ---: | --- |\n| 1.5 | a\\|\\*b\\*&lt;i&gt; |\n'
  );
  await expect(text('df_from-a.csv/a.pickle')).rejects.toThrow('cannot be written as "pickle"');
});

test('formulas stay text in xlsx, and in CSV on request', async () => {
  const { text, bytes } = workspace({ 'a.csv': '@t,n\n=1+1,-2\n' });
  const sheet = strFromU8(
    unzipSync(await bytes('df_from-a.csv/a.xlsx'))['xl/worksheets/sheet1.xml']
  );
  expect(sheet).toContain('t="inlineStr"><is><t xml:space="preserve">=1+1</t>');
  expect(await text('df_from-a.csv')).toBe('@t,n\n=1+1,-2\n');
  expect(await text('df_from-a.csv/spreadsheet_safe')).toBe("'@t,n\n'=1+1,-2\n");
});

test.each([
  ['{"b":{"0":1,"1":2},"a":{"0":"x","1":"y"}}', 'b,a\n1,x\n2,y\n'],
  ['{"a":{"Lagos":1,"Abuja":2}}', 'index,a\nLagos,1\nAbuja,2\n'],
  ['{"columns":["b","a"],"data":[[1,"x"]]}', 'b,a\n1,x\n'],
  ['{"box":[1,2],"items":[{"b":1}]}', 'b\n1\n'],
  ['[{"b":NaN,"c":"NaN"},{"a":{"k":[1]},"b":1.5}]', 'b,c,a\n,NaN,\n1.5,,"{""k"":[1]}"\n'],
  ['{"a":1}\n{"a":2}\n', 'a\n1\n2\n'],
  ['[{"v":"1.10"}]', 'v\n1.10\n']
])('the JSON %s', async (json, expected) =>
  expect(await workspace({ 'a.json': json }).text('df_from-a.json')).toBe(expected)
);

test('faulty files name their fault', async () => {
  const bomb = zipSync({ 'xl/a.xml': new Uint8Array(400_000) }, { level: 0 });
  // The size in the archive's directory, which is read before anything is unpacked.
  Buffer.from(bomb.buffer).writeUInt32LE(3e8, Buffer.from(bomb).indexOf('PK\x01\x02') + 24);
  const { text } = workspace({
    'a.json': '[\n{"a":1},\n{"a":2,}\n]',
    'a.jsonl': '{}\n\n{a}',
    'a.parquet': 'x',
    'a.arrow': 'ARROW1\0\0xx',
    'a.xlsx': bomb
  });
  await expect(text('df_from-a.json')).rejects.toThrow('near line 3');
  await expect(text('df_from-a.jsonl')).rejects.toThrow('near line 3');
  await expect(text('df_from-a.parquet')).rejects.toThrow('not a whole Parquet file');
  await expect(text('df_from-a.arrow')).rejects.toThrow('not a whole Arrow file');
  await expect(text('df_from-a.xlsx')).rejects.toThrow('unpacks to more than 256 MB');
});

test.each(['xlsx', 'xls'])('an untidy %s workbook', async bookType => {
  const book = XLSX.utils.book_new();
  const row = [
    null,
    { t: 'n', v: 45322, z: 'd/m/yy' },
    { t: 'n', v: 420, z: '00000' },
    { t: 'e', v: 7 }
  ];
  XLSX.utils.book_append_sheet(book, XLSX.utils.aoa_to_sheet([['Notes']]), 'About');
  XLSX.utils.book_append_sheet(
    book,
    XLSX.utils.aoa_to_sheet([
      ['Title'],
      [],
      [null, 'day', 'zip', 'n'],
      row,
      [null, '2024-02-01', '73301', 2]
    ]),
    'Data'
  );
  const { text, warnings } = workspace({
    [`a.${bookType}`]: XLSX.write(book, { type: 'buffer', bookType })
  });
  expect(await text(`df_from-a.${bookType}`)).toBe(
    'day,zip,n\n2024-01-31,00420,\n2024-02-01,73301,2\n'
  );
  expect(await warnings(`df_from-a.${bookType}`)).toMatch(
    /read the sheet "Data".*#DIV\/0! read as missing/s
  );
  expect(await text(`fetch-a.${bookType}/workbook/workbook_sheet_df-About`)).toBe('Notes\n');
  await expect(text(`df_from-a.${bookType}--sheet-Date`)).rejects.toThrow('Did you mean "Data"');
});

test('NaN in Parquet is missing', async () => {
  const { text, at } = workspace();
  await execute(`COPY (SELECT unnest([1, 'NaN'::DOUBLE, 3]) AS f) TO ${quote(at('a.parquet'))}`);
  expect([
    await text('df_from-a.parquet/gt-f-2'),
    await text('df_from-a.parquet/groupby_sum-f')
  ]).toEqual(['f\n3.0\n', 'f\n4.0\n']);
});

test('the typed API gives rows, an iterator and Arrow', async () => {
  const frame = await workspace({ 'a.csv': CSV }).value('df_from-a.csv/select-id-day-x-2021');
  const first = { id: 9007199254740993n, day: new Date('2024-01-31'), x: 0.1, 2021: 1 };
  expect([await frame.count(), await frame.rows({ limit: 1 })]).toEqual([2, [first]]);
  const seen = [];
  for await (const row of frame) seen.push(row.x);
  expect(seen).toEqual([0.1, null]);
  expect([...tableFromIPC(await frame.toArrow()).getChild('2021')]).toEqual([1n, null]);
});

test('Parquet that changes while it is open is an error, not a misread', async () => {
  const { engine, value, at } = workspace({ 'a.csv': 'n\n1\n', 'b.csv': 't\nx\n' });
  await engine.evaluateAndSave('df_from-a.csv/a.parquet');
  const frame = await value('df_from-a.parquet');
  await engine.evaluateAndSave('df_from-b.csv/a.parquet');
  await expect(frame.rows()).rejects.toThrow('a.parquet changed after it was opened');
  expect(await (await value('df_from-a.parquet')).rows()).toEqual([{ t: 'x' }]);
  expect(fs.readdirSync(at('.')).sort()).toEqual(['a.csv', 'a.parquet', 'b.csv']);
});
