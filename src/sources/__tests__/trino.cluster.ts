// Run by `npm run test:cluster`, which starts the cluster.
import { setTimeout as sleep } from 'node:timers/promises';
import { ask } from '../../../scripts/lib/trino';
import { dataset, encodeToken, parse, Records, Trino } from '../..';
import { workspace } from '../../__tests__/workspace';
import { dataNodes } from '../../kernel-bridge/explorer/data-tree';
import { frequentValues } from '../../kernel-bridge/display/frequent-values';
import { summarize } from '../../kernel-bridge/display/summary';
import { Views } from '../../kernel-bridge/display/views';
import { checkRandomPlans, rounded, ROWS } from './random-plans';
import { checkSteps, REMOTE_STEPS } from './remote-formulas';

const url = process.env.LIQUER_TRINO_URL;
const TYPES = ['integer', 'varchar', 'bigint', 'double', 'real', 'decimal(7,2)', 'boolean', 'date'];
const home = { url, catalog: 'memory', schema: 'default' };

// `tight` cannot send the 120 rows of `mixed`, so whatever works there ran on the cluster.
const space = workspace(
  { 'a.csv': 'id,note\n1,first\n' },
  {
    sources: {
      trino: new Trino(home),
      tight: new Trino({ ...home, maxRows: 110 }),
      tpch: new Trino({ url, catalog: 'tpch' })
    }
  }
);
const { engine, text, value } = space;
const placesOf = async query => (await value(`${query}/explain`)).match(/^\S.*(?=:$)/gm);

/** Steps after a table's first rows run in DuckDB. */
const remotePlacesOf = async query =>
  (await placesOf(query)).filter(place => place !== 'DuckDB' || !/\/(head|slice)/.test(query));

async function create(name, select) {
  await ask(url, `DROP TABLE IF EXISTS memory.default.${name}`);
  await ask(url, `CREATE TABLE memory.default.${name} AS ${select}`);
}

beforeAll(async () => {
  const cell = (given, index) => {
    const text = given === null ? 'NULL' : `'${String(given).replaceAll("'", "''")}'`;
    const type = TYPES[index] ?? 'timestamp(6) with time zone';
    return `CAST(${index === 8 ? text.replace('Z', ' UTC') : text} AS ${type})`;
  };
  const rows = ROWS.map(row => `(${row.map(cell)})`);
  await create('mixed', `SELECT * FROM (VALUES ${rows}) t(id, t, i, f, r, n, b, d, z)`);
  await create(
    'kinds',
    "SELECT * FROM (VALUES ('a', 1), ('a', 2), ('Z', 3), ('q', 4), (NULL, 5)) t(t, k)"
  );
  const copy = async name => (await value(`table_from-trino-${name}`)).materialize();
  dataset(engine).addServer(
    'here',
    new Records({ mixed: await copy('mixed'), kinds: await copy('kinds') })
  );
});

test(
  'random plans give the same rows on the cluster as in DuckDB',
  () =>
    checkRandomPlans(text, 'trino', async query =>
      expect(await remotePlacesOf(query)).toEqual(['Trino (trino)'])
    ),
  1_200_000
);

test.each([
  ...REMOTE_STEPS,
  'derive x = fill_down(t) by b | select id x',
  'derive x = first(t) by b | select id x',
  'semi_join (| filter b | head 3) t | select id',
  'anti_join (| filter b | head 3) t | select id'
])('%s runs there', async steps => {
  await checkSteps(text, 'trino', steps);
  expect(await remotePlacesOf(parse(`table_from trino mixed | ${steps}`).encode())).toEqual([
    'Trino (trino)'
  ]);
});

const formula = source => `derive-x-${encodeToken(source)}/sort-x/select-id-x/head_df-100`;

test.each([
  ...['join', 'left_join', 'right_join', 'outer_join'].map(
    type => `${type}-~X~/table_from-@-kinds~E-t/sort-b/head_df-100`
  ),
  'slice-0-5/concat-~X~/table_from-@-mixed/sort-f-desc/head_df-4~E',
  'unpivot-id-t-f-r-b-d-z/sort-value/head_df-100',
  'slice-0-3/concat-~X~sort-n~E/concat-~X~/table_from-@-mixed/slice-7-9~E/head_df-99999999999',
  'pivot-f-n-sum-b',
  'pivot-d-f-median-b',
  'contains-t-A/contains-n-1',
  'select-i-n-r/describe_df',
  'split_df-t-b',
  ...[
    'f * 2 - n / i',
    'i * i % 3',
    'i % (i - i)',
    'sqrt(f) + ln(f) + abs(n) + round(r / 3, 2) + floor(f) + 2 ^ r',
    'round(n, 0 - 1) + round(n / 7, id) + round(f, 10)',
    'd + 30',
    'd - month_start(z)',
    'year(z) * 1000 + day(z) * 30 + hour(z) + weekday(d)',
    "if(b and not missing(t), upper(t) || ':' || i, lower(t) || d)",
    'coalesce(i, n) + length(t)',
    `${'abs(f - '.repeat(5)}1${')'.repeat(5)}`
  ].map(formula),
  ...['histogram-f', 'histogram-z', 'histogram-t', 'box-t-n', 'box-f-r', 'heatmap-t-b-n'].map(
    chart => `plotly_chart-${chart}/c.json`
  ),
  'sort-f/plotly_chart-bar-t-n/c.json',
  'groupby_mean-n-d/plotly_chart-xy-d-n/c.json'
])('%s runs there, and gives what DuckDB gives', async rest => {
  const on = async server =>
    rounded(await text(`table_from-@-mixed/${rest}`.replaceAll('@', server))).replaceAll(
      new RegExp(`\\b${server}\\b`, 'g'),
      '@'
    );
  expect(await on('tight')).toBe(await on('here'));
});

