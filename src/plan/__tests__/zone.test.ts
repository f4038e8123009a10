import fs from 'node:fs';
import path from 'node:path';
import { ROOT, workspace } from '../../__tests__/workspace';
import { ZONED } from '../column';
import { aggregate, at, binary, call, cast, literal, not } from '../expression';
import { dependsOnZone } from '../zone';

const table = { kind: 'table', table: { name: 't1', rows: 0, bytes: 0 }, width: 1 };
const project = value => ({ kind: 'project', input: table, values: [value], width: 1 });

test.each([
  ['a column', at(0), false],
  ['a cast to a number', cast(at(0), 'DOUBLE'), false],
  ['text that looks like SQL', literal('year(x) AS DATE'), false],
  ['a missing date', literal(null, 'DATE'), false],
  ['a count of microseconds', call('epoch_us', at(0)), false],
  ['the clock of a named zone', call('timezone', literal('Asia/Tokyo'), at(0)), false],
  ['a cast to a date', cast(at(0), 'DATE'), true],
  ['a cast to a time of day', cast(at(0), 'TIME'), true],
  ['a cast to a zoned timestamp', cast(at(0), ZONED), true],
  ['a cast to text', cast(at(0), 'VARCHAR'), true],
  ['a comparison with a date', not(binary(at(0), '<', literal('2024-01-01', 'DATE'))), true],
  ['a part of a date', call('weekday', at(0)), true],
  ['added months', call('add_months', at(0), literal('1', 'INTEGER')), true],
  ['JSON text', call('to_json', at(0)), true]
])('whether %s depends on the zone', (_, value, expected) =>
  expect(dependsOnZone(project(value))).toBe(expected)
);

test.each([
  ['filter', value => ({ test: value })],
  ['sort', value => ({ keys: [{ value, descending: false }] })],
  ['distinct', value => ({ keys: [value] })],
  ['group', value => ({ keys: [value], aggregates: [] })],
  ['group', value => ({ keys: [], aggregates: [aggregate('count', [], value)] })],
  ['window', value => ({ partition: [value], calls: [] })],
  ['window', value => ({ partition: [], calls: [{ call: aggregate('rank'), order: value }] })],
  ['join', value => ({ inputs: [table, table], on: value })],
  ['concat', value => ({ inputs: [table, project(value)] })],
  ['slice', value => ({ input: project(value), offset: 0 })]
])('the zone is found in or under a %s', (kind, partsWith) => {
  const planWith = value => ({ kind, input: table, width: 1, ...partsWith(value) });
  expect([at(0), call('hour', at(0))].map(value => dependsOnZone(planWith(value)))).toEqual([
    false,
    true
  ]);
});

describe('SQL over a zoned column', () => {
  const { value } = workspace({
    'p.parquet': fs.readFileSync(path.join(ROOT, 'src/formats/__tests__/arrow/clocks.parquet'))
  });
  const rows = async query => (await value(`from p.parquet | head 1 | ${query}`)).rows();

  test('runs in its zone', async () =>
    expect(await rows('sql select hour(t) as h from input')).toEqual([{ h: 23 }]));

  test('leaves the steps before it in UTC', async () => {
    const [{ s }] = await rows("derive s = t || '' | select s");
    expect(await rows(`derive s = t || '' | sql select s, hour(t) as h from input`)).toEqual([
      { s, h: 23 }
    ]);
  });
});
