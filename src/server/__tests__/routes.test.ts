import fs from 'node:fs';
import fastify from 'fastify';
import { createEngine, encodeToken, liquerPlugin, listKeys, RemoteCache, RemoteStore } from '../..';
import { workspace } from '../../__tests__/workspace';
import { caller, served, spawned } from './harness';

const FILES = { 'a.csv': 'town,n\nZürich,1\n50%,2\n' };

test('q gives the result with its type, filename and ETag', async () => {
  const { call, write, server } = await served(FILES);
  const first = await call('/q/df_from-a.csv/eq-town-Z%C3%BCrich/%C3%A9.tsv');
  expect(first).toMatchObject({
    status: 200,
    text: 'town\tn\nZürich\t1\n',
    headers: { 'content-type': 'text/tab-separated-values; charset=utf-8' }
  });
  expect(first.headers['content-disposition']).toBe(
    `inline; filename="_.tsv"; filename*=UTF-8''%c3%a9%2e%74%73%76`
  );
  expect((await call('/q/df_from-a.csv/eq-town-50%25')).text).toBe('town,n\n50%,2\n');

  const headers = { 'if-none-match': (await call('/q/df_from-a.csv')).headers.etag };
  expect((await call('/q/df_from-a.csv', { headers })).status).toBe(304);
  write('a.csv', 'n\n3\n');
  expect((await call('/q/df_from-a.csv', { headers })).text).toBe('n\n3\n');
  expect((await call('/q/df_from-a.csv/link-url-json')).text).toBe(
    `${server.url}/q/df_from-a.csv/data.json`
  );
});

test('q takes the plain form, as a browser sends it', async () => {
  const { call } = await served(FILES);
  const query = "from ./a.csv | filter town = '50%' and n / 2 = 1 | out.tsv";
  expect((await call(`/q/${encodeURI(query)}`)).text).toBe('town\tn\n50%\t2\n');
  expect((await call('/q/from%20a.csv|filter%20n%20%%202')).status).toBe(400);
});

test('named arguments come from the URL or a JSON body', async () => {
  const { call } = await served(FILES);
  expect((await call('/q/df_from-a.csv/select-n/head_df?count=1')).text).toBe('n\n1\n');
  expect(
    (
      await call('/q/df_from-a.csv/select', {
        method: 'POST',
        body: { columns: ['n'] },
        headers: { 'content-type': 'application/json' }
      })
    ).text
  ).toBe('n\n1\n2\n');
  expect((await call('/q/df_from-a.csv', { method: 'POST', body: '[' })).status).toBe(400);
});

test.each([
  ['df_from-a.csv/Eq', 400, 14],
  ['df_from-a.csv/eq-twon-x', 400, 14],
  ['df_from-b.csv', 404, 0],
  ['-R/b.csv', 404, 0],
  ['let-a-b/crash', 500, 8]
])('%s is a %i with JSON and no stack', async (query, status, offset) => {
  const { call, engine } = await served(FILES);
  engine.command(() => Promise.reject(new Error(new Error('inner').stack)), { name: 'crash' });
  const answer = await call(`/q/${query}`);
  expect(answer).toMatchObject({ status, json: { status: 'ERROR', query, position: { offset } } });
  expect(answer.json.message).not.toMatch(/\n\s+at /);
});

test('a dropped request cancels its query, and so does the time limit', async () => {
  const { call, engine } = await served({}, { timeoutSeconds: 1 });
  const controller = new AbortController();
  const cancelled = new Promise(resolve => {
    engine.firstCommand(
      context =>
        new Promise(
          () => (
            context.signal.addEventListener('abort', () => resolve(context.signal.reason.message)),
            controller.abort()
          )
        ),
      { name: 'stuck' }
    );
  });
  await expect(call('/q/stuck', { signal: controller.signal })).rejects.toThrow();
  expect(await cancelled).toBe('The client went away');
  expect(await call('/q/stuck')).toMatchObject({
    status: 504,
    json: { message: expect.stringContaining('limit of 1 s') }
  });
});

