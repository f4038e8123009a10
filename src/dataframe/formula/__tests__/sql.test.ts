import { workspace } from '../../../__tests__/workspace';
import { highlightFormula } from '../../../query/editing/highlight';

const { text, engine } = workspace({
  't.csv': [
    'k,n,x,t,d,at',
    'a,1,2.5,Ab_c,2024-01-31,2024-01-31T23:30:00-05:00',
    'a,1,3.5,12,2024-02-29,2024-03-01T00:15:00+01:00',
    'b,3,-1.25,İ%,2023-12-31,2023-12-31T12:00:00Z',
    'a,,,,,'
  ].join('\n'),
  'words.csv':
    'case,when,end,interval,day,distinct,like,date,filter,cast\n1,2,3,4,true,5,6,7,8,9\n',
  'empty.csv': 'k,x,d\n'
});
const column = async query => (await text(`${query} | select r`)).split('\n').slice(1, -1);
const shown = async query => (await column(query)).map(cell => cell.replace(/^""$/, '')).join('|');

test.each([
  ["case when n = 1 then 'one' when n > 2 then 'many' end", 'one|one|many|'],
  ["CASE k WHEN 'a' THEN n ELSE -1 END + 1", '2|2|0|'],
  ['case n when 1 then case when x > 3 then 1 else 2 end else 0 end', '2|1|0|0'],
  ["case when t like '1%' then round(cast(t as float) / 7, 2) end", '|1.71||'],
  ['cast(x as int)', '2|4|-1|'],
  ['cast(2.5 as integer) + -n::int', '2|2|0|'],
  ['cast(x as decimal(6, 3))', '2.500|3.500|-1.250|'],
  ['n::double precision', '1.0|1.0|3.0|'],
  ['try_cast(t as int)', '|12||'],
  ['n::text || d::varchar', '12024-01-31|12024-02-29|32023-12-31|'],
  ['cast(at as date)', '2024-01-31|2024-03-01|2023-12-31|'],
  ["cast('NaN' as float) is null and cast(null as date) is null", 'true|true|true|true'],
  ["t like 'A_\\_c' escape '\\'", 'true|false|false|'],
  ["t not like '%!%' escape '!'", 'true|true|false|'],
  ["t ilike 'aB%' or t ilike 'i_'", 'true|false|true|'],
  ["t not ilike 'É' || '%'", 'true|true|true|'],
  ["n like '3'", 'false|false|true|'],
  ['date(d + interval 1 month)', '2024-02-29|2024-03-29|2024-01-31|'],
  ["date(d - interval '1 year 2 days')", '2023-01-29|2023-02-26|2022-12-29|'],
  ["date(interval n days + d + interval '1' week)", '2024-02-08|2024-03-08|2024-01-10|'],
  ['date(d + n * interval 1 month - interval -1 day)', '2024-03-01|2024-03-30|2024-04-01|'],
  ['date(d + (interval 1 month + interval (n - 1) day))', '2024-02-29|2024-03-29|2024-02-02|'],
  ['hour(at + interval 90 minute)', '1|1|13|'],
  ["at - timestamp '2024-01-31 00:00' > interval 1 day", 'true|true|false|'],
  ["d >= date '2024-01-31'", 'true|true|false|'],
  ["at > date '2023-12-31'", 'true|true|true|'],
  ['extract(day from at) + extract(dow from d)', '34|5|31|'],
  ["position('b' in t)", '2|0|0|'],
  ['substring(t from 2 for 2)', 'b_|2|%|'],
  ['ifnull(n, 0)', '1|1|3|0'],
  ['n is distinct from 1', 'false|false|true|true'],
  ['n is not distinct from null', 'false|false|false|true'],
  ['(n > 1) is not true', 'true|true|false|true'],
  ["hour(at at time zone 'Asia/Tokyo')", '13|8|21|'],
  ['count(distinct n) by k', '1|1|1|1'],
  ['sum(distinct n) filter (where x > 0) by k', '1|1|0|1']
])('%s', async (formula, cells) =>
  expect(await shown(`from t.csv | derive r = ${formula}`)).toBe(cells)
);

test.each([
  ['count(distinct k)', '2'],
  ['count(distinct(at)) filter (where n = 1)', '2'],
  ['count(*) filter (where x > 0)', '2'],
  ['sum(distinct n) + avg(distinct n)', '6.0'],
  ['median(distinct n) + std(distinct n) ^ 2 - var(distinct n * 1.0) > 1.99', 'true'],
  ['mode(n) filter (where x < 0)', '3'],
  ['last(t) filter (where n = 1)', '12'],
  ["string_agg(distinct k, '+')", 'a+b'],
  ["string_agg(distinct k, '+' order by k desc)", 'b+a'],
  ["string_agg(t, '+' order by n desc, x desc)", 'İ%+12+Ab_c'],
  [
    "array_to_string(list(n) filter (where k = 'a'), '+') || len(list(n) filter (where k = 'a'))",
    '1+13'
  ],
  ['percentile_cont(0.5) within group (order by n + x)', '3.5'],
  ["case count() when 4 then 'four' end", 'four']
])('summarize %s', async (formula, cell) =>
  expect(await shown(`from t.csv | summarize r = ${formula}`)).toBe(cell)
);

test.each([
  ['case + when * end - interval - 1', '2'],
  ['case in (1) and interval between 1 and like and day', 'true'],
  ['interval > 1 and day', 'true'],
  ['count(distinct) + count(distinct + 1) + date + filter + cast', '26'],
  ['case when case = 1 then end else when end', '3'],
  ['sum(case) by interval', '1']
])("a column may have a keyword's name: %s", async (formula, cell) =>
  expect(await shown(`from words.csv | derive r = ${formula}`)).toBe(cell)
);

test.each([
  ['case when n > 1 then 2', '"when", "else" or "end"'],
  ['case when n then 2 end', 'needs a condition'],
  ['cast(n as nuber)', 'Unknown type "nuber"'],
  ['cast(n, int)', 'Expected "as"'],
  ['cast(t as int)', 'Cannot cast "Ab_c" in "t" to int. try_cast'],
  ['try_cast(n as date)', 'Put to_date before'],
  ["date '2024-02-30'", 'Cannot cast "2024-02-30" to date'],
  ['d + interval 3 dys', 'a unit such as day'],
  ["d + interval 'soon'", "'soon' is no interval"],
  ["t like 'a!' escape '!'", 'ends with its escape'],
  ["t like 'a' escape 'xy'", 'one character'],
  ['round(x) filter (where n > 1)', 'is no statistic'],
  ['sum(x) filter (n > 1)', 'Expected "where"']
])('%s is an error', (formula, reason) =>
  expect(text(`from t.csv | derive r = ${formula}`)).rejects.toThrow(reason)
);

test('columns with no values suit them all', async () =>
  expect(
    await text(
      "from empty.csv | derive a = d + interval 1 day | filter k like 'a%' and dayname(d) = left(k, x) " +
        '| summarize m = avg(x) filter (where x > 0), l = list(distinct k)'
    )
  ).toBe('m,l\n,\n'));

test('the URL form gives the same rows', async () => {
  const plain = "from t.csv | filter t ilike '%b%' | derive r = (d - interval 1 day)::date";
  const { query } = await engine.evaluate(plain);
  expect(await text(query)).toBe(await text(plain));
});

test('a word is coloured only where it is a keyword', () => {
  const source = "case when end not like 'a' then case end";
  const keywords = highlightFormula(source).filter(({ kind }) => kind === 'keyword');
  expect(keywords.map(({ start }) => start)).toEqual([0, 5, 14, 18, 27, 37]);
});
