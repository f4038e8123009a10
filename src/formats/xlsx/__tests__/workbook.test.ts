import * as XLSX from '@e965/xlsx';
import { strFromU8, unzipSync } from 'fflate';
import { Content, DataFrame } from '../../..';
import { collect } from '../../../runtime/files/writing';
import { withScope } from '../../../runtime/scope';
import { partsOf, QUIET, read, zipOf } from './workbooks';
import { workspace } from '../../../__tests__/workspace';

const SHEET = 'xl/worksheets/data.xml';
const text = value => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
const number = (value, style = 0) => `<c s="${style}"><v>${value}</v></c>`;
const rowsOf = (...rows) => rows.map(cells => `<row>${cells}</row>`).join('');
const column = (...cells) => zipOf(partsOf(rowsOf(text('a'), ...cells)));
const iso = (value, style = 0) => `<c t="d" s="${style}"><v>${value}</v></c>`;

test.each([
  ['texts with a comma', [text('3,10'), text('1,234')], 'VARCHAR', ['3,10', '1,234']],
  ['such a text among numbers', [number(3), text('12,1')], 'VARCHAR', ['3', '12,1']],
  [
    'ISO dates',
    [iso('2024-02-29'), iso('1900-01-05T00:00:00Z', 1)],
    'DATE',
    ['2024-02-29', '1900-01-05']
  ],
  [
    'ISO timestamps',
    [iso('2024-02-29T10:30:00.24999999', 2)],
    'TIMESTAMP',
    ['2024-02-29 10:30:00.25']
  ],
  ['ISO times', [iso('10:30:00'), iso('1899-12-31T06:00:00', 3)], 'TIME', ['10:30:00', '06:00:00']],
  ['durations', [iso('PT36H5M'), number(-0.25, 4)], 'VARCHAR', ['36:05:00', '-6:00:00']],
  [
    'durations with fractions',
    [number(129601.25 / 86400, 4), number(-0.5 / 86400, 4), number(45292.1 - 45292.0375, 4)],
    'VARCHAR',
    ['36:00:01.250', '-0:00:00.500', '1:30:00']
  ],
  [
    'timestamps with fractions, and with noise',
    [number('45293.12783707704', 2), number('45293.1278434954', 2), number('45293.33333333', 2)],
    'TIMESTAMP',
    ['2024-01-02 03:04:05.123456', '2024-01-02 03:04:05.678', '2024-01-02 08:00:00']
  ],
  ['CDATA and comments', [text('<![CDATA[1 <\t&amp;]]><!-- > -->b')], 'VARCHAR', ['1 <\t&amp;b']],
  ['a number that is none', [number('1,5 kg')], 'VARCHAR', ['1,5 kg']]
])('a column of %s', async (_, cells, type, values) => {
  expect(await read(column(...cells), { header: 1 })).toEqual({
    columns: [`a ${type}`],
    rows: values.map(value => [value])
  });
});

test('the option decimal converts texts with a comma', async () => {
  expect((await read(column(text('3,5')), { decimal: ',' })).rows).toEqual([['3.5']]);
});

test('a text among whole numbers may have a point between its thousands', async () => {
  const log = { ...QUIET, warn: jest.fn() };
  const book = column(number(12), text('4.500'));
  await read(book, {}, log);
  expect(log.warn).toHaveBeenCalledWith(
    expect.stringContaining('"4.500"'),
    expect.objectContaining({ options: ['decimal=comma'] })
  );
  expect((await read(book, { decimal: ',' })).rows).toEqual([['12'], ['4500']]);
});

test('a formula without a result is missing, with a warning', async () => {
  const log = { ...QUIET, warn: jest.fn() };
  const xml = rowsOf(text('a') + text('b'), `${number(1)}<c><f>A2</f><v/></c>`);
  expect((await read(zipOf(partsOf(xml)), {}, log)).rows).toEqual([['1', null]]);
  expect(log.warn).toHaveBeenCalledWith(expect.stringContaining('formulas without saved results'), {
    code: 'uncalculated-formulas',
    file: 'f'
  });
});

test('a text far below the sample widens its column', async () => {
  const cells = [...Array(3000).fill(number('0.10000000000000001')), text('late')];
  const { columns, rows } = await read(column(...cells), {}, QUIET, { piece: 9000, block: 9000 });
  expect([columns, rows[0], rows[3000]]).toEqual([['a VARCHAR'], ['0.1'], ['late']]);
});

