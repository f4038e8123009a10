import { table } from '../../verbs/__tests__/table';
import { FORMULA_FUNCTIONS } from '../functions';

const { rows, warnings } = table('a,b,n,d,t,s\n,,1,2024-01-31,2024-01-31 10:00:00,36:00:00\n');

/** The arguments that must be written out. */
const CONSTANTS = {
  unit: "'hour'",
  pattern: "'%Y'",
  regex: "'x'",
  separator: "','",
  fill: "'0'",
  p: '0.5',
  n: '2',
  width: '2'
};

/** Each function, with an empty column for each other argument. */
const calls = (column: string) =>
  FORMULA_FUNCTIONS.filter(({ name }) => name !== 'desc').map(({ name, usage, kind }) => {
    const parameters = usage.slice(name.length).match(/\w+/g) ?? [];
    return [`${name}(${parameters.map(each => CONSTANTS[each] ?? column).join(', ')})`, kind];
  });

const failures = async (steps: string[]) => {
  const failed = [];
  for (const step of steps) await rows(step).catch(({ message }) => failed.push(message));
  return failed;
};

test('every function takes a column with no values, and what lag makes of one', async () => {
  const steps = [
    ...[...calls('a'), ...calls('lag(a)')].map(([call]) => `derive x = ${call}`),
    ...calls('a').flatMap(([call, kind]) => (kind === 'statistic' ? `summarize x = ${call}` : []))
  ];
  expect(await failures(steps)).toEqual([]);
}, 60_000);

test('every operator takes one', async () => {
  const formulas = ['a', 'first(a)'].flatMap(a => [
    ...'+ - * / % ^ || = != < >='.split(' ').flatMap(sign => [`${a} ${sign} b`, `n ${sign} ${a}`]),
    ...['d', 't', 's'].flatMap(x => [`${x} + ${a}`, `${x} - ${a}`, `${a} < ${x}`]),
    `not ${a} and b or ${a}`,
    `-${a}`,
    `${a} in (1, 2)`,
    `n in ${a}`,
    `d between ${a} and b`
  ]);
  expect(await failures(formulas.map(formula => `derive x = ${formula}`))).toEqual([]);
}, 60_000);

test.each([
  ['derive x = lag(a) + 1', '""'],
  ['derive x = coalesce(lag(a), 2) + 1', '3'],
  ["derive x = elapsed(b - a, 'hour')", '""'],
  ['derive x = year(cummax(a)) + fill_down(b)', '""'],
  ['derive x = if(lead(a), 1, 2)', '2'],
  ['summarize m = max(a), y = year(m), x = sum(b) + count(a)', '0'],
  ['groupby_sum a n | rename a x', '0'],
  ['derive k = 1 | pivot k a mean n | rename 1 x', '""'],
  ['filter lag(a) > 1 or a > 1 | count | rename count x', '0']
])('%s', async (steps, value) => {
  expect(await rows(`${steps} | select x`)).toBe(`x|${value}`);
  expect(await warnings(`from t.csv | ${steps}`)).toBe('');
});

test('the fault that no type mends is the one reported', () =>
  expect(rows('derive x = lag(a) + 1 + year(n)')).rejects.toThrow('needs a date where it has "n"'));
