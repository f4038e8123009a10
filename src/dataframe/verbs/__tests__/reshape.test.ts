import { table } from './table';

const { rows } = table('shop,item,n\na,tea,2\na,jam,\n');

test.each([
  ['unpivot shop', 'shop,variable,value|a,item,tea|a,item,jam|a,n,2|a,n,'],
  ['select shop n | rename shop value | head 1 | unpivot value', 'value,variable,value.1|a,n,2'],
  ['head 0 | unpivot shop', 'shop,variable,value']
])('%s', async (steps, expected) => expect(await rows(steps)).toBe(expected));

test('a column must be left', () =>
  expect(rows('unpivot *')).rejects.toThrow('No column is left to unpivot'));
