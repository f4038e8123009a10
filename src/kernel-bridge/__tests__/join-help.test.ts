import { workspace } from '../../__tests__/workspace';
import { countMatches, suggestKeys } from '../explorer/join-help';

const { value } = workspace({
  'orders.csv':
    'id,customer_id,dest,year\n1,2,OSL,2020\n2,2,RIX,2020\n3,9,OSL,2021\n4,,OSL,2021\n5,1,RIX,2021\n',
  'customers.csv': 'id,name\n1,a\n2,b\n3,c\n',
  'airports.csv': 'iata,height\nOSL,1\nRIX,2\nTLL,3\n',
  'cities.csv': 'code,city\nosl,Oslo\n" Rix ",Riga\ntll,Tallinn\n',
  'rates.csv': 'Dest,year,rate\nOSL,2020,0.5\nOSL,2021,0.6\nRIX,2020,0.7\nRIX,2022,0.8\n'
});
const table = name => value(`from ${name}.csv`);

test.each([
  ['customers', 'customer_id=id'],
  ['airports', 'dest=iata'],
  ['cities', 'dest=code'],
  ['rates', 'dest=Dest year=year']
])('orders join %s on %s', async (other, keys) => {
  const [best] = await suggestKeys(await table('orders'), await table(other));
  expect(best.map(pair => pair.join('=')).join(' ')).toBe(keys);
});

test('matches are counted on each side, and a missing key matches nothing', async () => {
  const [orders, customers] = [await table('orders'), await table('customers')];
  const [ours, theirs] = [
    { rows: 5, matched: 3, unmatched: [['9']] },
    { rows: 3, matched: 2, unmatched: [['3']] }
  ];
  expect(await countMatches(orders, customers, [['customer_id', 'id']])).toEqual({
    ours,
    theirs,
    repeated: 0
  });
  expect(await countMatches(customers, orders, [['id', 'customer_id']])).toEqual({
    ours: theirs,
    theirs: ours,
    repeated: 1
  });
});

test('keys that differ in case or outer spaces are counted both ways', async () => {
  const keys = [['dest', 'code']];
  expect(await countMatches(await table('orders'), await table('cities'), keys)).toMatchObject({
    ours: { matched: 0, unmatched: [['OSL'], ['RIX']] },
    loose: { keys, ours: { matched: 5 }, theirs: { matched: 2, unmatched: [['TLL']] } }
  });
  const exact = await countMatches(await table('orders'), await table('airports'), [
    ['dest', 'iata']
  ]);
  expect(exact.loose).toBeUndefined();
});
