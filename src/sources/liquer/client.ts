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

/** Another LiQuer server, ours or the Python one. */
export interface RemoteServer {
  /** With its prefix, such as `http://localhost:5000/liquer`. */
  url: string;
  token?: string;
}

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

/** A server may think for as long as our own lets a query run. */
const TIMEOUT_SECONDS = 300;
/** A query that ran out of time would only do so again. */
const READ_RETRY_FAULTS = TRANSIENT_FAULTS.filter(fault => fault !== 504 && fault !== 408);
/** Only these say that a request was not carried out. */
const WRITE_RETRY_FAULTS = [429, 503];
const WRITING_GET_ROUTE = /^api\/store\/(remove|removedir)\//;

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
