// What people type first, when they come from pandas, SQL or JavaScript.
import fs from 'node:fs';
import { workspace } from '../../__tests__/workspace';

const space = workspace({ 'a.csv': 'name,n,ts\nAda L,1,881250949\nBo,2,881250949000000\n' });
space.engine.host = {
  names: () => ['users'],
  get: () => [{ n: 1 }],
  version: () => '1',
  versionOfClosure: () => ''
};

test.each([
  ['value_counts name', 'Write count COLUMN sort=yes'],
  ['to_csv b.csv', "result.save('out.csv')"],
  ['plot hist n', 'Write chart KIND X Y'],
  ['chart line x=n y=ts', 'Write chart KIND X Y'],
  ['pivot index=name columns=n values=ts', 'Usage: pivot ACROSS VALUES'],
  ['count year(ts)', 'Put derive NAME = year(ts) before'],
  ['join users n', '(var other)'],
  ['join (var users) n', 'End its query with to_df'],
  ['filter (n > 1) | (n < 0)', 'write or for |'],
  ['filter n > @limit', 'write ${name}'],
  ['filter n === 1', 'write = for a test'],
  ['derive x = n = 1 ? 1 : 0', 'write if(test, a, otherwise)'],
  ['derive x = cut(n, [0, 1])', 'write bin(x, 10)'],
  ["filter name.startsWith('A')", "starts_with(name, 'A')"],
  ["derive x = split(name, ' ', 0)", 'count from 1'],
  ['derive x = year(ts)', 'unix or serial'],
  ['to_date ts unit=s', 'or unix, unix_ms or serial']
])('%s gets advice', (steps, advice) =>
  expect(space.text(`from a.csv | ${steps}`)).rejects.toThrow(advice)
);

test.each([
  ['users | head 2', 'write var users'],
  ['from users', 'write var users']
])('%s gets advice', (query, advice) => expect(space.text(query)).rejects.toThrow(advice));

test('the advice for a file with no header works', async () =>
  expect(await space.text('from a.csv header=None | rename column1 id | df_columns')).toBe(
    '["id","column2","column3"]'
  ));

test('a substring from 0 is as in SQL, with a warning', async () => {
  const query = 'from a.csv | head 1 | derive name = substring(name, 0, 3) | select name';
  expect(await space.text(query)).toBe('name\nAd\n');
  expect(await space.warnings(query)).toContain('count from 1');
});

test('Unix times are read, and a number that is far too large is told of', async () => {
  const query = 'from a.csv | to_date ts unix | select ts n';
  expect(await space.text(query)).toBe('ts,n\n1997-12-04 15:55:49,1\n,2\n');
  expect(await space.warnings(query)).toContain('such as "881250949000000"');
  expect(await space.warnings('from a.csv | to_date ts serial')).toContain('2 value(s)');
  expect(await space.text('from a.csv | head 1 | to_date ts unix_ms | select ts')).toBe(
    'ts\n1970-01-11 04:47:30.949\n'
  );
});

test('a table, or the state of a chart, is saved in the format of the extension', async () => {
  const table = await space.value('from a.csv | select n');
  await space.engine.saveValue(table, 'out/b.tsv');
  await space.engine.saveValue(
    await space.engine.evaluate('from a.csv | chart bar name n'),
    'out/b.svg'
  );
  expect(fs.readFileSync(space.at('out/b.tsv'), 'utf8')).toBe('n\n1\n2\n');
  expect(fs.readFileSync(space.at('out/b.svg'), 'utf8')).toContain('Ada L');
  await expect(space.engine.saveValue(table, 'b')).rejects.toThrow('needs an extension');
  expect(() => table.write('b.csv')).toThrow("lq.save(table, 'b.csv')");
});
