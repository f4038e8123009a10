import fs from 'node:fs';
import { dataset, encodeToken, Records } from '../..';
import { workspace } from '../../__tests__/workspace';
import { served } from '../../server/__tests__/harness';

const FILES = {
  't.csv': 'k,y,v\na,2023,1\na,2024,2\nb,2023,3\n',
  'bare.txt': '1|1.50\n2|2.25\n',
  'titled.csv': 'Report\n\na,b\n1,-999\n',
  'days.csv': 'd,n\n20240131,1\n',
  'logs/a.csv': 'k\n1.50\n',
  'logs/b.csv': 'k,w\nx,2\n',
  'e.ndjson': '{"a":1,"b":"x"}\n{"a":2}\n'
};
const queryOf = text => `sql-${encodeToken(text)}`;

function setUp() {
  const space = workspace(FILES);
  dataset(space.engine).addServer('crm', new Records({ users: [{ id: 1 }] }));
  return {
    ...space,
    sql: async text => (await space.text(queryOf(text))).trim().replaceAll('\n', ' ')
  };
}

test.each([
  ["select sum(v) s from READ_CSV_AUTO('t' || '.csv') x where x.y = 2023", 's 4'],
  ["from read_csv('bare.txt', delim = '|', header = false)", 'column0,column1 1,1.5 2,2.25'],
  [
    "from read_csv('bare.txt', sep := '|', columns = {'9': 'INT', '1': 'TEXT'})",
    '9,1 1,1.50 2,2.25'
  ],
  ["from read_csv('t.csv', names = ['key']) limit 1", 'key,y,v a,2023,1'],
  ["from read_csv('titled.csv', skip = 2, nullstr = ['-999'])", 'a,b 1,'],
  ["from read_csv('days.csv', dateformat = '%Y%m%d')", 'd,n 2024-01-31,1'],
  ["from read_csv(['logs/a.csv', 'logs/b.csv'], union_by_name = true)", 'k,w 1.50, x,2'],
  ["from read_csv('logs/*.csv', filename = true)", 'k,w,filename 1.50,,logs/a.csv x,2,logs/b.csv'],
  ["from read_ndjson('e.ndjson', columns = {a: 'DOUBLE'})", 'a 1.0 2.0'],
  ["select 'é', count(*) n from read_csv('t.csv'), read_json('e.ndjson')", "'é',n é,6"],
  ["select t.k, a.* from 't.csv', 'logs/a.csv' limit 1", 'k,k_1 a,1.5'],
  ['select t.k from t.csv limit 1', 'k a'],
  ['select "t.csv".k from \'t.csv\' limit 1', 'k a'],
  ["pivot 't.csv' on y using sum(v) order by k", 'k,2023,2024 a,1,2 b,3,'],
  [
    "with a as (from 't.csv'), b as (with c as (from a where v > 1) pivot c on k, y in (2024) using sum(v)) from b",
    'a_2024,b_2024 2,'
  ],
  [
    'pivot (pivot \'t.csv\' on y using sum(v)) on k using max("2023") group by "2024" order by 1',
    '2024,a,b 2,1, ,,3'
  ],
  ["pivot 't.csv' on k in (select 'b') using sum(v) group by y order by y", 'y,b 2023,3 2024,'],
  ["pivot (from 't.csv' where false) on y using sum(v)", 'k'],
  ["select 1; select $$a;'$$ x, e'\\';' y /* ; /* ; */ ; */;; -- ;", "x,y a;',';"],
  ["create view w(a) as from 't.csv' where v > 2; from main.W", 'a,y,v b,2023,3'],
  ['create table t1 as select 1 a; create table t2 as select 2 b; from t1, t2', 'a,b 1,2'],
  ['create table a as select 1 n; create table if not exists a as select 2 n; from a', 'n 1'],
  ['create view b as select 1; create temp table a (n int); show tables', 'name a b crm.users'],
  [
    `create table p (id int primary key, pay decimal(5,2) default -1.5 check (pay <> 0), "a b" text);
     insert into p values (1, default, 7), (2, 3, 'x;'); insert or ignore into p (id) values (2), (3);
     update p set pay = pay * 2, "a b" = id where id > 2; delete from p q where q.id = 2; from p order by id`,
    'id,pay,a b 1,-1.50,7 3,-3.00,3'
  ],
  [
    "create table c (n int, s text); copy c from 'bare.txt' (delimiter '|'); from c",
    'n,s 1,1.50 2,2.25'
  ]
])('%s', async (text, rows) => expect(await setUp().sql(text)).toBe(rows));

test.each([
  ["from read_csv('t.csv', comment = '#')", 'option comment'],
  ["from read_parquet('t.csv', header = true)", 'option header'],
  ["from read_csv('t.csv', union_by_name = false)", 'union_by_name of read_csv must be true'],
  ["from read_csv('t.csv', types = {'z': 'INT'})", '"z", which the file lacks'],
  ["from read_csv('t.csv', columns = {'k': 'TEXT'})", 'the file has 3'],
  ["from read_csv((select 't.csv'))", 'constants'],
  ['pivot (from range(1001)) on range using count(*)', 'at most 1000'],
  ["pivot read_text('t.csv') on content", 'not available'],
  ["explain copy (select 1) to 'out.csv'", 'only reads'],
  ["create table a as select 1; copy a to 'out.csv'", 'only reads'],
  ["copy (from 't.csv') to 'out.csv'", 'only reads'],
  ["create table 'out.csv' as select 1", 'only reads'],
  ['create table crm.more as select 1', 'only reads'],
  ['insert into users values (2)', 'only reads'],
  ["delete from 't.csv'", 'only reads'],
  ["attach 'out.db'", 'only reads'],
  ["create table a (s text default current_setting('temp_directory'))", 'not available'],
  ['create table a (n int references b(n))', 'REFERENCES'],
  [
    'create table a (n int not null); insert into a values (null)',
    'NOT NULL constraint failed: a.n'
  ],
  [
    'create table a (n int unique); insert into a values (1), (2); update a set n = 1',
    /constraint/i
  ],
  ['create view a as select 1; create view a as select 1', 'already exists'],
  ['create view a as select 1; drop table a', 'DROP VIEW'],
  ['create view a as from a', 'reads itself'],
  ['create view a as select nothing', 'nothing'],
  ['select 1;\ncreate view a as selec 1', '(line 2, column 18)']
])('%s is refused', async (text, message) => {
  const { sql, at } = setUp();
  await expect(sql(text)).rejects.toThrow(message);
  expect(fs.existsSync(at('out.csv'))).toBe(false);
});

