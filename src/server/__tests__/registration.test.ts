import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { workspace } from '../../__tests__/workspace';
import { sendCommand } from '../register-client';
import { checkGates, SECRET_HEADER } from '../routes/registration';
import { spawned } from './harness';

const runtime = (process.env.LIQUER_RUNTIME_DIR = workspace().at('runtime'));

describe('each gate refuses by itself', () => {
  const registration = { secret: 's' };
  const request = (changes = {}, remoteAddress = '127.0.0.1') => ({
    socket: { remoteAddress },
    headers: { [SECRET_HEADER]: 's', ...changes }
  });

  test('with all of them open, a request passes', () =>
    expect(() => checkGates(registration, request())).not.toThrow());
  test('the flag', () =>
    expect(() => checkGates(undefined, request())).toThrow('Registration is off'));
  test('the peer', () =>
    expect(() => checkGates(registration, request({}, '203.0.113.7'))).toThrow(
      'only from this machine'
    ));
  test.each(['forwarded', 'x-forwarded-for', 'x-forwarded-host', 'x-real-ip', 'via'])(
    'the header %s',
    name =>
      expect(() => checkGates(registration, request({ [name]: '127.0.0.1' }))).toThrow(
        'through a proxy'
      )
  );
  test.each([undefined, '', 'S'])('the secret %j', secret =>
    expect(() => checkGates(registration, request({ [SECRET_HEADER]: secret }))).toThrow(
      'registration secret'
    )
  );
  test('the bind address', () =>
    expect(spawned(workspace().cwd, '--allow-registration', '--host', '0.0.0.0')).rejects.toThrow(
      'not loopback'
    ));
  test("the client's address", () =>
    expect(
      sendCommand(workspace().engine, 'x', { server: 'http://elsewhere.example:1' })
    ).rejects.toThrow('not a loopback address'));
});

async function accepting() {
  const space = workspace();
  const server = await spawned(space.cwd, '--allow-registration');
  const file = path.join(runtime, `server-${new URL(server.url).port}.json`);
  const { secret } = JSON.parse(fs.readFileSync(file, 'utf8'));
  const headers = { [SECRET_HEADER]: secret };
  return {
    ...space,
    ...server,
    file,
    secret,
    headers,
    register: body => server.call('/api/register_command', { method: 'POST', body, headers })
  };
}

const TWICE = {
  source: '/** Double it. */ function twice(n: number) { return 2 * n; }',
  first: true
};

test('a refusal is logged, whichever guard makes it', async () => {
  const { call, output, headers } = await accepting();
  for (const [more, reason] of [
    [{ authorization: undefined }, 'A token is needed'],
    [{ origin: 'http://localhost:1' }, 'Requests from other sites']
  ]) {
    await call('/api/register_command', {
      method: 'POST',
      body: TWICE,
      headers: { ...headers, ...more }
    });
    while (!output.errors.includes(`Refused register_command: "${reason}`)) await sleep(10);
  }
  expect(output.errors.match(/Refused/g)).toHaveLength(2);
});

test('every route is behind the gates, and the secret counts only in its header', async () => {
  const { call, secret, output } = await accepting();
  const data = Buffer.from(JSON.stringify(TWICE)).toString('base64url');
  const headers = { cookie: `${SECRET_HEADER}=${secret}` };
  for (const [route, method] of [
    ['register_command', 'POST'],
    [`register_command/${data}`, 'GET'],
    ['registered_commands', 'GET'],
    ['unregister_command/x', 'DELETE']
  ]) {
    expect(
      (await call(`/api/${route}?${SECRET_HEADER}=${secret}&secret=${secret}`, { method, headers }))
        .status
    ).toBe(403);
  }
  expect((await call('/q/twice-1')).status).toBe(400);
  expect(output.errors).toContain('Refused register_command');
  const off = await spawned(workspace().cwd);
  expect(
    (await off.call('/api/register_command', { method: 'POST', body: TWICE })).json.message
  ).toContain('Registration is off');
});

test('a command is checked, served, replaced on request, listed and removed', async () => {
  const { call, register, headers, output } = await accepting();
  expect(
    (
      await call(
        `/api/register_command/${Buffer.from(JSON.stringify(TWICE)).toString('base64url')}`,
        { headers }
      )
    ).json.name
  ).toBe('twice');
  expect((await call('/q/twice-21')).json).toBe(42);
  expect((await call('/api/commands.json')).json.root.twice).toMatchObject({
    doc: 'Double it.',
    arguments: [{ type: 'float' }]
  });

  const replacing = source => ({ source, first: true, replace: true });
  for (const [body, status, message] of [
    [TWICE, 409, '--replace'],
    [replacing('function twice(n: number) { return rate * n; }'), 400, "Cannot find name 'rate'"],
    [replacing('function twice(n: string) { return 2 * n; }'), 400, 'arithmetic'],
    [replacing('process.exit(1), function twice() {}'), 400, 'one function'],
    [Buffer.from('B\x80\x04\x95', 'latin1'), 415, 'Python pickle']
  ]) {
    expect(await register(body)).toMatchObject({
      status,
      json: { message: expect.stringContaining(message) }
    });
    expect((await call('/q/twice-21')).json).toBe(42);
  }
  await register(replacing('function twice(n: number) { return 3 * n; }'));
  expect((await call('/q/twice-21')).json).toBe(63);
  expect((await call('/api/registered_commands', { headers })).json.commands).toMatchObject([
    { ns: 'root', name: 'twice' }
  ]);
  await call('/api/unregister_command/twice', { method: 'DELETE', headers });
  expect((await call('/q/twice-21')).status).toBe(400);
  expect(output.errors).toMatch(/Registered the command root\/twice[^]*Replaced[^]*Removed/);
});

test('the client knows a name that is taken from other refusals, by its code', async () => {
  const { engine, url } = await accepting();
  const send = options => sendCommand(engine, 'shout', { server: url, ...options });
  engine.firstCommand((word = 'hi') => word.toUpperCase(), { name: 'shout' });
  await expect(send({ remove: true })).rejects.not.toMatchObject({
    finding: { code: 'command-exists' }
  });
  await send();
  await expect(send()).rejects.toMatchObject({
    message: expect.stringContaining('--replace'),
    finding: { code: 'command-exists' }
  });
  expect(await send({ replace: true })).toBe('Replaced the command root/shout');
});

test("the client finds the secret in a file that is its owner's alone, and gone with the server", async () => {
  const { engine, url, call, file, stop } = await accepting();
  engine.firstCommand((word = 'hi') => word.toUpperCase(), { name: 'shout' });
  expect(fs.statSync(file).mode & 0o777).toBe(0o600);
  await sendCommand(engine, 'shout', { server: url });
  expect((await call('/q/shout')).text).toBe('HI');
  fs.chmodSync(file, 0o644);
  await expect(sendCommand(engine, 'shout', { server: url })).rejects.toThrow(
    'readable by nobody else'
  );
  await stop();
  await expect(sendCommand(engine, 'shout', { server: url })).rejects.toThrow('No server of yours');
});
