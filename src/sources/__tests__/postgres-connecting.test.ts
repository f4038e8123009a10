import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { freePort, startPostgres } from '../../../scripts/lib/postgres';
import { Postgres } from '../..';
import { workspace } from '../../__tests__/workspace';
import { resolveSettings, endpointsOf, parseUrl } from '../postgres/settings';

const HBA = `
  local all all scram-sha-256
  hostssl all tls_only all scram-sha-256
  hostnossl all plain_only all scram-sha-256
  hostssl all certified all cert
  host all clear all password
  host all trusted all trust
  host all +open_door all scram-sha-256
  host all owner all scram-sha-256`;
const CA_SETTINGS = '[ca]\ndefault_ca=own\n[own]\ndatabase=index\ndefault_md=sha256\n';

let db, closedPort;
const files = workspace({ index: '', 'ca.cnf': CA_SETTINGS });
const read = name => fs.readFileSync(files.at(name), 'utf8');

beforeAll(async () => {
  const openssl = words =>
    execFileSync('openssl', words.split(' '), { cwd: files.cwd, stdio: 'pipe' });
  const key = name => `-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key`;
  for (const name of ['ca', 'other'])
    openssl(`req -x509 ${key(name)} -subj /CN=${name} -days 9 -out ${name}.crt`);
  for (const [name, subject] of [
    ['server', '127.0.0.1'],
    ['client', 'certified']
  ]) {
    openssl(`req ${key(name)} -subj /CN=${subject} -out ${name}.csr`);
    openssl(
      `x509 -req -in ${name}.csr -CA ca.crt -CAkey ca.key -CAcreateserial -days 9 -out ${name}.crt`
    );
  }
  openssl('pkey -in client.key -aes128 -passout pass:sesame -out locked.key');
  openssl('ca -config ca.cnf -cert ca.crt -keyfile ca.key -revoke server.crt');
  openssl('ca -config ca.cnf -cert ca.crt -keyfile ca.key -gencrl -crldays 9 -out revoked.crl');
  files.write('open.key', read('client.key'));
  fs.chmodSync(files.at('open.key'), 0o644);
  db = await startPostgres({
    'pg_hba.conf': HBA,
    'postgresql.auto.conf': "ssl = on\nssl_ca_file = 'ca.crt'\n",
    ...Object.fromEntries(['ca.crt', 'server.crt', 'server.key'].map(name => [name, read(name)]))
  });
  for (const role of ['tls_only', 'plain_only', 'certified', 'clear', 'trusted', 'open_door'])
    await db.query(`CREATE ROLE ${role} LOGIN PASSWORD '${db.password}'`);
  closedPort = await freePort();
});
afterAll(() => db.stop());

/** `TLS`, `plain` or the error. `home` maps the files of a new home folder to ours, or to their text. */
async function connect(url, { env = {}, home = {}, password = db.password } = {}) {
  const filled = text =>
    text
      .replaceAll('HERE', `127.0.0.1:${db.port}`)
      .replaceAll('CLOSED', closedPort)
      .replaceAll('PORT', db.port)
      .replaceAll('SOCKET', db.socketFolder)
      .replace(/(?<![./\w])\w+\.(crt|key|crl)\b/g, name => files.at(name));
  const own = workspace();
  for (const [name, text] of Object.entries(home)) {
    own.write(name, /^\w+\.\w+$/.test(text) ? read(text) : filled(text));
    fs.chmodSync(own.at(name), 0o600);
  }
  const variables = Object.fromEntries(
    Object.entries(env).map(([name, value]) => [name, filled(value)])
  );
  const replaced = jest.replaceProperty(process, 'env', { HOME: own.cwd, ...variables });
  let server;
  try {
    server = new Postgres({ url: `postgresql://${filled(url)}`, password: password || undefined });
    const asked = 'SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()';
    const { rows } = await (await server.connections()).query(asked);
    return rows[0][0] === 't' ? 'TLS' : 'plain';
  } catch (error) {
    return error.message;
  } finally {
    replaced.restore();
    await server?.close();
  }
}

const OWNER = 'owner@HERE/postgres';
const CERTIFIED = 'certified@HERE/postgres?sslmode=require';
const BY_NAME = 'owner@db.invalid:PORT/postgres?hostaddr=127.0.0.1&sslrootcert=ca.crt';
const ROOT = { '.postgresql/root.crt': 'ca.crt' };

