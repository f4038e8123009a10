import fs from 'node:fs';
import { dataset, Files, FileStore, serve } from '../..';
import { workspace } from '../../__tests__/workspace';
import { servedFolderStore } from '../../store/working-folder';
import { caller, served, spawned } from './harness';

const FILES = {
  'payroll.csv': 'pay\n9\n',
  'recipes.yaml': 'RECIPES:\n  - ./payroll.csv/-/dr/copy.csv\n',
  'site/notes.txt': 'private',
  'site/public/a.csv': 'n\n1\n',
  'site/public/recipes.yaml':
    'RECIPES:\n  - ./a.csv/-/dr/b.csv\n  - ../../payroll.csv/-/dr/leak.csv\n'
};

async function expectOnlyPublic(call) {
  for (const key of ['payroll.csv', 'copy.csv', 'site/notes.txt', 'site/public/link.csv'])
    for (const route of ['q/-R', 'q/-R-meta', 'api/store/data', 'api/store/metadata'])
      expect(`${route}/${key} ${(await call(`/${route}/${key}`)).status}`).toMatch(/ 40[34]$/);
  expect((await call('/q/-R/site/public/leak.csv')).status).not.toBe(200);
  expect((await call('/api/store/contains/payroll.csv')).json.contains).toBe(false);
  expect((await call('/q/-R/site/public/b.csv')).text).toBe('n\n1\n');
  expect((await call('/api/store/keys')).json.keys).toEqual([
    'site',
    'site/public',
    ...['a.csv', 'b.csv', 'leak.csv', 'recipes.yaml'].map(name => `site/public/${name}`)
  ]);
}

test('liquer serve --root closes the working folder, and what a wider server made of it', async () => {
  const { cwd, at, engine, text } = workspace(FILES);
  fs.symlinkSync(at('payroll.csv'), at('site/public/link.csv'));
  engine.store = servedFolderStore(cwd);
  expect(await text('-R/copy.csv')).toBe('pay\n9\n');
  const { call } = await spawned(cwd, '--root', 'site/public');
  await expectOnlyPublic(call);
  await call('/api/store/data/up.txt', { method: 'POST', body: 'up' });
  expect((await call('/q/-R/up.txt')).text).toBe('up');
});

test("roots close a notebook's working folder too, unless it was named as the store", async () => {
  const { cwd, at, engine, text } = workspace(FILES);
  fs.symlinkSync(at('payroll.csv'), at('site/public/link.csv'));
  const server = await serve({ engine, roots: [at('site/public')] });
  try {
    const call = caller(server.url, server.token);
    await text('-R/copy.csv');
    await expectOnlyPublic(call);
    expect((await call('/api/store/data/up.txt', { method: 'POST', body: 'x' })).status).toBe(403);
    expect((await call('/api/store/remove/payroll.csv')).status).toBe(403);
    engine.store = new FileStore(cwd);
    expect((await call('/q/-R/payroll.csv')).text).toBe('pay\n9\n');
  } finally {
    await server.close();
  }
});

test('a source outside the roots is left out, and the others stay usable', async () => {
  const { cwd, at, engine, text } = workspace({
    ...FILES,
    'hr/a.csv': 'n\n2\n',
    'hr/pay.csv': 'n\n3\n'
  });
  dataset(engine)
    .addServer('staff', new Files(at('hr')))
    .addServer('open', new Files('site/public'))
    .expose('main', { tables: ['*'] });
  const server = await serve({ engine, roots: [at('site/public')] });
  try {
    const call = caller(server.url, server.token);
    const ask = query => call(`/q/${encodeURIComponent(query)}`);
    // Each has its own answer, although they share a cache.
    for (let turn = 0; turn < 2; turn++) {
      expect((await ask('sql from a')).text).toBe('n\n1\n');
      expect(await text('sql from a')).toBe('n\n2\n');
    }
    expect((await ask('tables | select server table')).text).toBe('server,table\nopen,a\n');
    expect(await text('sql show tables')).toContain('staff.pay');
    expect((await ask('sql show tables')).text).toBe('name\nopen.a\n');
    expect((await call('/qe/query?t=a')).text).toBe('n\n1\n');
    expect((await ask('sql from pay')).json.message).toMatch(/No table "pay".*source "staff"/);
    await text('table_from staff pay');
    dataset(engine).addServer('lost', new Files(at('site/public/none')));
    for (const [query, status, source] of [
      ['table_from staff pay', 403, 'staff'],
      ['tables staff', 403, 'staff'],
      ['sql from staff.pay', 403, 'staff'],
      ['tables lost', 400, 'lost']
    ]) {
      const reply = await ask(query);
      expect([reply.status, reply.json.message]).toEqual([
        status,
        expect.stringContaining(`source "${source}"`)
      ]);
      expect(reply.text).not.toContain(cwd);
    }
  } finally {
    await server.close();
  }
});

test('a missing root is refused at the start', () =>
  expect(served({}, { roots: ['no-such-folder'] })).rejects.toThrow(
    'The root "no-such-folder" does not exist'
  ));

test('a suggestion names only what is served, and no folder of the machine', async () => {
  const { call, cwd } = await served({ '.env': 'x', 'secrets.csv': 'x', 'prices.csv': 'x' });
  const message = async name => (await call(`/q/fetch-${name}`)).json.message;
  expect(await message('env')).not.toContain('.env');
  expect(await message('sekrets.csv')).not.toContain('secrets');
  expect((await call('/q/from-x*.csv')).json.message).toMatch(/pattern "x\*.csv"\.$/m);
  expect(await message('price.csv')).toContain('prices.csv');
  expect(await message('price.csv')).not.toContain(cwd);
});
