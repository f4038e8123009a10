import { inspect } from 'node:util';
import fc from 'fast-check';
import { freePort, startPostgres } from '../../../scripts/lib/postgres';
import { dataset, encodeToken, parse, Postgres, Records } from '../..';
import { workspace } from '../../__tests__/workspace';
import { leavesOf } from '../../plan/walk';
import { checkRandomPlans, ROWS } from './random-plans';
import { checkSteps, REMOTE_STEPS } from './remote-formulas';

let db, server;
const open = (options = {}) => {
  const space = workspace(
    { 'a.csv': 'id,note\n1,first\n' },
    { sources: { pg: server, ...options } }
  );
  return {
    ...space,
    data: dataset(space.engine),
    work: async query =>
      [...(await space.value(`${query}/explain`)).matchAll(/^(\S.*):\n {2}(.*)/gm)].map(
        ([, where, what]) => ({ where, what })
      )
  };
};

beforeAll(async () => {
  db = await startPostgres();
  server = new Postgres({ url: db.url, password: db.password });
  await db.query(`
    ALTER ROLE owner SET TimeZone = 'Asia/Tokyo'; ALTER ROLE owner SET DateStyle = 'German';
    CREATE TABLE mixed (id int PRIMARY KEY, t varchar, i bigint, f float8, r real, n numeric(7,2), b bool, d date, z timestamptz);
    CREATE TABLE big AS SELECT n, n % 7 AS k, md5(n::text) AS h FROM generate_series(1, 25000) n;
    CREATE VIEW slow AS SELECT pg_sleep(30)::text AS s;
    CREATE COLLATION loose (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
    CREATE SCHEMA "O'dd"; CREATE TABLE "O'dd"."a""b" ("x; y" int[], j jsonb, u uuid, free numeric, bc date, "Case" text COLLATE loose, t time);
    INSERT INTO "O'dd"."a""b" VALUES ('{1,2}', '{"a": null}', NULL, 1.5, '0044-03-15 BC', 'A', '14:30')`);
  for (const row of ROWS)
    await db.query('INSERT INTO mixed VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)', row);
});
afterAll(async () => (await server.close(), db.stop()));

test('random plans give the same rows in PostgreSQL as in DuckDB', async () => {
  const { value, data, text, work } = open();
  data.addServer(
    'here',
    new Records({ mixed: await (await value('table_from-pg-mixed')).materialize() })
  );
  await checkRandomPlans(text, 'pg', async query => {
    if (!query.includes('Infinity'))
      expect((await work(query)).map(({ where }) => where)).toEqual(['PostgreSQL (pg)']);
  });
});

test('problems are those that the same rows have in DuckDB', async () => {
  const { text } = open();
  const steps =
    "table_from pg big | leq n 300 | derive k = if(k = 0, -999, k), h = if(n = 7, 'N/A', h)";
  expect(await text(`${steps} | problems | select column kind rows`)).toBe(
    'column,kind,rows\nk,placeholder,42\nh,placeholder,1\n'
  );
  for (const rows of ['table_from pg mixed', 'table_from pg mixed | concat (table_from pg mixed)'])
    expect(await text(`${rows} | problems`)).toBe(
      await text(`${rows} | sql from input | problems`)
    );
});

test.each([
  'derive each i n = coalesce(_, 0), s = i + n, m = max(s) by b',
  'derive each i f as _r = rank(_ - min(_)) by b',
  'select b i f n | summarize each @number = max(_) by b'
])('%s runs in PostgreSQL', async steps => {
  const { text, work } = open();
  const query = `table_from pg mixed | ${steps}`;
  expect(await text(query)).toBe(await text(`table_from pg mixed | sql from input | ${steps}`));
  expect((await work(parse(query).encode())).map(({ where }) => where)).toEqual([
    'PostgreSQL (pg)'
  ]);
});

test('charts are counted in PostgreSQL, and match those of DuckDB', async () => {
  const { value, data } = open();
  data.addServer(
    'here',
    new Records({ big: await (await value('table_from-pg-big')).materialize() })
  );
  const figure = async (source, step) =>
    (await value(`table_from ${source} big | derive v = n * n | ${step}`)).figure;
  const rounded = chart =>
    JSON.stringify(chart, (_, item) => (typeof item === 'number' ? item.toPrecision(9) : item));
  const { source } = (await value('table_from-pg-big')).plan;
  const offer = source.pushDown.bind(source);
  const fetched = [];
  const spy = jest.spyOn(source, 'pushDown').mockImplementation(plan => {
    const taken = offer(plan);
    const run = async next => {
      const local = await taken.run(next);
      fetched.push(leavesOf(local)[0].table.rows);
      return local;
    };
    return taken && { ...taken, run };
  });
  for (const step of [
    'chart line n v color=k trend=linear',
    'chart area n v color=k',
    'chart bar k v facet=k',
    'chart histogram n color=k',
    'chart histogram v log=x bins=7',
    'chart box k v log=y',
    'chart heatmap n k v',
    'chart pie k',
    'plotly_chart xy n v'
  ])
    expect(rounded(await figure('pg', step))).toBe(rounded(await figure('here', step)));
  expect((await figure('pg', 'chart scatter n v')).data[0].x).toHaveLength(5000);
  spy.mockRestore();
  expect([fetched.length > 10, fetched.filter(rows => rows > 6000)]).toEqual([true, []]);
});

