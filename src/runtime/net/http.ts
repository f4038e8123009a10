// net/ is the one HTTP client, which every source uses through `request`. This file follows
// redirects and retries (retries.ts, cookies.ts). routes.ts connects, directly or through a proxy
// (proxies.ts), and checks the address that it connects to, which `fetch` cannot do. downloads.ts
// keeps copies of URLs on top of this.
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { unescape } from 'node:querystring';
import { pipeline as chain } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { chunksOf, type Writable } from '../files/writing';
import { currentScope } from '../scope';
import { CookieJar } from './cookies';
import {
  retryAfterSeconds,
  backoffSeconds,
  CONNECTION_CUT,
  errorWithCode,
  MAX_RETRY_AFTER_SECONDS,
  pause,
  TIMED_OUT
} from './retries';
import type { Retries } from './retries';
import { openRequest } from './routes';

type Headers = Record<string, string>;

interface HttpOptions extends Retries {
  readonly method?: string;
  /**
   * Sent to every host that a redirect leads to, so put no secrets here. A function is called for
   * each URL.
   */
  readonly headers?: Headers | ((url: URL) => Headers | undefined);
  /**
   * Secret headers, dropped for good once a redirect leaves the first origin. A function is called
   * for each request, so that it can sign it.
   */
  readonly credentials?: Headers | ((url: URL) => Headers);
  /** A stream is sent once: it is not tried again, and follows no redirect. */
  readonly body?: Writable;
  /** How long the host may stay silent. */
  readonly timeoutSeconds: number;
  /** The owner named this host in the configuration, so the address guard does not apply. */
  readonly isTrusted?: boolean;
}

export interface Reply {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  /** Where the redirects ended. */
  readonly url: URL;
  /** Such as `503 Service Unavailable`. */
  readonly statusLine: string;
  /** Text to append to an error message, such as ` (4 attempts)`. Empty if there was no retry. */
  readonly retryNote: string;
  /** The bytes as they were sent. */
  readonly raw: AsyncIterable<Uint8Array>;
  /** The bytes with their `Content-Encoding` undone. */
  body(): AsyncIterable<Uint8Array>;
}

const MAX_REDIRECTS = 10;

const isStream = (body: Writable | undefined): boolean =>
  typeof body === 'object' && !ArrayBuffer.isView(body);

/**
 * Send a request, follow its redirects, and give the reply to `read`. After a transient fault all
 * of that is done again, even if the fault comes while `read` takes the body. So `read` may run
 * more than once, and must be done with the reply when it returns. The current scope's signal
 * cancels it.
 */
export async function request<T>(
  address: string | URL,
  options: HttpOptions,
  read: (reply: Reply) => Promise<T>
): Promise<T> {
  const { signal } = currentScope();
  const retries = isStream(options.body) ? { attempts: 1 } : options;
  const first = new URL(address);
  for (let attempt = 1; ; attempt++) {
    let retryNote = attempt > 1 ? ` (${attempt} attempts)` : '';
    let response: IncomingMessage | undefined;
    let seconds: number | undefined;
    try {
      let url: URL;
      [response, url] = await followRedirects(first, options);
      seconds = backoffSeconds(retries, attempt, response.statusCode);
      const retryAfter = retryAfterSeconds(response.headers['retry-after'], response.headers.date);
      if (seconds !== undefined && retryAfter > MAX_RETRY_AFTER_SECONDS)
        [seconds, retryNote] = [undefined, ` (it asks for a wait of ${Math.ceil(retryAfter)} s)`];
      if (seconds === undefined) return await read(replyOf(response, url, retryNote));
      seconds = Math.max(seconds, retryAfter);
    } catch (error) {
      signal?.throwIfAborted();
      const { code } = error as NodeJS.ErrnoException;
      seconds = backoffSeconds(retries, attempt, code);
      if (seconds === undefined)
        throw code && retryNote ? errorWithCode(reasonOf(error) + retryNote) : error;
    } finally {
      if (response) release(response);
    }
    await pause(seconds, first.host);
  }
}

