import { DataFrame } from '../..';
import { workspace } from '../../__tests__/workspace';
import { Variables } from '../cells/variables';
import { dataNodes } from '../explorer/data-tree';

const CSV = 'n\n1\n';
const FILES = {
  'a.csv': `n\n${'1\n'.repeat(749)}`,
  'notes.txt': 'hi',
  '.hidden.csv': CSV,
  'node_modules/a.csv': CSV,
  'sub/b-1 x.csv': CSV
};

test('Files lists folders first, then tables with their sizes', async () => {
  const { engine } = workspace(FILES);
  expect((await dataNodes(engine, [])).map(node => node.label)).toEqual([
    'Files',
    'Store',
    'Variables',
    'Cache'
  ]);
  expect(await dataNodes(engine, ['Files'])).toEqual([
    { label: 'sub', kind: 'folder', path: ['Files', 'sub'] },
    { label: 'a.csv', kind: 'table', detail: '1.5 kB', query: 'from-a.csv' }
  ]);
});

test.each(['Files', 'Store'])('the query of a table under %s reads it', async branch => {
  const { engine, value } = workspace(FILES);
  const [folder] = await dataNodes(engine, [branch]);
  const [{ query }] = await dataNodes(engine, folder.path);
  expect(await (await value(query)).rows()).toEqual([{ n: 1 }]);
});

test('a long folder says how much is left out', async () => {
  const { engine } = workspace(
    Object.fromEntries(Array.from({ length: 503 }, (_, at) => [`${at}.csv`, CSV]))
  );
  const nodes = await dataNodes(engine, ['Files']);
  expect([nodes.length, nodes.at(-1).label]).toEqual([501, '…and 3 more']);
});

test('Variables offers lists of records as tables, and no functions', async () => {
  const { engine } = workspace();
  engine.host = new Variables();
  const values = {
    frame: await DataFrame.from({ a: [1], b: [2] }),
    records: [{ a: 1 }],
    n: 1,
    f() {}
  };
  Object.entries(values).forEach(([name, value]) => engine.host.assign(name, value));
  expect(await dataNodes(engine, ['Variables'])).toEqual([
    { label: 'frame', kind: 'table', detail: '2 columns', query: 'var-frame' },
    { label: 'records', kind: 'table', detail: 'list of 1', query: 'var-records/to_df' },
    { label: 'n', kind: 'variable', detail: 'number', query: 'var-n' }
  ]);
});

test('Cache lists the newest first', async () => {
  const { engine, text } = workspace();
  for (const query of ['iov-1', 'iov-2']) await text(query);
  expect((await dataNodes(engine, ['Cache'])).map(node => node.query)).toEqual(['iov-2', 'iov-1']);
});
