import { columnOf, ZONED } from '../../../plan/column';
import { commonType, convertTo, losslessType } from '../common-type';
import { table } from './table';

test.each([
  ['INTEGER', 'INTEGER', 'INTEGER'],
  ['INTEGER', 'BIGINT', 'BIGINT'],
  ['BIGINT', 'UBIGINT', 'DECIMAL(38,0)'],
  ['BIGINT', 'DECIMAL(9,2)', 'DECIMAL(38,2)'],
  ['DECIMAL(9,2)', 'FLOAT', 'DOUBLE'],
  ['DATE', 'TIMESTAMP', 'TIMESTAMP'],
  ['DATE', 'TIMESTAMP_NS', 'TIMESTAMP_NS'],
  ['TIMESTAMP_NS', ZONED, ZONED],
  ['BOOLEAN', 'BIGINT', 'VARCHAR'],
  ['DATE', 'BIGINT', 'VARCHAR']
])('%s and %s fit in %s, in either order', (a, b, sql) => {
  const columns = [columnOf('a', a), columnOf('b', b)];
  for (const order of [columns, columns.toReversed()])
    expect(commonType('c', order)).toMatchObject({ name: 'c', sql });
});

test('a zone is kept only if all columns have it', () => {
  const zoneOf = (...zones) =>
    commonType(
      't',
      zones.map(zone => ({ ...columnOf('t', ZONED), zone }))
    ).zone;
  expect([zoneOf('Asia/Tokyo', 'Asia/Tokyo'), zoneOf('Asia/Tokyo', 'UTC')]).toEqual([
    'Asia/Tokyo',
    undefined
  ]);
});

const { frame } = table('n,x,huge,word,blank\n1,0.5,9007199254740993,a,\n,1.5,2,b,\n');

test.each([
  ['n x', 'head 2', 'float'],
  ['n word', 'head 2', 'text'],
  ['n blank', 'head 2', 'integer'],
  ['huge x', 'head 2', 'text'],
  ['huge x', 'tail 1', 'float'],
  ['n x', 'head 0', 'float']
])('by their values, %s after %s are %s', async (names, steps, type) => {
  const rows = await frame(steps);
  const parts = names.split(' ').map(name => ({ frame: rows, field: rows.field(name) }));
  expect((await losslessType('c', parts)).type).toBe(type);
});

test('a value that is converted to text keeps its digits, and a missing one stays missing', async () => {
  const rows = await frame();
  const fields = ['n', 'huge'].map(name => {
    const column = columnOf(name, 'VARCHAR');
    return { column, value: convertTo(rows.field(name), column) };
  });
  expect(await rows.project(fields).run()).toEqual([
    ['1', '9007199254740993'],
    [null, '2']
  ]);
});
