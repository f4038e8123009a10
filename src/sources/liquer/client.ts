// liquer/ talks to another LiQuer server, ours or the Python one, over its HTTP API. This file is
// the client; remote-store.ts and remote-cache.ts use it to offer that server's store and cache.
import type { Content } from '../../runtime/content';
import { collect, type Writable } from '../../runtime/files/writing';
import { parseJson, stringifyJson } from '../../base/json';
import { AccessError } from '../../runtime/policy';
import { currentScope } from '../../runtime/scope';
import { LiquerError } from '../../base/errors';
import type { Finding } from '../../base/finding';
import { checkUrl, DEFAULT_LIMITS, receive } from '../../runtime/net/downloads';
import { reasonOf, request, type Reply } from '../../runtime/net/http';
import { TRANSIENT_FAULTS } from '../../runtime/net/retries';

/**
 * Another LiQuer server, ours or the Python one.
 *
 * @example
 * const lab: lq.RemoteServer = { url: 'http://localhost:5000/liquer', token: process.env.LAB_TOKEN };
 * const engine = lq.createEngine({ servers: { lab } });
 */
export interface RemoteServer {
  /** With its prefix, such as `http://localhost:5000/liquer`. */
  url: string;
  /** The token that one of our servers requires. */
  token?: string;
}

/** The server answered with an HTTP error status. */
export class RemoteError extends LiquerError {
  /** @internal */
  override finding: Finding = { code: 'remote-error' };

  constructor(
    message: string,
    readonly status: number,
    /** Whether the server is one of ours. */
    readonly isOurs: boolean
  ) {
    super(message);
  }
}

/** As long as our own server lets a query run, since a server is silent until the query ends. */
const TIMEOUT_SECONDS = 300;
/** Timeouts are left out: a query that ran out of time would only do so again. */
const READ_RETRY_FAULTS = TRANSIENT_FAULTS.filter(fault => fault !== 504 && fault !== 408);
/** Only these statuses promise that a request was not carried out, so that it is safe to repeat. */
const WRITE_RETRY_FAULTS = [429, 503];
/** Routes that are called with GET, but are not safe to repeat. */
const WRITING_GET_ROUTE = /^api\/store\/(remove|removedir)\//;

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each route has its own fields
type JsonReply = Record<string, any>;

export const encodeKey = (key: string): string => key.split('/').map(encodeURIComponent).join('/');

export class RemoteClient {
  readonly url: string;

  /**
   * @param isTrusted False for a URL that came from a query, so that a server's address guard
   * applies.
   */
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
      async reply => (await receive(reply, name, DEFAULT_LIMITS.maxBytes)).content
    );
  }

  json(path: string): Promise<JsonReply> {
    return this.send(path, {}, readJson);
  }

  /** `secrets` are headers that, like the token, follow no redirect to another origin. */
  postJson(path: string, body: object, secrets?: Record<string, string>): Promise<JsonReply> {
    return this.send(
      path,
      { body: stringifyJson(body), type: 'application/json', secrets },
      readJson
    );
  }

  post(path: string, body: Writable): Promise<JsonReply> {
    return this.send(path, { body, type: 'application/octet-stream' }, readJson);
  }

  private async send<T>(
    path: string,
    { body, type, secrets }: { body?: Writable; type?: string; secrets?: Record<string, string> },
    read: (reply: Reply) => Promise<T>
  ): Promise<T> {
    const { token } = this.server;
    const isChange = body !== undefined || WRITING_GET_ROUTE.test(path);
    const options = {
      method: body === undefined ? 'GET' : 'POST',
      body,
      headers: type ? { 'content-type': type } : undefined,
      credentials: { ...secrets, ...(token && { authorization: `token ${token}` }) },
      retryOn: isChange ? WRITE_RETRY_FAULTS : READ_RETRY_FAULTS,
      timeoutSeconds: TIMEOUT_SECONDS,
      isTrusted: this.isTrusted
    };
    try {
      return await request(`${this.url}/${path}`, options, async reply => {
        if (reply.status < 300) return read(reply);
        const detail = await readJson(reply).then(
          () => undefined,
          (error: Error) => error instanceof LiquerError && `${reply.status}: ${error.message}`
        );
        throw new RemoteError(
          `${this.url} answered ${detail || reply.statusLine.replace(' ', ': ')}${reply.retryNote}`,
          reply.status,
          'x-liquer-version' in reply.headers
        );
      });
    } catch (error) {
      currentScope().signal?.throwIfAborted();
      if (error instanceof RemoteError || error instanceof AccessError) throw error;
      throw new LiquerError(`${this.url}: ${reasonOf(error)}`);
    }
  }
}

async function readJson(reply: Reply): Promise<JsonReply> {
  const answer = parseJson((await collect(reply.body())).toString()) as JsonReply;
  // The Python server reports some faults with HTTP 200, and a traceback whose last line is the cause.
  if (answer.status === 'ERROR')
    throw new LiquerError(
      String(answer.message)
        .trim()
        .replace(/^Traceback[^]*\n(?=\S)/, '')
    );
  return answer;
}
