import fs from 'node:fs';
import path from 'node:path';
import { encodeToken } from '../../..';
import { ROOT, workspace } from '../../../__tests__/workspace';
import { FORMULA_FUNCTIONS } from '../functions';

// The last row is missing everywhere.
const { value } = workspace({
  'a.csv':
    'k,x,n,t,d,at\n' +
    '1,2.5,7,Grüße,2024-02-29,2024-03-10 02:30:00\n' +
    '2,-2.5,-7,a😀b,2023-12-31,1969-12-31 23:59:59\n' +
    '3,0.0,0,A.a.a,1900-01-01,2024-01-01 00:00:00\n' +
    '4,,,,,\n'
});

async function valuesOf(formula) {
  const frame = await value(`df_from-a.csv/derive-r-${encodeToken(formula)}`);
  return (await frame.rows()).map(({ r }) =>
    r instanceof Date ? r.toISOString().slice(0, 10) : r
  );
}

const near = number => expect.closeTo(number, 12);

const CASES: [formula: string, values: unknown[]][] = [
  ['abs(x)', [2.5, 2.5, 0, null]],
  ['abs(n)', [7, 7, 0, null]],
  ['abs(n - 9007199254741000)', [9007199254740993n, 9007199254741007n, 9007199254741000n, null]],
  ['round(x)', [3, -3, 0, null]],
  ['round(x / 20, 2)', [0.13, -0.13, 0, null]],
  ['round(n * 25, -2)', [200, -200, 0, null]],
  ['floor(x)', [2, -3, 0, null]],
  ['ceil(x)', [3, -2, 0, null]],
  ['sqrt(x)', [near(Math.sqrt(2.5)), null, 0, null]],
  ['exp(x)', [near(Math.exp(2.5)), near(Math.exp(-2.5)), 1, null]],
  ['ln(x)', [near(Math.log(2.5)), null, null, null]],
  ['log10(x * 400)', [3, null, null, null]],
  ['sin(x)', [near(Math.sin(2.5)), near(-Math.sin(2.5)), 0, null]],
  ['cos(x)', [near(Math.cos(2.5)), near(Math.cos(2.5)), 1, null]],
  ['tan(x)', [near(Math.tan(2.5)), near(-Math.tan(2.5)), 0, null]],

  ['lower(t)', ['grüße', 'a😀b', 'a.a.a', null]],
  ["lower('ÉÑ')", Array(4).fill('éñ')],
  ["upper(replace(t, 'ß', ''))", ['GRÜE', 'A😀B', 'A.A.A', null]],
  ["trim('  ' || t || ' x ')", ['Grüße x', 'a😀b x', 'A.a.a x', null]],
  ['length(t)', [5, 3, 5, null]],
  ['length(n)', [1, 2, 1, null]],
  ["length('')", [0, 0, 0, 0]],
  ['substring(t, 2, 2)', ['rü', '😀b', '.a', null]],
  ['substring(t, 4, 9)', ['ße', '', '.a', null]],
  ['substring(d, 1, 7)', ['2024-02', '2023-12', '1900-01', null]],
  ["replace(t, '.a', '''')", ['Grüße', 'a😀b', "A''", null]],
  ["replace(t, '', 'x')", ['Grüße', 'a😀b', 'A.a.a', null]],

  ['year(d)', [2024, 2023, 1900, null]],
  ['year(at)', [2024, 1969, 2024, null]],
  ['month(d)', [2, 12, 1, null]],
  ['day(d)', [29, 31, 1, null]],
  ['weekday(d)', [4, 7, 1, null]],
  ['hour(at)', [2, 23, 0, null]],
  ['hour(d)', [0, 0, 0, null]],
  ['minute(at)', [30, 59, 0, null]],
  ['month_start(d)', ['2024-02-01', '2023-12-01', '1900-01-01', null]],
  ['month_start(at)', ['2024-03-01', '1969-12-01', '2024-01-01', null]],
  ['date(2024, k, 30)', ['2024-01-30', null, '2024-03-30', '2024-04-30']],
  ['date(year(d), 2, 29)', ['2024-02-29', null, null, null]],

  ["if(x > 0, 'yes', 'no')", ['yes', 'no', 'no', 'no']],
  ['if(k < 3, n, 0.5)', [7, -7, 0.5, 0.5]],
  ['missing(t)', [false, false, false, true]],
  ['missing(sqrt(x))', [false, true, false, true]],
  ['coalesce(ln(x - 1.5), n, 9)', [0, -7, 0, 9]],
  ["coalesce(t, 'none')", ['Grüße', 'a😀b', 'A.a.a', 'none']],
  ['min(x, n, 1)', [1, -7, 0, 1]],
  ['max(x, n)', [7, -2.5, 0, null]],
  ['max(d, date(2024, 1, 1))', ['2024-02-29', '2024-01-01', '2024-01-01', '2024-01-01']],

  ["if(n < 0, 'low', n < 5, 'mid', 'high')", ['high', 'low', 'mid', 'high']],
  ['if(k = 1, null, k = 2, d)', [null, '2023-12-31', null, null]],
  ['int(x)', [2, -2, 0, null]],
  ["int('90071992547409931')", Array(4).fill(90071992547409931n)],
  ["float(text(k) || '.5')", [1.5, 2.5, 3.5, 4.5]],
  ['text(d)', ['2024-02-29', '2023-12-31', '1900-01-01', null]],
  ['bin(n, 5)', [5, -10, 0, null]],
  ['bin(k / 10, 0.1)', [0.1, 0.2, 0.3, 0.4]],
  ["starts_with(t, 'a')", [false, true, false, null]],
  ["ends_with(t, 'ße')", [true, false, false, null]],
  ["contains(t, 'A')", [false, false, true, null]],
  ["matches(t, '^[a-z].b')", [false, true, false, null]],
  ["extract(t, '[(.]a')", [null, null, '.a', null]],
  ["extract(t, '(?:r)(.)')", ['ü', null, null, null]],
  ["split(t, '.', -3)", [null, null, 'A', null]],
  ["split(t, '😀', 2)", [null, 'b', null, null]],
  ['quarter(d)', [1, 4, 1, null]],
  ['week(d + 1)', [9, 1, 1, null]],
  ['second(at)', [0, 59, 0, null]],
  ["start_of(at, 'week')", ['2024-03-04', '1969-12-29', '2024-01-01', null]],
  [
    "text(start_of(at, 'hour'))",
    ['2024-03-10 02:00:00', '1969-12-31 23:00:00', '2024-01-01 00:00:00', null]
  ],
  ["add(d, k, 'years')", ['2025-02-28', '2025-12-31', '1903-01-01', null]],
  [
    "text(add(d, x, 'day'))",
    ['2024-03-02 12:00:00', '2023-12-28 12:00:00', '1900-01-01 00:00:00', null]
  ],
  ["elapsed(d, '2024-03-01 12:00', 'day')", [1.5, 61.5, 45350.5, null]],
  [
    "elapsed(d, '2024-04-15', 'month')",
    [near(1 + 17 / 31), near(3 + 15 / 30), near(1491 + 14 / 30), null]
  ],
  ["format(at, '%d %b %H')", ['10 Mar 02', '31 Dec 23', '01 Jan 00', null]],
  ['substring(t, 3)', ['üße', 'b', 'a.a', null]],
  ["pad_left(t, 4, '.')", ['Grüße', '.a😀b', 'A.a.a', null]],
  [String.raw`replace_regex(t, '\.(.)', '\1!')`, ['Grüße', 'a😀b', 'Aa!a!', null]],
  ["length(split(t, '.'))", [1, 1, 3, null]],
  ["item(split(t, '.'), -2)", [null, null, 'a', null]],
  [`item('[1, "b", null]', k)`, ['1', 'b', null, null]],
  ['item(sequence(d, d + 2), k)', ['2024-02-29', '2024-01-01', '1900-01-03', null]],
  ['sequence(k, 2) = sequence(2, 2)', [false, true, false, false]],
  ['date(at)', ['2024-03-10', '1969-12-31', '2024-01-01', null]],
  ["date(if(k = 1, '01/02/03', text(at)))", [null, '1969-12-31', '2024-01-01', null]],
  ["coalesce(d, '2020-01-01') + 1", ['2024-03-01', '2024-01-01', '1900-01-02', '2020-01-02']],
  ["1 + d - '2024-01-01'", [60, 0, -45289, null]],
  ['coalesce(n > 0, 5)', [1, 0, 0, 5]],
  ['(n > 0) = 1', [true, false, false, null]],
  ["d in ('2023', '2024-02-29', null)", [true, true, false, true]],
  ["year(max('2024-01-01T00:30:00+05:00', at))", [2024, 2023, 2024, 2023]],
  ['text(d) < at', [true, false, true, null]],

  ['1 + n * 2 - k', [14, -15, -2, null]],
  ['n / 2', [3.5, -3.5, 0, null]],
  ['n / n', [1, 1, null, null]],
  ['n % 4', [3, -3, 0, null]],
  ['-k ^ 2', [-1, -4, -9, -16]],
  ['x ^ 0.5', [near(Math.sqrt(2.5)), null, 0, null]],
  ['d + 1', ['2024-03-01', '2024-01-01', '1900-01-02', null]],
  ['d - date(year(d), 1, 1)', [59, 364, 0, null]],
  ['k >= 2 and not k = 3 or k < 1', [false, true, false, true]],
  ['k <= 2 and k != 1', [false, true, false, false]]
];

