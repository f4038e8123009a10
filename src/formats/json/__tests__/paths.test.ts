import { workspace } from '../../../__tests__/workspace';

const ROWS = [{ k: 'a' }, { k: 'b' }];
const OTHER = [{ n: 1 }, { n: 2 }, { n: 3 }];

async function read(document, option = '') {
  const { engine, text } = workspace({ 'f.json': JSON.stringify(document, null, 1) });
  const query = `from f.json ${option}`;
  const { record } = await engine.evaluate(query);
  return [
    await text(query),
    [...record.log, ...record.childLog].map(({ message }) => message).join()
  ];
}

test.each([
  [{ data: { items: ROWS } }, '"data.items"'],
  [{ meta: { n: 2 }, data: { items: ROWS } }, '"data.items"'],
  [{ ok: true, a: { b: { c: { n: 1, d: ROWS } } } }, '"a.b.c.d"'],
  [{ hits: { total: { value: 2 }, hits: ROWS } }, '"hits.hits"'],
  [
    { links: OTHER, result: { fields: OTHER, records: ROWS } },
    'another list: links, result.fields'
  ],
  [{ data: { one: [{ n: 1 }], two: ROWS } }, 'another list: data.one'],
  [{ results: ROWS, extra: { more: OTHER } }, '"results"'],
  [{ type: 'FeatureCollection', bbox: [1, 2], features: ROWS }, '"features"'],
  [[{ page: 1 }, ROWS], 'second item']
])('the records of %j', async (document, said) =>
  expect(await read(document)).toEqual(['k\na\nb\n', expect.stringContaining(said)])
);

test.each([
  [{ data: { x: ROWS, y: ROWS } }, 'data.y'],
  [{ 'a.b': { c: ROWS }, a: { b: OTHER } }, 'a.b.c'],
  [{ unit: 'mm', hourly: { k: ['a', 'b'] } }, 'hourly'],
  [{ r: { columns: ['k'], data: [['a'], ['b']] } }, 'r'],
  [[{ pages: [1, { rows: ROWS }] }], '0.pages.1.rows']
])('table= picks in %j', async (document, path) =>
  expect((await read(document, `table=${path}`))[0]).toBe('k\na\nb\n')
);

test('a tie and a wrong path are errors that list the choices', async () => {
  await expect(read({ x: ROWS, y: ROWS })).rejects.toThrow(
    '2 tables: x, y. Pick one with an option such as table=x'
  );
  await expect(read({ data: { items: ROWS } }, 'table=data.item')).rejects.toThrow(
    'may name: data.items'
  );
  await expect(read({ a: [1, 2], b: [1] })).rejects.toThrow('The option table= reads one part');
});

test.each([
  [{ id: [1, 2], who: ROWS }, '', 'id,who'],
  [{ who: { 0: ROWS, 1: OTHER } }, '', 'who'],
  [{ a: { p: ROWS, q: ROWS }, b: { p: OTHER, q: ROWS } }, '', 'index,a,b'],
  [[{ k: 1 }, ROWS, { k: 2 }], '', 'k,0,1'],
  [{ id: 1, home: { phones: ROWS } }, 'table=.', 'id,home']
])('%j is a table as it stands', async (document, option, header) =>
  expect((await read(document, option))[0].split('\n')[0]).toBe(header)
);
