import { workspace } from '../../../__tests__/workspace';
import * as database from '../../database';
import { catalogue } from '../duckdb/catalogue';

const { text, value, types } = workspace({
  't.csv': [
    'k,n,x,t,d,at,clock,took,us',
    'a,1,2.5,ab12,2024-01-31,2024-01-31T23:30:00-05:00,9:05,1:30:00,01/31/2024',
    'a,2,-1.0,cd34,2024-02-29,2024-03-01T00:15:00+01:00,10:00,100:00:00,02/29/2024',
    'b,4,8.0,,2023-12-31,2023-12-31T12:00:00Z,8:00,0:30:00,12/31/2023',
    'a,,,ef,,,,,'
  ].join('\n'),
  'j.json': '[{"tags":[3,1,2],"shop":{"city":"Graz"}},{"tags":[],"shop":{"city":"Oslo"}}]',
  'wide.csv': [0, 1]
    .map(row => Array.from({ length: 50 }, (_, i) => (row ? i : `c${i}`)))
    .join('\n')
});
const shown = async query =>
  (await (await value(`${query} | select r`)).asText().rows()).map(({ r }) => r ?? '').join('|');

test('our own functions need no catalogue', async () => {
  const execute = jest.spyOn(database, 'execute');
  await text(
    "from t.csv | derive r = case when t like 'a%' then cast(n as text) else upper(k) end"
  );
  expect(execute.mock.calls.join()).not.toContain('duckdb_functions');
  await text('from t.csv | derive r = reverse(k)');
  expect(execute.mock.calls.join()).toContain('duckdb_functions');
  execute.mockRestore();
});

test.each([
  ['LEFT(t, length(t) - 1)', 'ab1|cd3||e', 'text'],
  ["regexp_extract(t, '([a-z]+)(\\d*)', 2)", '12|34||', 'text'],
  ["lpad(n, n + 1, '0')", '01|002|00004|', 'text'],
  ["levenshtein(t, 'ab')", '2|4||2', 'integer'],
  ["split_part(t, '1', 2) || concat(k, null, n)", '2a1|a2||a', 'text'],
  ["printf('%03d', n * 2)", '002|004|008|', 'text'],
  ['nullif(n, 2) + greatest(n, 3)', '4||8|', 'integer'],
  ['pow(x, 0.5) is null', 'false|true|false|true', 'boolean'],
  ['factorial(n * 5)', '120|3628800|2432902008176640000|', 'integer'],
  ["date_diff('day', '2024-01-01', d)", '30|59|-1|', 'integer'],
  ["last_day(strptime(us, '%m/%d/%Y'))", '2024-01-31|2024-02-29|2023-12-31|', 'date'],
  [
    "concat_ws(' ', clock, left(at, 10))",
    '9:05 2024-01-31|10:00 2024-03-01|8:00 2023-12-31|',
    'text'
  ],
  ["split_part(d, '-', 2)", '01|02|12|', 'text'],
  ['dayname(at)', 'Wednesday|Friday|Sunday|', 'text'],
  [
    "date_trunc('month', at)",
    '2024-01-01T00:00:00-05:00|2024-03-01T00:00:00+01:00|2023-12-01T00:00:00Z|',
    'instant'
  ],
  ['epoch(at) - extract(epoch from at) + epoch(at) % 86400', '16200.0|83700.0|43200.0|', 'float'],
  ["date_part('minute', clock) + epoch(took)", '5405.0|360000.0|1800.0|', 'float'],
  ['to_days(n)', '1 day|2 days|4 days|', 'duration'],
  ['range(n + 1)', '[0,1]|[0,1,2]|[0,1,2,3,4]|', 'other'],
  ["json_object('n', n)", '{"n":1}|{"n":2}|{"n":4}|{"n":null}', 'json'],
  ['x - avg(x) by k', '1.75|-1.75|0.0|', 'float'],
  ['list(n) by k', '[1,2,null]|[1,2,null]|[4]|[1,2,null]', 'other'],
  ['round(weighted_avg(x, n), 2) by k', '0.17|0.17|8.0|0.17', 'float']
])('derive %s', async (formula, cells, type) => {
  const query = `from t.csv | derive r = ${formula}`;
  expect([await shown(query), (await types(query)).at(-1)]).toEqual([cells, type]);
});