test.each(['xlsx', 'xls', 'xlsb', 'ods'])(
  '%s: hidden sheets, merged cells and dates',
  async bookType => {
    const book = XLSX.utils.book_new();
    const day = { t: 'n', v: 45322, z: 'm/d/yy' };
    const data = XLSX.utils.aoa_to_sheet([
      ['k', 'v'],
      ['_x0041 <é>', day],
      [null, day],
      [],
      [null, day]
    ]);
    data['!merges'] = [XLSX.utils.decode_range('A2:A4')];
    if (bookType !== 'ods') {
      XLSX.utils.book_append_sheet(book, XLSX.utils.aoa_to_sheet([['x', 'y']]), 'Hidden');
      book.Workbook = { Sheets: [{ Hidden: 1 }] };
    }
    XLSX.utils.book_append_sheet(book, data, 'Data');
    expect(await read(XLSX.write(book, { type: 'buffer', bookType }))).toEqual({
      columns: ['k VARCHAR', 'v DATE'],
      rows: ['_x0041 <é>', '_x0041 <é>', null].map(key => [key, '2024-01-31'])
    });
  }
);

test('a web page under the name of a workbook', async () => {
  const page =
    '<html><table><tr><th>k</th><th>v</th></tr><tr><td>007</td><td>1.50</td></tr></table>';
  expect((await read(Buffer.from(page))).rows).toEqual([['007', '1.5']]);
});

test('parts may be stored, in UTF-16, or named in another case', async () => {
  const { [SHEET]: xml, ...others } = partsOf(rowsOf(text('a'), text('é')));
  const parts = { ...others, 'xl\\Worksheets\\Data.xml': Buffer.from(`\ufeff${xml}`, 'utf16le') };
  expect((await read(zipOf(parts, 0))).rows).toEqual([['é']]);
});

test('a zip64 directory', async () => {
  const zip = column(number(5));
  const end = zip.lastIndexOf('PK\x05\x06');
  const [start, last] = [zip.readUInt32LE(end + 16), zip.lastIndexOf('PK\x01\x02')];
  const wide = (...values) => Buffer.from(BigUint64Array.from(values, BigInt).buffer);
  const fields = [24, 20, 42].map(at => last + at);
  const extra = [Buffer.of(1, 0, 24, 0), wide(...fields.map(at => zip.readUInt32LE(at)))];
  for (const at of [...fields, end + 12, end + 16]) zip.writeUInt32LE(0xffffffff, at);
  zip.writeUInt16LE(28, last + 30);
  const wideEnd = [Buffer.from('PK\x06\x06'), Buffer.alloc(36), wide(end + 28 - start, start)];
  const locator = [Buffer.from('PK\x06\x07\0\0\0\0'), wide(end + 28), Buffer.of(1, 0, 0, 0)];
  const parts = [zip.subarray(0, end), ...extra, ...wideEnd, ...locator, zip.subarray(end)];
  expect((await read(Buffer.concat(parts))).rows).toEqual([['5']]);
});

test('faults name their place', async () => {
  const parts = partsOf(rowsOf(text('a'), number(1234)));
  const changed = zipOf(parts, 0);
  changed.write('9', changed.indexOf('>1234<') + 1);
  for (const [bytes, message] of [
    [changed, `its part ${SHEET} is damaged`],
    [changed.subarray(0, -30), 'its end is missing'],
    [zipOf({ ...parts, [SHEET]: parts[SHEET].slice(0, -40) }), 'row 2: the sheet is cut short'],
    [column('<c t="s"><v>3</v></c>'), 'f (sheet S), row 2: a cell refers to a text'],
    [column(number(1), '<c r="A1"><v>1</v></c>'), 'the rows are out of order'],
    [column('<c r="XFE2"><v>1</v></c>'), 'row 2: a cell lies outside the sheet'],
    [column(...Array(4000).fill('<c r="XFD"><v>1</v></c>')), 'more than 50 million cells']
  ])
    await expect(read(bytes)).rejects.toThrow(message);
});

test('a large sheet offers its first rows before it is all read', async () => {
  const xml = rowsOf(text('a') + text('b')) + rowsOf(number(45322, 1) + number(2)).repeat(30_000);
  const reports = [];
  await withScope({ onProgress: report => reports.push(report) }, () =>
    read(zipOf(partsOf(xml), 0))
  );
  const at = reports.findIndex(report => report.firstRows);
  expect(reports[at].firstRows).toMatchObject({
    columns: ['a', 'b'],
    rows: Array(10).fill(['2024-01-31', '2'])
  });
  expect(reports.slice(0, at).every(({ done, total }) => done < total / 2)).toBe(true);
  expect(reports.findLast(report => report.message).message).toMatch(/^Read (\d\.\d) of \1 MB$/);
});