describe('formulas give the same rows in PostgreSQL as in DuckDB', () => {
  let space;
  beforeAll(async () => {
    space = open();
    space.data.addServer(
      'here',
      new Records({ mixed: await (await space.value('table_from-pg-mixed')).materialize() })
    );
  });
  const placesOf = async steps =>
    (await space.work(parse(`table_from pg mixed | ${steps}`).encode())).map(({ where }) => where);

  test.each([...REMOTE_STEPS, "derive x = min(t, 'b')", 'derive x = cast(r as int)'])(
    '%s runs there',
    async steps => {
      await checkSteps(space.text, 'pg', steps);
      expect(await placesOf(steps)).toEqual(['PostgreSQL (pg)']);
    }
  );

  test.each([
    "recode t a b b a '' none | select id t",
    "recode i 1 2 0 '' | recode f 0 0.5 | recode b true '' | recode d '' 2000-01-01",
    'duplicates b t',
    'count t sort=yes missing=keep',
    'pivot b i,r last t missing=keep',
    'pivot b i count_distinct t'
  ])('%s runs there', async steps => {
    await checkSteps(space.text, 'pg', steps);
    expect(await placesOf(steps)).toEqual(['PostgreSQL (pg)']);
  });

  test.each([
    'separate d - year rest',
    'sort t order=natural',
    'pivot b r max t totals=yes',
    'select id i f r n t b | head 5 | transpose'
  ])('%s runs partly there', steps => checkSteps(space.text, 'pg', steps));

  test.each([
    'upper(t)',
    'fill_down(t) by b',
    'median(f) by b',
    "matches(t, 'a')",
    'f ^ 2',
    'left(t, i % 3)',
    'list(t) by b',
    'try_cast(f as int)'
  ])('%s runs here', async formula => {
    const steps = `filter id > 9 | derive x = ${formula}`;
    await checkSteps(space.text, 'pg', steps);
    expect(await placesOf(steps)).toEqual(['PostgreSQL (pg)', 'DuckDB']);
  });
});

test('SQL gives the same rows when its conditions and limit run at the source', async () => {
  const { value, data } = open();
  data.addServer(
    'here',
    new Records({ mixed: await (await value('table_from-pg-mixed')).materialize() })
  );
  const condition = fc.constantFrom(
    "t > 'B'",
    "m.t in ('a', '')",
    'i between 0 and 2',
    'i < 1.5',
    'not f >= 0.5',
    'r = 0.125',
    'n = 2',
    'b',
    'b = false',
    "d <= date '2020-01-31'",
    "z < '2020-01-02'",
    'f is null or i <> 1',
    'i not in (1, null)',
    'length(t) = 1'
  );
  const shape = fc.constantFrom(
    'select id, t from T m where W order by t desc, id limit 5 offset 1',
    'select * from T m where W order by f nulls first, id limit 3',
    'select t as i from T m where W order by i limit 4',
    'select distinct b from T m where W order by 1 limit 2',
    'select count(*) from T m where W limit 1',
    'select m from T m where W order by id',
    'select range from range(130) left join T m on range = id where W order by 1',
    'select id from (select range as id from range(50)) join T m using (id) where W order by 1'
  );
  await fc.assert(
    fc.asyncProperty(
      shape,
      fc.array(condition, { minLength: 1, maxLength: 2 }),
      async (text, tests) => {
        const on = server =>
          data
            .query(text.replace('T', `${server}.mixed`).replace('W', `(${tests.join(') and (')})`))
            .rows();
        expect(await on('pg')).toEqual(await on('here'));
      }
    ),
    { seed: 3, numRuns: 50 }
  );
});

test('values travel as parameters, and what cannot run there streams in', async () => {
  const { work, text, value } = open();
  const [there, here] = await work("table_from-pg-big/eq-h-x'; drop table big/contains-h-a");
  expect([there.what, here]).toEqual([
    expect.stringMatching(/= \$1::text.* -- \$1 = "x'; drop table big"$/),
    { where: 'DuckDB', what: 'filter' }
  ]);
  expect(await (await value('table_from-pg-big/contains-n-5000')).count()).toBe(3);
  const join = `sql-${encodeToken("select note, k from 'a.csv' a join pg.big on id = n where k = 1")}`;
  expect(await text(join)).toBe('note,k\nfirst,1\n');
  expect((await work(join))[0].what).toMatch(/NULL::text AS c2.*WHERE \(c1 = \$1::bigint\)/);
});

