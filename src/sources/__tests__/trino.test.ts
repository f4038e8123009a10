// The dialect's SQL and the protocol, on a mock coordinator. trino.cluster.ts checks the answers.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { text as bodyOf } from 'node:stream/consumers';
import { inspect } from 'node:util';
import { DuckDBInstance } from '@duckdb/node-api';
import { createEngine, encodeToken, Trino } from '../..';
import { listening, proxy, skipPauses } from '../../__tests__/network';
import { ROOT, workspace } from '../../__tests__/workspace';
import { readConfig } from '../../setup/config';

const TABLES = {
  sales: [
    ['k', 'varchar(9)'],
    ['n', 'decimal(20,2)'],
    ['z', 'timestamp(3) with time zone']
  ],
  'we"ird': [['a"b', 'integer']]
};

skipPauses();

/** `answer` gives a statement's last page, an HTTP status, "cut", what to do with the reply, or nothing to keep it running. */
async function coordinator(
  answer = () => ({ data: [['0']] }),
  { host = '127.0.0.1', isSecure = false, pollAt, ...options } = {}
) {
  const requests = [];
  const handle = async (request, reply) => {
    const { method, headers } = request;
    const statement = (await bodyOf(request)) || decodeURIComponent(request.url.slice(1));
    requests.push({ method, statement, headers });
    const table = /^DESCRIBE "c"."s"."(.*)"$/.exec(statement)?.[1].replace('""', '"');
    const stats = { state: 'RUNNING', scheduled: true, completedSplits: 1, totalSplits: 4 };
    const running = { nextUri: `${pollAt ?? url}/${encodeURIComponent(statement)}`, stats };
    const page = method === 'POST' ? running : table ? { data: TABLES[table] } : answer(statement);
    if (page === 'cut') return request.socket.destroy();
    if (typeof page === 'function') return page(reply, request);
    if (typeof page === 'number') return reply.writeHead(page).end('Refused');
    reply.setHeader('content-type', 'application/json');
    reply.end(JSON.stringify({ id: 'q', ...(page ?? running) }));
  };
  const { server, at } = await listening(handle, { isSecure });
  const url = at(host);
  const trino = new Trino({ url, catalog: 'c', schema: 's', ...options });
  const space = workspace({ 'a.csv': 'k\nx\n' }, { sources: { w: trino } });
  const work = async query => (await space.value(`table_from-w-${query}/explain`)).split(/\n */);
  return { ...space, requests, server, trino, url, work };
}

