// A network on loopback: names under .test, a TLS server and a proxy.
import dns from 'node:dns';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import os from 'node:os';
import tls from 'node:tls';
import { selfSigned } from '../../scripts/lib/certificate';
import { isLoopback } from '../runtime/net/addresses';
import * as retries from '../runtime/net/retries';

export const CERTIFICATE = selfSigned('data.test', 'other.test');
const stops = [];
const environment = { ...process.env };
const isOurs = name => /_proxy$|^AWS_/i.test(name);

/** What a name resolves to. Others are unknown, so that no lookup leaves this machine. */
export const addresses = new Map();

beforeEach(() => {
  for (const name of Object.keys(process.env).filter(isOurs)) delete process.env[name];
  const { devNull } = os;
  Object.assign(process.env, {
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    AWS_EC2_METADATA_DISABLED: 'true'
  });
  addresses.clear();
  const { lookup } = dns;
  const { connect } = tls;
  const { connect: dial } = net.Socket.prototype;
  const spies = [
    // Nor does a connection, whatever a name resolves to.
    jest.spyOn(net.Socket.prototype, 'connect').mockImplementation(function (...given) {
      this.on(
        'lookup',
        (_, found) => found && !isLoopback(found) && this.destroy(new Error(found))
      );
      return dial.apply(this, given);
    }),
    jest.spyOn(dns, 'lookup').mockImplementation((host, options, done) => {
      const known = net.isIP(host) || host === 'localhost' ? host : addresses.get(host);
      if (known) return lookup(known, options, done);
      setImmediate(done, Object.assign(new Error(`ENOTFOUND ${host}`), { code: 'ENOTFOUND' }));
    }),
    jest
      .spyOn(tls, 'connect')
      .mockImplementation(given => connect({ ...given, ca: CERTIFICATE.cert }))
  ];
  stops.push(() => spies.forEach(spy => spy.mockRestore()));
});
afterEach(() => {
  stops.splice(0).forEach(stop => stop());
  for (const name of Object.keys(process.env).filter(isOurs)) delete process.env[name];
});
afterAll(() => Object.assign(process.env, environment));

/** Retries come at once. The list holds the seconds that the running test would have waited. */
export function skipPauses() {
  const pauses = [];
  jest.spyOn(retries, 'pause').mockImplementation(async seconds => void pauses.push(seconds));
  beforeEach(() => void pauses.splice(0));
  return pauses;
}

/** A server that lasts for one test, and notes its requests. */
export async function listening(handler, { isSecure = false } = {}) {
  const server = isSecure ? https.createServer(CERTIFICATE) : http.createServer();
  const [requests, sockets] = [[], []];
  server.on('request', (request, response) => (requests.push(request), handler(request, response)));
  server.on('connection', socket => sockets.push(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  stops.push(() => (server.close(), sockets.forEach(socket => socket.destroy())));
  const { port } = server.address();
  const at = host => `${isSecure ? 'https' : 'http'}://${host}:${port}`;
  return { server, port, requests, at, url: at('127.0.0.1') };
}

/** A proxy, named in the environment, that finds every host on loopback. `seen` is all it could read. */
export async function proxy({ login = '', isSecure = false } = {}) {
  const [lines, seen] = [[], []];
  const admits = ({ method, url, headers }) => {
    lines.push(`${method} ${url}`);
    seen.push(JSON.stringify(headers));
    return !login || headers['proxy-authorization'] === `Basic ${btoa(login)}`;
  };
  const { server, url } = await listening(
    (request, response) => {
      if (!admits(request)) return response.writeHead(407).end();
      const { port, pathname, search } = new URL(request.url);
      const { method, headers } = request;
      const target = { host: '127.0.0.1', port, path: pathname + search, agent: false };
      request.pipe(
        http.request({ ...target, method, headers }, reply =>
          reply.pipe(response.writeHead(reply.statusCode, reply.headers))
        )
      );
    },
    { isSecure }
  );
  server.on('connect', (request, socket) => {
    if (!admits(request)) return socket.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
    const far = net.connect(Number(request.url.split(':').at(-1)), '127.0.0.1');
    stops.push(() => far.destroy());
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    socket.on('data', chunk => seen.push(chunk.toString('latin1')));
    for (const [from, to] of [
      [socket, far],
      [far, socket]
    ])
      from.on('error', () => to.destroy()).pipe(to);
  });
  const user = login && `${login.split(':').map(encodeURIComponent).join(':')}@`;
  process.env.HTTP_PROXY = process.env.HTTPS_PROXY = url.replace('//', `//${user}`);
  return { lines, seen, url };
}
