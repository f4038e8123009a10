import { spawn } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import path from 'node:path';
import { pythonIn } from '../../../scripts/lib/jupyter';
import { freePort } from '../../../scripts/lib/postgres';
import { createEngine, dataset, encodeToken, Records, S3, S3Store } from '../..';
import { skipPauses } from '../../__tests__/network';
import { ROOT, workspace } from '../../__tests__/workspace';
import { readConfig } from '../../setup/config';
import { storeContract } from '../../store/__tests__/contract';

skipPauses();
const KEYS = { accessKey: 'test', secretKey: 'test' };
const MOTO = `
from moto.server import ThreadedMotoServer
server = ThreadedMotoServer('127.0.0.1', 0, verbose=False)
server.start()
print(server.get_host_and_port()[1], flush=True)
input()`;
const requests = [];
let moto, counter, endpoint, put;

beforeAll(async () => {
  moto = spawn(pythonIn(path.join(ROOT, '.venv')), ['-c', MOTO], {
    stdio: ['pipe', 'pipe', 'ignore']
  });
  const behind = { host: '127.0.0.1', port: Number((await once(moto.stdout, 'data'))[0]) };
  counter = http.createServer((request, response) => {
    const { method, url, headers } = request;
    requests.push(`${method} ${decodeURIComponent(url)}`);
    request.pipe(
      http.request({ ...behind, method, path: url, headers }, reply =>
        reply.pipe(response.writeHead(reply.statusCode, reply.headers))
      )
    );
  });
  await once(counter.listen(0, '127.0.0.1'), 'listening');
  const { port } = counter.address();
  endpoint = `http://127.0.0.1:${port}`;
  // moto wants a signature, and does not check it.
  const headers = {
    authorization: 'AWS4-HMAC-SHA256 Credential=test/20200101/us-east-1/s3/aws4_request'
  };
  put = (key, body) =>
    new Promise(done => {
      const options = { method: 'PUT', headers, agent: false };
      http
        .request(`${endpoint}/logs/${encodeURI(key)}`, options, reply => done(reply.resume()))
        .end(body);
    });
  await put('');
  await put('bills/dt=2012-05-31/customer_id=123/1.csv', 'amount\n1\n2\n');
  await put('bills/dt=2012-06-01/customer_id=123/2.csv', 'amount\n3\n');
  await put('bills/dt=2012-05-31/customer_id=456/3.csv', 'amount\n4\n');
});
afterAll(() => (moto.kill(), counter.close()));

function open() {
  const space = workspace(
    {},
    { sources: { lake: new S3({ endpoint, buckets: ['logs'], ...KEYS }) } }
  );
  requests.length = 0;
  return {
    ...space,
    data: dataset(space.engine),
    sql: text => space.text(`sql-${encodeToken(text)}`)
  };
}
const downloads = () =>
  requests.filter(line => /^GET \/logs\/.*csv$/.test(line)).map(line => line.split('/').at(-1));
const from = address => `df_from-${encodeToken(address)}`;

test('a pattern downloads only the keys that match it', async () => {
  const { text } = open();
  expect(await text('from s3://logs/bills/dt=2012-05*/**/[13].csv | select amount')).toBe(
    'amount\n1\n2\n4\n'
  );
  expect(downloads().sort()).toEqual(['1.csv', '3.csv']);
  await expect(text('from s3://logs/bills/*.json')).rejects.toThrow('No file matches');
});

test('DISTINCT over path parts downloads nothing, also as a view in a join', async () => {
  const { data, sql } = open();
  data.createView('billing', "SELECT DISTINCT dt, customer_id FROM 's3://logs/bills/'");
  data.addServer(
    'crm',
    new Records({
      users: [
        { name: 'One', customer_id: 123 },
        { name: 'Two', customer_id: 456 }
      ]
    })
  );
  expect(await sql('SELECT * FROM billing ORDER BY ALL')).toBe(
    'dt,customer_id\n2012-05-31,123\n2012-05-31,456\n2012-06-01,123\n'
  );
  expect(
    await sql(
      'SELECT name, count(dt) FROM users JOIN billing ON users.customer_id = billing.customer_id GROUP BY name ORDER BY 1'
    )
  ).toBe('name,count\nOne,2\nTwo,1\n');
  expect(requests).toEqual([expect.stringContaining('list-type=2')]);
  expect(await sql("SELECT customer_id FROM 's3://logs/bills/'")).toBe(
    'customer_id\n123\n123\n456\n123\n'
  );
  expect(downloads()).toHaveLength(3);
});

test('a filter on path parts skips objects', async () => {
  expect(
    await open().sql(
      "select sum(amount) from 's3://logs/bills/' where dt > '2012-05-31' and amount > 0"
    )
  ).toBe('sum\n3\n');
  expect(downloads()).toEqual(['2.csv']);

  const { text } = open();
  expect(await text(`${from('s3://logs/bills/')}/select-dt/distinct`)).toBe(
    'dt\n2012-05-31\n2012-06-01\n'
  );
  // The first object gives the columns.
  expect(downloads()).toEqual(['1.csv']);
  expect(await text('table_from-lake-logs~Ibills~I/gt-amount-0/eq-customer_id-456')).toBe(
    'dt,customer_id,amount\n2012-05-31,456,4\n'
  );
  expect(downloads()).toEqual(['1.csv', '3.csv']);
  expect(await text(`${from('s3://logs/bills/')}/eq-customer_id-1`)).toBe(
    'dt,customer_id,amount\n'
  );
});

