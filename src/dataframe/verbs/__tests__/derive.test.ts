import fc from 'fast-check';
import { DataFrame } from '../../..';
import { workspace } from '../../../__tests__/workspace';
import { selectSql } from '../../../dialects/duckdb/compiler';

const { text, value, warnings } = workspace({
  't.csv': 'k,v,by,s\na,1,1,5\nb,,2,x\na,3,3,7.5\n,4,4,\nb,5,5,-1\n'
});
const column = async (steps, name = 'r') =>
  (await (await value(`from t.csv | ${steps}`)).rows()).map(row => row[name]);

const present = values => values.filter(each => each !== null);
const sum = values => present(values).reduce((a, b) => a + b, 0);
const last = (values, at, n) =>
  at + 1 >= n && present(values.slice(at + 1 - n, at + 1)).length === n
    ? values.slice(at + 1 - n, at + 1)
    : null;

/** Each formula's value in a row, from its group's values of v and its place among them. */
const REFERENCE = {
  'row_number()': (_, at) => at + 1,
  'count()': values => values.length,
  'sum(v)': sum,
  'first(v)': values => present(values)[0] ?? null,
  'last(v)': values => present(values).at(-1) ?? null,
  'count_distinct(v)': values => new Set(present(values)).size,
  'rank(v)': (values, at) =>
    values[at] === null ? null : 1 + present(values).filter(v => v < values[at]).length,
  'dense_rank(-v)': (values, at) =>
    values[at] === null ? null : 1 + new Set(present(values).filter(v => v > values[at])).size,
  'lag(v)': (values, at) => values[at - 1] ?? null,
  'lead(v, 2)': (values, at) => values[at + 2] ?? null,
  'cumsum(v)': (values, at) => (values[at] === null ? null : sum(values.slice(0, at + 1))),
  'rolling_sum(v, 3)': (values, at) => last(values, at, 3) && sum(last(values, at, 3)),
  'rolling_mean(v, 2)': (values, at) => last(values, at, 2) && sum(last(values, at, 2)) / 2,
  'fill_down(v)': (values, at) => present(values.slice(0, at + 1)).at(-1) ?? null,
  'cumsum(coalesce(v != lag(v), true))': (values, at) =>
    values
      .slice(0, at + 1)
      .filter((v, i) => v === null || (values[i - 1] ?? null) === null || v !== values[i - 1])
      .length
};

const descending = name => (a, b) => (b[name] ?? -Infinity) - (a[name] ?? -Infinity) || 0;
const firstOfEach = (rows, count) =>
  rows.filter(row => rows.filter(({ k }) => k === row.k).indexOf(row) < count);
const AROUND = {
  'head 100': rows => rows,
  'sort v desc': rows => rows.toSorted(descending('v')),
  'sort k desc': rows => rows.toSorted(descending('k')),
  'filter id % 3 > 0': rows => rows.filter(row => row.id % 3 > 0),
  'filter k = 1': rows => rows.filter(row => row.k === 1),
  'filter row_number() <= 2 by k': rows => firstOfEach(rows, 2),
  'sort v desc | filter row_number() < 3 by k': rows =>
    firstOfEach(rows.toSorted(descending('v')), 2),
  'sort v | filter row_number() = 1 by k + 0': rows =>
    firstOfEach(
      rows.toSorted((a, b) => (a.v ?? 9) - (b.v ?? 9)),
      1
    ),
  'slice 2 9': rows => rows.slice(2, 9),
  'distinct k v': rows =>
    rows.filter(row => rows.find(({ k, v }) => k === row.k && v === row.v) === row)
};

