import { deflateSync } from 'node:zlib';
import { encodeToken, UConDB } from '../..';
import { workspace } from '../../__tests__/workspace';
import { mock, served } from '../../server/__tests__/harness';

const NOW = 1e9;
const VERSIONS = [
  { id: 1, tv: 0, tr: 100, key: 'first', tag: 'a&b', data: `n\n${'1\n'.repeat(40)}` },
  { id: 2, tv: 50, tr: 200, tag: 'good', data: 'n\n2\n' },
  { id: 3, tv: 10, tr: 300, data: 'n\n3\n' },
  { id: 4, tv: 70, tr: 250, tag: 'good', data: 'n\n4\n' },
  { id: 5, tv: 9e9, tr: 260, tag: 'good', data: 'n\n5\n' }
].sort((a, b) => a.tr - b.tr);

// A zlib stream ends in its Adler-32.
const adler32 = data => deflateSync(data).readInt32BE(deflateSync(data).length - 4);

/** A stand-in for one object. Its first `damaged` replies have a wrong byte. */
async function standIn(damaged = 0) {
  const port = await mock(({ url }, response) => {
    const { pathname, searchParams: given } = new URL(url, 'http://x');
    const [tv, tr] = [Number(given.get('tv') ?? NOW), Number(given.get('tr') ?? Infinity)];
    if (Number.isNaN(tv + tr)) return response.writeHead(400).end();
    if (pathname === '/app/versions') {
      const listed = VERSIONS.filter(version => version.tv <= tv && version.tr <= tr).map(
        ({ data, tag, ...rest }) => ({
          ...rest,
          tags: tag ? [tag] : [],
          data_size: data.length,
          adler32: adler32(data)
        })
      );
      return response.end(JSON.stringify(listed.reverse()));
    }
    // As the real server does, it ignores both times when it is given a tag.
    const name = ['id', 'key', 'tag'].find(name => given.has(name));
    const found = VERSIONS.findLast(version =>
      name
        ? String(version[name]) === given.get(name) && (name !== 'tag' || version.tv <= NOW)
        : version.tv <= tv && version.tr < tr
    );
    if (!found || pathname !== '/app/data/maps/a.csv') return response.writeHead(404).end();
    const headers = {
      'X-UConDB-adler32': adler32(found.data),
      'X-UConDB-data-size': found.data.length,
      'X-UConDB-tv': found.tv,
      'X-UConDB-tr': found.tr
    };
    response.writeHead(200, name === 'id' ? {} : headers);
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

test.each([
  [{ tag: 'good' }, '4'],
  [{ tag: 'good', tv: 70 }, '4'],
  [{ tag: 'good', tv: '60' }, '2'],
  [{ tag: 'good', tr: 250 }, '2'],
  [{ tag: 'good', tv: 9e9 }, '5'],
  [{ tr: '1970-01-01T00:03:20Z' }, '1'],
  [{ tr: '1970-01-01 01:03:21+01:00' }, '2'],
  [{ tr: '01/01/1970 00:04:11' }, '4'],
  [{ tr: '1970-01-02' }, '3'],
  [{ tr: '-2d' }, '3']
])('%j chooses version %s', async (version, id) =>
  expect((await new UConDB({ url: await standIn() }).text('maps', 'a.csv', version))[2]).toBe(id)
);

test.each([
  [{ tag: 'good', tv: 20 }, 'No version of maps/a.csv with the tag "good"'],
  [{ tr: 'yesterday' }, 'tr must be'],
  [{ tr: '2023-02-30' }, 'tr must be'],
  [{ tv: '' }, 'tv must be']
])('%j is refused', async (version, message) =>
  expect(new UConDB({ url: await standIn() }).get('maps', 'a.csv', version)).rejects.toThrow(
    message
  )
);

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
