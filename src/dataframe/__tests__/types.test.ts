import fs from 'node:fs';
import path from 'node:path';
import { ROOT, workspace } from '../../__tests__/workspace';
import { encodeToken } from '../..';

const { text, types, value, warnings, write, bytes } = workspace({
  'p.parquet': fs.readFileSync(path.join(ROOT, 'src/formats/__tests__/arrow/clocks.parquet')),
  'race.csv': 'day,start,took\n2024-01-31,9:05,1:02:15\n2024-02-01,10:30,36:00:00\n',
  'a.csv': 't,a\n2024-03-01T12:00:00+01:00,1\n2024-03-02T12:00:00+01:00,2\n',
  'b.csv': 't,b\n2024-03-01T11:00:00Z,3\n2024-03-05T11:00:00Z,4\n',
  'n.json': '[{"tags":["a","bb"],"o":{"k":[1]}},{"tags":[],"o":null}]'
});
const lines = async query => (await text(`${query} | out.csv`)).trimEnd().split('\n').slice(1);
const derived = (file, formula) => lines(`from ${file} | derive r = ${formula} | select r`);

test.each([
  ['time', ['9:05', '10:30', '23:00']],
  ['time', ['12:10 AM', '9:05 am', '12:00:01 PM', '1:00PM']],
  ['time', ['09:05', '09:05:01.5', '10:00']],
  ['duration', ['-0:30:00', '9:00:00', '25:10:00', '100:00:00']],
  [
    'duration',
    ['-1 days +23:00:00', '0 days 00:00:01.500000', '2 days 00:00:00', '10 days 00:00:00']
  ],
  ['duration', ['9:00:00', '1 day, 0:00:00', '2 days, 1:00:00']],
  ['duration', ['9:59', '24:00', '100:00']],
  ['duration', ['0:59.99', '9:05.1', '10:00.0']],
  ['duration', ['9:59', '59:30', '1:02:15']],
  ['duration', ['PT90S', 'PT9M', 'PT1H30M', 'P1DT1H']],
  [
    'instant',
    [
      '2024-03-01T12:00+05:00',
      '2024-03-01 08:00:00 +0000',
      '2024-03-01 08:00:01.123456789Z',
      '2024-03-01 09:00:00 UTC'
    ]
  ]
])('a column of the type %s sorts as %j, and keeps its spelling', async (type, sorted) => {
  write('f.tsv', `k\tv\n${[...sorted.toReversed(), 'NA'].map(each => `a\t${each}\n`).join('')}`);
  expect(await types('from f.tsv')).toEqual(['text', type]);
  const rows = await (await value('from f.tsv | sort v')).rows();
  expect(rows.map(row => row.v)).toEqual([...sorted, null]);
  const later = await (await value(`from f.tsv | gt v "${sorted[0]}" | sort v`)).rows();
  expect(later.map(row => row.v)).toEqual(sorted.slice(1));
});

test.each([
  [['3 days', '10 days']],
  [['9:05', 'soon']],
  [['1:2', '3:4']],
  [['2024-02-30 10:00+01:00']]
])('%j stays text', async values => {
  write('f.tsv', `k\tv\n${values.map(each => `a\t${each}\n`).join('')}`);
  expect(await types('from f.tsv')).toEqual(['text', 'text']);
});

test('a late value widens a time of day, wherever it stands', async () => {
  const rows = `k,v\n${'a,9:05:00\n'.repeat(30_000)}`;
  write('late.csv', `${rows}a,25:00:00\n${'a,9:05:00\n'.repeat(30_000)}`);
  write('odd.csv', `${rows}a,soon\n${'a,NA\n'.repeat(30_000)}`);
  expect(await lines('from late.csv | summarize m = max(v)')).toEqual(['25:00:00']);
  expect(await lines('from odd.csv | count v')).toEqual(['9:05:00,30000', 'NA,30000', 'soon,1']);
});

