// What other programs need of our files. kernel-tests/ has those programs read them.
import { strFromU8, unzipSync } from 'fflate';
import { workspace } from '../../__tests__/workspace';
import { collect } from '../../runtime/files/writing';

async function written(query, format, files = {}) {
  const space = workspace(files);
  const frame = await space.value(query);
  const bytes = await collect(frame.write(format));
  space.write(`back.${format}`, bytes);
  return { bytes, back: () => space.text(`from back.${format}`) };
}

test("a workbook's local headers agree with its directory, though time passes", async () => {
  let now = Date.now();
  const clock = jest.spyOn(Date, 'now').mockImplementation(() => (now += 2000));
  const { bytes } = await written('sql SELECT 1 AS n', 'xlsx').finally(() => clock.mockRestore());
  // An entry's flags, method, time and date.
  const fieldsAt = start => bytes.toString('hex', start, start + 8);
  const pairs = [];
  // The last 22 bytes end the directory, and say where it starts.
  let entry = bytes.readUInt32LE(bytes.length - 6);
  for (; entry < bytes.length - 22; entry += 46 + bytes.readUInt16LE(entry + 28))
    pairs.push([fieldsAt(entry + 8), fieldsAt(bytes.readUInt32LE(entry + 42) + 6)]);
  expect(pairs).toEqual(Array(6).fill(['0800080000602100', '0800080000602100']));
});

test.each([
  ["TIME '06:00:00'", 0.25, 'hh:mm:ss'],
  ["TIME '24:00:00'", '24:00:00', 'hh:mm:ss'],
  ["INTERVAL '36 hours'", 1.5, '[h]:mm:ss'],
  ["INTERVAL '1.35 seconds'", 1 / 64_000, '[h]:mm:ss.000'],
  ["INTERVAL '-90 minutes'", '-01:30:00', '[h]:mm:ss'],
  ["INTERVAL '1 month'", '1 month', '[h]:mm:ss'],
  ["DATE '1900-03-01'", 61, 'yyyy\\-mm\\-dd'],
  ["DATE '1900-02-28'", '1900-02-28', 'yyyy\\-mm\\-dd'],
  ['1.5::DECIMAL(38,18)', 1.5, undefined],
  ['1234567890123.45::DECIMAL(20,4)', 1234567890123.45, '0.0000'],
  ['12345678901234.56', '12345678901234.56', '0.00'],
  ['123456789012345', 123456789012345, '0']
])('in a sheet, %s is %j', async (sql, value, format) => {
  const parts = unzipSync((await written(`sql SELECT ${sql} AS v`, 'xlsx')).bytes);
  const sheet = strFromU8(parts['xl/worksheets/sheet1.xml']);
  const [, number, text] = /<c r="A2".*?(?:<v>(.*?)<|preserve">(.*?)<)/.exec(sheet);
  expect(text ?? Number(number)).toBe(value);
  expect(/formatCode="(.*?)"/.exec(strFromU8(parts['xl/styles.xml']))?.[1]).toBe(format);
  expect(sheet).toMatch(/state="frozen".*<autoFilter ref="A1:A2"\/>/);
});

test('a Table Schema says what pandas needs, and is read back', async () => {
  const csv =
    'full,gaps,id,ok,day,until,at\n' +
    '1,1,9007199254740993,true,2024-01-31,9999-12-31,2024-01-31 12:00:00Z\n' +
    '2,,,,,2024-01-31,\n';
  const { bytes, back } = await written('from a.csv', 'json', { 'a.csv': csv });
  const { schema, data } = JSON.parse(bytes.toString());
  expect(schema.fields).toEqual([
    { name: 'full', type: 'integer' },
    { name: 'gaps', type: 'integer', extDtype: 'Int64' },
    { name: 'id', type: 'integer', extDtype: 'Int64' },
    { name: 'ok', type: 'boolean', extDtype: 'boolean' },
    { name: 'day', type: 'datetime', format: '%Y-%m-%d' },
    { name: 'until', type: 'any' },
    { name: 'at', type: 'datetime', format: 'any', tz: 'UTC' }
  ]);
  expect(data[0]).toMatchObject({ gaps: 1, id: '9007199254740993' });
  expect(await back()).toBe(csv);
  expect(await workspace({ 'a.json': bytes }).types('from a.json')).toEqual(
    await workspace({ 'a.csv': csv }).types('from a.csv')
  );
});

test('JSON is valid with small decimals, and with NaN and infinity in lists', async () => {
  const { bytes } = await written(
    `sql SELECT -0.5::DECIMAL(3,3) AS d, {s: 'a "NaN', x: ['NaN'::DOUBLE, '-inf'::DOUBLE], t: 'Infinity'} AS o`,
    'jsonl'
  );
  expect(JSON.parse(bytes.toString())).toEqual({
    d: -0.5,
    o: { s: 'a "NaN', x: [null, -Infinity], t: 'Infinity' }
  });
});

test('an interval is text in Parquet, and comes back as a duration', async () => {
  const { bytes, back } = await written("sql SELECT INTERVAL '1 day 2 hours' AS took", 'parquet');
  expect(bytes.includes('1 day 02:00:00')).toBe(true);
  expect(await back()).toBe('took\n1 day 02:00:00\n');
  expect(await workspace({ 'a.parquet': bytes }).types('from a.parquet')).toEqual(['duration']);
});