test('a chain of steps is one statement, which keeps the order and bounds the rows', async () => {
  const { work } = await coordinator();
  const table =
    'SELECT CAST("a""b" AS bigint) AS c0, CAST("a""b" AS bigint) AS o0 FROM "c"."s"."we""ird"';
  const name = encodeToken('"we""ird"');
  expect(await work(`${name}/slice-5-2000`)).toEqual([
    'Trino (w):',
    `SELECT CAST(c0 AS varchar) FROM (SELECT * FROM (${table}) t ORDER BY o0 OFFSET 5 LIMIT 1995) t ORDER BY o0`
  ]);
  expect((await work(name))[1]).toMatch(/LIMIT 1000001\).*IF\(total > 1000000, fail\(/);
});

test.each([
  [`eq-k-${encodeToken("x\\'; DROP TABLE t")}`, "(c0 = 'x\\''; DROP TABLE t')"],
  ['gt-n-1.005', "(c1 > CAST('1.00' AS decimal(38,2)))"],
  [`lt-z-${encodeToken('2020-01-02T03:04+05:45')}`, "c2 < TIMESTAMP '2020-01-02 03:04:00 +05:45'"],
  ['eq-z-2020', "date_trunc('year', CAST(at_timezone(c2, 'UTC') AS timestamp(6)))"],
  ['sort-n-desc', 'ORDER BY o0 DESC NULLS LAST, o1, o2, o3'],
  ['distinct-k', 'row_number() OVER (PARTITION BY c0 ORDER BY o0, o1, o2)'],
  ['groupby_mean-n-k', '(CAST(sum(CAST(c1 AS decimal(38,2))) AS double) / count(c1))'],
  ['groupby_median-n-k', 'row_number() OVER (PARTITION BY c0 ORDER BY CAST(c1 AS double)) - 1'],
  ['left_join-~X~head_df-1~E-k', /LEFT JOIN .* r\(r0, c3, c4, c5, r1, r2, r3\) ON \(\(c0 = c3\)\)/],
  ['concat-~X~head_df-1~E', 'UNION ALL'],
  [`filter-${encodeToken("k ilike 'A!%%' escape '!'")}`, "lower(c0) LIKE 'a!%%' ESCAPE '!'"],
  [`filter-${encodeToken("z - interval 1 month > date '2020-01-02'")}`, "date_add('month'"],
  [
    `summarize-${encodeToken('count(distinct k) filter (where n::int > 1), sum(distinct n)')}`,
    /count\(DISTINCT \(CASE WHEN.*sum\(DISTINCT /
  ],
  ['sample-5', /xxhash64.* LIMIT 5/]
])('%s runs there', async (step, sql) => {
  const [place, statement, ...more] = await (await coordinator()).work(`sales/${step}`);
  expect([place, more]).toEqual(['Trino (w):', []]);
  expect(statement).toMatch(sql);
});

test('the first pages sort nothing but themselves, and all pages hold each row once', async () => {
  const database = await (await DuckDBInstance.create()).connect();
  await database.run(`ATTACH ':memory:' AS c; CREATE SCHEMA c.s;
    CREATE TABLE c.s."we""ird" AS SELECT 9 - n % 7 AS "a""b" FROM range(25) t(n);
    CREATE MACRO xxhash64(x) AS hash(x); CREATE MACRO to_utf8(x) AS x; CREATE MACRO json_format(x) AS x::varchar`);
  const statements = [];
  const answer = statement => async reply => {
    statements.push(statement);
    reply.end(
      JSON.stringify({ id: 'q', data: (await database.runAndReadAll(statement)).getRows() })
    );
  };
  const { value, text } = await coordinator(answer, { maxRows: 10 });
  const query = `table_from-w-${encodeToken('"we""ird"')}`;
  const frame = await value(query);
  const page = async offset => (await frame.rows({ offset, limit: 4 })).map(row => row['a"b']);
  const seen = [...(await page(0)), ...(await page(4))];
  expect(statements).toEqual([expect.stringMatching(/^(?!.*ORDER BY.*LIMIT).* LIMIT 10\)/)]);
  for (let offset = 8; offset < 30; offset += 4) seen.push(...(await page(offset)));
  expect(seen.sort()).toEqual(Array.from({ length: 25 }, (_, n) => 9 - (n % 7)).sort());
  expect(await text(`${query}/head_df-4/groupby_sum-a"b`)).toContain(`\n${3 + 4 + 5 + 6}\n`);
  database.closeSync();
});

test('what cannot run there runs here, unless Trino finds too many rows', async () => {
  const error = { errorName: 'GENERIC_USER_ERROR', message: 'liquer: too many rows' };
  const { work, text } = await coordinator(() => ({ error }), { maxRows: 500 });
  const query = 'sales/eq-k-a/join-~X~/df_from-a.csv~E';
  expect((await work(query)).toSpliced(1, 1)).toEqual(['Trino (w):', 'DuckDB:', 'join, project']);
  await expect(text('table_from w sales | filter reverse(k) = k')).rejects.toThrow(
    "because of DuckDB's reverse"
  );
  await expect(text(`table_from-w-${query}`)).rejects.toThrow(
    /because of rows from outside the cluster.*more than 500 rows, so nothing was fetched/
  );
});

test('a busy coordinator is asked again, and long numbers stay exact', async () => {
  const row = ['é', '123456789012345678.91', '2020-01-01 00:00:00.001 UTC'];
  const answers = [503, 'cut', { data: [row] }];
  const { text } = await coordinator(() => answers.shift());
  expect(await text('table_from-w-sales')).toBe(
    'k,n,z\né,123456789012345678.91,2020-01-01 00:00:00.001Z\n'
  );
});

test('progress is passed on, and cancelling tells the coordinator', async () => {
  const { engine, requests, server } = await coordinator(() => undefined);
  await engine.evaluate('table_from-w-sales');
  const controller = new AbortController();
  const onProgress = ({ done, total }) =>
    done / total === 0.25 && controller.abort(new Error('stop'));
  await expect(
    engine.evaluate('table_from-w-sales/count-k', { signal: controller.signal, onProgress })
  ).rejects.toThrow('stop');
  while (requests.at(-1).method !== 'DELETE')
    await once(server, 'request').then(() => new Promise(done => setTimeout(done, 20)));
  expect(requests.at(-1).statement).toContain('count(*)');
});

test('credentials come from the environment, and stay out of errors', async () => {
  const { url, requests, write, cwd, trino } = await coordinator(() => 401, { token: 'hunter2' });
  const w = { type: 'trino', url, userVariable: 'TEST_USER', passwordVariable: 'TEST_PASSWORD' };
  write('liquer.config.json', JSON.stringify({ sources: { w } }));
  Object.assign(process.env, { TEST_USER: 'reader', TEST_PASSWORD: 'hunter2' });
  const error = await createEngine(readConfig(cwd))
    .evaluate('tables')
    .catch(caught => caught);
  expect(error.message).toMatch(/Trino at 127.0.0.1:\d+ answered 401: Refused.*passwordVariable/);
  expect(requests[0].headers).toMatchObject({
    'x-trino-user': 'reader',
    authorization: `Basic ${btoa('reader:hunter2')}`
  });
  expect(inspect([error, trino], { depth: 9, showHidden: true })).not.toContain('hunter2');
  expect(() => new Trino({ url: 'http://trino.invalid', password: 'x' })).toThrow(
    'only over https'
  );
});

test('a password reaches neither a proxy nor another origin', async () => {
  const { lines, seen } = await proxy();
  const other = await coordinator();
  const access = { host: 'data.test', isSecure: true, user: 'me', password: 'hunter2' };
  const { warnings, requests } = await coordinator(undefined, { ...access, pollAt: other.url });
  expect(await warnings('table_from-w-sales')).toContain('over plain http');
  const basic = btoa('me:hunter2');
  expect([lines[0], requests[0].headers.authorization]).toEqual([
    expect.stringMatching(/^CONNECT data.test:/),
    `Basic ${basic}`
  ]);
  expect(other.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  expect(seen.join()).not.toContain(basic);
});

test.each([
  [{ token: 't' }, undefined],
  [{ token: 't', user: 'me' }, 'me'],
  [{}, expect.any(String)]
])('with %j, the user that is sent is %s', async (options, user) => {
  const { value, requests } = await coordinator(undefined, options);
  await value('table_from-w-sales');
  expect(requests[0].headers['x-trino-user']).toEqual(user);
});

test('a gateway that redirects, an empty answer and a slow poll are survived', async () => {
  const answers = [
    (reply, { url }) => reply.writeHead(307, { location: url }).end(),
    reply => reply.end(),
    () => undefined,
    { data: [['7']] }
  ];
  const { url } = await coordinator(() => answers.shift());
  const gateway = await listening((request, reply) =>
    reply.writeHead(307, { location: url + request.url }).end()
  );
  const w = new Trino({ url: gateway.url, catalog: 'c', schema: 's', timeoutSeconds: 1 });
  expect(await workspace({}, { sources: { w } }).text('table_from-w-sales/count')).toBe(
    'count\n7\n'
  );
});

test('Ctrl-C in the shell cancels the statement, and warnings are passed on', async () => {
  const warnings = [{ message: 'The table is deprecated' }];
  let child;
  const { url, cwd, write, requests } = await coordinator(statement => {
    if (statement.includes('count(*)') && !statement.includes('OVER'))
      return { data: [['7']], warnings };
    if (!child.killed) child.kill('SIGINT');
  });
  const w = { type: 'trino', url, catalog: 'c', schema: 's' };
  write('liquer.config.json', JSON.stringify({ sources: { w } }));
  const run = async (...words) => {
    child = spawn(process.execPath, [path.join(ROOT, 'bin', 'liquer.js'), ...words], { cwd });
    return Promise.all([bodyOf(child.stderr), once(child, 'exit').then(([code]) => code)]);
  };
  expect(await run('eval', 'table_from w sales | count')).toEqual([
    expect.stringMatching(/^Warning: Trino at \S+ The table is deprecated\n$/),
    0
  ]);
  for (const words of [
    ['eval', 'table_from w sales'],
    ['sql', 'from w.sales']
  ]) {
    requests.length = 0;
    expect(await run(...words)).toEqual(['', 130]);
    expect(requests.map(({ method }) => method)).toContain('DELETE');
  }
});

test('a lost worker and a lost coordinator are named', async () => {
  const error = { errorName: 'PAGE_TRANSPORT_TIMEOUT', message: 'Too many errors' };
  const { text, server } = await coordinator(() => ({ error }));
  await expect(text('table_from-w-sales')).rejects.toThrow(/lost a worker.*Too many errors/);
  server.close().closeAllConnections();
  await expect(text('table_from-w-sales')).rejects.toThrow(/Cannot reach Trino at 127.0.0.1/);
});
