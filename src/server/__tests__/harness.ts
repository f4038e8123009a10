import { once } from 'node:events';
import http from 'node:http';
import { startServer } from '../../../scripts/lib/server';
import { serve } from '../..';
import { workspace } from '../../__tests__/workspace';

const stops = [];
afterEach(() => Promise.all(stops.splice(0).map(stop => stop())));

/** A request whose path and headers go out exactly as given. */
export function caller(url, token) {
  const { port, pathname } = new URL(url);
  return (route, { method = 'GET', body, headers = {}, signal } = {}) =>
    new Promise((resolve, reject) => {
      const all = Object.entries({ authorization: `token ${token}`, ...headers }).filter(
        ([, value]) => value !== undefined
      );
      const options = {
        host: '127.0.0.1',
        port,
        path: pathname + route,
        method,
        headers: Object.fromEntries(all),
        signal,
        agent: false
      };
      const request = http.request(options, async response => {
        const chunks = await response.toArray().catch(reject);
        const text = Buffer.concat(chunks ?? []).toString();
        const json =
          /json/.test(response.headers['content-type'] ?? '') && text
            ? JSON.parse(text)
            : undefined;
        resolve({ status: response.statusCode, headers: response.headers, text, json });
      });
      request
        .on('error', reject)
        .end(typeof body === 'object' && !Buffer.isBuffer(body) ? JSON.stringify(body) : body);
    });
}

export async function served(files = {}, options = {}) {
  const space = workspace(files);
  const server = await serve({ engine: space.engine, ...options });
  stops.push(() => server.close());
  return { ...space, server, call: caller(server.url, server.token) };
}

/** The built program, as `liquer serve`. */
export async function spawned(cwd, ...words) {
  const server = await startServer(cwd, ...words);
  stops.push(server.stop);
  return { ...server, call: caller(server.url, server.token) };
}

export async function mock(handler) {
  const server = http.createServer(handler);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  stops.push(() => (server.closeAllConnections(), server.close()));
  return server.address().port;
}