test.each([
  [OWNER, {}, /^TLS/],
  [`${OWNER}?sslmode=disable`, {}, /^plain/],
  [`${OWNER}?sslmode=allow`, {}, /^plain/],
  ['tls_only@HERE/postgres?sslmode=allow', {}, /^TLS/],
  ['plain_only@HERE/postgres?sslmode=prefer', {}, /^plain/],
  ['plain_only@HERE/postgres?sslmode=require', {}, /no pg_hba.conf entry/],
  [`${OWNER}?sslmode=require`, {}, /^TLS/],
  [`${OWNER}?ssl=true`, {}, /^TLS/],
  [`${OWNER}?sslmode=require&sslrootcert=other.crt`, {}, /authority in sslrootcert/],
  [`${OWNER}?sslmode=require`, { home: { '.postgresql/root.crt': 'other.crt' } }, /authority/],
  [`${OWNER}?sslmode=verify-ca`, {}, /authority in sslrootcert/],
  [`${OWNER}?sslmode=verify-ca&sslrootcert=absent.crt`, {}, /absent.crt does not exist/],
  [`${OWNER}?sslmode=verify-full`, { home: ROOT }, /^TLS/],
  [`${BY_NAME}&sslmode=verify-ca`, {}, /^TLS/],
  [`${BY_NAME}&sslmode=verify-full`, {}, /does not match/],
  [`${OWNER}?sslmode=verify-ca&sslcrl=revoked.crl`, { home: ROOT }, /revoked/],
  [`${OWNER}?sslrootcert=system`, {}, /authority/],
  [`${OWNER}?sslrootcert=system&sslmode=require`, {}, /needs sslmode=verify-full/],
  [OWNER, { env: { PGSSLMODE: 'disable' } }, /^plain/],
  [`${OWNER}?sslmode=require`, { env: { PGSSLMODE: 'disable' } }, /^TLS/],
  [OWNER, { env: { PGSSLMODE: 'verify-full', PGSSLROOTCERT: 'ca.crt' } }, /^TLS/],
  [`${OWNER}?sslmode=requires`, {}, /sslmode must be one of/],
  [`${OWNER}?sslmod=require`, {}, /sslmod is not supported/],
  [`${OWNER}?gssencmode=require`, {}, /gssencmode must be/],
  [`${CERTIFIED}&sslcert=client.crt&sslkey=client.key`, {}, /^TLS/],
  [`${CERTIFIED}&sslcert=client.crt&sslkey=locked.key&sslpassword=sesame`, {}, /^TLS/],
  [`${CERTIFIED}&sslcert=client.crt&sslkey=open.key`, {}, /chmod 600/],
  [
    CERTIFIED,
    {
      home: {
        '.postgresql/postgresql.crt': 'client.crt',
        '.postgresql/postgresql.key': 'client.key'
      }
    },
    /^TLS/
  ],
  [CERTIFIED, {}, /valid client certificate/],
  [`${OWNER}?sslmode=require&channel_binding=require`, {}, /^TLS/],
  [`${OWNER}?sslmode=disable&channel_binding=require`, {}, /offers none/],
  ['clear@HERE/postgres?channel_binding=require', {}, /offers none/],
  ['trusted@HERE/postgres?channel_binding=require', {}, /offers none/],
  ['/postgres?host=127.0.0.1&port=PORT&user=owner', {}, /^TLS/],
  ['owner@/postgres?host=SOCKET&port=PORT&sslmode=require', {}, /^plain/],
  [
    '',
    { env: { PGHOST: '127.0.0.1', PGPORT: 'PORT', PGUSER: 'owner', PGDATABASE: 'postgres' } },
    /^TLS/
  ],
  ['owner@127.0.0.1:CLOSED,HERE/postgres?target_session_attrs=read-write', {}, /^TLS/],
  [`${OWNER}?target_session_attrs=standby`, {}, /not standby/],
  [
    'HERE?service=shop',
    { home: { '.pg_service.conf': '[a]\nuser=x\n[shop]\nuser=plain_only\ndbname=postgres\n' } },
    /^plain/
  ],
  [
    OWNER,
    { password: '', home: { '.pgpass': '*:1:*:*:no\n127.0.0.1:PORT:*:owner:p@ss/w0rd #1\n' } },
    /^TLS/
  ],
  [OWNER, { password: '' }, /wants a password/]
])('%s with %j', async (url, options, outcome) =>
  expect(await connect(url, options)).toMatch(outcome)
);

test('a URL is read as libpq reads it', () => {
  const url =
    'postgres://a%40b:p%2F+@[::1]:1,%2Frun%2Fpg/d%20b?options=-c%20search_path%3Dx&port=7';
  const settings = resolveSettings(parseUrl(url));
  expect(settings).toMatchObject({
    user: 'a@b',
    password: 'p/+',
    dbname: 'd b',
    options: '-c search_path=x'
  });
  expect(endpointsOf(settings).map(({ host, port }) => `${host} ${port}`)).toEqual([
    '::1 7',
    '/run/pg 7'
  ]);
  expect(() => parseUrl('postgresql://h:x/d')).toThrow('A PostgreSQL URL looks like');
});

test.each([
  ['owner', 'a?b'],
  ['who?', '?sslmode=x&y#z'],
  ['a#b', 'c:d,[e] 100%25'],
  ['me@corp', 'p@ss']
])('the user %s and the password %s need no escapes', async (user, password) => {
  await db.query(
    `CREATE ROLE "${user}_" LOGIN PASSWORD '${decodeURIComponent(password)}' IN ROLE open_door`
  );
  const url = `${user}_:${password}@HERE/postgres?sslmode=disable&application_name=a@b`;
  expect(await connect(url, { password: '' })).toBe('plain');
});

test.each([
  '127.0.0.1:CLOSED/sesame',
  '127.0.0.1:sesame/x',
  '127.0.0.1:CLOSED/x?sesame',
  '127.0.0.1:CLOSED/sesame?a=b',
  'owner:x@HERE/sesame',
  'owner:x@HERE?sesame',
  'owner:sesame%00',
  'owner:sesame%ff'
])('the error for %s@… shows no piece of the password', async credentials => {
  const message = await connect(`${credentials}@HERE/postgres`, { password: '' });
  expect(message).toContain('write / as %2F');
  expect(message).not.toContain('sesame');
});
