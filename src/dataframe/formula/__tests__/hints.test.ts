import { workspace } from '../../../__tests__/workspace';
import { parseFormula } from '../parser';

const { text, warnings } = workspace({
  't.csv': 'k,n,my col,d,none\na,7,1,2024-01-31,\nb,3000000000,3,2024-02-01,\n',
  'empty.csv': 'k,x,d\n'
});

test.each([
  ['filter 0 < n < 9', 'a < x and x < b'],
  ["filter k = 'a' || k = 'b'", 'write or between tests'],
  ["filter k = 'a', n > 1", 'join tests with and'],
  ['filter n %in% c(1, 2)', 'x in (1, 2)'],
  ['filter n = NA', 'x is null'],
  ["filter df['n'] > 1", 'no table before it'],
  ['derive r = round(n, digits = 2)', 'in order'],
  ['summarize r = mean(n, na.rm = TRUE)', 'always skip'],
  ['derive r = n ** 2', 'write ^'],
  ['derive r = n // 2', 'floor(a / b)'],
  ['derive r = k.str.lower()', 'lower(k)'],
  ['derive r = d.dt.year', 'year(d)'],
  ["derive r = k + 'x'", 'Join texts with ||'],
  ['derive r = sum(n) over (partition by k)', 'by shop'],
  ["derive r = year('d')", 'For the column, write d'],
  ['derive r = n * n * n * n * n', 'over 38 digits'],
  ['derive r = d + n', 'too large for a count'],
  ["derive r = add(d, n, 'day')", 'past the years'],
  ['derive r = sequence(1, n)', 'A sequence may have at most'],
  ['summarize a = sum(n) b = count()', 'a comma between results'],
  ["summarize r = count() by 'k'", 'For the column, write k'],
  ["summarize r = max('my col')", 'write "my col"'],
  ['sort -n', 'sort n desc'],
  ['count by k', 'no word before them'],
  ['join (from t.csv) k = k', 'no spaces'],
  ['mutate r = 1', 'derive NAME = FORMULA']
])('%s says what to write', (step, advice) =>
  expect(text(`from t.csv | ${step}`)).rejects.toThrow(advice)
);

test("a column's name in single quotes is warned of", async () =>
  expect(await warnings("from t.csv | filter 'k' = 'a'")).toContain('For the column, write k'));

test.each([
  ['from t.csv | summarize s = sum(none), m = max(coalesce(none, 0) + 1)', 's,m\n0,1\n'],
  ["from empty.csv | filter x * 2 > 1 and k = 'a' | derive y = year(d)", 'k,x,d,y\n'],
  ['from empty.csv | summarize n = count(), m = mean(x) by k', 'k,n,m\n']
])('a column with no values suits any function: %s', async (query, csv) =>
  expect(await text(query)).toBe(csv)
);

test('the limit on operations holds for each result, not for the step', async () => {
  const results = Array.from({ length: 200 }, (_, i) => `m${i} = min(n + ${i}) + 1 + 1 + 1 + 1`);
  expect(await text(`from t.csv | summarize ${results.join(', ')} | select m199`)).toBe(
    'm199\n210\n'
  );
});

test('calls that are nested too deeply are refused, and do not exhaust the stack', () =>
  expect(() => parseFormula('abs('.repeat(5000))).toThrow(/nested at most 500 deep/));

test.each([
  ['derive r = fillna(none, 0)', /Write (.*)\./, 'derive r = $1 | select r', 'r\n0\n0\n'],
  ['derive r = n.fillna(0)', /as in (.*)\./, 'derive r = $1 | select r', 'r\n7\n3000000000\n'],
  ['summarize r = n_distinct(k)', /Write (.*)\./, 'summarize r = $1', 'r\n2\n'],
  ['summarize r = k.nunique()', /as in (.*)\./, 'summarize r = $1', 'r\n2\n'],
  ['n_distinct k', /Write (.*)\./, '$1', 'count_distinct(n)\n2\n'],
  ['fillna 0', /Write (.*), or/, '$1 | select n', 'n\n7\n3000000000\n'],
  ['fillna 0', /, or (.*)\./, '$1 | select n', 'n\n7\n3000000000\n'],
  ['union (from t.csv)', /Write (.*), and then (\w+)/, '$1 | $2 | count', 'count\n2\n'],
  [
    'chart bar n k',
    /Write (.*), and add (\S+)/,
    '$1 $2',
    expect.stringContaining('"orientation":"h"')
  ]
])('the advice for %s works', async (guess, pattern, steps, result) => {
  const { message } = await text(`from t.csv | ${guess}`).catch(error => error);
  const advice = pattern.exec(message)[0].replace(pattern, steps);
  expect(
    await text(`from t.csv | ${advice.replaceAll('COLUMN', 'n').replace('FILE', 't.csv')}`)
  ).toEqual(result);
});
