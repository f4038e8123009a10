import fs from 'node:fs';
import path from 'node:path';
import { workspace } from '../../../__tests__/workspace';

const folder = path.join(__dirname, 'files');
const files = Object.fromEntries(
  fs.readdirSync(folder).map(name => [name, fs.readFileSync(path.join(folder, name))])
);
const { text } = workspace(files);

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
