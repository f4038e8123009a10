import fs from 'node:fs';
import { dataset, encodeToken } from '../..';
import { workspace } from '../../__tests__/workspace';
import { isLoopback, isPublicAddress } from '../../runtime/net/addresses';
import { mock, served } from './harness';

const HELLO = '/q/let-a-b/state_variable-a';
const anonymous = (headers = {}) => ({ headers: { authorization: undefined, ...headers } });

test('the token is taken from a header, Basic auth, or once from the URL into a cookie', async () => {
  const { call, server } = await served();
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/liquer$/);
  expect((await call(HELLO, anonymous())).status).toBe(401);
  expect(
    (await call(`${HELLO}?token=wrong`, anonymous({ authorization: 'token wrong' }))).status
  ).toBe(401);
  expect(
    (await call(HELLO, anonymous({ authorization: `Basic ${btoa(`me:${server.token}`)}` }))).text
  ).toBe('b');

  const visit = await call(
    `${HELLO}?token=${server.token}`,
    anonymous({ 'sec-fetch-dest': 'document' })
  );
  const [cookie, ...attributes] = visit.headers['set-cookie'][0].split('; ');
  expect(attributes).toEqual(['Path=/liquer', 'HttpOnly', 'SameSite=Strict']);
  expect(visit.text).toContain(`url=/liquer${HELLO}"`);
  expect(cookie + visit.text).not.toContain(server.token);
  expect((await call(HELLO, anonymous({ cookie }))).text).toBe('b');
});

test.each([
  { host: 'elsewhere.example' },
  { host: 'elsewhere.example@127.0.0.1' },
  { origin: 'http://elsewhere.example' },
  { origin: 'null' },
  { origin: 'http://127.0.0.1:1' },
  { referer: 'http://elsewhere.example/' },
  { 'sec-fetch-site': 'cross-site' },
  { 'sec-fetch-site': 'same-site' }
])('a request with %j is refused, even with the token', async headers => {
  const { call, at } = await served({ 'a.txt': 'a' });
  expect((await call('/api/store/remove/a.txt', { headers })).status).toBe(403);
  expect(fs.existsSync(at('a.txt'))).toBe(true);
});

test('a signed link reads its own query from anywhere, and nothing else', async () => {
  const { call, server } = await served({ 'a.txt': 'a' });
  const link = (await call('/q/fetch_utf8-a.txt/link-signed')).text.slice(server.url.length);
  const options = anonymous({ 'sec-fetch-site': 'cross-site' });
  expect((await call(`${link}&url=b.txt`, options)).text).toBe('a');
  expect((await call(link.replace('a.txt', 'b.txt'), options)).status).toBe(403);
  expect(
    (await call((await call('/q/clean_cache/link-signed')).text.slice(server.url.length), options))
      .json.message
  ).toContain('read-only');
});

test('pages are sandboxed, except those under web', async () => {
  const { call } = await served({
    'a.html': '<script>',
    'a.svg': '<svg/>',
    'web/index.html': '<script>'
  });
  for (const route of [
    '/api/store/data/a.html',
    '/api/store/data/a.svg',
    '/q/-R/a.html',
    '/q/-R/web/index.html'
  ]) {
    expect((await call(route)).headers['content-security-policy']).toMatch(
      /^sandbox (?!.*same-origin)/
    );
  }
  expect((await call('/web/')).headers['content-security-policy']).not.toContain('sandbox');
  expect((await call('/web/..%2Fa.html')).status).toBe(400);
});

test('a query reads only under the roots, and no secrets, even if the owner has cached them', async () => {
  const outside = workspace({ 'b.csv': 'n\n1\n' });
  const { call, at, engine } = await served({
    'liquer.config.json': '{}',
    '.env': 'x',
    'keys/id_rsa': 'x',
    'ok.txt': 'x'
  });
  fs.symlinkSync(outside.at('b.csv'), at('link.csv'));
  fs.symlinkSync(at('.env'), at('plain.txt'));
  engine.host = {
    names: () => ['password'],
    get: () => 'x',
    version: () => '1',
    versionOfClosure: () => ''
  };
  const queries = [
    `df_from-${encodeToken(outside.at('b.csv'))}`,
    'df_from-link.csv',
    'fetch-liquer.config.json',
    'fetch-plain.txt',
    'fetch-keys~Iid_rsa',
    '-R/.env',
    '-R/plain.txt',
    'var-password'
  ];
  for (const query of queries) {
    await engine.evaluate(query);
    expect([query, (await call(`/api/cache/get/${query}`)).status]).toEqual([query, 404]);
    await engine.evaluate(query);
    expect([query, (await call(`/q/${query}`)).status]).toEqual([query, 403]);
  }
  expect(
    (await call('/api/store/data/liquer.config.json', { method: 'POST', body: '{}' })).status
  ).toBe(403);
  expect((await call('/api/store/keys')).json.keys).toEqual(['keys', 'ok.txt']);

  await call('/api/store/data/recipes.yaml', {
    method: 'POST',
    body: 'RECIPES:\n  - fetch-.env/leak.txt\n'
  });
  expect((await call('/api/store/data/leak.txt')).status).toBe(403);
  await call('/submit/fetch-.env');
  await expect(engine.jobs()[0].result).rejects.toThrow('does not serve');
});