test.each(CASES)('%s', async (formula, values) => expect(await valuesOf(formula)).toEqual(values));

test('every function of one row has a case, and every function is in the manual', () => {
  const manual = fs.readFileSync(path.join(ROOT, 'docs', 'formulas.md'), 'utf8');
  const untested = FORMULA_FUNCTIONS.filter(
    ({ name, kind }) => kind === 'scalar' && !CASES.some(([text]) => text.startsWith(`${name}(`))
  );
  expect(untested).toEqual([]);
  expect(FORMULA_FUNCTIONS.filter(({ name }) => !manual.includes(`\`${name}(`))).toEqual([]);
});

test.each([
  ['sqrt(t)', 'needs numbers'],
  ['year(n)', 'needs a date where it has "n"'],
  ['substring(t, x, 1)', 'needs a whole number where it has "x"'],
  ['if(n, 1, 2)', 'needs a condition where it has "n"'],
  ['abs(x, n)', 'cannot take 2'],
  ['min(n, t)', 'Cannot compare'],
  ["format(d, 'YYYY')", 'no code with a %'],
  ["pad_left(t, 3, '')", 'one character'],
  ['sequence(1, d)', 'two whole numbers or two dates'],
  ['desc(n)', 'inside a rank'],
  ['sqr(x)', 'Did you mean "sqrt"']
])('%s is an error', (formula, reason) =>
  expect(valuesOf(formula)).rejects.toMatchObject({ reason: expect.stringContaining(reason) })
);
