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
  [
    'drop time | head 3 | tail 2 | unpivot shop',
    'shop,variable,value|a,item,tea|a,item,jam|a,n,2|a,n,'
  ],
  ['select shop n | rename shop value | head 1 | unpivot value', 'value,variable,value.1|b,n,1'],
  ['head 0 | unpivot shop', 'shop,variable,value']
])('%s', async (steps, expected) => expect(await rows(steps)).toBe(expected));

test.each([
  ['head 0 | pivot item n', '"item" has no values to make columns of'],
  ['pivot item shop mean', 'needs numbers'],
  ['head 1 | derive i = sequence(0, 1000) | explode i | pivot i n', 'at most 1000 columns'],
  ['unpivot *', 'No column is left to unpivot']
])('%s is refused', (steps, message) => expect(rows(steps)).rejects.toThrow(message));

test.each([
  ['pivot item n', /added up rows that share a cell, such as the 2 with item "jam"/],
  ['not_missing shop | pivot item n "" shop', /such as the 2 with item "tea" and shop "a"/],
  ['pivot item n sum', /^$/],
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
});
