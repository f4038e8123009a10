import { HeldLog } from '../../../runtime/log';
import { compare, equals, compareOrder, negate } from '../compare';
import { table } from './table';

const { frame } = table(`id,n,ok,my code,at,time,took
1,9007199254740993,true,9,2024-01-31T23:30:00-05:00,9:05,1:30:00
2,9007199254740992,false,100,2024-02-01T01:00:00+00:00,14:30,100:00:00
3,,,,,,
4,-2,true,x,2023-12-31T12:00:00+00:00,0:00,1 day 2:00:00
`);

async function passing(testOf, steps?) {
  const rows = await frame(steps);
  return (await rows.filter(testOf(rows)).rows()).map(row => row.id).join('');
}

test.each([
  ['n', '=', '9007199254740993', '1'],
  ['n', '<', '-1.5', '4'],
  ['n', '<=', '-2.5', ''],
  ['n', '>', '-1e60', '124'],
  ['ok', '=', 'no', '2'],
  ['my code', '=', '', '3'],
  // A day goes by the value's own clock, and a time by the instant.
  ['at', '=', '2024-01-31', '1'],
  ['at', '>', '2024-02-01 03:00 +0100', '1'],
  ['at', '=', '2024-02-01 01:00 UTC', '2'],
  ['time', '=', '09:05:00', '1'],
  ['time', '>=', '2:30 pm', '2'],
  ['took', '=', '90 minutes', '1'],
  ['took', '=', 'P1DT2H', '4'],
  ['took', '>', '1 day', '24']
])('%s %s "%s" holds in rows "%s"', async (name, operator, text, ids) =>
  expect(await passing(rows => compare(rows.field(name), operator, text))).toBe(ids)
);

test('a missing value passes the opposite of a test', async () =>
  expect(await passing(rows => negate(compare(rows.field('ok'), '=', 'yes')))).toBe('23'));

test('an empty table has no row that passes', async () =>
  expect(await passing(rows => compare(rows.field('n'), '>', '0'), 'head 0')).toBe(''));

test.each([
  ['ok', 'true and false', 'true and false'],
  ['time', 'times such as 14:30', 'times such as 14:30'],
  ['at', 'dates such as 2024-01-31', 'dates such as 2024~_01~_31']
])('%s refuses a value of another type', async (column, holds, inUrl) => {
  const field = (await frame()).field(column);
  await expect(async () => compare(field, '>', 'soon')).rejects.toMatchObject({
    message: `The column "${column}" holds ${holds}, and "soon" is not one`,
    inUrlForm: `The column "${column}" holds ${inUrl}, and "soon" is not one`,
    finding: { code: 'wrong-value', column }
  });
});

test('doubtful comparisons warn, with the step that would settle them', async () => {
  const log = new HeldLog();
  expect(await passing(rows => compareOrder(rows.field('my code'), '<', '50', log))).toBe('2');
  expect(await passing(rows => equals(rows.field('n'), 'many', log))).toBe('');
  expect(log.entries.map(entry => entry.finding)).toEqual([
    { code: 'compared-as-text', column: 'my code', steps: ['to_number "my code"'] },
    { code: 'equals-nothing', column: 'n' }
  ]);
});

describe('isin with many values', () => {
  const { rows } = table('n,s,at\n7,x7,9:07\n50,y,9:50\n0,,\n3,x3,09:03\n');
  const thirty = (spell: (n: number) => string) => Array.from({ length: 30 }, (_, n) => spell(n));

  test.each([
    ['n', [...thirty(n => String(n + 1)), '2.5', '1e20'], 'n|7|3'],
    ['s', thirty(n => `x${n}`), 'n|7|3'],
    ['at', thirty(n => `09:${String(n).padStart(2, '0')}:00`), 'n|7|3'],
    ['s', [...thirty(n => `z${n}`), 'y', '""'], 'n|50|0']
  ])('of %s', async (column, values, expected) =>
    expect(await rows(`isin ${column} ${values.join(' ')} | select n`)).toBe(expected)
  );
});
