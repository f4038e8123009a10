import { DataFrame, dataset, encodeToken, Files, Records } from '../..';
import { workspace } from '../../__tests__/workspace';
import { served } from '../../server/__tests__/harness';

const USERS = [
  { username: 'u1', customer_id: 123, full_name: 'User One', active: true },
  { username: 'u2', customer_id: 456, full_name: 'User Two', active: false },
  { username: 'u3', customer_id: 789, full_name: 'User Three', active: true },
  { username: 'u4', customer_id: 999, full_name: 'User Four', active: false }
];

function setUp(files = {}) {
  const space = workspace(files);
  const data = dataset(space.engine).addServer('crm', new Records({ users: USERS }));
  return { ...space, data, sql: text => space.text(`sql-${encodeToken(text)}`) };
}

test('a query has a schema, and iterates', async () => {
  const { data } = setUp();
  data.addFunction('boom', { parameters: ['text'], returns: 'text' }, () => {
    throw new Error('it ran');
  });
  const query = data.query('select *, boom(username) from users');
  expect((await query.schema()).map(({ name, type }) => `${name}:${type}`).join(' ')).toBe(
    'username:text customer_id:integer full_name:text active:boolean boom:text'
  );
  await expect(query.rows()).rejects.toThrow('boom: it ran');
  const seen = [];
  for await (const user of data.select('*').from('users')) seen.push(user);
  expect(seen).toEqual(USERS);
});

test.each([
  ['SELECT username FROM users WHERE active = TRUE', 'username\nu1\nu3\n'],
  [
    'SELECT active, count(*) FROM users GROUP BY active ORDER BY 1 DESC;',
    'active,count\ntrue,2\nfalse,2\n'
  ],
  [
    "select sum(customer_id) s from crm.users group by active having s > 1000; -- it's; done",
    's\n1455\n'
  ],
  ['select \'é; --\', users.username from CRM . "users" limit 1', "'é; --',username\né; --,u1\n"],
  [
    'with users as (from users limit 1) select count(*), count(*) from users',
    'count,count.1\n1,1\n'
  ],
  [
    'with recursive n(i) as (select 1 union all select i + 1 from n where i < 2) from n',
    'i\n1\n2\n'
  ],
  ['select column_name from (describe crm.users) limit 1', 'column_name\nusername\n'],
  [
    "select 1e400 > 1 a, 'nan'::double b, 12345678901234567890123 c, [1, 2] d, null e",
    'a,b,c,d,e\ntrue,,12345678901234567890123,"[1,2]",\n'
  ]
])('%s', async (text, csv) => expect(await setUp().sql(text)).toBe(csv));

test('the builder is immutable, and binds values in the order of its clauses', async () => {
  const { data } = setUp();
  const base = data.select('a.active', 'count(*) AS n').from('users a').groupBy('1').orderBy('1');
  const narrow = base
    .having('n = ?', 1)
    .where('a.customer_id < ? OR false', 500)
    .join('users b', 'a.username = b.username AND b.username <> ?', 'u2');
  expect(await narrow.limit(0).limit(5).rows()).toEqual([{ active: true, n: 1 }]);
  expect(await base.offset(1).rows()).toEqual([{ active: true, n: 2 }]);
});

test('values are bound, with their types', async () => {
  const { data, text } = setUp();
  const given = [
    "'; drop table users; --",
    1.5,
    2 ** 40,
    2n ** 63n - 1n,
    true,
    null,
    new Date('2020-01-02'),
    new Date('2020-01-02T03:04:05.678Z'),
    [1, 2],
    1e30
  ];
  const [row] = await data
    .query(`select ${given.map((_, index) => `? as c${index}`)}`, ...given)
    .rows();
  expect(Object.values(row)).toEqual(given);
  expect(await text('sql-select username from users where customer_id = $1-456')).toBe(
    'username\nu2\n'
  );
  await expect(data.query("select '?'", 1).rows()).rejects.toThrow('0 parameter(s), but got 1');
});

test('files go through our readers, and results follow them', async () => {
  const { sql, text, write, warnings, data } = setUp({
    'a b.csv': 'id;price\n007;1,5\n12;2,25\n',
    'd/x.csv': 'n\n1\n',
    'd/y.csv': 'n,m\n1.5,a\n',
    'd/_SUCCESS': 'x',
    'd/read.md': 'x'
  });
  expect(await sql("from 'a b.csv'")).toBe('id,price\n007,1.5\n12,2.25\n');
  expect(await sql("from 'd/'")).toBe('n,m\n1.0,\n1.5,a\n');
  expect([await text('df_from-d'), await warnings('df_from-d')]).toEqual([
    await sql("from 'd/'"),
    expect.stringContaining('read.md')
  ]);
  write('d/z/new.csv', 'n\n3\n');
  expect(await sql("select max(n) from 'd/'")).toBe('max\n3.0\n');
  write('d/z/new.csv', 'n\n40\n');
  expect(await sql("select max(n) from 'd/'")).toBe('max\n40.0\n');
  data.addServer('disk', new Files('d'));
  expect([await sql('from disk.x'), await text('table_from-disk-z')]).toEqual([
    'n\n1\n',
    'n\n40\n'
  ]);
  expect(await text('df_from-d~Ix.csv/sql-select n + 1 as n from input/eq-n-2')).toBe('n\n2\n');
});