test('submit and the cache routes', async () => {
  const { call, engine } = await served(FILES);
  const query = 'df_from-a.csv/count';
  expect((await call(`/api/cache/get/${query}`)).status).toBe(404);
  expect((await call(`/api/cache/meta/${query}`)).json).toMatchObject({
    status: 'none',
    cached: false,
    query
  });
  expect((await call(`/submit/${query}`)).json).toEqual({
    status: 'OK',
    message: 'Submitted',
    query
  });
  await engine.jobs()[0].result;
  expect((await call(`/api/cache/meta/${query}`)).json).toMatchObject({
    status: 'ready',
    cached: true,
    type_identifier: 'dataframe'
  });
  expect((await call(`/api/cache/get/${query}/a.md`)).text).toContain('| 2 |');
  expect((await call('/api/cache/keys.json')).json.keys).toEqual(['df_from-a.csv', query]);
  expect((await call(`/api/cache/remove/${query}`, { method: 'DELETE' })).json.removed).toBe(true);
  expect((await call(`/api/cache/contains/${query}`)).json).toMatchObject({
    status: 'OK',
    cached: false
  });

  await call(`/api/cache/get/${query}`, { method: 'POST', body: 'posted' });
  expect([(await call(`/api/cache/get/${query}`)).text, (await call(`/q/${query}`)).text]).toEqual([
    'posted',
    'count\n2\n'
  ]);
  await call('/api/cache/clean');
  expect((await call('/api/cache/keys.json')).json.keys).toEqual([]);
});

test('commands, metadata, build and the description', async () => {
  const { call, server } = await served(FILES, { prefix: 'my/lq' });
  expect((await call('/api/commands.json')).json.root.head_df).toMatchObject({
    attributes: { ns: 'root' },
    arguments: [{ name: 'count', type: 'int', optional: true, default: 50 }]
  });
  expect((await call('/api/debug-json/df_from-a.csv')).json).toMatchObject({
    status: 'ready',
    sources: ['a.csv']
  });
  const query = 'df_from-a~_b.csv/head_df-2';
  expect(
    (
      await call('/api/build', {
        method: 'POST',
        body: {
          ql: [
            ['df_from', 'a-b.csv'],
            ['head_df', 2]
          ]
        }
      })
    ).json
  ).toEqual({ status: 'OK', message: 'OK', query, link: `${server.url}/q/${query}` });
  const { servers, paths } = (await call('/api/openapi.json')).json;
  expect([servers, Object.keys(paths['/api/store/remove/{key}'])]).toEqual([
    [{ url: '/my/lq' }],
    ['get', 'delete']
  ]);
  expect(await call('/api/nosuch')).toMatchObject({ status: 404, json: { status: 'ERROR' } });
});

test('the store routes', async () => {
  const { call, at } = await served({
    'recipes.yaml': 'RECIPES:\n  - let-a-b/state_variable-a/made.txt\n',
    'web/app/index.html': '<p>app'
  });
  const key = 'd/50%25%20x.csv';
  await call(`/api/store/metadata/${key}`, { method: 'POST', body: { title: 'T' } });
  expect(
    (await call(`/api/store/data/${key}`, { method: 'POST', body: 'n\n1\n' })).json
  ).toMatchObject({ status: 'OK', key: 'd/50% x.csv', query: 'd/50% x.csv' });
  expect((await call(`/api/store/metadata/${key}`)).json).toMatchObject({
    title: 'T',
    fileinfo: { size: 4 }
  });
  expect(await call(`/api/store/data/${key}`)).toMatchObject({
    text: 'n\n1\n',
    headers: { 'content-type': 'text/csv; charset=utf-8' }
  });
  const form =
    '--b\r\nContent-Disposition: form-data; name="file"; filename="u"\r\n\r\nup\r\n--b--\r\n';
  expect(
    (
      await call('/api/store/upload/d/u.txt', {
        method: 'POST',
        body: form,
        headers: { 'content-type': 'multipart/form-data; boundary=b' }
      })
    ).json.size
  ).toBe(2);
  expect((await call('/api/store/upload/<b>')).text).toContain('Upload to &lt;b&gt;');
  expect((await call('/api/store/listdir/d')).json.listdir).toEqual(['50% x.csv', 'u.txt']);
  expect((await call('/api/store/removedir/d')).status).toBe(400);
  await call('/api/store/remove/d/u.txt', { method: 'DELETE' });
  expect(await call('/api/store/data/d/u.txt')).toMatchObject({
    status: 404,
    json: { key: 'd/u.txt' }
  });
  expect((await call('/web/app')).text).toBe('<p>app');

  expect([
    (await call('/api/stored_metadata/-R/made.txt')).json.status,
    fs.existsSync(at('made.txt'))
  ]).toEqual(['recipe', false]);
  expect((await call('/api/store/data/made.txt')).text).toBe('b');
});

