import { once } from 'node:events';
import http from 'node:http';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { encodeToken } from '../..';
import { skipPauses } from '../../__tests__/network';
import { workspace } from '../../__tests__/workspace';

const pauses = skipPauses();

let handle;
const requests = [];
const server = http.createServer((request, response) => {
  requests.push(request);
  handle(request, response);
});
const from = (path = '/a.csv') =>
  `df_from-${encodeToken(`http://127.0.0.1:${server.address().port}${path}`)}`;

beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
beforeEach(() => requests.splice(0));
afterAll(() => {
  server.closeAllConnections();
  server.close();
});

test.each([
  ['etag', 'if-none-match', version => `"${version}"`],
  ['last-modified', 'if-modified-since', version => new Date(version * 1e9).toUTCString()]
])('a copy is revalidated by %s', async (header, condition, stamp) => {
  let version = 1;
  const statuses = [];
  handle = (request, response) => {
    statuses.push(request.headers[condition] === stamp(version) ? 304 : 200);
    response.writeHead(statuses.at(-1), { [header]: stamp(version) }).end(`n\n${version}\n`);
  };
  const { text } = workspace();
  expect([await text(`${from()}/head_df`), await text(`${from()}/head_df`)]).toEqual([
    'n\n1\n',
    'n\n1\n'
  ]);
  version = 2;
  expect(await text(`${from()}/head_df`)).toBe('n\n2\n');
  expect(statuses).toEqual([200, 304, 200]);
});

test('redirects are followed, the format comes from the path, and progress is told', async () => {
  handle = (request, response) =>
    request.url === '/b'
      ? response.writeHead(200, { 'content-length': 9 }).end('[{"a":1}]')
      : response.writeHead(302, { location: '/b' }).end();
  const progress = [];
  const state = await workspace().engine.evaluate(from('/a.json?v=1.csv'), {
    onProgress: report => progress.push(report)
  });
  expect(await state.get().rows()).toEqual([{ a: 1 }]);
  expect(progress).toContainEqual(expect.objectContaining({ done: 9, total: 9 }));
});

test.each([
  ['a 404', response => response.writeHead(404).end('n\n1\n'), 'answered 404'],
  [
    'a cut-off download',
    response =>
      response.writeHead(200, { 'content-length': 99 }).write('n\n1\n', () => response.destroy()),
    'cut before the end'
  ],
  ['silence', response => response.writeHead(200).write('n\n'), 'no answer for 1 s'],
  [
    'a declared size past the limit',
    response => response.writeHead(200, { 'content-length': 101 }).write('n'),
    'limit of 100 bytes'
  ],
  [
    'an endless body',
    response => response.writeHead(200).write('n\n'.repeat(51)),
    'limit of 100 bytes'
  ],
  ['a redirect loop', response => response.writeHead(302, { location: '/a.csv' }).end(), 'redirect']
])('%s is an error, and is not cached', async (_, fault, message) => {
  const { text } = workspace({}, { downloads: { timeoutSeconds: 1, maxBytes: 100 } });
  handle = (_, response) => fault(response);
  await expect(text(from())).rejects.toThrow(message);
  handle = (_, response) => response.end('n\n2\n');
  expect(await text(from())).toBe('n\n2\n');
});

test('a redirect that is rolled back gives the earlier rows again', async () => {
  let target = '/v2';
  handle = ({ url, headers }, response) => {
    if (url === '/a.csv') return response.writeHead(302, { location: target }).end();
    const modified = new Date(Number(url[2]) * 1e9);
    const isKnown = new Date(headers['if-modified-since']) >= modified;
    response.writeHead(isKnown ? 304 : 200, { 'last-modified': modified.toUTCString() });
    response.end(`n\n${url[2]}\n`);
  };
  const { text } = workspace();
  expect([await text(from()), await text(from())]).toEqual(['n\n2\n', 'n\n2\n']);
  expect(requests.at(-1).headers).toHaveProperty('if-modified-since');
  target = '/v1';
  expect(await text(from())).toBe('n\n1\n');
});

