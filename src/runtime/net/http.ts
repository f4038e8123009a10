import dns from 'node:dns';
import http, { type IncomingMessage } from 'node:http';
import { isIP, type LookupFunction } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { chunksOf, type Writable } from '../files';
import type { Policy } from '../policy';
import { currentScope } from '../scope';
import { bareHost } from './addresses';

interface HttpOptions {
  method?: string;
  headers?: Record<string, string>;
  body?: Writable;
  /** How long the host may stay silent. */
  timeoutSeconds: number;
  /** The owner named this host in the configuration, so the address guard does not apply. */
  isTrusted?: boolean;
  /** Default: true. Otherwise a redirect is the response. */
  followsRedirects?: boolean;
  /** Reuse connections, where no address guard applies. The caller retries on one found closed. */
  keepsAlive?: boolean;
}

const MAX_REDIRECTS = 10;

/** Send a request and follow redirects. Not `fetch`, which cannot check the address it connects to. */
export async function request(address: string, options: HttpOptions): Promise<IncomingMessage> {
  let url = new URL(address);
  let { headers } = options;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await send(url, { ...options, headers });
    const { location } = response.headers;
    if (
      !location ||
      options.followsRedirects === false ||
      options.body !== undefined ||
      ![301, 302, 303, 307, 308].includes(response.statusCode!)
    )
      return response;
    response.destroy();
    const next = new URL(location, url);
    if (next.origin !== url.origin)
      headers = Object.fromEntries(
        Object.entries(headers ?? {}).filter(([name]) => name !== 'authorization')
      );
    url = next;
  }
  throw new Error(`more than ${MAX_REDIRECTS} redirects`);
}

async function send(
  url: URL,
  { method, headers, body, timeoutSeconds, isTrusted, keepsAlive }: HttpOptions
): Promise<IncomingMessage> {
  if (!/^https?:$/.test(url.protocol)) throw new Error(`it leads to a ${url.protocol} address`);
  const { signal, policy: scoped } = currentScope();
  const policy = isTrusted ? undefined : scoped;
  const host = bareHost(url.hostname);
  if (isIP(host)) policy?.checkAddress(host, host);
  const client = url.protocol === 'https:' ? await import('node:https') : http;
  return new Promise((resolve, reject) => {
    // No shared agent under a policy: a kept connection would skip the check.
    const outgoing = client.request(url, {
      method,
      headers: { 'user-agent': 'jupyterlab-liquer', ...headers },
      signal,
      agent: keepsAlive && !policy ? undefined : false,
      timeout: timeoutSeconds * 1000,
      lookup: policy && guardedLookup(policy)
    });
    let response: IncomingMessage | undefined;
    outgoing.on('timeout', () =>
      (response ?? outgoing).destroy(new Error(`no answer for ${timeoutSeconds} s`))
    );
    outgoing.on('response', incoming => resolve((response = incoming))).on('error', reject);
    if (body === undefined) outgoing.end();
    else pipeline(chunksOf(body), outgoing).catch(reject);
  });
}

/** The addresses that are checked are the ones connected to, so a name cannot change in between. */
function guardedLookup(policy: Policy): LookupFunction {
  return (host, options, done) =>
    dns.lookup(host, { ...options, all: true }, (error, found) => {
      try {
        if (error) throw error;
        found.forEach(({ address }) => policy.checkAddress(host, address));
      } catch (refusal) {
        return done(refusal as Error, '');
      }
      return options.all ? done(null, found) : done(null, found[0].address, found[0].family);
    });
}

export function reasonOf(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return code === 'ECONNRESET' || code === 'EPIPE'
    ? 'the connection was cut before the end'
    : message || String(code);
}
