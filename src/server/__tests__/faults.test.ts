import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { scratchPath } from '../../runtime/files/scratch';
import { served } from './harness';

const FORM = { 'content-type': 'multipart/form-data; boundary=b' };
const PART = '--b\r\nContent-Disposition: form-data; name="file"; filename="u"\r\n\r\n';

function connect({ url, token }, line, headers = {}) {
  const socket = net.connect(Number(new URL(url).port), '127.0.0.1');
  const all = { host: 'localhost', authorization: `token ${token}`, ...headers };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  socket.write(`${line}\r\n${lines.join('')}\r\n`);
  return socket;
}

async function until(holds) {
  for (let tries = 0; tries < 2000 && !holds(); tries++) await sleep(5);
  expect(holds()).toBe(true);
}

describe('a file that changes during its download', () => {
  const SIZE = 40e6;

  /** The reply as it came, and whether it ended as a whole one does. */
  async function download(route, version, change) {
    const { server, at } = await served({ 'big.bin': Buffer.alloc(SIZE, 'x') });
    const socket = connect(server, `GET /liquer/${route} HTTP/${version}`, { connection: 'close' });
    await once(socket, 'readable');
    change(at('big.bin'));
    const chunks = [];
    const fault = await (async () => {
      for await (const chunk of socket) chunks.push(chunk);
    })().catch(error => error);
    const reply = Buffer.concat(chunks);
    return { reply, isWhole: !fault && reply.subarray(-5).toString() === '0\r\n\r\n' };
  }

  test.each([
    ['api/store/data/big.bin', file => fs.writeFileSync(file, Buffer.alloc(SIZE, '~'))],
    ['q/-R/big.bin', file => fs.truncateSync(file, 1000)],
    ['q/fetch-big.bin', file => fs.writeFileSync(file, Buffer.alloc(SIZE, '~'), { flag: 'r+' })]
  ])('cuts %s off, before any new byte', async (route, change) => {
    const { reply, isWhole } = await download(route, '1.1', change);
    expect([isWhole, reply.includes('~~')]).toEqual([false, false]);
  });

  test('comes whole if it was replaced by a rename', async () => {
    const { reply, isWhole } = await download('q/-R/big.bin', '1.1', file => {
      fs.writeFileSync(`${file}.new`, '~~');
      fs.renameSync(`${file}.new`, file);
    });
    expect([isWhole, reply.length > SIZE, reply.includes('~~')]).toEqual([true, true, false]);
  });
});

test.each([
  ['api/store/data/new/a.txt', {}],
  ['api/store/upload/new/a.txt', FORM],
  ['api/cache/get/a', {}]
])('an upload to %s that is dropped leaves nothing', async (route, headers) => {
  const { server, cwd, call } = await served();
  const folders = [cwd, path.dirname(scratchPath())];
  const files = () =>
    folders.flatMap(folder =>
      fs.readdirSync(folder, { recursive: true, withFileTypes: true }).filter(item => item.isFile())
    ).length;
  const before = files();
  const socket = connect(server, `POST /liquer/${route} HTTP/1.1`, {
    ...headers,
    'content-length': 1e6
  });
  socket.write(PART + 'x'.repeat(1e5));
  await until(() => files() > before);
  socket.destroy();
  await until(() => files() === before);
  expect((await call('/api/store/keys')).json.keys).toEqual([]);
});

test('a faulty request is a 400 that names no folder, and changes nothing', async () => {
  const { call, cwd, at } = await served({ 'a.txt': 'old' });
  fs.symlinkSync(at('loop'), at('loop'));
  const long = 'n'.repeat(300);
  const post = (body, headers) => ({ method: 'POST', body, headers });
  const deep = `{"a":${'['.repeat(3000)}${']'.repeat(3000)}}`;
  for (const [route, options] of [
    ...['', '--b\r\nContent-Dis', PART, `${PART}cut`, `${PART}cut\r\n--b`, 'no form'].map(body => [
      '/api/store/upload/a.txt',
      post(body, FORM)
    ]),
    ['/api/store/upload/a.txt', post(PART, { 'content-type': 'multipart/form-data' })],
    ...[long, `new/${long}`, `new/${long}/a`, 'n/'.repeat(3000), 'a%00b', 'loop'].flatMap(key => [
      [`/api/store/data/${key}`, post('x')],
      [`/api/store/metadata/${key}`, post({})],
      [`/api/store/makedir/${key}`]
    ]),
    ...[long, 'a%00b', 'loop'].flatMap(name =>
      ['q/df_from-', 'q/-R/', 'api/store/data/'].map(route => [`/${route}${name}`])
    ),
    ...[deep, { mimetype: ['text/plain'] }, { fileinfo: 'x' }].map(body => [
      '/api/store/metadata/a.txt',
      post(body)
    ]),
    ['/api/cache/meta/a', post(deep)],
    ['/q/let-a', post(deep)]
  ]) {
    const { status, text } = await call(route, options);
    const asked = [route.slice(0, 40), JSON.stringify(options)?.slice(0, 120)];
    expect([asked, status, text.includes(cwd)]).toEqual([asked, 400, false]);
  }
  expect((await call('/api/store/keys')).json.keys).toEqual(['a.txt']);
  expect((await call('/api/store/data/a.txt')).text).toBe('old');
});

test('the longest name that a file can have is a key', async () => {
  const { call } = await served();
  const key = 'n'.repeat(255);
  await call(`/api/store/data/${key}`, { method: 'POST', body: 'x' });
  expect((await call(`/api/store/metadata/${key}`)).json.status).toBe('ready');
});

test('every method needs the token, and a wrong one is named', async () => {
  const { call } = await served();
  for (const method of ['PUT', 'OPTIONS', 'PATCH', 'HEAD', 'PROPFIND']) {
    const ask = headers => call('/api/store/remove/a', { method, headers });
    expect([method, (await ask({ authorization: undefined })).status]).toEqual([method, 401]);
    expect(await ask()).toMatchObject({ status: 405, headers: { allow: 'GET, DELETE' } });
  }
});

test('removing what is not there says so', async () => {
  const { call } = await served({ 'recipes.yaml': 'RECIPES:\n  - state/a.json\n' });
  expect((await call('/api/store/remove/b.json')).status).toBe(404);
  expect((await call('/api/store/remove/a.json')).json.removed).toBe(false);
  expect((await call('/api/store/remove/recipes.yaml')).json.removed).toBe(true);
});

test('a job that ran out of time says so', async () => {
  const { call, engine } = await served({}, { timeoutSeconds: 0.3 });
  engine.firstCommand(() => new Promise(() => undefined), { name: 'stuck' });
  await call('/submit/stuck');
  await expect(engine.jobs()[0].result).rejects.toThrow();
  expect(engine.jobs()[0].message).toBe('The query ran longer than the limit of 0.3 s');
});

test('a signed link answers HEAD, and one that cannot be signed has a warning', async () => {
  const { call, server, value, warnings } = await served({ 'a.txt': 'a' });
  const query = 'fetch-a.txt/link-signed';
  const link = (await value(query)).slice(server.url.length);
  const headers = { authorization: undefined };
  expect((await call(link, { method: 'HEAD', headers })).status).toBe(200);
  expect(await warnings(query)).toBe('');
  await server.close();
  expect(await warnings(query)).toContain('not signed');
});
