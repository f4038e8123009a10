import { startPostgres } from '../../../scripts/lib/postgres';
import { createEngine, dataset, Postgres, QueryEngine, Records } from '../..';
import { readConfig } from '../../setup/config';
import { workspace } from '../../__tests__/workspace';
import { mock, served } from '../../server/__tests__/harness';

let db, pg;
beforeAll(async () => {
  db = await startPostgres();
  pg = new Postgres({ url: db.url, password: db.password });
  await db.query(`
    CREATE TABLE occupancy (run int, subrun int, note text, level float8, good bool, at timestamptz, hits int[], data jsonb);
    INSERT INTO occupancy VALUES
      (12815, 3, 'a,"b"', 0.5, true, '2020-01-02 03:04:05.678901-05', '{1,2}', '{"key": 1234, "color": {"red": 10}, "location": [1.5, 17.8]}'),
      (12815, 1, 'None', 2, false, '2020-01-02 00:00Z', '{}', '{"key": "x", "color": {"red": 2}, "location": [0, 100]}'),
      (7, 2, '50%41:x', NULL, NULL, NULL, NULL, NULL);
    CREATE TYPE mood AS ENUM ('sad', 'ok', 'happy'); CREATE TABLE moods AS SELECT unnest(enum_range(NULL::mood)) AS mood;
    CREATE TABLE hidden AS SELECT 1 AS secret;
    CREATE SCHEMA far; CREATE TABLE far.runs AS SELECT 1 AS n;
    CREATE FUNCTION func(t text, n int, b bool) RETURNS TABLE (col1 text, col2 int) LANGUAGE sql AS 'SELECT t || b, generate_series(n + 2, n, -1)';
    CREATE FUNCTION wipe() RETURNS void LANGUAGE sql AS 'DELETE FROM hidden'`);
});
afterAll(async () => (await pg.close(), db.stop()));

async function open() {
  const space = await served();
  dataset(space.engine)
    .addServer('pg', pg)
    .addServer('memory', new Records({ items: [{ n: 1, at: '2020-01-02' }] }))
    .addFunction('upto', { parameters: ['integer'], returns: { n: 'integer' } }, most =>
      [...Array(most).keys()].map(n => ({ n }))
    )
    .expose('cond', { server: 'pg', tables: ['occupancy', 'far.*'], functions: ['func', 'wipe'] })
    .expose('mixed', { tables: ['items', 'moods'], functions: ['upto'] });
  const client = new QueryEngine({
    url: `${space.server.url}/qe`,
    token: space.server.token,
    database: 'cond'
  });
  return { ...space, client, get: async route => (await space.call(`/qe/${route}`)).text };
}

test.each([
  [
    't=occupancy&w=run:12815&o=-run,subrun&c=subrun,note,good,at,hits',
    'subrun,note,good,at,hits\n1,"None",False,2020-01-02 00:00:00+00:00,"[]"\n3,"a,""b""",True,2020-01-02 08:04:05.678901+00:00,"[1, 2]"\n'
  ],
  ['dbname=cond&t=public.occupancy&c=level,good&w=run:eq:7&x=no', 'level,good\nNone,None\n'],
  [
    't=occupancy&c=subrun&w=subrun:ge:1&w=subrun:le:3&w=subrun:ne:2&w=level:lt:3&w=level:gt:0.5',
    'subrun\n1\n'
  ],
  ['t=occupancy&c=subrun&w=at:gt:2020-01-02', 'subrun\n3\n'],
  ['t=occupancy&c=run&w=note:50%252541:x', 'run\n7\n'],
  ["t=occupancy&c=run&w=note:x'%20or%20'1'='1", 'run\n'],
  ['t=occupancy&c=subrun&w=data.color.red:gt:3', 'subrun\n3\n'],
  [
    't=occupancy&c=data.key,data.location.0&w=data.location.1:lt:20',
    'data.key,data.location.0\n1234,1.5\n'
  ],
  ['t=occupancy&c=subrun&o=data.color.red&l=1', 'subrun\n1\n'],
  ['t=occupancy&c=run&l=0', 'run\n'],
  ['t=occupancy&c=run,level&l=1&f=text', 'run\tlevel\n12815\t0.5\n'],
  [
    't=occupancy&c=note,good,hits,data.color&l=1&f=json',
    '[{"note":"a,\\"b\\"","good":true,"hits":[1, 2],"data.color":{"red":10}}]\n'
  ],
  ['F=func&a=xyz&a=2&a=false&c=col1,col2&w=col2:ge:3', 'col1,col2\nxyzfalse,4\nxyzfalse,3\n'],
  ['dbname=mixed&t=items', 'n,at\n1,2020-01-02\n'],
  ['dbname=mixed&t=moods&w=mood:ge:ok&o=-mood', 'mood\nhappy\nok\n'],
  ['dbname=mixed&F=upto&a=2', 'n\n0\n1\n']
])('query?%s', async (search, reply) =>
  expect(await (await open()).get(`query?${search}`)).toBe(reply)
);

