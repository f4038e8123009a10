// Credentials, regions and faults, against mocks. s3.test.ts has the operations, against moto.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import path from 'node:path';
import { promisify } from 'node:util';
import { S3, S3Store } from '../..';
import { listening, proxy, skipPauses } from '../../__tests__/network';
import { ROOT, workspace } from '../../__tests__/workspace';
import { bucketUrl, resolveEndpoint } from '../s3/endpoint';

skipPauses();
const rows = (_, response) => response.end('n\n1\n');
const signer = ({ headers }) =>
  /Credential=(\w+)\/\d+\/([\w-]+)/.exec(headers.authorization)?.slice(1).join();
const read = options =>
  workspace({}, { sources: { s: new S3({ buckets: ['logs'], ...options }) } }).text(
    'from s3://logs/a.csv'
  );

function configure(config, credentials = '') {
  const space = workspace({ config, credentials });
  process.env.AWS_CONFIG_FILE = space.at('config');
  process.env.AWS_SHARED_CREDENTIALS_FILE = space.at('credentials');
  return space;
}

test.each([
  ['logs', {}, {}, {}, 'https://logs.s3.us-east-1.amazonaws.com/'],
  ['logs', {}, {}, { region: 'cn-north-1' }, 'https://logs.s3.cn-north-1.amazonaws.com.cn/'],
  [
    'a.b',
    {},
    { AWS_REGION: 'eu-west-1' },
    { region: 'x' },
    'https://s3.eu-west-1.amazonaws.com/a.b/'
  ],
  [
    'logs',
    { region: 'eu-west-2' },
    { AWS_REGION: 'x' },
    {},
    'https://logs.s3.eu-west-2.amazonaws.com/'
  ],
  [
    'logs',
    {},
    { AWS_ENDPOINT_URL_S3: 'http://a:9', AWS_ENDPOINT_URL: 'http://b' },
    {},
    'http://a:9/logs/'
  ],
  ['logs', {}, {}, { endpoint_url: 'http://c' }, 'http://c/logs/'],
  ['logs', { endpoint: 'http://d/' }, { AWS_ENDPOINT_URL: 'http://b' }, {}, 'http://d/logs/']
])('the address of %s with %j, %j and %j', (bucket, options, env, profile, url) =>
  expect(bucketUrl(bucket, resolveEndpoint(options, env, profile))).toBe(url)
);

test('keys and region come from the settings, the environment or a profile', async () => {
  const { url, requests } = await listening(rows);
  const keys = name => `aws_access_key_id = ${name}\naws_secret_access_key = s\n`;
  configure(
    `[default]\nregion = eu-west-1\n[profile work]\nregion = eu-north-1\n`,
    `[default]\n${keys('HOME')}[work]\n${keys('WORK')}`
  );
  process.env.AWS_ENDPOINT_URL = url;
  await read();
  process.env.AWS_PROFILE = 'work';
  await read();
  Object.assign(process.env, {
    AWS_ACCESS_KEY_ID: 'ENV',
    AWS_SECRET_ACCESS_KEY: 's',
    AWS_SESSION_TOKEN: 't'
  });
  for (const options of [
    {},
    { profile: 'default' },
    { accessKey: 'OWN', secretKey: 's' },
    { anonymous: true }
  ])
    await read(options);
  expect(requests.map(signer)).toEqual([
    'HOME,eu-west-1',
    'WORK,eu-north-1',
    'ENV,eu-north-1',
    'HOME,eu-west-1',
    'OWN,eu-north-1',
    undefined
  ]);
  expect(requests.map(({ headers }) => headers['x-amz-security-token']).join()).toBe(',,t,,,');
  await expect(read({ profile: 'wrok' })).rejects.toThrow('has no profile "wrok"');
  await expect(read({ accessKey: 'OWN' })).rejects.toThrow('the secret key is not set');
});

test('the built program assumes a role from an SSO login, through the proxy', async () => {
  const { lines } = await proxy();
  const { url, at, requests } = await listening((request, response) => {
    if (request.url.startsWith('/logs')) return rows(request, response);
    const login = { accessKeyId: 'SSO', secretAccessKey: 's', sessionToken: 't', expiration: 4e12 };
    response.end(
      request.method === 'GET'
        ? JSON.stringify({ roleCredentials: login })
        : '<AssumeRoleResponse><AssumeRoleResult><Credentials><AccessKeyId>ROLE</AccessKeyId><SecretAccessKey>s</SecretAccessKey></Credentials></AssumeRoleResult></AssumeRoleResponse>'
    );
  });
  const { cwd, write } = configure(`[default]
role_arn = arn:aws:iam::1:role/reader
source_profile = login
region = eu-west-1
[profile login]
sso_session = office
sso_account_id = 1
sso_role_name = staff
[sso-session office]
sso_start_url = https://start.test
sso_region = eu-west-1`);
  write(
    `.aws/sso/cache/${createHash('sha1').update('office').digest('hex')}.json`,
    JSON.stringify({ accessToken: 'logged-in', expiresAt: '2999-01-01T00:00:00Z' })
  );
  write(
    'liquer.config.json',
    JSON.stringify({ sources: { s: { type: 's3', buckets: ['logs'] } } })
  );
  const env = {
    ...process.env,
    HOME: cwd,
    AWS_ENDPOINT_URL: at('data.test'),
    AWS_ENDPOINT_URL_S3: url
  };
  const words = [path.join(ROOT, 'bin', 'liquer.js'), 'eval', 'from s3://logs/a.csv'];
  expect((await promisify(execFile)(process.execPath, words, { cwd, env })).stdout).toBe('n\n1\n');
  expect(requests[0].headers['x-amz-sso_bearer_token']).toBe('logged-in');
  expect([requests.map(signer), lines.length]).toEqual([
    [undefined, 'SSO,eu-west-1', 'ROLE,eu-west-1'],
    2
  ]);
});

test('a refusal says when the request was anonymous', async () => {
  const { url: endpoint } = await listening((_, response) =>
    response
      .writeHead(403)
      .end('<Error><Code>AccessDenied</Code><Message>Access Denied</Message></Error>')
  );
  await expect(read({ endpoint })).rejects.toThrow('Access Denied. The request was anonymous');
  await expect(new S3Store({ endpoint, bucket: 'logs' }).contains('a')).rejects.toThrow(
    'was anonymous'
  );
  await expect(read({ endpoint, accessKey: 'a', secretKey: 's' })).rejects.toThrow(
    /Access Denied$/m
  );
});

test('a read outlasts a wrong region, two 503s and a reset', async () => {
  const steps = [
    response => response.writeHead(301, { 'x-amz-bucket-region': 'eu-west-3' }).end(),
    ...Array(2).fill(response => response.writeHead(503).end()),
    response =>
      response.writeHead(200, { 'content-length': 9 }).write('n\n2\n', () => response.destroy()),
    response => response.end('n\n1\n')
  ];
  const { url, requests } = await listening((_, response) => steps.shift()(response));
  expect(await read({ endpoint: url, accessKey: 'A', secretKey: 's' })).toBe('n\n1\n');
  expect(signer(requests.at(-1))).toBe('A,eu-west-3');
});

test('a page that is no listing is not taken for an empty folder', async () => {
  const { url } = await listening((_, response) => response.end('<html>Sign in</html>'));
  await expect(new S3Store({ endpoint: url, bucket: 'logs' }).listDir('')).rejects.toThrow(
    "not S3's"
  );
});