test('the plugin mounts in a server of your own, and leaves its routes alone', async () => {
  const app = fastify();
  app.post('/mine', request => request.body);
  await app.register(liquerPlugin, { engine: workspace(FILES).engine, token: 't' });
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  try {
    expect((await caller(`${url}/liquer`, 't')('/q/df_from-a.csv/count')).text).toBe('count\n2\n');
    expect(
      (
        await caller(`${url}/mine`, '')('', {
          method: 'POST',
          body: { a: 1 },
          headers: { 'content-type': 'application/json' }
        })
      ).json
    ).toEqual({ a: 1 });
  } finally {
    await app.close();
  }
});

test('liquer serve reads the working folder, and keeps uploads apart from it', async () => {
  const { cwd, at } = workspace(FILES);
  const { call } = await spawned(cwd);
  await call('/api/store/data/a.csv', { method: 'POST', body: 'n\n9\n' });
  expect([(await call('/q/a.csv/-/dr')).text, fs.readFileSync(at('a.csv'), 'utf8')]).toEqual([
    'n\n9\n',
    FILES['a.csv']
  ]);
});

test('fifty clients at once each get their own answer', async () => {
  const { call } = await served({
    'n.csv': `n\n${Array.from({ length: 500 }, (_, index) => index).join('\n')}`
  });
  const client = async number => {
    for (const limit of [number, 25, number + 100])
      expect((await call(`/q/df_from-n.csv/lt-n-${limit}/count`)).text).toBe(`count\n${limit}\n`);
  };
  await Promise.all(Array.from({ length: 50 }, (_, number) => client(number)));
});

describe('clients', () => {
  test('a remote store follows changes, and leaves recipes to the server', async () => {
    const { server, write } = await served({
      ...FILES,
      'recipes.yaml': 'RECIPES:\n  - df_from-a.csv/count/n.csv\n'
    });
    const { engine, text } = workspace({}, { store: new RemoteStore(server) });
    await engine.store.write('d/é #.txt', 'x', { title: 'T' });
    expect(await engine.store.getMetadata('d/é #.txt')).toMatchObject({
      title: 'T',
      fileinfo: { size: 1 }
    });
    expect(await text('n.csv/-/dr')).toBe('count\n2\n');
    write('a.csv', 'n\n1\n');
    expect([await text('n.csv/-/dr'), await text('a.csv/-/dr')]).toEqual(['count\n1\n', 'n\n1\n']);
    await engine.store.removeDir('d', { recursive: true });
    await engine.store.remove('never.txt');
    expect(await listKeys(engine.store)).toEqual(['a.csv', 'n.csv', 'recipes.yaml']);
    await expect(new RemoteStore({ url: server.url }).contains('a')).rejects.toThrow(
      'answered 401'
    );
  });

  test('a remote cache serves another process, and a server that is down is only a warning', async () => {
    const { server } = await served();
    const { cwd } = workspace(FILES);
    let runs = 0;
    const evaluate = () => {
      const engine = createEngine({ cwd, cache: new RemoteCache(server) });
      engine.command(frame => (runs++, frame), { name: 'tick', version: '1' });
      return engine.evaluate('df_from-a.csv/eq-town-50%25/tick');
    };
    await evaluate();
    expect([await (await evaluate()).get().rows(), runs]).toEqual([[{ town: '50%', n: 2 }], 1]);
    await server.close();
    expect((await evaluate()).warnings[0]).toContain('could not be cached');
  });

  test('remote runs a query on a named server, and sends no token to an address', async () => {
    const { server } = await served(FILES);
    const { text, value } = workspace({}, { servers: { lab: server } });
    expect(await text(`remote-lab-${encodeToken('df_from-a.csv/eq-town-Zürich')}/select-n`)).toBe(
      'n\n1\n'
    );
    expect(await value(`remote-lab-${encodeToken('df_from-a.csv/df_columns')}`)).toEqual([
      'town',
      'n'
    ]);
    await expect(value('remote-lab-nosuch')).rejects.toThrow(
      'answered 400: Unknown command "nosuch"'
    );
    await expect(value(`remote-${encodeToken(server.url)}-state`)).rejects.toThrow('answered 401');
  });
});