test('minutes among hours get a warning', async () => {
  write('f.csv', 'k,v\na,59:30\nb,1:02:15\n');
  expect(await warnings('from f.csv')).toMatch(/minutes and seconds/);
});

test.each([
  ['race.csv', 'hour(start)', ['9', '10']],
  ['race.csv', "took > '90 minutes'", ['false', 'true']],
  ['race.csv', 'took > start', ['false', 'true']],
  ['race.csv', "elapsed(took, 'minute')", ['62.25', '2160.0']],
  ['race.csv', "elapsed('9:00', start, 'minute')", ['5.0', '90.0']],
  ['race.csv', 'day + start + took', ['2024-01-31 10:07:15', '2024-02-02 22:30:00']],
  ['race.csv', 'took * 2 - start', ['-07:00:30', '61:30:00']],
  ['race.csv', 'sum(took)', ['37:02:15', '37:02:15']],
  ['race.csv', 'mean(start)', ['09:47:30', '09:47:30']],
  ['race.csv', "if(day > '2024-01', start, '0:30') < '1:00'", ['true', 'false']],
  ['race.csv', "starts_with(start, '9')", ['true', 'false']],
  ['p.parquet', 'day(t) * 100 + hour(t)', ['923', '301', '301']],
  ['p.parquet', "format(k, '%d %H:%M')", ['01 00:15', '01 00:15', '01 00:15']],
  ['p.parquet', "t = '2024-03-09'", ['true', 'false', 'false']],
  ['p.parquet', "t = '2024-03-09 23:30'", ['true', 'false', 'false']],
  ['p.parquet', "hour(add(t, 1, 'day'))", ['23', '1', '1']],
  ['p.parquet', "hour(add(t, 1, 'hour'))", ['0', '1', '2']],
  [
    'p.parquet',
    "start_of(t, 'hour')",
    ['2024-03-10 04:00:00Z', '2024-11-03 05:00:00Z', '2024-11-03 06:00:00Z']
  ],
  ['p.parquet', "d > '10:00:00'", ['true', 'false', 'false']],
  ['p.parquet', "elapsed(d, 'hour')", ['36.0', '9.0', '-0.5']],
  ['p.parquet', 'd > c', ['true', 'false', '""']],
  ['p.parquet', 'round(m, 2)', ['1.01', '-2.68', '15.50']],
  ['p.parquet', 'round(m, -1)', ['0', '0', '20']],
  ['p.parquet', 'floor(m) || ceil(m) || abs(m)', ['121.005', '-3-22.675', '151615.500']],
  ['a.csv', 'round(9007199254740993 * a, -1)', ['9007199254740990', '18014398509481990']],
  ['n.json', 'length(tags)', ['2', '0']]
])('in %s, %s', async (file, formula, expected) =>
  expect(await derived(file, formula)).toEqual(expected)
);

test('a text that is no time is refused in an order, and equals nothing', async () => {
  await expect(value('from race.csv | gt took soon')).rejects.toThrow(/durations such as/);
  expect(await lines('from race.csv | eq took soon')).toEqual([]);
});

test.each(['parquet', 'arrow'])('zones and durations come back from %s', async format => {
  write(`back.${format}`, await bytes(`from p.parquet | derive s = c - '12:00' | back.${format}`));
  expect(
    await derived(`back.${format}`, "hour(t) || elapsed(d, 'hour') || elapsed(s, 'minute')")
  ).toEqual(['2336.0-175.0', '19.0-90.0', '""']);
});

test('an outer join matches instants, and keeps their offsets', async () =>
  expect(await lines('from a.csv | outer_join (from b.csv) t')).toEqual([
    '2024-03-01T12:00:00+01:00,1,3',
    '2024-03-02T12:00:00+01:00,2,',
    '2024-03-05T11:00:00Z,,4'
  ]));

test('a chart shows a zoned column on its own clock', async () =>
  expect(await text('from p.parquet | head 1 | chart scatter t m | c.json')).toContain(
    '2024-03-09 23:30:00'
  ));

