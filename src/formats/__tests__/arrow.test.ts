import fs from 'node:fs';
import path from 'node:path';
import { workspace } from '../../__tests__/workspace';
import { DataFrame } from '../../dataframe/dataframe';
import { Content } from '../../runtime/content';

// What arrow/make.py wrote.
const ROWS = Array.from({ length: 300 }, (_, index) => ({
  id: 9007199254740993n + BigInt(index),
  x: index % 7 === 0 ? null : index / 4,
  text: 'é'.repeat(400) + index,
  kind: ['007', 'b', null][index % 3],
  day: new Date(Date.UTC(2024, 0, 1 + index)),
  ok: index % 2 === 0
}));
// Jest cannot report a BigInt from a worker.
const printable = rows => rows.map(row => ({ ...row, id: `${typeof row.id} ${row.id}` }));

describe.each(['lz4-file', 'lz4-stream', 'zstd-file', 'zstd-stream'])('%s', name => {
  const bytes = fs.readFileSync(path.join(__dirname, 'arrow', `${name}.arrow`));
  const { value } = workspace({ 'a.arrow': bytes, 'cut.arrow': bytes.subarray(0, -600) });

  test('every value is read', async () =>
    expect(printable(await (await value('df_from-a.arrow')).rows())).toEqual(printable(ROWS)));

  test('a file that is cut off is refused', () =>
    expect(value('df_from-cut.arrow')).rejects.toThrow('not a whole Arrow file'));
});

test.each([
  [1, 3000],
  [19, 20_000]
])('Zstandard of level %d', async (level, length) => {
  const bytes = fs.readFileSync(path.join(__dirname, 'arrow', `zstd-${level}.arrow`));
  const frame = await DataFrame.read(Content.fromBytes(bytes, 'a.arrow'));
  const expected = Array.from({ length }, (_, row) => ({
    zeros: 0,
    noise: row ** 3 % 251,
    few: (row ** 2 % 10_007) % 3,
    words: `row ${row ** 2 % 1009} of ${Math.floor(row / 999)}`
  }));
  expect(JSON.stringify(await frame.rows())).toBe(JSON.stringify(expected));
});
