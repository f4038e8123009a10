import { startPostgres } from '../../../scripts/lib/postgres';
import { dataset, encodeToken, Postgres, Records } from '../..';
import { workspace } from '../../__tests__/workspace';

const ID = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11';
let db, pg, space;
const lines = async query => (await space.text(query)).trim().split('\n').slice(1).join(' ');
const sql = text => lines(`sql-${encodeToken(text)}`);

beforeAll(async () => {
  db = await startPostgres();
  pg = new Postgres({ url: db.url, password: db.password });
  const wide = Array.from({ length: 900 }, (_, at) =>
    at < 899 ? `'a'::text AS v${at}` : 'n AS last'
  );
  await db.query(`
    ALTER ROLE owner SET IntervalStyle = 'sql_standard';
    CREATE SCHEMA more; CREATE EXTENSION citext SCHEMA more;
    CREATE TYPE mood AS ENUM ('sad', 'it''s ok', 'happy'); CREATE DOMAIN temper AS mood;
    CREATE TABLE kinds (id int PRIMARY KEY, cost money, took interval, mood temper, mail more.citext, u uuid, at timestamptz, free numeric);
    INSERT INTO kinds VALUES
      (1, 9, '10 days', 'happy', 'Éva@x.org', '${ID}', 'infinity', 0.30000000000000000001),
      (2, 1000, '1 mon -3 days 04:05:06', 'sad', 'bob@x.org', 'b${ID.slice(1)}', '2020-01-31 23:59:59.999999Z', 0.3),
      (3, -5, '-1 days -02:00:00', 'it''s ok', 'éVA@X.ORG', NULL, '-infinity', 'NaN'),
      (4, 20, '100:00:00', NULL, 'Carl@x.org', '${ID}', '2020-02-01Z', 0.4);
    CREATE TABLE events AS SELECT md5(n::text)::uuid AS u, n::numeric(9,2) AS price, n::numeric AS free, n::float8 AS f,
      n::money AS cost, (n || 'a')::more.citext AS mail, n::text::char(9) AS code, (CASE n WHEN 7 THEN 'sad' ELSE 'happy' END)::temper AS mood,
      timestamptz '2000-01-01Z' + n * interval '1 day' AS at FROM generate_series(1, 5000) n;
    ${'u price free f cost mail code mood at'.replace(/\w+/g, 'CREATE INDEX ON events ($&);')} ANALYZE events;
    CREATE TABLE parts (at timestamptz, day date) PARTITION BY RANGE (at);
    CREATE TABLE part_jan PARTITION OF parts FOR VALUES FROM ('2020-01-01Z') TO ('2020-02-01Z');
    CREATE TABLE part_feb PARTITION OF parts FOR VALUES FROM ('2020-02-01Z') TO ('2020-03-01Z');
    CREATE VIEW wide AS SELECT ${wide} FROM (VALUES (2), (3), (1)) t(n);
    CREATE ROLE clerk LOGIN PASSWORD 'c'; CREATE SCHEMA sales; GRANT USAGE ON SCHEMA sales TO clerk;
    ALTER ROLE clerk SET search_path = sales, public;
    CREATE TABLE staff (id int PRIMARY KEY, name text, pay int, mail more.citext); INSERT INTO staff VALUES (1, 'b', 9, 'B'), (2, 'a', 9, 'A');
    CREATE TABLE orders AS SELECT 'public' AS s; CREATE TABLE sales.orders AS SELECT 'sales' AS s; CREATE TABLE sales.leads AS SELECT 1 AS n;
    GRANT SELECT (name, mail) ON staff TO clerk; GRANT SELECT ON orders, sales.orders, sales.leads TO clerk`);
  space = workspace({ 'ids.csv': `u,note\n${ID.toUpperCase()},x\nnone,y\n` }, { sources: { pg } });
  const kinds = await (await space.value('table_from pg kinds')).materialize();
  dataset(space.engine).addServer('here', new Records({ kinds }));
});
afterAll(async () => (await pg.close(), db.stop()));

test.each([
  ['summarize most = max(cost), all = sum(cost)', '1000.00,1024.00'],
  ['filter cost > 9.5 | select id', '2 4'],
  ['sort took | select id', '3 4 1 2'],
  ["filter took > '5 days' | select took", '10 days 1 mon -3 days +04:05:06'],
  ['sort mood | select id', '2 3 1 4'],
  ['gt mood sad | select id', '1 3'],
  ["filter not mood < 'sad' | select id", '1 2 3'],
  ['summarize a = min(mood), b = max(mood)', 'sad,happy'],
  ['groupby_count id mood', "sad,1 it's ok,1 happy,1"],
  ["filter mood in ('sad', 'cross') | select id", '2'],
  ["derive m = coalesce(mood, 'none') | sort m | select m", "happy it's ok none sad"],
  ['eq mail ÉVA@x.org | select mail', 'Éva@x.org éVA@X.ORG'],
  ['ne mail BOB@x.org | sort mail | select id', '4 1 3'],
  ['distinct mail | select id', '1 2 4'],
  ['groupby_count id mail | select id', '1 1 2'],
  [`eq u ${ID.toUpperCase()} | select id`, '1 4'],
  ["filter u = 'none' or id = 3 | select id", '3'],
  ["filter starts_with(u, 'B0') | select id", '2'],
  ['groupby_count id u', `${ID},2 b${ID.slice(1)},1`],
  ['sort at | select at', '-infinity 2020-01-31 23:59:59.999999Z 2020-02-01 00:00:00Z infinity'],
  ['derive y = year(at) | select id y', '1, 2,2020 3, 4,2020'],
  ['leq at 2020-01-31 | select id', '2 3'],
  ['gt at 2020-01 | select id', '1 4'],
  ['filter year(at) = 2020 | select id', '2 4'],
  ['eq free 0.3 | select id', '1 2'],
  ['gt free 0.3 | select id', '4'],
  ['sort id | slice 0 2 | gt cost 10 | select id', '2'],
  ['derive cost = -cost | gt cost 0 | select id', '3']
])('%s', async (steps, rows) => {
  for (const source of ['pg', 'here'])
    expect(await lines(`table_from ${source} kinds | ${steps}`)).toBe(rows);
});

