import { setTimeout as sleep } from 'node:timers/promises';
import { BasicAuth, Trino, type QueryError, type QueryResult } from 'trino-client';
import { currentScope } from '../../runtime/scope';
import type { Progress } from '../../runtime/progress';
import { LiquerError } from '../../base/errors';
import { reasonOf } from '../../runtime/net/http';

export interface Access {
  readonly url: URL;
  readonly user: string;
  readonly password?: string;
  readonly token?: string;
  readonly timeoutSeconds: number;
}

type Request = { url: string; method?: string; data?: string; signal?: AbortSignal };
type Failure = Error & { code?: string; response?: { status: number; data: unknown } };

/** Trino refused a statement, or failed in it. */
export class TrinoError extends LiquerError {
  constructor(
    message: string,
    readonly code: string
  ) {
    super(message);
  }
}

const ATTEMPTS = 6;
const LOST_WORKER =
  /^(REMOTE_TASK_|REMOTE_HOST_GONE|PAGE_TRANSPORT_|TOO_MANY_REQUESTS_FAILED|NO_NODES_AVAILABLE)/;

/** Runs statements on one coordinator. They stop with the current scope, and errors hold no secret. */
export class Cluster {
  private readonly place: string;
  private readonly client: { request(settings: object): Promise<QueryResult> };

  constructor(private readonly access: Access) {
    const { url, user, password, token } = access;
    this.place = `Trino at ${url.host}`;
    // The library's own iterator skips the pages that hold only progress, and has no time limit.
    this.client = Trino.create({
      server: url.href,
      source: 'liquer',
      auth: password === undefined ? undefined : new BasicAuth(user, password),
      extraHeaders: {
        'X-Trino-User': user,
        'X-Trino-Time-Zone': 'UTC',
        'X-Trino-Client-Capabilities': 'PARAMETRIC_DATETIME',
        'Content-Type': 'text/plain; charset=utf-8',
        ...(token && { Authorization: `Bearer ${token}` })
      }
    })['client'];
  }

  async rows(statement: string): Promise<string[][]> {
    const rows: string[][] = [];
    for await (const batch of this.batches(statement))
      batch.forEach(row => rows.push(row as string[]));
    return rows;
  }

  /** A statement's rows as text. Leaving off early cancels it. */
  async *batches(statement: string): AsyncGenerator<(string | null)[][]> {
    const { signal, onProgress } = currentScope();
    let next: string | undefined;
    try {
      let page = await this.send({ url: '/v1/statement', method: 'POST', data: statement, signal });
      for (;;) {
        next = page.nextUri;
        if (page.error) throw this.failure(page.error);
        onProgress?.(progressOf(page));
        if (page.data) yield page.data.map(row => row.map(textOf));
        if (!next) return;
        page = await this.send({ url: next, signal });
      }
    } finally {
      if (next) void this.send({ url: next, method: 'DELETE' }).catch(() => undefined);
    }
  }

  private async send(request: Request): Promise<QueryResult> {
    const timeout = 1000 * this.access.timeoutSeconds;
    for (let attempt = 1; ; attempt++) {
      try {
        const page = await this.client.request({ ...request, timeout, maxRedirects: 0 });
        if (!page?.id && request.method !== 'DELETE') throw new Error("its answer is not Trino's");
        return page;
      } catch (error) {
        request.signal?.throwIfAborted();
        // The library's error is not kept as the cause, since it holds the credentials.
        if (!mayPass(error as Failure) || attempt === ATTEMPTS)
          throw new LiquerError(this.describe(error as Failure));
        await sleep(50 * 2 ** attempt);
      }
    }
  }

  private describe(error: Failure): string {
    if (!error.response) return `Cannot reach ${this.place}: ${reasonOf(error)}`;
    const { status, data } = error.response;
    const said = typeof data === 'string' && /^[^<]/.test(data) ? `: ${data.slice(0, 200)}` : '';
    const hint =
      status === 401 ? ' Is the variable that passwordVariable or tokenVariable names set?' : '';
    return `${this.place} answered ${status}${said.trimEnd()}.${hint}`;
  }

  private failure({ errorName, message }: QueryError): TrinoError {
    const text = LOST_WORKER.test(errorName)
      ? `${this.place} lost a worker, or has none. Run the query again once it is back. (${message})`
      : `${this.place}: ${message}`;
    return new TrinoError(text, errorName);
  }
}

/** A busy coordinator, or a kept connection that it has closed. Every request can be repeated safely. */
function mayPass({ code = '', response }: Failure): boolean {
  return response
    ? [429, 502, 503, 504].includes(response.status)
    : /^(ECONNRESET|EPIPE)$/.test(code);
}

function textOf(value: unknown): string | null {
  return value === null ? null : Object.is(value, -0) ? '-0.0' : String(value);
}

function progressOf({ stats }: QueryResult): Progress {
  const state = (stats?.state ?? 'queued').toLowerCase().replaceAll('_', ' ');
  const read = stats?.processedRows
    ? `, ${stats.processedRows.toLocaleString('en')} rows read`
    : '';
  // Until all splits are scheduled, their number is not known.
  const share = stats?.scheduled && { done: stats.completedSplits, total: stats.totalSplits };
  return { message: `Trino: ${state}${read}`, ...share };
}
