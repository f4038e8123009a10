import fs from 'node:fs';
import { encodeToken } from '../..';
import { workspace } from '../../__tests__/workspace';

const PROTOCOL = { protocol: { minReaderVersion: 1 } };
const schema = (types, configuration = {}) => ({
  metaData: {
    schemaString: JSON.stringify({
      fields: Object.entries(types).map(([name, type]) => ({ name, type }))
    }),
    partitionColumns: ['k'],
    configuration
  }
});
const SCHEMA = schema({ n: 'long', k: 'string' });
const add = (path, k, more) => ({ add: { path, partitionValues: { k }, ...more } });
const logFile = (version, ending = 'json') =>
  `t/_delta_log/${String(version).padStart(20, '0')}.${ending}`;

/** Files with the rows 1, 2 and 3. */
async function table() {
  const space = workspace();
  for (const [index, name] of ['k=1/a', 'k=1/b', 'xy/c d'].entries())
    space.write(`t/${name}.parquet`, await space.bytes(`sql-select ${index + 1} as n/a.parquet`));
  const commit = (version, ...actions) =>
    space.write(logFile(version), actions.map(action => JSON.stringify(action)).join('\n'));
  return { ...space, commit };
}

test("a Delta Lake table's log says which rows it has", async () => {
  const { commit, text, types } = await table();
  expect(await text('from t | count')).toBe('count\n3\n');
  commit(0, PROTOCOL, SCHEMA, add('k=1/a.parquet', '1'), add('k=1/b.parquet', '1'));
  expect([await text('from t'), await types('from t')]).toEqual([
    'k,n\n1,1\n1,2\n',
    ['text', 'integer']
  ]);
  commit(1, { remove: { path: 'k=1/a.parquet' } });
  expect(await text('from t')).toBe('k,n\n1,2\n');
  commit(2, add('xy/c%20d.parquet', null), schema({ n: 'long', k: 'string', late: 'date' }));
  expect(await text('from t')).toBe('k,n,late\n1,2,\n,3,\n');
  expect(await text(`sql select n from 't/' where k = '1'`)).toBe('n\n2\n');
  commit(3, ...['k=1/b.parquet', 'xy/c%20d.parquet'].map(path => ({ remove: { path } })));
  expect(await text('from t')).toBe('k,n,late\n');
});

test('a column that no file has yet is there, whatever its type', async () => {
  const { commit, value } = await table();
  const tags = { type: 'array', elementType: 'string' };
  const place = { type: 'struct', fields: [{ name: 'zip "code"', type: 'long' }] };
  const counts = { type: 'map', keyType: 'string', valueType: tags };
  const types = { n: 'long', k: 'string', tags, place, counts, image: 'binary' };
  commit(0, PROTOCOL, schema(types), add('k=1/a.parquet', '1'));
  expect(await (await value('from t')).rows()).toEqual([
    { k: '1', n: 1, tags: null, place: null, counts: null, image: null }
  ]);
});

test('a checkpoint stands for the commits before it', async () => {
  const { commit, text, write, bytes, at } = await table();
  const rows = `SELECT {minReaderVersion: 1} protocol, {schemaString: '${SCHEMA.metaData.schemaString}', partitionColumns: ['k']} metaData, {path: 'k=1/b.parquet', partitionValues: MAP {'k': '7'}} "add"`;
  write(logFile(4, 'checkpoint.parquet'), await bytes(`sql-${encodeToken(rows)}/a.parquet`));
  write(logFile(5, 'checkpoint.0000000001.0000000002.parquet'), 'one part of two');
  commit(3, add('k=1/a.parquet', '1'));
  commit(5, add('xy/c%20d.parquet', '8'));
  expect(await text('from t')).toBe('k,n\n7,2\n8,3\n');
  fs.rmSync(at(logFile(4, 'checkpoint.parquet')));
  await expect(text('from t')).rejects.toThrow('lacks version 0');
});

test.each([
  ['deletion vectors', add('k=1/a.parquet', '1', { deletionVector: {} })],
  ['column mapping', schema({}, { 'delta.columnMapping.mode': 'name' })],
  ['feature novel', { protocol: { minReaderVersion: 3, readerFeatures: ['novel'] } }],
  ['within its folder', add('%2E%2E/a.parquet', '1')]
])('a Delta Lake table is refused for: %s', async (message, action) => {
  const { commit, text } = await table();
  commit(0, PROTOCOL, SCHEMA, action);
  await expect(text('from t')).rejects.toThrow(message);
});

test.each([
  ['Delta Lake', logFile(0), ['.', 't/k=1']],
  ['Iceberg', 't/metadata/v1.metadata.json', ['.', 't', 't/data', 't/k=1']],
  ['Hudi', 't/.hoodie/hoodie.properties', ['.', 't']]
])("%s's files are not read as a plain folder", async (kind, marker, folders) => {
  const { write, text, warnings, at } = await table();
  write(marker, '{}');
  write('t/data/a.parquet', fs.readFileSync(at('t/k=1/a.parquet')));
  for (const folder of folders)
    await expect(text(`from ${folder}`)).rejects.toThrow(`t/ is a table of ${kind}`);
  expect(await warnings('from t/k=1/*.parquet')).toContain('may hold deleted');
});
