import { workspace } from '../../../__tests__/workspace';
import { table } from './table';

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

describe('keys that repeat in both tables', () => {
  const { warnings } = table(
    'k,j,t\n1,a,9:05\n1,b,09:05\n2,a,\n2,a,\n3,a,1:00\n,a,\n,a,\n',
    't.csv',
    {
      'u.csv': 'id,j,t\n1.0,a,9:05\n1.0,a,9:05\n1.0,b,9:05\n2.5,a,\n3,a,\n3,a,\n,a,\n,a,\n'
    }
  );

  test.each(['join', 'left_join', 'right_join', 'outer_join'])('%s warns', async verb =>
    expect(await warnings(`from t.csv | ${verb} (from u.csv) k=id | count`)).toContain(
      'k "1.0" is in 2 rows of the input and 3 of the other table, which gives 6.'
    )
  );

  test.each([
    ['join (from u.csv) t', 't "09:05:00" is in 2 rows of the input and 3'],
    ['join (from t.csv | not_missing k | head 4) k j', 'k "2" and j "a" is in 2 rows'],
    ['join (from t.csv | not_missing k | count k j) k', 'k "1" is in 2 rows']
  ])('%s warns', async (steps, message) =>
    expect(await warnings(`from t.csv | not_missing j | ${steps}`)).toContain(message)
  );

  test('one late repeat in large tables is found', async () => {
    const large = (keys: number) => `sql SELECT range % ${keys} AS k FROM range(200001)`;
    expect(await warnings(`${large(200000)} | join (${large(200000)}) k`)).toContain(
      'k "0" is in 2'
    );
    expect(await warnings(`${large(200001)} | join (${large(200000)}) k`)).toBe('');
  });

  test.each([
    'join (from u.csv) k=id j',
    'filter k > 1 or k is null | outer_join (from u.csv) k=id',
    'join (from u.csv | distinct id) k=id',
    'join (from t.csv | not_missing k | summarize n = count() by k) k',
    'distinct k | join (from u.csv) k=id',
    'semi_join (from u.csv) k=id',
    'anti_join (from u.csv) k=id',
    'asof_join (from u.csv) k=id',
    'cross_join (from u.csv)',
    'head 0 | join (from u.csv) k=id'
  ])('%s is quiet', async steps => expect(await warnings(`from t.csv | ${steps}`)).toBe(''));
});

describe('asof_join within', () => {
  const matches = (ours: string[], theirs: string, words: string): Promise<string> =>
    table(`t,k\n${ours.map(time => `${time},a\n`).join('')}`, 't.csv', {
      'u.csv': `t,k,n\n${theirs},a,1\n`
    }).rows(`asof_join (from u.csv) ${words} | summarize n = string_agg(coalesce(n, 0), '')`);

  test.each([
    [['2024-01-01 10:10:00', '2024-01-01 10:10:01'], '2024-01-01 10:00', 't k within="10 minutes"'],
    [['2024-01-01T12:00+02:00', '2024-01-01T10:01Z'], '2024-01-01T10:00Z', 'within=0:00:30 t'],
    [['2024-03-01', '2024-03-02'], '2024-02-01', 't within="1 month" k'],
    [['2024-01-02', '2024-01-03'], '2024-01-01 12:00', 't within=PT12H'],
    [['0:30', '0:31'], '0:00', 't within=30min'],
    [['9007199254740993', '9007199254740994'], '9007199254740992', 't within=1'],
    [['1.5', '1.75'], '1', 't within=0.5'],
    [['5', '6'], '5', 't within=0']
  ])('of %j, only the first is near enough to %s: %s', async (ours, theirs, words) =>
    expect(await matches(ours, theirs, words)).toBe('n|10')
  );

  test.each([
    ['2024-01-01', 't within=3', 'a duration such as'],
    ['2024-01-01', 't within="-3 days"', /not negative. Usage: asof_join .*\n.*\n +\^{16}$/],
    ['1', 't within="3 days"', 'within must be a number'],
    ['1', 'within=3', 'needs the column of times']
  ])('for %s, %s is refused', (time, words, message) =>
    expect(matches([time], time, words)).rejects.toThrow(message)
  );
});
