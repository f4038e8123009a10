import { encodeToken, RemoteStore, UConDB } from '../..';
import { addresses, listening, proxy, skipPauses } from '../../__tests__/network';
import { workspace } from '../../__tests__/workspace';
import { proxyFor } from '../../runtime/net/proxies';
import { served } from '../../server/__tests__/harness';
import { RemoteClient } from '../liquer/client';

skipPauses();
const from = url => `df_from-${encodeToken(`${url}/a.csv`)}`;
const rows = (_, response) => response.end('n\n1\n');

test.each([
  ['https://a.example', '', true],
  ['https://a.example', '*', false],
  ['https://b.a.example', 'x, A.example', false],
  ['https://a.example', '.a.example', false],
  ['https://b.a.example', '*.a.example', false],
  ['https://ba.example', 'a.example', true],
  ['https://a.example', 'a.example:443', false],
  ['https://a.example', 'a.example:8443', true],
  ['https://10.1.2.3', '10.0.0.0/8', false],
  ['https://10.1.2.3', '2.3,10.0.0.0/99,10.0.0.0/', true],
  ['https://[fd00::1]', 'fd00::/8', false],
  ['https://[fd00::1]:8', '[fd00::1]:8', false],
  ['http://a.example', '', false],
  ...['localhost', '127.0.0.2', '[::1]', '0.0.0.0'].map(host => [`https://${host}`, '', false])
])('%s with NO_PROXY=%s is proxied: %s', (url, NO_PROXY, isProxied) =>
  expect(proxyFor(new URL(url), { HTTPS_PROXY: 'proxy:3128', NO_PROXY })?.href).toBe(
    isProxied ? 'http://proxy:3128/' : undefined
  )
);

test.each([false, true])('a proxy (TLS: %s) forwards http and tunnels https', async isSecure => {
  const { lines, seen } = await proxy({ login: 'me:p@ss', isSecure });
  const [plain, secure] = [await listening(rows), await listening(rows, { isSecure: true })];
  const { text } = workspace();
  for (const url of [plain.at('data.test'), secure.at('data.test'), plain.url])
    expect(await text(from(url))).toBe('n\n1\n');
  const service = new UConDB({ url: secure.at('data.test'), token: 'hunter2' });
  expect(await service.text('f', 'o')).toBe('n\n1\n');
  expect(lines).toEqual([`GET ${plain.at('data.test')}/a.csv`, `CONNECT data.test:${secure.port}`]);
  expect(seen.join()).not.toContain('hunter2');
  expect(secure.requests[0].headers).toMatchObject({ host: `data.test:${secure.port}` });
  expect(secure.requests[0].headers).not.toHaveProperty('proxy-authorization');
  await expect(text(from(secure.at('wrong.test')))).rejects.toThrow("certificate's altnames");
});

test("a proxy's faults are named, without its password", async () => {
  const { url } = await proxy({ login: 'me:right' });
  const reason = async given => {
    process.env.HTTPS_PROXY = given;
    return (
      await workspace()
        .text(from('https://data.test'))
        .catch(error => error)
    ).reason;
  };
  expect(await reason(url.replace('//', '//me:wrong@'))).toMatch(
    /: the proxy 127.0.0.1:\d+ answered 407 Proxy Authentication Required for data.test:443$/
  );
  expect(await reason('http://me:wrong@absent.test')).toContain(
    'proxy absent.test cannot be reached'
  );
  expect(await reason('socks5://me:wrong@absent.test')).toMatch(
    /: HTTPS_PROXY must look like \S+$/
  );
});

test("a server's address rules hold behind a proxy", async () => {
  const { lines } = await proxy();
  const host = await listening((request, response) =>
    request.url === '/away/a.csv'
      ? response.writeHead(302, { location: `${host.at('inner.test')}/a.csv` }).end()
      : rows(request, response)
  );
  // An address kept for documentation. Only the proxy is told it, and that stays on loopback.
  addresses.set('data.test', '203.0.113.7').set('inner.test', '127.0.0.1');
  const { call } = await served({}, { privateHosts: ['listed.test'] });
  const statuses = [];
  for (const url of [
    ...['data.test', 'listed.test', 'inner.test', 'unknown.test'].map(host.at),
    `${host.at('listed.test')}/away`
  ])
    statuses.push((await call(`/q/${from(url)}/a.csv`)).status);
  expect(statuses).toEqual([200, 200, 403, 403, 403]);
  expect(lines).toEqual([
    `CONNECT 203.0.113.7:${host.port}`,
    `GET ${host.at('listed.test')}/a.csv`,
    `GET ${host.at('listed.test')}/away/a.csv`
  ]);
});

test('our own server is reached directly', async () => {
  const { lines } = await proxy();
  const { server } = await served();
  expect([await new RemoteStore(server).contains('a'), lines]).toEqual([false, []]);
});

test('credentials do not follow a redirect to another origin, nor come back from one', async () => {
  const home = await listening(({ url }, response) =>
    url === '/end'
      ? response.end('{}')
      : response.writeHead(307, { location: url === '/a' ? '/b' : other.url }).end()
  );
  const other = await listening((_, response) =>
    response.writeHead(307, { location: `${home.url}/end` }).end()
  );
  await new RemoteClient({ url: home.url, token: 't' }).postJson('a', {}, { 'x-secret': 's' });
  expect(
    [...home.requests, ...other.requests].map(({ method, headers }) =>
      [method, headers.authorization, headers['x-secret']].join()
    )
  ).toEqual(['POST,token t,s', 'POST,token t,s', 'POST,,', 'POST,,']);
});

test('an upload that was cut is not sent twice', async () => {
  const { url, requests } = await listening(request => request.socket.destroy());
  await expect(new RemoteClient({ url }).post('a', 'data')).rejects.toThrow('was cut');
  expect(requests).toHaveLength(1);
});