test('a view follows its files and its definition, and a table is a snapshot', async () => {
  const { sql, write, text, engine } = setUp();
  await sql(
    "create view w as from 't.csv'; create view n as select max(v) m from w; create table s as from n"
  );
  await text('from t.csv | sql create view piped as select max(v) m from input');
  const all = async () =>
    [await sql('from n'), await sql('from piped'), await sql('from s')].join();
  expect(await all()).toBe('m 3,m 3,m 3');
  write('t.csv', 'v\n40\n');
  expect(await all()).toBe('m 40,m 40,m 3');
  expect(await text('table_from views n')).toBe('m\n40\n');
  await sql('create or replace view w as select 5 v; insert into s values (6)');
  expect([await all(), await text('table_from views n')]).toEqual(['m 5,m 40,m 3 6', 'm\n5\n']);
  expect(await engine.tables.list('views')).toEqual(['w', 'n', 's', 'piped']);
  await sql('drop view w');
  await expect(sql('from n')).rejects.toThrow('No table "w"');
  await expect(setUp().sql('from s')).rejects.toThrow('No table "s"');
  expect(await sql('from users')).toBe('id 1');
  await sql('create table users as select id + 1 id from users');
  expect([await sql('from users'), await sql('from crm.users')]).toEqual(['id 2', 'id 1']);
});

test('a script can run again, and one that fails changes nothing', async () => {
  const { sql } = setUp();
  const script = 'create table a (n int); insert into a values (1); from a';
  expect([await sql(script), await sql(script)]).toEqual(['n 1', 'n 1']);
  await expect(sql('delete from a; create view b as select 1; from c')).rejects.toThrow('"c"');
  expect(await sql('show tables')).toBe('name a crm.users');
  await sql('insert into a values (2)');
  await expect(sql(script)).rejects.toThrow('already exists');
  expect(await sql('from a')).toBe('n 1 2');
});

test('parameters count through a script, and may be paths', async () => {
  const data = dataset(setUp().engine);
  const script =
    'create table a as from read_csv(?) where v > ?; pivot (from a where k = ?) on y using sum(v)';
  expect(await data.query(script, 't.csv', 1, 'a').rows()).toEqual([{ k: 'a', 2024: 2 }]);
  await expect(data.query('create view b as select ?', 1).rows()).rejects.toThrow('parameter');
  await expect(data.query('drop table a').schema()).rejects.toThrow('single query');
});

test('EXPLAIN gives the plan', async () => {
  const { sql } = setUp();
  expect(await sql("explain select k, sum(v) from 't.csv' group by k")).toMatch(
    /physical_plan.*GROUP_BY/
  );
  expect(await sql("explain analyze from 't.csv'")).toContain('analyzed_plan');
});

test('what reads the clock is not cached, even through views', async () => {
  const { sql, engine } = setUp();
  await sql('create view a as select now() t; create view b as from a; create table c as from b');
  const kept = {
    "select age(date '2020-01-01')": false,
    "select age(date '2021-01-01', date '2020-01-01')": true,
    'select count(*) from b': false,
    'from c': true,
    'show tables': false
  };
  for (const [text, isKept] of Object.entries(kept))
    expect([text, (await engine.evaluate(queryOf(text))).record.cacheable]).toEqual([text, isKept]);
});

test('a served query sees no definition, keeps none, and obeys the file roots', async () => {
  const outside = workspace({ 'a.csv': 'n\n1\n' }).at('a.csv');
  const { call, engine } = await served({ 'a.csv': 'n\n1\n' });
  await engine.evaluate(
    queryOf(`create view hidden as from 'a.csv'; create table held as from '${outside}'`)
  );
  const statusOf = async query => (await call(`/q/${query}`)).status;
  for (const [query, status] of [
    [queryOf('from hidden'), 404],
    [queryOf('from held'), 404],
    ['table_from-views-held', 404],
    [queryOf(`from read_csv('${outside}')`), 403],
    [queryOf(`from read_csv(['a.csv', '${outside}'])`), 403],
    [queryOf(`pivot '${outside}' on n`), 403]
  ]) {
    await engine.evaluate(query);
    expect([query, await statusOf(query)]).toEqual([query, status]);
  }
  expect(await statusOf(queryOf('drop table held'))).toBe(403);
  expect(
    await statusOf(
      queryOf("create view own as from read_csv('a.csv'); create table held as from own; from held")
    )
  ).toBe(200);
  expect(await engine.tables.list('views')).toEqual(['hidden', 'held']);
  expect((await call(`/q/${queryOf('show tables')}`)).text).toBe('name\n');
});
