// A statement that reads a copy must give what it gave when it parsed the text itself.
import { DataFrame, NoCache } from '../..';
import { workspace } from '../../__tests__/workspace';
import { selectSql } from '../../dialects/duckdb/compiler';
import { leavesOf } from '../../plan/walk';
import { execute } from '../database';
import { localize } from '../localize';

const ROWS = 21_000;
const two = number => String(number).padStart(2, '0');
const OFFSETS = [':00+01:00', ':30 -0800', 'Z', ':15 UTC'];
const rowAt = id => ({
  id,
  k: id % 7,
  t:
    id % 50
      ? `2024-03-${two(1 + (id % 28))} ${two(id % 24)}:${two(id % 59)}${OFFSETS[id % 4]}`
      : null,
  took: `${id % 40}:${two(id % 60)}:00`,
  tags: id % 9 ? [`a${id % 3}`, `b${id % 5}`].slice(id % 3) : null,
  user: { age: id % 90, ...(id === ROWS - 1 && { late: { x: 1.5 } }), code: id > 9000 ? 'x' : 1 }
});
const lines = Array.from({ length: ROWS }, (_, id) => JSON.stringify(rowAt(id))).join('\n');
const space = workspace({ 't.jsonl': lines }, { cache: new NoCache() });

let table: DataFrame;
space.engine.firstCommand(function loaded() {
  return table;
});
beforeAll(async () => (table = await space.value('from t.jsonl')));

const textOf = async plan => (await execute(selectSql(plan))).join('\n');
const readsCopy = plan => leavesOf(plan).some(leaf => !leavesOf(table.plan).includes(leaf));

test.each([
  "filter t > '2024-03-20T00:00:00Z' | select id",
  'rename t when | filter k > 0 | summarize n = count(), last = max(took) by day = day(when)',
  'select id t | sort t desc | head 20',
  'select k took | derive place = rank(took) by k',
  'select id k | left_join (loaded | filter k > 1 | select id t) id | sort t',
  'select id tags | explode tags',
  "filter user.age > 80 and 'b1' in tags | select id"
])('%s', async steps => {
  const { plan } = await space.value(`loaded | ${steps}`);
  let local = plan;
  for (let use = 0; use < 16 && !readsCopy(local); use++) local = await localize(plan);
  expect(readsCopy(local)).toBe(true);
  expect((await textOf(local)) === (await textOf(plan))).toBe(true);
});

test('no copy is made for a few rows', async () => {
  table = await space.value('from t.jsonl');
  for (const steps of ['derive h = hour(t) | head 5', 'filter id < 10 | derive h = hour(t)']) {
    const { plan } = await space.value(`loaded | ${steps} | select h`);
    for (let use = 0; use < 4; use++) expect(await localize(plan)).toBe(plan);
  }
});

test('an instant has its own hour and its moment in each spelling', async () => {
  const steps =
    "head 5 | derive h = hour(t) | derive s = elapsed('2024-03-01T00:00:00Z', t, 'second')";
  const rows = await (await space.value(`loaded | ${steps} | select h s`)).rows({ offset: 1 });
  const seconds = (days, hours, rest) => days * 86_400 + hours * 3600 + rest;
  expect(rows).toEqual([
    { h: 1, s: seconds(1, 9, 90) },
    { h: 2, s: seconds(2, 2, 120) },
    { h: 3, s: seconds(3, 3, 195) },
    { h: 4, s: seconds(4, 3, 240) }
  ]);
});

test('flatten finds the keys and kinds that the first rows lack', async () => {
  const flat = await space.value('loaded | select user | flatten');
  expect(flat.columns.map(({ name, type }) => `${name} ${type}`)).toEqual([
    'user.age integer',
    'user.code text',
    'user.late.x float'
  ]);
  expect(await flat.rows({ offset: ROWS - 1 })).toEqual([
    { 'user.age': 29, 'user.code': 'x', 'user.late.x': 1.5 }
  ]);
});
