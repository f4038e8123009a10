import { table } from './table';

const { rows, frame } = table(
  JSON.stringify([
    { id: 1, tags: [3, 1], stock: { a: 5, b: 6 }, words: 'x y' },
    { id: 2, tags: [], stock: {}, words: null },
    { id: 3, tags: null, stock: null, words: 'z' },
    { id: 4, tags: [null, 2], stock: { a: 7 }, words: 'w' }
  ]),
  't.json'
);

test.each([
  ['select id tags | explode tags', 'id,tags|1,3|1,1|2,|3,|4,|4,2'],
  ['select stock id | explode stock', 'stock.key,stock.value,id|a,5,1|b,6,1|,,2|,,3|a,7,4'],
  ["derive w = split(words, ' ') | select id w | explode w", 'id,w|1,x|1,y|2,|3,z|4,w'],
  ['select id tags | sort id desc | explode tags | head 3', 'id,tags|4,|4,2|3,'],
  ['select id tags | filter id = 3 | explode tags', 'id,tags|3,'],
  ['select id tags | head 0 | explode tags', 'id,tags']
])('%s', async (steps, expected) => expect(await rows(steps)).toBe(expected));

test('the items give the column its type', async () =>
  expect((await frame('explode tags')).column('tags').type).toBe('integer'));

test.each([
  ['words', 'nothing-to-explode'],
  ['tag', 'unknown-column']
])('explode %s is refused', (column, code) =>
  expect(rows(`explode ${column}`)).rejects.toMatchObject({ finding: { code, column } })
);
