import { deflateSync } from 'node:zlib';
import { encodeToken, UConDB } from '../..';
import { workspace } from '../../__tests__/workspace';
import { mock, served } from '../../server/__tests__/harness';

const VERSIONS = [
  { id: 1, tv: 0, tr: 100, key: 'first', tag: 'a&b', data: `n\n${'1\n'.repeat(40)}` },
  { id: 2, tv: 50, tr: 200, data: 'n\n2\n' },
  { id: 3, tv: 10, tr: 300, data: 'n\n3\n' }
];

/** A stand-in for one object. Its first `damaged` replies have a wrong byte. */
async function standIn(damaged = 0) {
  const port = await mock(({ url }, response) => {
    const { pathname, searchParams: given } = new URL(url, 'http://x');
    const name = ['id', 'key', 'tag'].find(name => given.has(name));
    const found = VERSIONS.findLast(version =>
      name
        ? String(version[name]) === given.get(name)
        : version.tv <= (given.get('tv') ?? Infinity) && version.tr < (given.get('tr') ?? Infinity)
    );
    if (!found || pathname !== '/app/data/maps/a.csv') return response.writeHead(404).end();
    // A zlib stream ends in its Adler-32.
    const packed = deflateSync(found.data);
    response.writeHead(200, {
      'X-UConDB-adler32': packed.readInt32BE(packed.length - 4),
      'X-UConDB-data-size': found.data.length
    });
    response.end(damaged-- > 0 ? found.data.replace('n', 'm') : found.data);
  });
  return `http://127.0.0.1:${port}/app`;
}

test('a version is chosen by id, key, tag or times', async () => {
  const client = new UConDB({ url: await standIn() });
  const asked = [
    {},
    { id: 2 },
    { key: 'first' },
    { tag: 'a&b', tv: 99 },
    { tv: 5 },
    { tv: 60, tr: new Date(300_000) }
  ];
  expect(
    (await Promise.all(asked.map(version => client.text('maps', 'a.csv', version))))
      .map(text => text[2])
      .join('')
  ).toBe('321112');
  await expect(client.get('maps', 'a.csv', { tr: 1 })).rejects.toThrow('answered 404');
});

test('damaged bytes are asked for again, and never returned', async () => {
  const get = async damaged =>
    new UConDB({ url: await standIn(damaged), attempts: 2, pauseSeconds: 0.001 }).get(
      'maps',
      'a.csv'
    );
  expect(Buffer.from(await get(1)).toString()).toBe('n\n3\n');
  await expect(get(2)).rejects.toThrow('do not match their checksum (2 attempts)');
});

test('dr decodes the bytes, and a server guards the address', async () => {
  const query = `ucondb-${encodeToken(await standIn())}-maps-a.csv-id-2/dr`;
  expect(await workspace().text(query)).toBe('n\n2\n');
  expect((await (await served()).call(`/q/${query}`)).status).toBe(403);
});
