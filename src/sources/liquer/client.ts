import type { IncomingMessage } from 'node:http';
import type { Content } from '../../runtime/content';
import { collect, type Writable } from '../../runtime/files';
import { parseJson, stringifyJson } from '../../base/json';
import { AccessError } from '../../runtime/policy';
import { currentScope } from '../../runtime/scope';
import { LiquerError } from '../../base/errors';
import { checkUrl, DEFAULT_LIMITS, receive } from '../../runtime/net/downloads';
import { reasonOf, request } from '../../runtime/net/http';

/** Another LiQuer server, ours or the Python one. */
export interface RemoteServer {
  /** With its prefix, such as `http://localhost:5000/liquer`. */
  url: string;
  token?: string;
}

export class RemoteError extends LiquerError {
  constructor(
    message: string,
    readonly status: number,
    /** Whether the server is one of ours. */
    readonly isOurs: boolean
  ) {
    super(message);
  }
}

/** A server may think for as long as our own lets a query run. */
const TIMEOUT_SECONDS = 300;

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each route has its own fields
type JsonReply = Record<string, any>;

export const encodeKey = (key: string): string => key.split('/').map(encodeURIComponent).join('/');

export class RemoteClient {
  readonly url: string;

  /** @param isTrusted False for an address that a query gave. */
  constructor(
    private readonly server: RemoteServer,
    private readonly isTrusted = true
  ) {
    checkUrl(server.url);
    this.url = server.url.replace(/\/$/, '');
  }

  async content(path: string, name: string): Promise<Content> {
    return this.send(
      path,
      {},
      async response => (await receive(response, name, DEFAULT_LIMITS.maxBytes)).content
    );
  }

  json(path: string): Promise<JsonReply> {
    return this.send(path, {}, answerOf);
  }

  postJson(path: string, body: object, headers: Record<string, string> = {}): Promise<JsonReply> {
    return this.post(path, stringifyJson(body), { 'content-type': 'application/json', ...headers });
  }

  post(
    path: string,
    body: Writable,
    headers: Record<string, string> = { 'content-type': 'application/octet-stream' }
  ): Promise<JsonReply> {
    return this.send(path, { method: 'POST', body, headers }, answerOf);
  }

  private async send<T>(
    path: string,
    options: { method?: string; body?: Writable; headers?: object },
    read: (response: IncomingMessage) => Promise<T>
  ): Promise<T> {
    const { token } = this.server;
    const headers = { ...options.headers, ...(token && { authorization: `token ${token}` }) };
    try {
      const response = await request(`${this.url}/${path}`, {
        ...options,
        headers,
        timeoutSeconds: TIMEOUT_SECONDS,
        isTrusted: this.isTrusted
      });
      const { statusCode = 0, statusMessage } = response;
      if (statusCode < 300) return await read(response);
      const reason = await answerOf(response).then(
        () => statusMessage,
        (error: Error) => (error instanceof LiquerError ? error.message : statusMessage)
      );
      throw new RemoteError(
        `${this.url} answered ${statusCode}: ${reason}`,
        statusCode,
        'x-liquer-version' in response.headers
      );
    } catch (error) {
      currentScope().signal?.throwIfAborted();
      if (error instanceof RemoteError || error instanceof AccessError) throw error;
      throw new LiquerError(`${this.url}: ${reasonOf(error)}`);
    }
  }
}

async function answerOf(response: IncomingMessage): Promise<JsonReply> {
  const answer = parseJson((await collect(response)).toString()) as JsonReply;
  // The Python server reports some faults with HTTP 200, and a traceback whose last line is the cause.
  if (answer.status === 'ERROR')
    throw new LiquerError(
      String(answer.message)
        .trim()
        .replace(/^Traceback[^]*\n(?=\S)/, '')
    );
  return answer;
}