test.each([
  ['select id from pg.kinds where id <> 3 order by took limit 1', '4'],
  ["select id from pg.kinds k where k.at::date = '2020-01-31'", '2'],
  ['select max(cost) from pg.kinds', '1000.00'],
  ['select mood from pg.kinds order by mood limit 2', "sad it's ok"],
  ["select id from pg.kinds where mood = 'cross' or mood = 'sad'", '2'],
  ["select id from pg.kinds where mail = 'BOB@X.ORG'", '2'],
  [`select id from pg.kinds where u in ('${ID.toUpperCase()}') order by id`, '1 4'],
  ["select id, note from pg.kinds join 'ids.csv' using (u) order by id", '1,x 4,x']
])('%s', async (text, rows) => expect(await sql(text)).toBe(rows));

test('an enum is text in every format', async () => {
  for (const name of ['a.parquet', 'a.arrow', 'a.json']) {
    space.write(
      name,
      await space.bytes(`table_from-pg-kinds/select-id-mood-mail/head_df-1/${name}`)
    );
    expect(await lines(`from ${name}`)).toBe('1,happy,Éva@x.org');
  }
  expect(await space.types('table_from pg kinds | select mood cost')).toEqual(['text', 'decimal']);
});

/** PostgreSQL's own plan for the statement that a query sends. */
async function planOf(query) {
  const [, text, bound] = /^ {2}(SELECT .*?)(?: --(.*))?$/m.exec(
    await space.value(`${query} | explain`)
  );
  const values = [...(bound ?? '').matchAll(/ = (".*?")/g)].map(([, value]) => JSON.parse(value));
  const { rows } = await (await pg.connections()).query(`EXPLAIN ${text}`, values);
  return rows.join('\n');
}

test.each([
  ['u', `eq u ${ID.toUpperCase()}`],
  ['u', `select u f | isin u ${ID} b${ID.slice(1)} none`],
  ['price', 'eq price 12.5'],
  ['price', 'filter price > 10 and price < 20'],
  ['free', 'eq free 12'],
  ['f', 'lt f 12'],
  ['cost', 'eq cost 12'],
  ['mail', 'eq mail 12A'],
  ['code', 'eq code 12'],
  ['mood', 'eq mood sad'],
  ['at', 'eq at 2001-02-03'],
  ['at', 'sort f | eq at 2001-02'],
  ['at', 'filter year(at) = 2001']
])('the index of %s serves %s', async (name, steps) =>
  expect(await planOf(`table_from pg events | ${steps}`)).toContain(`events_${name}_idx`)
);

test.each([
  ['eq at 2020-01-31', ['part_jan']],
  ['gt at 2020-01-31', ['part_feb']],
  ['eq at 2020-02', ['part_feb']]
])('%s reads only %s', async (steps, parts) =>
  expect((await planOf(`table_from pg parts | ${steps}`)).match(/part_\w+/g)).toEqual(parts)
);

test.each([
  ['price', 'price = 12.5'],
  ['at', "e.at::date = '2001-02-03'"],
  ['at', "e.at < date '2000-01-09'"]
])('the index of %s serves %s in SQL', async (name, where) =>
  expect(await planOf(`sql select f from pg.events e where ${where}`)).toContain(
    `events_${name}_idx`
  )
);

test('a view of 900 columns has an order', async () =>
  expect(await lines('table_from pg wide | slice 0 2 | select last')).toBe('1 2'));

test("a role's column grants and search path hold", async () => {
  const clerk = new Postgres({ url: db.url.replace('owner', 'clerk'), password: 'c' });
  const { text, engine } = workspace({}, { sources: { clerk } });
  expect(await text('table_from clerk staff')).toBe('name,mail\na,A\nb,B\n');
  expect(await text('table_from clerk staff | eq mail b')).toBe('name,mail\nb,B\n');
  const names = ['orders', 'sales.orders', 'public.orders'];
  expect(await Promise.all(names.map(name => text(`table_from clerk ${name}`)))).toEqual([
    's\nsales\n',
    's\nsales\n',
    's\npublic\n'
  ]);
  expect(await dataset(engine).query('from leads').rows()).toEqual([{ n: 1 }]);
  await expect(text('table_from clerk public.leads')).rejects.toThrow('has no table');
  await clerk.close();
});
