import { table } from './table';

const { rows, frame } = table(
  JSON.stringify([
    { id: 1, at: { city: 'Oslo', geo: { lat: 59.9 } }, size: { w: 2 }, tags: [1] },
    { id: 2, at: null, size: { w: 3 }, tags: [] },
    { id: 3, at: { zip: '0150' }, size: {}, tags: [2] }
  ]),
  't.json'
);

test.each([
  ['drop tags | flatten', 'id,at.city,at.geo.lat,at.zip,size.w|1,Oslo,59.9,,2|2,,,,3|3,,,0150,'],
  ['flatten size | drop at tags', 'id,size.w|1,2|2,3|3,'],
  ['select id size | rename id size.w | flatten', 'size.w,size.w.1|1,2|2,3|3,'],
  ['select id | flatten', 'id|1|2|3'],
  ['select id at | filter id = 2 | flatten at', 'id,at|2,'],
  ['select id at | head 0 | flatten at', 'id,at']
])('%s', async (steps, expected) => expect(await rows(steps)).toBe(expected));

test('each field gets the type of its values, and other columns stay as they are', async () =>
  expect((await frame('flatten at')).columns.map(column => column.type)).toEqual([
    'integer',
    'text',
    'float',
    'text',
    'json',
    'json'
  ]));

test.each([
  ['id', undefined],
  ['tags', ['explode tags']]
])('flatten %s is refused', (column, steps) =>
  expect(rows(`flatten ${column}`)).rejects.toMatchObject({
    finding: { code: 'nothing-to-flatten', column, steps }
  })
);

test('objects whose keys are data are refused', async () => {
  const counts = Object.fromEntries(Array.from({ length: 2001 }, (_, key) => [`k${key}`, key]));
  const wide = table(JSON.stringify([{ id: 1, counts }]), 't.json');
  await expect(wide.rows('flatten')).rejects.toMatchObject({
    finding: { code: 'too-many-columns', column: 'counts', steps: ['explode counts'] }
  });
});