test('private addresses are fetched only if listed, redirects included', async () => {
  const asked = [];
  const port = await mock((request, response) => {
    asked.push(request.url);
    if (request.url === '/on')
      response.writeHead(302, { location: `http://127.0.0.1:${port}/a.csv` });
    response.end('n\n1\n');
  });
  const closed = await served();
  for (const query of [
    `df_from-~h127.0.0.1:${port}`,
    `df_from-~hlocalhost:${port}`,
    `df_from-~h2130706433:${port}`,
    `remote-~h127.0.0.1:${port}-state`
  ]) {
    expect((await closed.call(`/q/${query}`)).status).toBe(403);
  }
  expect(asked).toEqual([]);
  const { call } = await served({}, { privateHosts: ['localhost'] });
  expect((await call(`/q/df_from-~hlocalhost:${port}~Ia.csv`)).text).toBe('n\n1\n');
  expect((await call(`/q/df_from-~hlocalhost:${port}~Ion`)).status).toBe(403);
  expect(asked).toEqual(['/a.csv', '/on']);
});

test('which addresses are public, and which loopback', () => {
  const closed = [
    '0.0.0.0',
    '10.1.2.3',
    '172.31.0.1',
    '192.168.0.1',
    '169.254.0.1',
    '100.64.0.1',
    '::',
    '::1',
    '::ffff:10.0.0.1',
    '::ffff:7f00:1',
    'fd00::1',
    'fe80::1',
    '64:ff9b::a00:1'
  ];
  expect(closed.filter(isPublicAddress)).toEqual([]);
  expect(['203.0.113.7', '172.32.0.1', '2001:db8::1'].every(isPublicAddress)).toBe(true);
  expect(
    ['localhost', '127.9.9.9', '[::1]', '::ffff:127.0.0.1', '0.0.0.0', '127.0.0.1.example'].map(
      isLoopback
    )
  ).toEqual([true, true, true, true, false, false]);
});

test('a read-only server changes nothing, by route or by query', async () => {
  const { call, at, engine } = await served(
    { 'recipes.yaml': 'RECIPES:\n  - let-a-b/state_variable-a/a.txt\n' },
    { readOnly: true }
  );
  expect((await call('/q/-R/a.txt')).text).toBe('b');
  for (const route of [
    '/api/store/remove/a.txt',
    '/api/store/makedir/d',
    '/api/cache/clean',
    '/q/clean_cache',
    '/q/ns-meta/root_key/clean_recipes'
  ]) {
    expect([route, (await call(route)).status]).toEqual([route, 403]);
  }
  expect(fs.existsSync(at('a.txt'))).toBe(true);
  await engine.store.remove('a.txt');
});

test('input past a limit is refused, and nothing of it is kept', async () => {
  const { call, at } = await served({}, { maxBodyBytes: 100 });
  const form = `--b\r\nContent-Disposition: form-data; name="file"; filename="u"\r\n\r\n${'x'.repeat(101)}\r\n--b--\r\n`;
  expect((await call('/api/store/data/a', { method: 'POST', body: 'x'.repeat(101) })).status).toBe(
    413
  );
  expect(
    (
      await call('/api/store/data/a', {
        method: 'POST',
        body: 'x'.repeat(101),
        headers: { 'transfer-encoding': 'chunked' }
      })
    ).status
  ).toBe(413);
  expect(
    (
      await call('/api/store/upload/a', {
        method: 'POST',
        body: form,
        headers: { 'content-type': 'multipart/form-data; boundary=b' }
      })
    ).status
  ).toBe(413);
  expect(fs.existsSync(at('a'))).toBe(false);
  expect((await call(`/q/let-a-${'x'.repeat(8187)}`)).status).toBe(414);
  expect(
    (await call(`/q/${'let-a-~X~'.repeat(33)}state${'~E'.repeat(33)}`)).json.message
  ).toContain('at most 32 deep');
});

test("a formula reaches no setting, file or state through DuckDB's functions", async () => {
  const { call, engine } = await served({ 'a.csv': 't\nabc\n', '.env': 'hidden' });
  dataset(engine).addFunction('mine', { parameters: [], returns: 'text' }, () => 'hidden');
  await engine.evaluate('sql select mine()');
  const derive = formula => call(`/q/from-a.csv/derive-r-${encodeToken(formula)}/a.csv`);
  expect((await derive('left(t, 2)')).text).toBe('t,r\nabc,ab\n');
  for (const formula of [
    "current_setting('temp_directory')",
    "getvariable('a')",
    "read_text('.env')",
    "main.current_setting('threads')",
    "json_serialize_plan('select 1')",
    'pg_get_viewdef(1)',
    'mine()',
    'liquer_function_1()'
  ]) {
    const { status, text } = await derive(formula);
    expect([formula, status >= 400]).toEqual([formula, true]);
    expect(text).toMatch(/is not available|Unknown function/);
  }
});