test.each([
  ['t=hidden', 404, 'No table "hidden"'],
  ['t=pg_catalog.pg_authid', 404, 'No table'],
  ['dbname=mixed&t=occupancy', 404, 'No table'],
  ['dbname=other&t=occupancy', 404, 'No database'],
  ['F=pg_sleep&a=9', 404, 'No function'],
  ['F=wipe', 400, 'read-only transaction'],
  ['t=occupancy&c=(select%201)', 400, 'No column'],
  ['t=occupancy&w=run', 400, 'w=COLUMN:OPERATOR:VALUE'],
  ['t=occupancy&w=run:gt:x', 400, 'holds numbers'],
  ['t=occupancy&l=1;', 400, 'whole number'],
  ['t=occupancy&f=xml', 400, 'csv or text or json'],
  ['', 400, 'Name a table']
])('query?%s is refused', async (search, status, message) => {
  const reply = await (await open()).call(`/qe/query?${search}`);
  expect([reply.status, reply.json.message]).toEqual([status, expect.stringContaining(message)]);
});

test('the catalogue shows only what is exposed', async () => {
  const { get } = await open();
  expect([
    await get('I/tables'),
    await get('I/tables?ns=far&f=csv'),
    await get('I/columns?t=far.runs&f=csv')
  ]).toEqual(['["occupancy"]', 'name\nruns\n', 'column,type\nn,bigint\n']);
  expect(await get('query/query?t=far.runs')).toBe('n\n1\n');
});

test('a thousand identical requests make one database query; x and flush control the cache', async () => {
  const { get } = await open();
  const queries = () => db.log().match(/SELECT c0 FROM .*FROM far\.runs/g)?.length ?? 0;
  const before = queries();
  for (let round = 0; round < 10; round++)
    expect(
      new Set(await Promise.all(Array.from({ length: 100 }, () => get('query?t=far.runs'))))
    ).toEqual(new Set(['n\n1\n']));
  expect(queries() - before).toBe(1);
  const seen = async control => (await get(`query?t=far.runs&x=${control}`))[2];
  await db.query('UPDATE far.runs SET n = 2');
  expect([await seen('no'), await seen('yes'), await seen('clear'), await seen('yes')]).toEqual([
    '2',
    '1',
    '2',
    '2'
  ]);
  await db.query('UPDATE far.runs SET n = 1');
  expect([await seen('yes'), await get('flush'), await seen('yes')]).toEqual(['2', 'OK', '1']);
});

