import { once } from 'node:events';
import http from 'node:http';
import { encodeToken } from '../..';
import { workspace } from '../../__tests__/workspace';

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
