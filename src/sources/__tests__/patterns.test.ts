import fs from 'node:fs';
import { zipSync } from 'fflate';
import { dataset } from '../..';
import { workspace } from '../../__tests__/workspace';
import { isWithin, realPath } from '../../runtime/files/paths';
import { withScope } from '../../runtime/scope';

const NAMES = [
  'top.csv',
  'logs/a1.csv',
  'logs/a2.csv',
  'logs/b1.txt',
  'logs/.hid.csv',
  'logs/old/c.csv',
  'logs/old/er/d.csv',
  'odd/x[1].csv',
  'odd/x1.csv',
  'set [1]/e.csv'
];
const FILES = Object.fromEntries(
  NAMES.map(name => [name, `k,v\n${/\w+(?=\]?\.\w+$)/.exec(name)[0]},1\n`])
);
const keysOf = async frame => (await frame.rows()).map(row => row.k).join(' ');

test.each([
  ['*.csv', 'top'],
  ['logs/*.csv', 'a1 a2'],
  ['logs/*', 'a1 a2'],
  ['logs/*.txt', 'b1'],
  ['logs/?1.*', 'a1'],
  ['logs/[a-b][!2].???', 'a1'],
  ['logs/.*.csv', 'hid'],
  ['logs/**/*.csv', 'a1 a2 c d'],
  ['logs/**.csv', 'a1 a2 c d'],
  ['logs/**', 'a1 a2 c d'],
  ['**/d.csv', 'd'],
  ['l*/*/c.csv', 'c'],
  ['logs/o*', 'c d'],
  ['logs/*/', 'c d'],
  ['odd/x[1].csv', '1'],
  ['set [1]/*.csv', 'e']
])('%s', async (pattern, keys) =>
  expect(await keysOf(await workspace(FILES).value(`from "${pattern}"`))).toBe(keys)
);

test('files that come and go are seen, and so is one with the very name', async () => {
  const { value, write, at } = workspace(FILES);
  const keys = async () => keysOf(await value('from logs/a[0-9].csv'));
  expect(await keys()).toBe('a1 a2');
  write('logs/a3.csv', 'k\nnew\n');
  expect(await keys()).toBe('a1 a2 new');
  fs.rmSync(at('logs/a1.csv'));
  expect(await keys()).toBe('a2 new');
  write('logs/a[0-9].csv', 'k\nitself\n');
  expect(await keys()).toBe('itself');
});

test('options, partitions, SQL and no match', async () => {
  const { text, engine } = workspace({ 'y=1/a.csv': 'n\n1.10\n', 'y=2/a.csv': 'n\n2.0\n' });
  expect(await text('from */a.csv text=n')).toBe('y,n\n1,1.10\n2,2.0\n');
  expect(await dataset(engine).query("SELECT n FROM '*/*.csv' WHERE y = 2").rows()).toEqual([
    { n: 2 }
  ]);
  await expect(text('from no/*.csv')).rejects.toThrow('No file matches the pattern "no/*.csv"');
});

test('access rules guard the folders and the matches, cached or not', async () => {
  const { value, at } = workspace(FILES);
  fs.symlinkSync(at('odd'), at('logs/link'));
  const checkFile = file => {
    if (!isWithin(at('logs'), realPath(file))) throw new Error('Outside');
  };
  const served = query => withScope({ policy: { checkFile } }, () => value(query));
  for (const pattern of ['*.csv', 'logs/../*.csv', 'logs/*/x1.csv']) {
    await value(`from ${pattern}`);
    await expect(served(`from ${pattern}`)).rejects.toThrow('Outside');
  }
  expect(await keysOf(await served('from logs/**/*.csv'))).toBe('a1 a2 c d');
});

test("a folder's backups are not more of its rows", async () => {
  const zip = zipSync({ 'a.csv': Buffer.from('k\nzipped\n') });
  const { value, warnings } = workspace({
    'd/a.csv': 'k\na\n',
    'd/a.csv.zip': zip,
    'd/all.zip': zip,
    'd/b.csv.zip': zip,
    'e/1.zip': zip
  });
  expect(await keysOf(await value('from d'))).toBe('a zipped');
  expect(await warnings('from d')).toContain('2 file(s)');
  expect(await keysOf(await value('from e'))).toBe('zipped');
});

test('a name after a folder in the URL form warns, and shows the plain form', async () => {
  const { text, warnings } = workspace({ 'data/a.csv': 'k\na\n' });
  expect(await text('df_from-data/typo.csv')).toBe('k\na\n');
  expect(await warnings('df_from-data/typo.csv')).toMatch(
    /whole folder data.*from data\/typo.csv$/
  );
  for (const query of [
    'df_from-data',
    'from data | out.csv',
    'df_from-data~I/out.csv',
    'df_from-data~Ia.csv/out.csv'
  ])
    expect(await warnings(query)).toBe('');
});