test('pages, summaries and suggestions run there', async () => {
  const seen = async server => {
    const frame = await value(`table_from-${server}-mixed/sort-t`);
    const views = new Views();
    const page = { view: views.add(frame), row: 70, rows: 30, column: 0, columns: 9 };
    const summaries = await summarize(frame, [...frame.columns.keys()]);
    return [
      await views.page(page),
      summaries,
      await frequentValues(frame, { column: 1, search: 'A' }),
      await frame.rows({ limit: 99 })
    ];
  };
  expect(await seen('tight')).toEqual(await seen('here'));
});

test('samples, bars and long lines are made there', async () => {
  const ids = async seed =>
    (await (await value(`table_from-tight-mixed/sample-9-${seed}`)).rows()).map(row => row.id);
  const picked = await ids(1);
  expect([picked.length, picked]).toEqual([9, picked.toSorted((a, b) => a - b)]);
  expect(await ids(2)).not.toEqual(picked);
  const chart = async (server, rest) =>
    JSON.parse(await text(`table_from-${server}-${rest}/c.json`)).data[0];
  expect((await chart('tight', 'mixed/plotly_chart-bar-b-id')).x).toEqual([
    'false',
    'true',
    '(missing)'
  ]);
  dataset(engine).addServer(
    'few',
    new Trino({ url, catalog: 'tpch', schema: 'tiny', maxRows: 6000 })
  );
  dataset(engine).addServer(
    'copy',
    new Records({ orders: await (await value('table_from-tpch-tiny.orders')).materialize() })
  );
  const line = 'orders/sort-orderdate/plotly_chart-xy-orderdate-totalprice';
  expect(await chart('few', line)).toEqual(await chart('copy', line));
  expect((await chart('few', 'orders/plotly_chart-scatter-custkey-totalprice')).x).toHaveLength(
    5000
  );
});

test('pages of a large table hold each row once', async () => {
  await create('repeats', 'SELECT x % 700 AS n FROM UNNEST(sequence(1, 2500)) t(x)');
  const frame = await value('table_from-trino-repeats');
  const seen = [];
  for (let offset = 0; offset < 2500; offset += 900)
    seen.push(...(await frame.rows({ offset, limit: 900 })));
  expect(seen.sort((a, b) => a.n - b.n)).toEqual(await frame.rows());
});

test('a password works over TLS, and a wrong one is refused', async () => {
  const count = more => {
    const w = new Trino({ ...JSON.parse(process.env.LIQUER_TRINO_SECURE), ...more });
    return workspace({}, { sources: { w } }).text('table_from-w-tpch.tiny.nation/count');
  };
  expect(await count()).toBe('count\n25\n');
  for (const password of ['wrong', undefined])
    await expect(count({ password })).rejects.toThrow('answered 401');
});

test('values arrive exactly', async () => {
  const columns = {
    big: ['9223372036854775807', '9223372036854775807'],
    exact: [
      "DECIMAL '-1234567890123456789012345678.0123456789'",
      '-1234567890123456789012345678.0123456789'
    ],
    float: ['0.1e0 + 0.2e0', '0.30000000000000004'],
    single: ["REAL '0.1'", '0.1'],
    old: ["DATE '1500-03-01'", '1500-03-01'],
    nanos: ["TIMESTAMP '2020-02-29 23:59:59.999999999'", '2020-02-29 23:59:59.999999999'],
    zoned: ["TIMESTAMP '2021-03-28 03:00:00.000001 Europe/Prague'", '2021-03-28 01:00:00.000001Z'],
    finer: [
      "TIMESTAMP '2021-01-01 00:00:00.123456789 +05:45'",
      '2020-12-31 18:15:00.123456789 UTC'
    ],
    clock: ["TIME '14:30:00.5'", '14:30:00.5'],
    padded: ["CAST('a' AS char(3))", 'a'],
    bytes: ["X'00ff'", '00FF'],
    nested: [
      "CAST(ROW(9007199254740993, ARRAY['x']) AS row(n bigint, l array(varchar)))",
      '"{""n"":9007199254740993,""l"":[""x""]}"'
    ],
    '"o\'dd"" ?"': [
      "UUID '12151fd2-7586-11e9-8f9e-2a86e4085a59'",
      '12151fd2-7586-11e9-8f9e-2a86e4085a59'
    ]
  };
  const list = Object.entries(columns).map(([name, [sql]]) => `${sql} AS ${name}`);
  await create('"a.b"', `SELECT ${list}, MAP(ARRAY[DATE '2020-01-01'], ARRAY[1]) AS unsent`);
  const query = `table_from-trino-${encodeToken('"a.b"')}`;
  const row = Object.values(columns).map(([, shown]) => shown);
  const filters = `eq-big-9223372036854775807/eq-single-0.1/eq-clock-${encodeToken('14:30:00.5')}/eq-zoned-${encodeToken('2021-03-27T20:00:00.000001-05:00')}/eq-nanos-${encodeToken('2020-02-29 23:59:59.999999999')}`;
  expect((await text(`${query}/${filters}`)).split('\n')[1]).toBe(row.join());
  expect(await placesOf(`${query}/${filters}`)).toEqual(['Trino (trino)']);
  expect(await space.warnings(query)).toContain('"unsent" is left out');
  expect(await text(`${query}/concat-~X~/${query}~E/groupby_sum-big`)).toBe(
    'big\n18446744073709551614\n'
  );
  await create(
    'moments',
    "SELECT * FROM (VALUES TIMESTAMP '2020-01-01 00:00:00.000900', TIMESTAMP '1969-12-31 23:59:59.999000') t(m)"
  );
  const moments = await value('table_from-trino-moments');
  expect(await moments.rows()).toEqual(await (await moments.materialize()).rows());
});