test('an object that does not fit the first is named, and SQL widens instead', async () => {
  await put('odd/k=a%2Fb/1.csv', 'n\n1\n');
  await put('odd/k=0/empty.csv', 'n\n');
  await put('odd/k=c/1.csv', 'n\n1.5\n');
  const { text, sql } = open();
  await expect(text(from('s3://logs/odd/'))).rejects.toThrow(
    'k=c/1.csv has float values in "n", which is integer in'
  );
  expect(await sql("from 's3://logs/odd/'")).toBe('k,n\na/b,1.0\nc,1.5\n');
});

test('listing goes past 1,000 keys', async () => {
  for (let n = 0; n < 1010; n += 10)
    await Promise.all([...Array(10).keys()].map(at => put(`many/n=${n + at}/a.csv`, 'x\n1\n')));
  const { sql } = open();
  expect(await sql("select count(*), sum(x) from 's3://logs/many/' where n >= 890")).toBe(
    'count,sum\n120,120\n'
  );
  expect(requests.filter(line => line.includes('list-type'))).toHaveLength(2);
  expect(downloads()).toHaveLength(120);
}, 120_000);

test('faults name the address', async () => {
  const { text, data } = open();
  await expect(text(from('s3://logs/absent.csv'))).rejects.toThrow(
    /s3:\/\/logs\/absent.csv at .*not exist/
  );
  await expect(text(from('s3://other/a.csv'))).rejects.toThrow(
    'No S3 server lists the bucket "other"'
  );
  await expect(text(from('s3://logs/../other/a.csv'))).rejects.toThrow('may not hold');
  data.addServer(
    'lake',
    new S3({ endpoint: `http://127.0.0.1:${await freePort()}`, buckets: ['logs'], ...KEYS })
  );
  await expect(text(from('s3://logs/bills/'))).rejects.toThrow('ECONNREFUSED');
});

test('keys keep their spelling', async () => {
  const names = [' a ', '0', '007', '1.10', '1e3', "a&b<'c>+d%20é", 'true'];
  const store = new S3Store({ endpoint, bucket: 'logs', ...KEYS });
  for (const name of names) await put(name, name);
  expect(await store.listDir('')).toEqual(expect.arrayContaining(names));
  expect(Buffer.from((await store.read(names[5])).bytes()).toString()).toBe(names[5]);
});

test('a large object goes in parts', async () => {
  const store = new S3Store({ endpoint, bucket: 'logs', prefix: 'large', ...KEYS });
  const bytes = Buffer.alloc(17 << 20, 'eleven long');
  await store.write('a.bin', bytes);
  expect(requests.filter(line => line.includes('partNumber'))).toHaveLength(2);
  expect(bytes.equals((await store.read('a.bin')).bytes())).toBe(true);
});

test("a Delta Lake table's log is followed, and a part of one is refused", async () => {
  const { text, bytes } = open();
  for (const n of [1, 2])
    await put(`delta/k=1/${n}.parquet`, await bytes(`sql-select ${n} as n/a.parquet`));
  const actions = [
    { protocol: { minReaderVersion: 1 } },
    { metaData: { schemaString: '{"fields":[{"name":"n","type":"long"}]}', partitionColumns: [] } },
    { add: { path: 'k=1/2.parquet' } }
  ];
  await put(
    `delta/_delta_log/${'0'.repeat(20)}.json`,
    actions.map(a => JSON.stringify(a)).join('\n')
  );
  expect(await text('from s3://logs/delta/')).toBe('n\n2\n');
  await expect(text('from s3://logs/delta/k=1/')).rejects.toThrow('Read s3://logs/delta/ itself');
});

let stores = 0;
describe('an S3 store', () =>
  storeContract(
    () => new S3Store({ endpoint, bucket: 'logs', prefix: `store${++stores}`, ...KEYS })
  ));

test('a source and a store can be set in the configuration file', async () => {
  process.env.TEST_KEY = 'test';
  const access = { endpoint, accessKeyVariable: 'TEST_KEY', secretKeyVariable: 'TEST_KEY' };
  const config = {
    sources: { lake: { type: 's3', buckets: ['logs'], ...access } },
    store: { s3: { bucket: 'logs', prefix: 'set', ...access } }
  };
  const engine = createEngine(
    readConfig(workspace({ 'liquer.config.json': JSON.stringify(config) }).cwd)
  );
  await engine.evaluateAndSave('sql-select 7 as n', { key: 'a.csv' });
  const read = await engine.evaluate(`df_from-${encodeToken('s3://logs/set/a.csv')}`);
  expect(await read.get().rows()).toEqual([{ n: 7 }]);
});