test.each([
  ['avg(n > 1)', '0.5|1.0'],
  ['regr_slope(x, n)', '-3.5|'],
  ['quantile_cont(n + 1, 0.5)', '2.5|5.0'],
  ['approx_quantile(n, 0.0)', '1|4'],
  ['arg_max(t, took)', 'cd34|'],
  ['arg_min(n, clock)', '1|4'],
  ['round(geomean(n * n) filter (where n < 4))', '2.0|'],
  ['count_if(x > 0) + count_star() filter (where x < 0)', '2|1'],
  ['json_group_array(t order by t desc)', '["ef","cd34","ab12"]|[null]'],
  ['left(any_value(t), count())', 'ab1|']
])('summarize %s by k', async (formula, cells) =>
  expect(await shown(`from t.csv | summarize r = ${formula} by k`)).toBe(cells)
);

test("a statistic that picks or gathers values follows the rows' order", async () =>
  expect(
    await text(
      "from t.csv | sort t desc | summarize a = any_value(t), l = list(t), s = listagg(t, '+'), m = arg_max(t, k = 'a')"
    )
  ).toBe('a,l,s,m\nef,"[""ef"",""cd34"",""ab12"",null]",ef+cd34+ab12,ef\n'));

test.each([
  ['len(tags)', '3|0'],
  ["array_to_string(list_sort(tags), '<')", '1<2<3|'],
  ["json_extract_string(shop, '$.city')", 'Graz|Oslo'],
  ['json_array(shop)', '[{"city":"Graz"}]|[{"city":"Oslo"}]']
])('JSON is passed as what it holds: %s', async (formula, cells) =>
  expect(await shown(`from j.json | derive r = ${formula}`)).toBe(cells)
);

test('a binding is remembered by its types', async () => {
  await value('from wide.csv | summarize r = kurtosis(c0)');
  const connect = jest.spyOn(database, 'withConnection');
  await value('from wide.csv | summarize each @number = kurtosis(_)');
  expect(connect).not.toHaveBeenCalled();
  connect.mockRestore();
});

test.each([
  ['left(t)', 'cannot take 1 value(s). Write left(string: text, count: integer).'],
  ['left(t, x)', 'left() cannot take (text, float). Write left('],
  ['dayname(t)', '"t" is text, so put to_date before this step'],
  ['stddev(t)', '"t" is text, so put to_number before this step'],
  ["date_trunc('mnth', d)", '"mnth" not recognized'],
  ["regexp_extract(t, '(')", 'missing )'],
  ['strftime(d, t)', 'must be a constant'],
  ['levenstein(t, k)', 'Did you mean "levenshtein"?'],
  ["list_aggregate(range(n), 'sum_no_overflow')", 'that a formula may call'],
  ['age(d)', 'cannot take 1'],
  ['now()', "as in date '2024-01-31'"],
  ["repeat('ab', 50001)", 'at most 100,000 characters'],
  ['range(0, 30003, 3)', 'at most 10,000 items'],
  ["printf('%5000d', n)", 'at most 3 digits'],
  ['arg_max(t, n, 5000)', 'at most 1,000']
])('%s is an error at the call', async (formula, reason) => {
  const error = await value(`from t.csv | derive r = 1 || ${formula}`).catch(error => error);
  expect(error.message).toContain(reason);
  expect(error.message).toContain(` ${'^'.repeat(formula.length)}`);
});

test.each([
  'repeat(t, n * 20000)',
  "lpad(t, n * 30000, '0')",
  'generate_series(1, n * 5000)',
  'range(d, d + 1, interval 1 second)',
  "range(d, d + 1, '1 second')",
  'list_resize(range(n), n * 5000)',
  'repeat(list_value(range(5000)), n * 2)'
])('%s is stopped before it grows', formula =>
  expect(text(`from t.csv | derive r = ${formula}`)).rejects.toThrow(/may give at most/)
);

test("each row is given a list of its group's values only if that is short", () =>
  expect(
    text('from t.csv | head 1 | derive i = sequence(0, 10000) | explode i | derive r = list(i)')
  ).rejects.toThrow('Use it in summarize'));

test('nothing is admitted that is volatile, or shows a setting, the clock or the engine', async () => {
  const { admitted } = await catalogue();
  const unstable = await database.execute(
    "SELECT function_name FROM duckdb_functions() WHERE stability <> 'CONSISTENT' OR has_side_effects OR schema_name <> 'main'"
  );
  const names =
    'current_setting getvariable getenv version current_localtime ago user format_type get_block_size ' +
    'json_serialize_sql json_serialize_plan generate_subscripts unnest read_text vector_type sleep_ms';
  expect([...unstable.flat(), ...names.split(' ')].filter(name => admitted.has(name))).toEqual([]);
  // A new DuckDB may add a function that these rules miss. Read the new names before changing this.
  expect(admitted.size).toBe(633);
});