test('far times are read, or named', async () => {
  await create(
    'far',
    "SELECT TIMESTAMP '12345-01-01 00:00:00' a, TIMESTAMP '9999-12-31 00:00:00.0000000' b"
  );
  expect(await text('table_from-trino-far/select-a')).toBe('a\n12345-01-01 00:00:00\n');
  await expect(text('table_from-trino-far')).rejects.toThrow(
    'sent the time 9999-12-31 00:00:00.0000000'
  );
});

test('an unpivot of many columns is one statement', async () => {
  const columns = Array.from({ length: 80 }, (_, index) => `x * ${index} AS a${index}`);
  await create('wide', `SELECT ${columns} FROM UNNEST(ARRAY[1, 2]) t(x)`);
  const query = 'table_from-trino-wide/unpivot-a1/groupby_sum-value';
  expect([await placesOf(query), await text(query)]).toEqual([['Trino (trino)'], 'value\n9477\n']);
});

test('a step that must run here stops before it pulls too many rows', async () => {
  const joined = server => text(`table_from-${server}-mixed/join-~X~/df_from-a.csv~E/select-note`);
  expect(await joined('trino')).toBe('note\nfirst\n');
  await expect(joined('tight')).rejects.toThrow(
    'cannot run on Trino (tight), because of rows from outside the cluster. Running it here would pull more than 110 rows'
  );
  await expect(
    text('table_from-tpch-sf1000.lineitem/derive-x-trim(comment)/count-x')
  ).rejects.toThrow(/the function trim.*1,000,000 rows/);
  expect(await text(`sql-${encodeToken('select count(*) from tight.mixed where id < 7')}`)).toBe(
    'count\n7\n'
  );
});

test('progress is told, and cancelling stops the query there', async () => {
  const controller = new AbortController();
  const onProgress = ({ message, total }) => {
    if (/running, [\d,]{7,} rows read/.test(message) && total > 0)
      controller.abort(new Error('stop'));
  };
  const query = 'table_from-tpch-sf100.partsupp/plotly_chart-histogram-supplycost';
  await expect(engine.evaluate(query, { signal: controller.signal, onProgress })).rejects.toThrow(
    'stop'
  );
  const last = `SELECT error_code FROM system.runtime.queries WHERE source = 'liquer' AND query LIKE 'SELECT%sf100%partsupp%' ORDER BY created DESC LIMIT 1`;
  for (let tries = 0; tries < 50 && !(await ask(url, last))[0][0]; tries++) await sleep(100);
  expect(await ask(url, last)).toEqual([['USER_CANCELED']]);
});

test('catalogues, schemas and tables are listed, and a wrong name is placed', async () => {
  const labels = async (...path) =>
    (await dataNodes(engine, ['Sources', ...path])).map(node => node.query ?? node.label);
  expect(await labels('tpch')).toEqual(['memory', 'system', 'tpch']);
  expect(await labels('tpch', 'tpch')).toContain('sf1');
  expect(await labels('tpch', 'tpch', 'sf1')).toContain('table_from-tpch-sf1.orders');
  expect(await labels('tpch', 'memory', 'default')).toContain(
    'table_from-tpch-memory.default.mixed'
  );
  expect(await text('tables-trino/select-table')).toContain('\nkinds\nmixed\n');
  await expect(value('table_from-tpch-sf1.linitem')).rejects.toThrow(
    /no table "tpch.sf1.linitem".*lineitem/
  );
  await expect(value('table_from-tpch-tpcg.sf1.orders')).rejects.toThrow(
    /no catalogue "tpcg".*tpch/
  );
  await expect(value('table_from-tpch-orders')).rejects.toThrow('named SCHEMA.TABLE');
});