test('the client is typed and immutable', async () => {
  const { client } = await open();
  const all = client.table('occupancy', { subrun: 'integer', level: 'float?', note: 'text' });
  const some = all.where('subrun', 'lt', 3).orderBy('level', 'desc');
  expect(await some.limit(9).limit(1).cache('no').get()).toEqual([
    { subrun: 1, level: 2, note: 'None' }
  ]);
  expect([(await some.get()).length, (await all.get()).length]).toEqual([2, 3]);
  expect(await all.where('note', 'eq', '50%41:x').get()).toEqual([
    { subrun: 2, level: null, note: '50%41:x' }
  ]);
  expect(
    await client
      .table('occupancy', { hits: 'integer[]', at: 'date', good: 'boolean' })
      .limit(1)
      .get()
  ).toEqual([{ hits: [1, 2], at: new Date('2020-01-02T08:04:05.678Z'), good: true }]);
  expect(
    await client.call('func', ['x', 2, true], { col2: 'integer' }).where('col2', 'eq', 3).get()
  ).toEqual([{ col2: 3 }]);
  await expect(client.table('occupancy', { level: 'integer' }).get()).rejects.toThrow(
    '"level" in row 1 is "0.5", which is no integer'
  );
  await expect(client.table('occupancy', { level: 'float' }).get()).rejects.toThrow(
    'row 3 is missing'
  );
});

test('as a source it gives the same rows as the database, with filters in the URL', async () => {
  const { text } = workspace({}, { sources: { pg, qe: (await open()).client } });
  for (const rest of [
    'head_df',
    'eq-run-12815/gt-level-0.5',
    'lt-note-a',
    'ne-good-true',
    'eq-note-50%2541:x'
  ])
    expect(await text(`table_from-qe-occupancy/${rest}`)).toBe(
      await text(`table_from-pg-occupancy/${rest}`)
    );
  expect(await text('table_from-qe-occupancy/eq-run-7/gt-level-1/explain')).toContain(
    'w=run:eq:7&w=level:gt:1'
  );
});

test('the config file sets up the service, and paths go into the JSON of files and records', async () => {
  const rows = [
    { id: 1, data: { at: [1, 5] } },
    { id: 2, data: { at: [1, 9] } }
  ];
  const config = {
    sources: { files: { type: 'files', path: 'data' } },
    queryEngine: { main: { tables: ['a*', 'mixed'], lifetimeSeconds: 7 } }
  };
  const { cwd } = workspace({
    'liquer.config.json': JSON.stringify(config),
    'data/a.json': JSON.stringify(rows),
    'data/b.json': '[{"n": 1}]'
  });
  const engine = createEngine(readConfig(cwd));
  dataset(engine).addServer(
    'memory',
    new Records({ all: rows, mixed: [...rows, { id: 3, data: 'none' }] })
  );
  const { call, server } = await served({}, { engine });
  const names = (await call('/qe/I/tables')).json;
  expect(names).toEqual([expect.stringMatching(/^a/), 'all', 'mixed']);
  for (const name of names) {
    const { text, headers } = await call(`/qe/query?t=${name}&c=id&w=data.at.1:gt:6`);
    expect([text, headers['cache-control']]).toEqual(['id\n2\n', 'private, max-age=7']);
  }
  const qe = {
    type: 'queryEngine',
    url: `${server.url}/qe`,
    database: 'main',
    tokenVariable: 'QE_TOKEN'
  };
  const client = workspace({ 'liquer.config.json': JSON.stringify({ sources: { qe } }) });
  process.env.QE_TOKEN = server.token;
  const { text } = workspace({}, readConfig(client.cwd));
  expect(await text('table_from qe all | select id')).toBe('id\n1\n2\n');
});

test('retries are bounded, and only for faults that may pass', async () => {
  let replies = [];
  const port = await mock((_, response) => {
    const [status, body] = replies.shift();
    return status ? response.writeHead(status).end(body) : response.destroy();
  });
  const request = new QueryEngine({
    url: `http://127.0.0.1:${port}`,
    attempts: 3,
    pauseSeconds: 0.001
  }).table('t', { n: 'integer?' });
  const given = (...list) => ((replies = list), request.get());
  expect(await given([503], [0], [200, 'n\r\n1\r\n\r\n'])).toEqual([{ n: 1 }, { n: null }]);
  await expect(given([500], [500], [500, '<p>No column</p>'], [200])).rejects.toThrow(
    'answered 500: No column (3 attempts)'
  );
  await expect(given([400, 'Bad arguments'], [200])).rejects.toThrow(
    /answered 400: Bad arguments$/
  );
  await expect(given([200, 'n\n12'])).rejects.toThrow('not whole CSV');
});