test('odd names and types', async () => {
  const { text, warnings } = open();
  const query = `table_from-pg-${encodeToken('O\'dd.a"b')}`;
  expect(await text(query)).toBe(
    'x; y,j,u,free,bc,Case,t\n"[1, 2]","{""a"": null}",,1.5,0044-03-15 (BC),A,14:30:00\n'
  );
  expect(await warnings(query)).toContain('"free" is numeric');
  expect(await text(`${query}/eq-Case-a/select-Case`)).toBe('Case\n');
  await expect(text('table_from-pg-pg_catalog.pg_authid')).rejects.toThrow('has no table');
});

test('results last their lifetime, or until a refresh', async () => {
  const brief = new Postgres({ url: db.url, password: db.password, lifetimeSeconds: 0.001 });
  const { text, value } = open({ brief });
  await db.query('CREATE TABLE counter AS SELECT 1 AS n');
  const all = async () =>
    [
      await text('table_from-pg-counter'),
      await text('sql-from pg.counter'),
      await text('table_from-brief-counter')
    ]
      .map(csv => csv[2])
      .join();
  expect(await all()).toBe('1,1,1');
  await db.query('UPDATE counter SET n = 2');
  expect(await all()).toBe('1,1,2');
  await value('refresh-pg');
  expect(await all()).toBe('2,2,2');
  await brief.close();
});

test('cancelling stops the statement in the database', async () => {
  const controller = new AbortController();
  const running = async () =>
    (await db.query("SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'")).rowCount;
  const result = expect(
    open().engine.evaluate('sql-from slow', { signal: controller.signal })
  ).rejects.toThrow('stop');
  while (!(await running()));
  controller.abort(new Error('stop'));
  await result;
  for (let tries = 0; tries < 100 && (await running()); tries++)
    await db.query('SELECT pg_sleep(0.05)');
  expect(await running()).toBe(0);
});

test('a connection that is lost among the rows is an error, and no part is kept', async () => {
  const { engine, value } = open();
  await db.query('CREATE TABLE long AS SELECT n FROM generate_series(1, 200000) n');
  let killed;
  const onProgress = ({ message }) => {
    if (/rows fetched/.test(message))
      killed ??= db.query(
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'liquer'"
      );
  };
  const query = 'table_from-pg-long/contains-n-7/count-n';
  await expect(engine.evaluate(`${query}/to_json`, { onProgress })).rejects.toThrow(
    /PostgreSQL at 127.*(terminating connection|the connection was cut)/
  );
  await killed;
  expect(await (await value(query)).count()).toBe(81_902);
});

test('an unreachable server gives a clear error without the password', async () => {
  const port = await freePort();
  const away = new Postgres({ url: `postgresql://u:hunter2@127.0.0.1:${port}/x` });
  const wrong = new Postgres({ url: db.url, password: 'hunter2' });
  const { text } = open({ away, wrong });
  const errors = await Promise.all(
    ['away', 'wrong'].map(name => text(`table_from-${name}-t`).catch(error => error))
  );
  expect(errors.map(error => error.message)).toEqual([
    expect.stringContaining(
      `Cannot connect to PostgreSQL at 127.0.0.1:${port}/x: connect ECONNREFUSED`
    ),
    expect.stringContaining('password authentication failed')
  ]);
  expect(inspect([errors, away, wrong], { depth: 9, showHidden: true })).not.toContain('hunter2');
});

test('a join finds repeated keys at the server, in a table too large to fetch', async () => {
  const small = new Postgres({ url: db.url, password: db.password, maxRows: 100 });
  const { warnings, write } = open({ small });
  write('k.csv', 'k\n6\n6\n');
  expect(await warnings('from k.csv | join (table_from small big) k')).toContain(
    'k "6" is in 2 rows of the input and 3571 of the other table'
  );
  expect(await warnings('from k.csv | join (table_from small big) k=n')).toBe('');
  await small.close();
});

test('PostgreSQL rounds a float as it is shown, and leaves an empty cell of a pivot missing', async () => {
  const { text } = open();
  await db.query(
    `CREATE TABLE halves AS SELECT * FROM (VALUES ('a', 1.005::float8), ('b', NULL)) t(k, x)`
  );
  expect(await text('table_from pg halves | derive x = round(x, 2) | pivot k x sum')).toBe(
    'a,b\n1.01,\n'
  );
});
