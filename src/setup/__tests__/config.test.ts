import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { readConfig } from '../config';

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'liquer-config-'));
afterAll(() => fs.rmSync(folder, { recursive: true }));

function read(config: unknown): ReturnType<typeof readConfig> {
  const text = typeof config === 'string' ? config : JSON.stringify(config);
  fs.writeFileSync(path.join(folder, 'liquer.config.json'), text);
  return readConfig(folder);
}

const URL = 'http://127.0.0.1:1';

test.each<[unknown, string]>([
  [[], 'the file must be an object'],
  [{ version: 2, later: true }, 'this release reads version 1, not 2'],
  [{ veiws: {} }, 'unknown setting "veiws". Did you mean "views"?'],
  [{ servers: { a: { urls: URL } } }, 'unknown setting "servers.a.urls". Did you mean "url"?'],
  [{ cache: { type: 'disk' } }, 'cache.type must be one of none, memory, file, remote'],
  [{ cache: { type: 'remote' } }, 'cache.server is missing'],
  [{ downloads: { maxBytes: 0 } }, 'downloads.maxBytes must be a number above 0'],
  [{ store: 1 }, 'store must be a string or an object'],
  [
    { store: { mounts: { 'a/b': { readOnly: 1 } } } },
    'store.mounts.a/b.readOnly must be true or false'
  ],
  [{ views: { v: {} } }, 'views.v.query is missing'],
  [
    { sources: { s: { type: 'mysql', url: URL } } },
    'sources.s.type must be one of files, postgres, trino, s3, queryEngine'
  ],
  [{ sources: { s: { type: 'postgres' } } }, 'sources.s.url is missing'],
  [
    { sources: { s: { type: 'trino', url: URL, catalogs: 'c' } } },
    'unknown setting "sources.s.catalogs". Did you mean "catalog"?'
  ],
  [
    { sources: { s: { type: 's3', endpoint: URL, buckets: 'b' } } },
    'sources.s.buckets must be a list of names'
  ]
])('%j is refused: %s', (config, message) => {
  expect(() => read(config)).toThrow(`liquer.config.json: ${message}`);
});

test('odd settings that the first release took are still taken', () => {
  expect(read('{"downloads": {"maxBytes": 1e999}}').downloads).toEqual({ maxBytes: Infinity });
  expect(read({ cache: { server: { unused: 1 }, memoryBytes: 5 } }).cache).toMatchObject({
    budget: 5
  });
  expect(
    read({ sources: { t: { type: 'trino', url: URL, maxRows: 0.5 } } }).sources
  ).toHaveProperty('t');
});
