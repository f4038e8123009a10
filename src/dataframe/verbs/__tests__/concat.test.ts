import { table } from './table';

const { rows, frame } = table('id,v\n1,10\n2,\n', 't.csv', {
  'swapped.csv': 'v,id\n0.5,3\n',
  'wider.csv': 'id,note\n4,new\n',
  'headers.csv': 'id,v,extra\n'
});

test.each([
  ['concat (from swapped.csv)', 'id,v|1,10.0|2,|3,0.5'],
  ['concat (from wider.csv)', 'id,v,note|1,10,|2,,|4,,new'],
  ['sort id desc | concat (from t.csv)', 'id,v|2,|1,10|1,10|2,'],
  ['head 0 | concat (from wider.csv)', 'id,v,note|4,,new'],
  ['head 0 | concat (from headers.csv)', 'id,v,extra']
])('%s', async (steps, expected) => expect(await rows(steps)).toBe(expected));

test('a file of headers alone does not turn numbers into text', async () =>
  expect((await frame('concat (from headers.csv)')).columns.map(column => column.type)).toEqual([
    'integer',
    'integer',
    'text'
  ]));

test('a dataframe can follow itself', async () => {
  const one = await frame();
  expect((await (await one.concat(one, one)).rows()).map(row => row.id)).toEqual([
    1, 2, 1, 2, 1, 2
  ]);
});

test('a name in place of a table is refused', () =>
  expect(rows('concat wider.csv')).rejects.toThrow('(from other.csv)'));
