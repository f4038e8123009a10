import { table } from '../../__tests__/table';

const PEOPLE = 'name,age,zip,born,score\nAnn,30,00123,1994-01-31,1.5\nBo,,45000,2001-02-03,2.0\n';

test.each([
  ['k,z,a\nx,1,2\ny,3,\n', 'column,x,y|z,1,3|a,2,', 'integer integer'],
  ['k,a,b,c\n2020,1,0.5,\n', 'column,2020|a,1.0|b,0.5|c,', 'float'],
  ['k,a,b\nx,1,one\ny,2,3\n', 'column,x,y|a,1,2|b,one,3', 'text integer'],
  ['k,a,b\nx,9007199254740993,0.5\n', 'column,x|a,9007199254740993|b,0.5', 'text'],
  ['k,a,b\nx,u,v\ny,"1,500",01/02/2024\n', 'column,x,y|a,u,"1,500"|b,v,01/02/2024', 'text text'],
  [
    'k,a\nx,1\n,2\nx,3\ncolumn,4\n',
    'column,x,Unnamed: 2,x.1,column.1|a,1,2,3,4',
    'integer integer integer integer'
  ],
  ['k\nx\ny\n', 'column,x,y', 'text text'],
  ['k,a,b\n', 'column|a|b', '']
])('%j', async (data, expected, types) => {
  const { rows, frame } = table(data);
  const { columns } = await frame('transpose');
  expect([await rows('transpose'), columns.map(({ type }) => type).join(' ')]).toEqual([
    expected,
    `text ${types}`.trim()
  ]);
});

test('twice over, it gives the values and their types back', async () => {
  const { frame } = table(PEOPLE);
  const [given, turned] = [
    await frame(),
    await frame('transpose | transpose | rename column name')
  ];
  expect(await turned.rows()).toEqual(await given.rows());
  expect(turned.columns.map(({ type }) => type)).toEqual(given.columns.map(({ type }) => type));
});

test('it takes a thousand rows, in their order, and no more', async () => {
  const { rows } = table('a\n1\n');
  const numbers = (count: number): string =>
    `derive a = sequence(1, ${count}) | explode a | derive b = 2 * a | sort a desc | transpose`;
  const [header, row] = (await rows(numbers(1000))).split('|');
  expect([header.slice(0, 15), row.slice(0, 11), row.slice(-4)]).toEqual([
    'column,1000,999',
    'b,2000,1998',
    ',4,2'
  ]);
  await expect(rows(numbers(1001))).rejects.toThrow('at most 1,000 rows');
});
