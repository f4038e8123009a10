import { table } from './table';

const { rows, warnings } = table(`shop,item,n,time
b,tea,1,9:30
a,tea,2,09:30
a,jam,,10:00
a,tea,4,10:00
b,,8,
,jam,16,9:30
`);

test.each([
  // Shop a has a row of jam with no number, and shop b has no such row.
  ['pivot item n sum shop', 'shop,jam,tea|a,,6|b,,1'],
  ['pivot item n sum shop fill=0', 'shop,jam,tea|a,0,6|b,0,1'],
  ['pivot item n mean shop', 'shop,jam,tea|a,,3.0|b,,1.0'],
  ['pivot item n count shop', 'shop,jam,tea|a,0,2|b,0,1'],
  ['pivot item n max', 'jam,tea|16,4'],
  ['pivot time n sum', '09:30,10:00|19,4'],
  ['rename shop tea | pivot item n sum tea', 'tea,jam,tea.1|a,,6|b,,1'],
  ['head 0 | pivot item n sum shop', 'shop'],
  ['pivot item n shop', 'shop,jam,tea|a,,6|b,,1'],
  ['pivot item n first shop', 'shop,jam,tea|a,,2|b,,1'],
  ['sort n desc | pivot item n last', 'jam,tea|16,1'],
  ['pivot item n first', 'jam,tea|16,1'],
  ['pivot item time count_distinct', 'jam,tea|2,2'],
  ['distinct shop item | pivot shop item time', 'time,a,b|09:30,tea,tea|10:00,jam,'],
  ['pivot item n,time max shop', 'shop,n_jam,n_tea,time_jam,time_tea|a,,4,10:00,10:00|b,,1,,9:30'],
  ['pivot shop n, item count totals=yes', 'n_a,n_b,n_Total,item_a,item_b,item_Total|2,2,4,3,1,4'],
  [
    'pivot item n totals=yes median shop',
    'shop,jam,tea,Total|a,,3.0,3.0|b,,1.0,1.0|Total,,2.0,2.0'
  ],
  [
    'pivot shop item count_distinct n time totals=yes | tail 2',
    'n,time,a,b,Total|4,10:00,1,0,1|Total,,1,1,1'
  ],
  [
    'pivot item n sum shop missing=keep fill=0 totals=yes',
    'shop,jam,tea,(missing),Total|a,0,6,0,6|b,0,1,8,9|,16,0,0,16|Total,16,7,8,31'
  ],
  ['head 0 | pivot item n count shop totals=yes', 'shop,Total|Total,0']
])('%s', async (steps, expected) => expect(await rows(steps)).toBe(expected));

test.each([
  ['head 0 | pivot item n', '"item" has no values to make columns of'],
  ['pivot item shop mean', 'needs numbers'],
  ['head 1 | derive i = sequence(0, 1000) | explode i | pivot i n', 'at most 1000 columns'],
  ['pivot item shop', 'pivot cannot add up rows that share a cell, such as the 2 with item "jam"'],
  ['pivot item n avg shop', '"avg" is neither a column nor one of sum, mean'],
  ['pivot item n sum total=yes', 'No option "total". Did you mean "totals"? Usage: pivot ACROSS'],
  ['pivot item n totals=all', 'must be yes or no, not "all"'],
  ['pivot item totals=yes', 'needs a column of values']
])('%s is refused', (steps, message) => expect(rows(steps)).rejects.toThrow(message));

test.each([
  ['pivot item n', /added up rows that share a cell, such as the 2 with item "jam"/],
  ['not_missing shop | pivot item n "" shop', /such as the 2 with item "tea" and shop "a"/],
  ['pivot item n sum', /^$/],
  ['pivot item n sum shop', /1 row.* in no group. Add missing=keep/],
  ['pivot item n sum shop missing=drop', /^$/],
  ['distinct item | pivot item n', /^$/]
])('%s warns only if it adds rows up unasked', async (steps, expected) =>
  expect(await warnings(`from t.csv | not_missing item | ${steps}`)).toMatch(expected)
);

describe('a pivot to many columns', () => {
  const lines = Array.from({ length: 200 }, (_, n) => {
    const k = (n * 7) % 20;
    return `${n % 13 ? n % 3 : ''},${k},${n % 2 ? '0' : ''}9:${10 + k},${n % 9 ? n : ''}`;
  });
  const { frame } = table(`shop,k,time,n\n${lines.filter((_, n) => n % 11).join('\n')}\n`);

  test.each([
    'pivot k n sum shop',
    'pivot k n count shop',
    'pivot k n median',
    'pivot time n mean shop fill=0',
    'pivot k time max n shop',
    'derive x = k / 4 | pivot x n min shop',
    'to_text k | pivot k n sum shop'
  ])('has the cells of one to few: %s', async steps => {
    const many = await frame(steps);
    const few = await frame(`filter k < 5 | ${steps}`);
    const names = few.columns.map(column => `"${column.name}"`).join(' ');
    expect(many.columns.length).toBe(few.columns.length + 15);
    const cells = await (await many.query(`select ${names}`)).rows();
    expect(cells).toEqual(expect.arrayContaining(await few.rows()));
  });

  test.each(['median', 'last', 'count_distinct'])(
    'has the totals and the missing keys that summarize gives: %s',
    async kind => {
      const gaps = 'derive k = if(k = 7, null, k)';
      const wide = await frame(`${gaps} | pivot k n,time ${kind} shop totals=yes missing=keep`);
      const cells = await wide.rows();
      const of = async (steps: string, by: string): Promise<unknown[]> =>
        (await (await frame(`${gaps} | ${steps} | summarize x = ${kind}(n) ${by}`)).rows()).map(
          row => row.x
        );
      expect(cells.map(row => row.shop)).toEqual(['0', '1', '2', null, 'Total']);
      for (const [name, steps] of [
        ['n_Total', 'head 999'],
        ['n_(missing)', 'missing k']
      ]) {
        const expected = [...(await of(steps, 'by shop')), ...(await of(steps, ''))];
        expect(cells.map(row => row[name]).filter(Boolean)).toEqual(expected.filter(Boolean));
      }
    }
  );
});
