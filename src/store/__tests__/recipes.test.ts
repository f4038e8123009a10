import fs from 'node:fs';
import { createEngine, listKeys } from '../..';
import { workspace } from '../../__tests__/workspace';

const RECIPES = `
RECIPES:
  - ./raw.csv/-/dr/tick/gt-n-1/big.csv
out:
  - query: -R/../big.csv/-/dr/count
    filename: count.json
    title: How many
  - type: pandas_concat
    filename: both.csv
    concat:
      - ../big.csv/-/dr
      - { query: ../raw.csv/-/dr/head_df-1, column: from, value: "it's raw" }
`;

function kitchen(recipes = RECIPES) {
  const space = workspace({ 'd/recipes.yaml': recipes, 'd/raw.csv': 'n\n1\n2\n' });
  const runs = { count: 0 };
  const equip = engine => (
    engine.command(frame => (runs.count++, frame), { name: 'tick', version: '1' }),
    engine
  );
  equip(space.engine);
  return {
    ...space,
    runs,
    equip,
    status: async key => (await space.engine.store.getMetadata(key)).status
  };
}

test('keys are listed before they exist, and made on first read', async () => {
  const { engine, text, status, runs, at } = kitchen();
  expect(await listKeys(engine.store, 'd')).toEqual([
    'd/big.csv',
    'd/out',
    'd/out/both.csv',
    'd/out/count.json',
    'd/raw.csv',
    'd/recipes.yaml'
  ]);
  expect(await engine.store.getMetadata('d/out/count.json')).toMatchObject({
    status: 'recipe',
    title: 'How many'
  });
  expect(runs.count).toBe(0);
  expect(await Promise.all([text('d/out/count.json/-/dr'), text('-R/d/out/both.csv')])).toEqual([
    'count\n1\n',
    "n,from\n2,\n1,it's raw\n"
  ]);
  expect([runs.count, await status('d/big.csv'), fs.readFileSync(at('d/big.csv'), 'utf8')]).toEqual(
    [1, 'ready', 'n\n2\n']
  );
});

test('a result is remade when its input or recipe changes, and not on a restart', async () => {
  const { text, write, status, runs, equip, cwd } = kitchen();
  await text('d/out/count.json/-/dr');
  await equip(createEngine({ cwd })).store.read('d/out/count.json');
  expect(runs.count).toBe(1);
  write('d/raw.csv', 'n\n2\n3\n');
  expect(await status('d/out/count.json')).toBe('expired');
  expect(await text('d/out/count.json/-/dr')).toBe('count\n2\n');
  write('d/recipes.yaml', RECIPES.replace('gt-n-1', 'gt-n-2'));
  expect(await text('d/out/count.json/-/dr')).toBe('count\n1\n');
});

test('a file that somebody put at a key is not overwritten', async () => {
  const { text, write } = kitchen();
  write('d/big.csv', 'mine');
  expect(await text('-R/d/big.csv')).toBe('mine');
});

test('what the Python LiQuer made is read as it is, even by a recipe that cannot run here', async () => {
  const { text, write } = kitchen(
    'RECIPES:\n  - python_only/a.txt\n  - { type: parquet_sql, filename: b.parquet }\n'
  );
  write('d/a.txt', 'made');
  write('d/__metadata__/a.txt.json', '{"has_recipe": true, "status": "ready"}');
  expect(await text('-R/d/a.txt')).toBe('made');
  await expect(text('-R/d/b.parquet')).rejects.toThrow('parquet_sql, is not supported');
});

test("a recipe's warnings reach whoever reads its result", async () => {
  const { warnings } = kitchen('RECIPES:\n  - ./raw.csv/-/dr/eq-n-x/a.csv\n');
  expect(await warnings('d/a.csv/-/dr')).toContain('equals no row');
});

test('a cycle is reported, and recorded as the status', async () => {
  const { text, engine, status } = kitchen(
    'RECIPES:\n  - ./b.csv/-/dr/a.csv\n  - ./a.csv/-/dr/b.csv\n'
  );
  await expect(text('-R/d/a.csv')).rejects.toThrow(/Cycle: .*a\.csv.*b\.csv.*a\.csv/);
  const both = await Promise.allSettled([
    engine.store.read('d/a.csv'),
    engine.store.read('d/b.csv')
  ]);
  expect(both.map(result => /Cycle/.test(result.reason.message))).toEqual([true, true]);
  expect(await status('d/a.csv')).toBe('error');
});

test.each([
  ['RECIPES:\n  - let-a-b\n', 'd/recipes.yaml, RECIPES, recipe 1: end the query in a filename'],
  ['RECIPES:\n  - ../../x/-/dr/a.csv\n', 'not a valid key'],
  ['RECIPES: [\n', 'line 2']
])('the faulty file %j is named, and its neighbours stay readable', async (recipes, message) => {
  const { text } = kitchen(recipes);
  await expect(text('-R/d/a.csv')).rejects.toThrow(message);
  expect(await text('-R/d/raw.csv')).toBe('n\n1\n2\n');
});

test('the meta commands make, report and clean', async () => {
  const { value, text, at } = kitchen();
  expect((await value('-R-meta/d/-/ns-meta/make_recipes-yes')).processed).toEqual([
    'd/big.csv',
    'd/out/both.csv',
    'd/out/count.json'
  ]);
  expect((await value('-R-meta/d/-/ns-meta/clean_recipes')).removed).toEqual(['d/big.csv']);
  expect(await text('-R-meta/d/out/-/ns-meta/dir_status_df/select-name-status')).toBe(
    'name,status\nboth.csv,expired\ncount.json,expired\n'
  );
  await value('ns-meta/root_key/clean-no-yes-no-no-yes');
  expect([fs.existsSync(at('d/out/both.csv')), fs.existsSync(at('d/raw.csv'))]).toEqual([
    false,
    true
  ]);
});