test('a load stops when it is cancelled', async () => {
  const stop = new AbortController();
  const scope = {
    signal: stop.signal,
    onProgress: jest.fn(() => stop.abort(new Error('stopped')))
  };
  const large = zipOf(partsOf(rowsOf(number(1)).repeat(100_000)));
  await expect(withScope(scope, () => read(large))).rejects.toThrow('stopped');
  expect(scope.onProgress).toHaveBeenCalledTimes(1);
  const xls = Buffer.from('d0cf11e0', 'hex');
  await expect(withScope(scope, () => read(xls))).rejects.toThrow('stopped');
});

test('what is written is escaped, and what a spreadsheet would change is text', async () => {
  const csv = 't,n,d\n"<\x01\r_x0041_x0042_\'",1234567890123456,1899-01-01\n,-5,2024-01-31\n';
  const frame = await DataFrame.read(Content.fromBytes(Buffer.from(csv), 'a.csv'));
  const xml = strFromU8(unzipSync(await collect(frame.write('xlsx')))['xl/worksheets/sheet1.xml']);
  expect(Array.from(xml.matchAll(/preserve">([^<]*)/g), match => match[1]).slice(3)).toEqual([
    '&lt;_x0001_&#13;_x005F_x0041_x005F_x0042_&#39;',
    '1234567890123456',
    '1899-01-01'
  ]);
  expect(xml).toContain(
    '</row><row r="3"><c r="B3" s="2"><v>-5</v></c><c r="C3" s="3"><v>45322</v></c></row></sheetData>'
  );
  const long = await DataFrame.from({ t: ['a', '😀'.repeat(16_384)] });
  await expect(collect(long.write('xlsx'))).rejects.toThrow(/^Cell A3 has more than the 32767/);
});

test.each(['xlsm', 'xlsb', 'ods'])(
  'a folder counts a file named .%s as a table',
  async bookType => {
    const book = XLSX.utils.book_new();
    XLSX.utils.book_append_sheet(book, XLSX.utils.json_to_sheet([{ k: 'a', v: 1 }]), 'Data');
    const space = workspace({
      [`in/a.${bookType}`]: XLSX.write(book, { type: 'buffer', bookType })
    });
    expect(await space.text('from in')).toBe('k,v\na,1\n');
  }
);

test("a part of a web page is not read as CSV, and the error's advice works", async () => {
  const space = workspace({
    'a.html':
      '<table border="1">\n<tr><th>k</th><th>v</th></tr>\n<tr><td>a</td><td>1</td></tr>\n</table>'
  });
  await expect(space.text('from a.html')).rejects.toThrow('add format=xls');
  expect(await space.text('from a.html format=xls')).toBe('k,v\na,1\n');
});

test.each(['<numFmts count="0"/>', '<numFmts/>'])(
  'after %s, a conditional format changes no cell',
  async empty => {
    const parts = partsOf(rowsOf(text('a'), number(45292, 1)));
    parts['xl/styles.xml'] = parts['xl/styles.xml']
      .replace(/<numFmts>.*<\/numFmts>/, empty)
      .replace('</cellXfs>', '$&<dxfs><dxf><numFmt numFmtId="14" formatCode="0.0"/></dxf></dxfs>');
    expect((await read(zipOf(parts), { header: 1 })).rows).toEqual([['2024-01-01']]);
  }
);

test('times in ods keep their fractions', async () => {
  const cell = (type, value) =>
    `<table:table-cell office:value-type="${type}" office:${type}-value="${value}"><text:p>x</text:p></table:table-cell>`;
  const cells = [cell('time', 'PT01H02M03.45S'), cell('date', '2024-01-02T03:04:05.123456')];
  const book = XLSX.utils.book_new(XLSX.utils.aoa_to_sheet([['a', 'b']]));
  const parts = unzipSync(XLSX.write(book, { bookType: 'ods', type: 'buffer' }));
  const xml = strFromU8(parts['content.xml']).replace(
    '</table:table-row>',
    `$&<table:table-row>${cells.join('')}</table:table-row>`
  );
  expect((await read(zipOf({ ...parts, 'content.xml': xml }), { header: 1 })).rows).toEqual([
    ['01:02:03.45', '2024-01-02 03:04:05.123456']
  ]);
});
