// Trino's client REST API: POST a statement to /v1/statement, then GET each reply's `nextUri` until
// there is none. DELETE on that URI cancels the statement.
import { LiquerError } from '../../base/errors';
import type { Finding } from '../../base/finding';
import { TOO_MANY_ROWS } from '../../dialects/trino/compiler';
import { collect } from '../../runtime/files/writing';
import type { Log } from '../../runtime/log';
import { reasonOf, request, type Reply } from '../../runtime/net/http';
import {
  DAMAGED_REPLY,
  errorWithCode,
  TRANSIENT_FAULTS,
  TIMED_OUT
} from '../../runtime/net/retries';
import type { Progress } from '../../runtime/progress';
import { currentScope, withScope } from '../../runtime/scope';

interface ClusterOptions {
  readonly url: URL;
  /** Left out with a token, which names its own user. */
  readonly user?: string;
  readonly password?: string;
  readonly token?: string;
  readonly timeoutSeconds: number;
}

/** One reply of the protocol. Only the fields that we read are listed. */
interface QueryResults {
  id: string;
  nextUri?: string;
  data?: unknown[][];
  error?: { errorName: string; message: string };
  /** Every warning so far, so later replies repeat them. */
  warnings?: { message: string }[];
  stats?: {
    state: string;
    scheduled: boolean;
    processedRows: number;
    completedSplits: number;
    totalSplits: number;
  };
}

/** Trino refused a statement, or failed in it. */
export class TrinoError extends LiquerError {
  constructor(
    message: string,
    /** Trino's `errorName`, such as `TABLE_NOT_FOUND`. */
    readonly code: string
  ) {
    super(message);
  }
}

/**
 * Every request is safe to repeat: a statement starts only at its first GET, and each GET names its
 * page.
 */
const RETRIES = { attempts: 6, pauseSeconds: 0.1, retryOn: [...TRANSIENT_FAULTS, TIMED_OUT] };
const LOST_WORKER =
  /^(REMOTE_TASK_|REMOTE_HOST_GONE|PAGE_TRANSPORT_|TOO_MANY_REQUESTS_FAILED|NO_NODES_AVAILABLE)/;

/** Runs statements on one coordinator. They stop with the current scope, and errors hold no secret. */
export class Cluster {
  private readonly place: string;
  private readonly headers: Record<string, string>;
  private readonly credentials?: Record<string, string>;

  constructor(private readonly options: ClusterOptions) {
    const { url, user, password, token } = options;
    this.place = `Trino at ${url.host}`;
    const authorization = password
      ? `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`
      : token && `Bearer ${token}`;
    this.credentials = authorization ? { authorization } : undefined;
    this.headers = {
      ...(user && { 'x-trino-user': user }),
      'x-trino-source': 'liquer',
      'x-trino-time-zone': 'UTC',
      'x-trino-client-capabilities': 'PARAMETRIC_DATETIME',
      'content-type': 'text/plain; charset=utf-8',
      accept: 'application/json, text/plain, */*',
      'accept-encoding': 'gzip'
    };
  }

  async rows(statement: string, log?: Log): Promise<string[][]> {
    const rows: string[][] = [];
    for await (const batch of this.batches(statement, log))
      batch.forEach(row => rows.push(row as string[]));
    return rows;
  }

  /** A statement's rows as text. Leaving the loop early cancels the statement. */
  async *batches(statement: string, log?: Log): AsyncGenerator<(string | null)[][]> {
    const { signal, onProgress } = currentScope();
    const page = (method: string, url: string, body?: string): Promise<QueryResults> =>
      withScope({ signal }, () => this.page(method, url, body));
    const warned = new Set<string>();
    let next: string | undefined;
    try {
      const start = `${this.options.url.href.replace(/\/+$/, '')}/v1/statement`;
      for (let last = await page('POST', start, statement); ; last = await page('GET', next)) {
        next = last.nextUri;
        if (last.error) throw this.failure(last.error);
        for (const [warning, finding] of this.warningsOf(last)) {
          if (!warned.has(warning)) log?.warn(warning, finding);
          warned.add(warning);
        }
        onProgress?.(progressOf(last));
        if (last.data) yield last.data.map(row => row.map(textOf));
        if (!next) return;
      }
    } finally {
      if (next) void this.cancel(next);
    }
  }

