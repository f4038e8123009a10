import { rounded } from './random-plans';

const SCALARS = [
  'i + 1',
  'i * i - 2',
  'i % 3',
  'i % 0',
  'n + 1',
  'f * 2 - r',
  'i / 4',
  '1 / f',
  'f / (i - 1)',
  'abs(f)',
  'abs(i)',
  'floor(f)',
  'ceil(n)',
  'round(f)',
  'round(f / 3, 2)',
  'round(i + 0.005, 2) + round(f * 0 + 1.005, 2)',
  'sqrt(f)',
  'ln(f)',
  'log10(f)',
  'exp(f)',
  'cos(f)',
  'int(f)',
  'int(n)',
  'float(i)',
  'text(i)',
  'bin(i, 5)',
  'bin(f, 0.1)',
  "if(i < 0, 'low', i < 2, t, 'high')",
  'coalesce(i, 7)',
  'b + 1',
  "t in ('a', 'é')",
  'i not in (1, null)',
  'n between 0 and 2',
  "t || 'x'",
  'length(t)',
  "pad_left(t, 3, '0')",
  'date(z)',
  "replace(t, 'a', 'b')",
  "contains(t, 'a')",
  "starts_with(t, 'a')",
  "ends_with(t, 'b')",
  "split(t, '_', -1)",
  "split(t, '_', 2)",
  'year(z) + quarter(z) + month(z) + week(d) + day(z) + weekday(d)',
  'hour(z) + minute(z) + second(z)',
  'd + 1',
  'd - d',
  "start_of(d, 'week')",
  "start_of(z, 'quarter')",
  "start_of(z, 'hour')",
  "add(d, 1, 'month')",
  "add(d, -3, 'day')",
  "add(z, 1.5, 'hour')",
  "elapsed(d, z, 'second')",
  "elapsed(d, z, 'month')",
  "format(z, '%Y-%m-%d %H:%M:%S')",
  'd < z',
  "case when t like 'a%' then 1 when t not like '_' then 2 else 3 end",
  "case i when 1 then 'one' when 2 then 'two' end",
  "t ilike 'A%' or t like '%!_%' escape '!' or t like '\\'",
  'cast(i as float) + n::int',
  "d >= date '2020-01-01' and i is distinct from 1",
  "z + interval '1 month 2 days 3 hours'",
  'd - interval 1 week',
  'extract(year from z)'
];
const WINDOWS = [
  'row_number()',
  'rank(t)',
  'dense_rank(-f)',
  'lag(t)',
  'lead(i, 2)',
  'cumsum(i)',
  'cumsum(r)',
  'rolling_mean(n, 3)',
  'rolling_sum(r, 2)',
  'cummax(i)',
  'cummin(t)',
  'cummean(r)',
  'rolling_max(r, 3)',
  'rank(desc(t))',
  'percent_rank(i)',
  'ntile(desc(d), 4)',
  'consecutive_id(t)',
  'r / sum(r)',
  'max(t)',
  'count()',
  'std(r)',
  'cumsum(t != lag(t))'
];
const STATISTICS =
  'count(), count_distinct(t), sum(b), mean(i > 0), median(r), quantile(n, 0.9), std(f), var(r), corr(r, n), first(t), last(z), max(n) - min(n), mode(t), any(i > 0), all(b), count(distinct t) filter (where i > 0), count(*) filter (where b), sum(distinct i), mean(distinct r)';

/** Steps that both PostgreSQL and Trino run whole. */
export const REMOTE_STEPS = [
  ...SCALARS.map(formula => `derive x = ${formula} | select id x`),
  ...WINDOWS.map(
    formula => `sort r desc | derive x = ${formula} by b | filter id > 9 | select id x`
  ),
  `summarize ${STATISTICS} by b, y = year(d)`,
  'filter r = max(r) by t | head 20 | select id'
];

/** Runs steps on a source's `mixed` and on its copy in the source `here`. */
export async function checkSteps(text, source, steps) {
  const local = await text(`table_from here mixed | ${steps}`);
  expect(local.split('\n').length).toBeGreaterThan(5);
  expect(rounded(await text(`table_from ${source} mixed | ${steps}`))).toBe(rounded(local));
}