test('windows agree with a simple reference, whatever stands before and after them', async () => {
  const small = fc.option(fc.integer({ min: 0, max: 3 }), { freq: 4 });
  const steps = fc.array(fc.constantFrom(...Object.keys(AROUND)), { maxLength: 2 });
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(small, small), { maxLength: 14 }),
      steps,
      fc.constantFrom(...Object.keys(REFERENCE)),
      fc.boolean(),
      steps,
      async (pairs, before, formula, isGrouped, after) => {
        const rows = [[1, 1], ...pairs].map(([k, v], id) => ({ id, k, v }));
        const input = before.reduce((held, step) => AROUND[step](held), rows);
        const derived = input.map(row => {
          const group = input.filter(({ k }) => !isGrouped || k === row.k);
          return {
            ...row,
            r: REFERENCE[formula](
              group.map(({ v }) => v),
              group.indexOf(row)
            )
          };
        });
        const query = [
          ...before,
          `derive r = ${formula}${isGrouped ? ' by k' : ''}`,
          ...after
        ].join(' | ');
        const result = await (await DataFrame.from(rows)).query(query);
        expect(await result.rows()).toEqual(
          after.reduce((held, step) => AROUND[step](held), derived)
        );
      }
    ),
    { seed: 5, numRuns: 120 }
  );
});

test.each([
  ['filter v = max(v) by k', [3, 4, 5]],
  ['sort s desc | filter row_number() = 1 by k', [2, 3, 4]],
  ['filter v > mean(v)', [4, 5]],
  ["filter k in ('a', null)", [1, 3, 4]],
  ["filter k not in ('a')", [2, 4, 5]],
  ['filter v in ()', []],
  ['filter v not between 2 and 4', [1, 5]],
  ['filter 3 < v', [4, 5]],
  ['filter v is null or k is not null and v < 2', [1, 2]],
  ['filter by > 4 by by', [5]]
])('%s', async (step, rows) => expect(await column(step, 'by')).toEqual(rows));

test('text that a conversion loses is counted', async () => {
  expect(await column('derive r = int(s)')).toEqual([5, null, 7, null, -1]);
  expect(await warnings('from t.csv | derive r = float(s)')).toMatch(
    /1 value\(s\) of "s" are not numbers.*"x"/
  );
  expect(await warnings('from t.csv | filter s > 5')).toContain('letter by letter');
});

test.each([
  ['filter k = "a"', "single quotes: 'a'", '"a"'],
  ['filter v + 1', 'needs a condition', 'v + 1'],
  ['derive r = 1 + average(v)', 'Write mean(v)', 'average(v)'],
  ['derive r = sqrt(vv)', 'No column "vv"', 'vv'],
  ['filter v > 1 & v < 3', 'write and for &', '&'],
  ['filter v = null', 'is null', 'v = null'],
  ['derive r = lag(v, -1)', 'from 0 on', 'lag(v, -1)'],
  ['derive r = count() by k v', '"," between the keys', 'v'],
  ["filter matches(k, '(')", 'not a regular expression', "filter matches(k, '(')"]
])('%s is refused at its place', async (step, reason, place) => {
  const query = `from t.csv\n${step}`;
  const error = await value(query).catch(thrown => thrown);
  expect(error.reason).toContain(reason);
  expect(query.substr(error.position.offset, error.position.length)).toBe(place);
});

test.each([
  ['coalesce(sqrt(X + 0.0), 1)', 1],
  ['if(X > 0, 1.0, 2.0)', 1],
  ['bin(X, 1)', 1],
  ['float(X between 0 and 2)', 1],
  ['fill_down(X)', 1],
  ['nullif(X, 99)', 1],
  ['case X when 1 then 1 when 2 then 2 else 3 end', 1]
])('%s nested 60 deep has SQL in proportion, and runs', async (level, first) => {
  const nested = depth =>
    Array.from({ length: depth }).reduce((inner: string) => level.replace('X', inner), 'v');
  const [half, whole] = await Promise.all(
    [30, 60].map(depth => value(`from t.csv | derive r = ${nested(depth)} | filter r >= 0`))
  );
  expect(selectSql(whole.plan).length).toBeLessThan(4 * selectSql(half.plan).length);
  expect((await whole.rows())[0].r).toBe(first);
});

test('a filter after a long chain of formulas does not write them all out', async () =>
  expect(
    await text(`from t.csv | ${'derive v = (v + v) / 2 | '.repeat(40)} filter v > 4 | select by`)
  ).toBe('by\n5\n'));
