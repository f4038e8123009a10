import { workspace } from '../../../__tests__/workspace';

const { value } = workspace({
  't.csv': 'k,v,t\na,3,x\na,,x\na,1,\nb,9,y\na,4,\na,1,z\na,2,x\n'
});
const _ = null;

test.each([
  ['cummax(v)', [3, _, 3, 9, 4, 4, 4]],
  ['cummin(t)', ['x', 'x', _, 'y', _, 'x', 'x']],
  ['cummean(v * 3)', [9, _, 6, 27, 8, 6.75, 6.6]],
  ['cumprod(v)', [3, _, 3, 9, 12, 12, 24]],
  ['rolling_min(v, 2)', [_, _, _, _, 1, 1, 1]],
  ['rolling_max(v, 2)', [_, _, _, _, 4, 4, 2]],
  ['round(rolling_std(v, 3) ^ 2, 2)', [_, _, _, _, _, 3, 2.33]],
  ['fill_up(t)', ['x', 'x', 'z', 'y', 'z', 'z', 'x']],
  ['consecutive_id(t)', [1, 1, 2, 1, 2, 3, 4]],
  ['consecutive_id(t, v)', [1, 2, 3, 1, 4, 5, 6]],
  ['rank(desc(t))', [2, 2, _, 1, _, 1, 2]],
  ['percent_rank(v)', [0.75, _, 0, _, 1, 0, 0.5]],
  ['ntile(v, 4)', [3, _, 1, 1, 4, 1, 2]],
  ['ntile(desc(v), 9)', [2, _, 4, 1, 1, 5, 3]],
  ['mode(v)', [1, 1, 1, 9, 1, 1, 1]],
  ["string_agg(t, '')", ['xxzx', 'xxzx', 'xxzx', 'y', 'xxzx', 'xxzx', 'xxzx']]
])('%s', async (formula, values) => {
  const rows = await (await value(`from t.csv | derive r = ${formula} by k`)).rows();
  expect(rows.map(row => row.r)).toEqual(values);
});

test('rows keep their order through a long list, on several threads', async () => {
  const numbers = 'sql SELECT range AS i, range % 50 AS k FROM range(1000000)';
  const list = '(1, 3, 5, 7, 9, 11, 13)';
  for (const step of [`filter k in ${list}`, `derive k = k in ${list}`]) {
    const frame = await (await value(`from t.csv | ${numbers}`)).materialize();
    const stored = await (await frame.query(step)).materialize();
    const [{ n }] = await (await stored.query('summarize n = sum(i < lag(i))')).rows();
    expect(n).toBe(0);
  }
});
