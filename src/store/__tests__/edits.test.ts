import fs from 'node:fs';
import { listKeys, MemoryStore, mountStore } from '../..';
import { workspace } from '../../__tests__/workspace';
import { served } from '../../server/__tests__/harness';

const FILES = {
  'recipes.yaml': 'RECIPES:\n  - ./raw.csv/-/dr/select-n/out.csv\n',
  'raw.csv': 'n\n1\n'
};

describe("a person's version of a recipe's result", () => {
  test.each([
    ['an editor', ({ write }) => write('out.csv', 'my own')],
    [
      'the library',
      async ({ engine: { store } }) =>
        store.write('out.csv', 'my own', await store.getMetadata('out.csv'))
    ],
    ['an upload', ({ call }) => call('/api/store/data/out.csv', { method: 'POST', body: 'my own' })]
  ])('from %s outlives changes, servers and cleaning, until it is removed', async (_, edit) => {
    const space = await served(FILES);
    const { text, write, call, value, engine } = space;
    await text('-R/out.csv');
    await edit(space);
    write('raw.csv', 'n\n22\n');
    expect((await call('/q/-R/out.csv')).text).toBe('my own');
    write('recipes.yaml', FILES['recipes.yaml'].replace('select-n', 'head_df'));
    await value('ns-meta/root_key/make_recipes');
    await value('ns-meta/root_key/clean_recipes');
    await value('ns-meta/root_key/clean-yes-yes-yes-yes');
    expect(await text('-R/out.csv')).toBe('my own');
    await engine.store.remove('out.csv');
    expect(await text('-R/out.csv')).toBe('n\n22\n');
  });

  test.each([false, true])('stands in for a recipe that failed (made once: %s)', async wasMade => {
    const { text, write, value } = workspace(FILES);
    if (wasMade) await text('-R/out.csv');
    write('raw.csv', 'other\n1\n');
    await expect(text('-R/out.csv')).rejects.toThrow('failed');
    write('out.csv', 'my own');
    write('raw.csv', 'n\n2\n');
    await value('ns-meta/root_key/clean');
    expect(await text('-R/out.csv')).toBe('my own');
  });

  test('stands in for a recipe that failed in the Python LiQuer', async () => {
    const { text } = workspace({
      ...FILES,
      '__metadata__/out.csv.json': '{"has_recipe": true, "is_error": true, "status": "error"}',
      'out.csv': 'my own'
    });
    expect(await text('-R/out.csv')).toBe('my own');
  });

  test.each([false, true])('is kept if saved while the recipe runs (it fails: %s)', async fails => {
    const { text, write, engine } = workspace({ 'recipes.yaml': 'RECIPES:\n  - slow/out.txt\n' });
    const slow = () => (write('out.txt', 'my own'), fails ? Promise.reject(new Error('no')) : 'x');
    engine.firstCommand(slow);
    expect(await text('-R/out.txt')).toBe('my own');
    expect((await engine.store.getMetadata('out.txt')).status).toBe('external');
  });
});

test('a result that was only touched is still remade, through any number of stores', async () => {
  const { text, write, at, engine } = workspace(FILES);
  engine.store = mountStore(engine.store, 'extra', new MemoryStore());
  for (const rows of ['n\n1\n', 'n\n22\n', 'n\n333\n']) {
    write('raw.csv', rows);
    expect(await text('-R/out.csv')).toBe(rows);
    fs.utimesSync(at('out.csv'), 1, 1);
  }
});

test('a broken recipes.yaml blocks only what it may have promised, and is reported', async () => {
  const { call, text, write, value, engine } = await served({
    ...FILES,
    'd/recipes.yaml': 'RECIPES:\n  - let-a-b/state_variable-a/b.txt\n'
  });
  const post = (key, body) => call(`/api/store/data/${key}`, { method: 'POST', body });
  await text('-R/out.csv');
  write('recipes.yaml', 'RECIPES: [\n');
  expect((await post('new/a.txt', 'a')).status).toBe(200);
  expect(await listKeys(engine.store)).toContain('new/a.txt');
  expect((await call('/api/store/listdir/')).json).toMatchObject({
    listdir: ['d', 'new', 'out.csv', 'raw.csv', 'recipes.yaml'],
    warning: expect.stringContaining('line 2')
  });
  expect(await text('-R/d/b.txt')).toBe('b');
  expect(await text('ns-meta/root_key/dir_status_df')).toContain('line 2');
  expect((await value('ns-meta/root_key/make_recipes')).failed).toEqual([
    'recipes.yaml',
    'out.csv'
  ]);
  for (const query of ['-R/out.csv', '-R/unknown.csv', 'sync_store'])
    await expect(text(query)).rejects.toThrow('line 2');

  await post('recipes.yaml', FILES['recipes.yaml']);
  expect(await text('ns-meta/root_key/dir_status_df')).not.toContain('line 2');
  expect(await text('-R/out.csv')).toBe('n\n1\n');
});