/** Finish with a reply. Its connection can be reused only if the whole body has arrived. */
function release(response: IncomingMessage): void {
  if (response.complete) response.resume();
  else response.destroy();
}

async function followRedirects(first: URL, options: HttpOptions): Promise<[IncomingMessage, URL]> {
  const cookies = new CookieJar();
  let [url, { method = 'GET', body, credentials }] = [first, options];
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    if (url.origin !== first.origin) credentials = undefined;
    const headers = Object.assign(
      { 'user-agent': 'jupyterlab-liquer', ...basicAuthOf(url), ...cookies.headersFor(url) },
      ...[options.headers, credentials].map(given =>
        typeof given === 'function' ? given(url) : given
      )
    );
    const response = await send(url, { ...options, method, body }, headers);
    const { statusCode: status = 0, headers: answered } = response;
    // Browsers turn a POST into a GET at 301 and 302 (RFC 9110 §15.4), which would silently lose
    // its body. So those are not followed for a request that has one.
    const keepsMethod =
      body === undefined ? [301, 302, 307, 308] : isStream(body) ? [] : [307, 308];
    if (!answered.location || !(status === 303 || keepsMethod.includes(status)))
      return [response, url];
    release(response);
    if (status === 303 && method !== 'HEAD') [method, body] = ['GET', undefined];
    cookies.store(url, answered['set-cookie']);
    // Servers put raw UTF-8 in Location, and headers are decoded as Latin-1, so escape each byte.
    const next = answered.location.replace(
      /[\x80-\xff]/g,
      byte => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`
    );
    if (!URL.canParse(next, url.href)) throw new Error('it redirects to something that is no URL');
    url = new URL(next, url);
  }
  throw new Error(`more than ${MAX_REDIRECTS} redirects`);
}

function basicAuthOf({ username, password }: URL): Headers {
  const pair = Buffer.from(unescape(`${username}:${password}`));
  return username ? { authorization: `Basic ${pair.toString('base64')}` } : {};
}

async function send(
  url: URL,
  {
    method = 'GET',
    body,
    timeoutSeconds,
    isTrusted,
    attempts,
    retryOn = CONNECTION_CUT
  }: HttpOptions,
  headers: Headers
): Promise<IncomingMessage> {
  if (!/^https?:$/.test(url.protocol)) throw new Error(`it leads to a ${url.protocol} address`);
  const { signal, policy } = currentScope();
  const outgoing = await openRequest(url, {
    method,
    headers,
    timeoutSeconds,
    signal,
    policy: isTrusted ? undefined : policy,
    mayReuse: !isStream(body) && attempts !== 1 && retryOn.includes('ECONNRESET')
  });
  return new Promise((resolve, reject) => {
    let response: IncomingMessage | undefined;
    outgoing.on('timeout', () =>
      (response ?? outgoing).destroy(errorWithCode(`no answer for ${timeoutSeconds} s`, TIMED_OUT))
    );
    outgoing.on('response', incoming => resolve((response = incoming))).on('error', reject);
    if (isStream(body)) pipeline(chunksOf(body!), outgoing).catch(reject);
    else outgoing.end(body);
  });
}

function replyOf(response: IncomingMessage, url: URL, retryNote: string): Reply {
  const { statusCode: status = 0, statusMessage, headers } = response;
  const body = (): AsyncIterable<Uint8Array> => {
    const coding = headers['content-encoding']?.toLowerCase() ?? '';
    const decoder = /^((x-)?gzip|deflate)$/.test(coding)
      ? createUnzip
      : coding === 'br' && createBrotliDecompress;
    return decoder && headers['content-length'] !== '0'
      ? chain(response, decoder(), () => undefined)
      : response;
  };
  const statusLine = `${status} ${statusMessage}`.trim();
  return { status, headers, url, statusLine, retryNote, raw: response, body };
}

/** A network error in words for users, to follow "Cannot reach HOST: " or the like. */
export function reasonOf(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  if (CONNECTION_CUT.includes(code)) return 'the connection was cut before the end';
  const isUntrusted = /SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)/.test(code);
  return (message || code) + (isUntrusted ? ' (NODE_EXTRA_CA_CERTS names more authorities)' : '');
}
