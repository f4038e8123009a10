import fs from 'node:fs';
import path from 'node:path';
import { workspace } from '../../../__tests__/workspace';

const folder = path.join(__dirname, 'files');
const files = Object.fromEntries(
  fs.readdirSync(folder).map(name => [name, fs.readFileSync(path.join(folder, name))])
);
const { text, bytes, write, warnings } = workspace(files);

test.each(['parquet', 'feather'])(
  "pandas' range index and periods in %s are what its own CSV shows",
  async format => {
    const shown = files['periods.csv'].toString().replace(/( \d\d:\d\d),/g, '$1:00,');
    expect(await text(`from periods.${format}`)).toBe(shown);
    expect(await text(`from periods.${format} | eq M 1969-12 | select year`)).toBe('year\n2010\n');
  }
);

test('an index of periods is read, and a range that no longer fits the rows is not', async () => {
  expect(await text('from months.parquet')).toBe('v,month\n1,2023-12\n2,2024-01\n');
  expect(await text('from sliced.parquet')).toBe('v\n2\n3\n');
});

test('decimals of over 38 digits are refused, and the other columns are read', async () => {
  for (const name of ['wide', 'inside'])
    await expect(text(`from decimals.parquet | select ${name}`)).rejects.toThrow(
      `Cannot read column "${name}" of decimals.parquet: its decimals have 50 digits`
    );
  expect(await text('from decimals.parquet | drop wide inside')).toMatch(/1\.5.*,1\.25\n$/);
});

describe('ordered categories', () => {
  async function expectOrder(file) {
    const sizes = async steps =>
      (await text(`from ${file} | ${steps} | select size`)).split('\n').slice(1, -1);
    expect(await sizes('sort size')).toEqual(['low', "it's; é", 'high', '""']);
    expect(await sizes("filter size > 'low'")).toEqual(['high', "it's; é"]);
    expect(await sizes("filter size < 'unused'")).toHaveLength(3);
    expect(await sizes('summarize size = max(size)')).toEqual(['high']);
    expect(await text(`from ${file} | sort plain | head 1 | select plain`)).toBe('plain\na\n');
    expect(await warnings(`from ${file}`)).toBe('');
  }

  test.each(Object.keys(files).filter(name => name.startsWith('sizes-')))('in %s', expectOrder);

  test.each(['parquet', 'arrow'])('survive saving as %s, even with no rows', async format => {
    write(`saved.${format}`, await bytes(`from sizes-pandas.parquet | a.${format}`));
    await expectOrder(`saved.${format}`);
    write(`none.${format}`, await bytes(`from sizes-pandas.parquet | head 0 | a.${format}`));
    await expect(text(`from none.${format} | filter size > 'x'`)).rejects.toThrow('high, unused');
  });

  test.each(['parquet', 'arrow'])(
    'follow all the dictionaries of %s, if those agree',
    async format => {
      expect(await text(`from parts.${format} | sort agreed | select agreed`)).toBe(
        'agreed\nz\ny\ny\nx\n'
      );
      expect(await warnings(`from parts.${format}`)).toMatch(
        /^[^\n]*"opposed".*do not settle one order.$/
      );
    }
  );

  test('sort in SQL, which warns when it compares them as text', async () => {
    const select = "sql select size from 'sizes-pandas.parquet'";
    expect(await text(`${select} order by size limit 1`)).toBe('size\nlow\n');
    expect(await warnings(`${select} where size = 'low' order by size`)).toBe('');
    for (const test of ["size > 'low'", "'low' <= size", "size between 'low' and 'high'"])
      expect(await warnings(`${select} where ${test}`)).toContain('letter by letter');
  });

  test('that the file does not list get a warning', async () =>
    expect(await warnings('from unlisted.parquet')).toMatch(/"size".*does not list them all/));
});

test.each([
  [
    'fine.parquet',
    ['cut nanoseconds', 'clock nanoseconds', 'times nanoseconds', 'waits durations']
  ],
  ['fine.arrow', ['cut nanoseconds', 'clock nanoseconds', 'waits durations']],
  ['int96.parquet', ['cut nanoseconds']]
])('%s warns of what is lost, and of nothing else', async (file, expected) => {
  const lines = (await warnings(`from ${file}`)).split('\n');
  expect(lines.map(line => line.replace(/.*"(\w+)" has (\w+).*/, '$1 $2'))).toEqual(expected);
});

test.each(['parquet', 'arrow'])('lists in %s keep infinity, and NaN is missing', async format =>
  expect(await text(`from fine.${format} | head 2 | select floats | explode floats`)).toBe(
    'floats\n0.5\ninf\n""\n-inf\n1e+20\n'
  )
);
