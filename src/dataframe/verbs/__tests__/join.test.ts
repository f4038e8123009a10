import { workspace } from '../../../__tests__/workspace';

const { text, value } = workspace({
  'l.csv': 'k,t\nb,5\na,10\n,10\nc,\na,25\n',
  'r.csv': 'key,t,g\na,20,1\na,10,2\nb,6,3\na,10,4\nz,1,5\n,1,6\n',
  'z.csv': 'at,n\n2024-01-01T12:00:00+05:00,1\n2024-01-01T08:00:00Z,2\n'
});

test.each([
  ['join (from r.csv) k=key t', 'k,t,g|a,10,2|a,10,4'],
  [
    'outer_join (from r.csv | filter g > 2 | drop t) k=key',
    'k,t,g|b,5,3|a,10,4|,10,|c,,|a,25,4|z,,5|,,6'
  ],
  ['right_join (| count k | sort k desc) k', 'k,t,count|c,,1|b,5,1|a,10,2|a,25,2'],
  ['semi_join (from r.csv) k=key', 'k,t|b,5|a,10|a,25'],
  ['anti_join (from r.csv) k=key', 'k,t|,10|c,'],
  ['asof_join (from r.csv) t k=key', 'k,t,g|b,5,|a,10,4|,10,|c,,|a,25,1'],
  ['asof_join (from r.csv | drop key) t | filter g < 5', 'k,t,g|a,10,4|,10,4|a,25,1'],
  [
    'sort t desc | left_join (from r.csv) k=key | derive n = row_number() | tail 3 | select k n',
    'k,n|,7|b,8|c,9'
  ]
])('%s', async (steps, rows) =>
  expect(await text(`from l.csv | ${steps}`)).toBe(`${rows.replaceAll('|', '\n')}\n`)
);

test('asof_join orders times with offsets as instants', async () =>
  expect(await text('from z.csv | asof_join (from z.csv | head 1) at | select n_right')).toBe(
    'n_right\n1\n1\n'
  ));

test.each([
  ['join (from r.csv) k', 'No column "k" in the other table'],
  ['join (from r.csv) g=g', 'No column "g" in the input'],
  ['asof_join (from r.csv) k=key', 'needs times or numbers'],
  ['join r.csv', '(from other.csv)']
])('%s is refused', (step, reason) =>
  expect(value(`from l.csv | ${step}`)).rejects.toMatchObject({
    reason: expect.stringContaining(reason)
  })
);

test('a join takes the rows that an offset before it left', async () => {
  const { text } = workspace({ 'f.csv': 'id,k\n0,5\n1,\n2,\n3,\n4,\n5,5\n' });
  const tail = 'from f.csv | derive id = id + 1 | tail 4 | select k';
  expect(await text(`from f.csv | join (${tail}) k | count k | out.csv`)).toBe('k,count\n5,2\n');
});

test('the first page of distinct rows of a wide file', async () => {
  const rows = Array.from({ length: 50 }, (_, row) => `${row % 3},${row},a,b,c,${row}\n`).join('');
  const { text } = workspace({ 'f.csv': `k,a,b,c,d,e\n${rows}` });
  expect(await text('from f.csv | distinct k | head 2 | out.csv')).toBe(
    'k,a,b,c,d,e\n0,0,a,b,c,0\n1,1,a,b,c,1\n'
  );
});