test('a redirect may set a cookie, and hold raw UTF-8', async () => {
  const location = Buffer.from('/données/é.csv').toString('latin1');
  handle = ({ url, headers }, response) =>
    url === encodeURI('/données/é.csv') && headers.cookie === 'pass=1'
      ? response.end('n\n1\n')
      : response
          .writeHead(302, {
            location,
            'set-cookie': [
              'pass=1; Path=/',
              'other=1; Path=/else',
              'safe=1; Secure',
              'old=; Max-Age=0'
            ]
          })
          .end();
  expect(await workspace().text(from())).toBe('n\n1\n');
});

const bytes = text => Buffer.from(text, 'latin1');
const typed = type => ({ 'content-type': type });
test.each([
  ['/get', typed('application/geo+json'), '[1,2]', '0\n1\n2\n'],
  ['/get', { 'content-disposition': 'attachment; filename="a;b.json"' }, '[1,2]', '0\n1\n2\n'],
  [
    '/get.csv',
    { 'content-disposition': "inline; filename*=UTF-8''%C3%A9.json" },
    '[1,2]',
    '0\n1\n2\n'
  ],
  ['/get', typed('application/vnd.ms-excel'), 'a,b\n1,2\n', 'a,b\n1,2\n'],
  ['/a.csv', typed('application/json'), 'a,b\n1,2\n', 'a,b\n1,2\n'],
  ['/a.csv', typed('text/csv; charset=ISO-8859-7'), bytes('a\n\xe1\n'), 'a\nα\n'],
  ['/a.csv.gz', typed('text/csv; charset="koi8-r"'), gzipSync(bytes('a\n\xe1\n')), 'a\nА\n'],
  ['/a.csv', typed('text/csv; charset=iso-8859-1'), bytes('a\n\x80\n'), 'a\n€\n'],
  ['/a.csv', typed('text/csv; charset=iso-8859-1'), 'a\né\n', 'a\né\n'],
  ['/a.csv', typed('text/csv; charset=koi8-r'), '\ufeffa\né\n', 'a\né\n'],
  ['/a.csv', typed('text/csv; charset=none'), 'a\né\n', 'a\né\n'],
  ['/a.csv', { 'content-encoding': 'br' }, brotliCompressSync('a\n1\n'), 'a\n1\n']
])('%s with %j', async (path, headers, body, rows) => {
  handle = (_, response) => response.writeHead(200, headers).end(body);
  const { text, warnings } = workspace();
  expect([await text(from(path)), await warnings(from(path))]).toEqual([rows, '']);
});

test('faults that may pass are waited out, for as long as the host asks', async () => {
  const date = 'Mon, 01 Jan 2001 00:00:00 GMT';
  const steps = [
    response => response.writeHead(429, { 'retry-after': 7 }).end(),
    response =>
      response.writeHead(503, { date, 'retry-after': date.replace('00 G', '09 G') }).end(),
    response =>
      response.writeHead(200, { 'content-length': 99 }).write('n\n1\n', () => response.destroy()),
    response => response.end('n\n2\n'),
    response => response.writeHead(503, { 'retry-after': 3600 }).end()
  ];
  handle = (_, response) => steps.shift()(response);
  const { text } = workspace();
  expect([await text(from()), pauses]).toEqual(['n\n2\n', [7, 9, expect.any(Number)]]);
  await expect(text(from())).rejects.toThrow(
    '503 Service Unavailable (it asks for a wait of 3600 s)'
  );
});

test('cancelling closes the connection', async () => {
  const controller = new AbortController();
  const closed = new Promise(resolve => {
    handle = (_, response) => response.on('close', resolve).write('n\n', () => controller.abort());
  });
  await expect(
    workspace().engine.evaluate(from(), { signal: controller.signal })
  ).rejects.toMatchObject({ name: 'AbortError' });
  await closed;
});

test('a password in a URL is refused without being repeated in the reason', async () => {
  const error = await workspace()
    .value(from().replace('~h', '~hme:secret@'))
    .catch(caught => caught);
  expect([error.reason, requests]).toEqual(['A URL in a query must not hold a password', []]);
});