test('views, over SQL and over a query, follow their definitions', async () => {
  const { data, sql, text } = setUp({ 'a.csv': 'n\n1\n2\n' });
  data
    .createView('small', { query: 'df_from-a.csv/eq-n-1' })
    .createView('twice', 'select 2 * n as n from small');
  expect(await sql('from twice')).toBe('n\n2\n');
  data.createView('small', 'select 5 as n');
  expect([await sql('from twice'), await text('table_from-views-twice')]).toEqual([
    'n\n10\n',
    'n\n10\n'
  ]);
  data.createView('small', 'from twice');
  await expect(sql('from twice')).rejects.toThrow('Cycle');
});

test('scalar, aggregate and table functions stay in their own dataset', async () => {
  const { data, sql } = setUp();
  data
    .addFunction(
      'next_day',
      { parameters: ['date'], returns: 'date' },
      day => new Date(+day + 864e5)
    )
    .addFunction(
      'spread',
      { parameters: ['integer'], returns: 'integer', aggregate: true },
      all => Math.max(...all) - Math.min(...all)
    )
    .addFunction(
      'letters',
      { parameters: ['text'], returns: { at: 'integer', letter: 'text' } },
      word => [...word].map((letter, at) => ({ at, letter }))
    )
    .addFunction('half', { parameters: ['integer'], returns: 'integer' }, n => n / 2)
    .addFunction('lower', { parameters: ['text'], returns: 'text' }, text => text);
  expect(
    await sql(
      "select next_day(date '2020-02-28') a, next_day(null) b, spread(customer_id) from users"
    )
  ).toBe('a,b,spread\n2020-02-29,,876\n');
  expect(await sql("from letters('ab')")).toBe('at,letter\n0,a\n1,b\n');
  await expect(sql('select half(3)')).rejects.toThrow('half: it returned 1.5, which is no integer');
  await expect(sql("select lower('A')")).rejects.toThrow('has a function lower already');
  expect(await sql('select half(4)')).toBe('half\n2\n');
  data.addFunction('half', { parameters: ['integer'], returns: 'integer' }, () => 0);
  expect(await sql('select half(4)')).toBe('half\n0\n');
  await expect(setUp().sql('select half(4)')).rejects.toThrow('half does not exist');
});

test.each([
  ['drop table users', 'only reads'],
  ["copy users to 'out.csv'", 'only reads'],
  ['; -- nothing', 'Give an SQL statement'],
  ['select 1) union (select 2', 'syntax error'],
  ['select 1\nfrom users wher x', '(line 2, column 17)'],
  ['from usrs', 'Did you mean "users"'],
  ['select usernam from users', /"usernam" not found[^]*username/],
  ["from read_text('a.csv')", 'not available'],
  ["from query('select 1')", 'not available'],
  ["select json_serialize_plan('from t1')", 'not available'],
  ['show databases', 'not available'],
  ['from information_schema.tables', 'information_schema.tables'],
  ['from duckdb_tables', 'No table']
])('%s is refused', (text, message) => expect(setUp().sql(text)).rejects.toThrow(message));

test("a statement cannot reach another result's table", async () => {
  const { name } = (await DataFrame.from([{ secret: 1 }])).plan.table;
  for (const text of [
    `from ${name}`,
    `from main.${name}`,
    `with ${name} as (from ${name}) from ${name}`,
    `with recursive ${name} as (from ${name} union select 1) from ${name}`,
    `from (with ${name} as (select 1) select 1), ${name}`
  ])
    await expect(setUp().sql(text)).rejects.toThrow(name);
});

test('on a server, SQL obeys the file roots', async () => {
  const outside = workspace({ 'x/a.csv': 'n\n1\n' });
  const { call, engine } = await served({ 'a.csv': 'n\n1\n', 'd/secrets.csv': 'n\n1\n' });
  for (const [path, status] of [
    ['a.csv', 200],
    [outside.at('x/a.csv'), 403],
    [outside.at('x'), 403],
    ['d/', 403]
  ]) {
    const query = `sql-${encodeToken(`from '${path}'`)}`;
    await engine.evaluate(query);
    expect([path, (await call(`/q/${query}`)).status]).toEqual([path, status]);
  }
});

test("a folder's mixed column keeps each file's own text", async () => {
  const { sql } = setUp({
    'd/a.csv': 'v,d\n1.50,01/02/2020\n1e3,25/02/2020\n',
    'd/b.csv': 'v,d\nabc,01/02/2020\n'
  });
  // The first file shows that the day comes first, which settles the second file's date.
  expect(await sql("from 'd/'")).toBe('v,d\n1.50,2020-02-01\n1e3,2020-02-25\nabc,2020-02-01\n');
});

test('in a query, a plain number is bound as one; in code, text stays text', async () => {
  const { text, data } = setUp();
  expect(await text('sql-select 2 = ? a, ? > ? b, ? c-1.5-10-9-007')).toBe(
    'a,b,c\nfalse,true,007\n'
  );
  expect(await data.query('select ? as v', '10').rows()).toEqual([{ v: '10' }]);
});

test('the clock and chance are not cached, and names that SQL confuses are warned of', async () => {
  const { engine, warnings } = setUp({ 'a.csv': 'A,a\n1,2\n' });
  const isKept = async text => (await engine.evaluate(`sql-${encodeToken(text)}`)).record.cacheable;
  expect(
    await Promise.all(
      ['select 1', 'select random()', 'select current_date', 'from users using sample 1'].map(
        isKept
      )
    )
  ).toEqual([true, false, false, false]);
  expect(await warnings("sql-select a from 'a.csv'")).toContain('is called "a_1"');
});