  private warningsOf({ warnings, nextUri }: QueryResults): [string, Finding][] {
    const said = (warnings ?? []).map(({ message }): [string, Finding] => [
      `${this.place}: ${message}`,
      { code: 'trino-warning' }
    ]);
    if (this.options.url.protocol === 'http:' || !nextUri?.startsWith('http:')) return said;
    return [
      ...said,
      [
        `${this.place} sends its rows over plain http, though without your password or token. Behind a load balancer, it needs http-server.process-forwarded=true.`,
        { code: 'trino-plain-http' }
      ]
    ];
  }

  private async cancel(url: string): Promise<void> {
    await withScope({ signal: undefined, onProgress: undefined }, () =>
      request(url, { ...this.optionsFor('DELETE', url), attempts: 2 }, async () => undefined)
    ).catch(() => undefined);
  }

  /**
   * Credentials go only to the coordinator's origin. A `nextUri` needs none, since it holds its own
   * secret.
   */
  private optionsFor(method: string, url: string): Parameters<typeof request>[1] {
    return {
      ...RETRIES,
      method,
      headers: this.headers,
      credentials: this.isCoordinator(url) ? this.credentials : undefined,
      timeoutSeconds: this.options.timeoutSeconds,
      isTrusted: true,
      // Do not retry a timeout of the first request: the coordinator is more likely absent than
      // slow.
      ...(method === 'POST' && { retryOn: TRANSIENT_FAULTS })
    };
  }

  private isCoordinator(url: string | URL): boolean {
    return URL.canParse(String(url)) && new URL(url).origin === this.options.url.origin;
  }

  private async page(method: string, url: string, body?: string): Promise<QueryResults> {
    try {
      return await request(url, { ...this.optionsFor(method, url), body }, async reply => {
        const text = (await collect(reply.body())).toString();
        if (reply.status >= 300) throw new LiquerError(this.describe(reply, text));
        // A busy coordinator may send this.
        if (text.trim() === '') throw errorWithCode('its answer is empty', DAMAGED_REPLY);
        const page = parsed(text);
        if (!page?.id) throw new Error("its answer is not Trino's");
        return page;
      });
    } catch (error) {
      currentScope().signal?.throwIfAborted();
      if (error instanceof LiquerError) throw error;
      throw new LiquerError(`Cannot reach ${this.place}: ${reasonOf(error)}`);
    }
  }

  private describe({ status, url, retryNote }: Reply, text: string): string {
    // A proxy's HTML or JSON is of no use in a message.
    const said = /^[^<{]/.test(text) ? `: ${text.slice(0, 200)}` : '';
    const hint = this.isCoordinator(url)
      ? ' Is the variable that passwordVariable or tokenVariable names set?'
      : ` It led to ${url.origin}, which gets no password or token. If you trust that, make it the url.`;
    return `${this.place} answered ${status}${said.trimEnd()}${retryNote}.${status === 401 ? hint : ''}`;
  }

  private failure({ errorName, message }: NonNullable<QueryResults['error']>): TrinoError {
    const text = LOST_WORKER.test(errorName)
      ? `${this.place} lost a worker, or has none. Run the query again once it is back. (${message})`
      : `${this.place}: ${message}`;
    // Trino gives every call of fail() the same error name, so only the message tells ours apart.
    const code = message.includes(TOO_MANY_ROWS) ? 'too-many-rows' : 'trino-error';
    return new TrinoError(text, errorName).withFinding({ code });
  }
}

function parsed(text: string): QueryResults | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function textOf(value: unknown): string | null {
  return value === null ? null : Object.is(value, -0) ? '-0.0' : String(value);
}

function progressOf({ stats }: QueryResults): Progress {
  const state = (stats?.state ?? 'queued').toLowerCase().replaceAll('_', ' ');
  const read = stats?.processedRows
    ? `, ${stats.processedRows.toLocaleString('en')} rows read`
    : '';
  // Until all splits are scheduled, their number is not known.
  const share = stats?.scheduled && { done: stats.completedSplits, total: stats.totalSplits };
  return { message: `Trino: ${state}${read}`, ...share };
}