test('lists and objects are written to JSON as such', async () => {
  expect(await types('from n.json')).toEqual(['json', 'json']);
  expect(await text('from n.json | out.jsonl')).toBe(
    '{"tags":["a","bb"],"o":{"k":[1]}}\n{"tags":[],"o":null}\n'
  );
  expect((await (await value('from n.json')).rows())[0].tags).toBe('["a","bb"]');
});

test('describe_df copes with infinity', async () => {
  write('f.csv', 'v\n1\n2\n3\n4\ninf\n');
  expect(await lines('from f.csv | describe_df')).toEqual([
    'count,5.0',
    'mean,inf',
    'std,',
    'min,1.0',
    '25%,2.0',
    '50%,3.0',
    '75%,4.0',
    'max,inf'
  ]);
});

test.each(['%T', '%X'])('to_date keeps the time of %s', async code => {
  write('f.csv', 't\n20240131 10:20:30\n');
  expect(await lines(`from f.csv | to_date t "%Y%m%d ${code}"`)).toEqual(['2024-01-31 10:20:30']);
});

describe('in SQL', () => {
  write(
    't.csv',
    't,n\n2024-03-01T12:00:00+05:00,1\n2024-03-01T09:00:00+01:00,2\n2024-03-01T07:00:00+00:00,3\n'
  );
  write('o.json', '[{"o":{"k":1,"l":[1,-2]}},{"o":{"k":2.5,"m":"x"}}]');
  const query = statement => `sql-${encodeToken(statement)}`;
  const rowsOf = async statement =>
    (await text(`${query(statement)}/out.csv`)).trimEnd().split('\n').slice(1);

  test.each([
    [
      "select t from 't.csv' where n <> 2",
      ['2024-03-01T12:00:00+05:00', '2024-03-01T07:00:00+00:00']
    ],
    [
      "select * from 't.csv' order by t desc, n",
      ['2024-03-01T09:00:00+01:00,2', '2024-03-01 07:00:00Z,1', '2024-03-01 07:00:00Z,3']
    ],
    ["select max(t) as last, count(distinct t) from 't.csv'", ['2024-03-01T09:00:00+01:00,2']],
    ["select count(*) from (select distinct * exclude (n) from 't.csv')", ['2']],
    ["select a, b from 'a.csv' join 'b.csv' using (t)", ['1,3']],
    ["select start, took from 'race.csv' order by 1 desc limit 1", ['10:30,36:00:00']],
    ["select start from 'race.csv' where took > interval 1 day", ['10:30']],
    ["select day(t), hour(t) from 'p.parquet' where t < '2024-03-10'", ['9,23']],
    ["select len(tags), tags[2] from 'n.json'", ['2,bb', '0,']],
    ["select unnest(tags) from 'n.json'", ['a', 'bb']],
    ["select sum(o.k), min(o.l[2]) from 'o.json'", ['3.5,-2']],
    ["select len(json_keys(o)), o->>'k' from 'o.json'", ['2,1', '2,2.5']],
    ["select count(*) from 'n.json' where tags like '%bb%'", ['1']]
  ])('%s', async (statement, expected) => expect(await rowsOf(statement)).toEqual(expected));

  test.each([
    "select left(t, 13) from 't.csv' limit 1",
    "select t[:13] from 't.csv' where t <> '' limit 1",
    "select '2024-03-01T12' from 't.csv' where t <> '' limit 1"
  ])('%s takes the text, and says so', async statement => {
    expect(await rowsOf(statement)).toEqual(['2024-03-01T12']);
    expect(await warnings(query(statement))).toMatch(/uses "t" as text/);
  });

  test('a result keeps the types of its columns', async () => {
    expect(await types(query("select * from 'race.csv' order by all"))).toEqual([
      'date',
      'time',
      'duration'
    ]);
    expect(await types(query("select * from 't.csv'"))).toEqual(['instant', 'integer']);
    expect(await types(query("select tags as x from 'n.json' where len(tags) > 0"))).toEqual([
      'json'
    ]);
  });
});
