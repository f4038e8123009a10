import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { LiquerError } from '../../base/errors';
import { collect } from '../../runtime/files';
import { reasonOf, request } from '../../runtime/net/http';
import type { Progress } from '../../runtime/progress';
import { currentScope, withScope } from '../../runtime/scope';

interface Access {
  readonly url: URL;
  readonly user: string;
  readonly password?: string;
  readonly token?: string;
  readonly timeoutSeconds: number;
}

/** What we read of the protocol's `QueryResults`. */
interface Page {
  id: string;
  nextUri?: string;
  data?: unknown[][];
  error?: { errorName: string; message: string };
  stats?: {
    state: string;
    scheduled: boolean;
    processedRows: number;
    completedSplits: number;
    totalSplits: number;
  };
}

interface Call {
  method: 'POST' | 'GET' | 'DELETE';
  url: string;
  body?: string;
  signal?: AbortSignal;
}

interface Reply {
  status: number;
  text: string;
}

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
const BUSY = [429, 502, 503, 504];
const LOST_WORKER =
  /^(REMOTE_TASK_|REMOTE_HOST_GONE|PAGE_TRANSPORT_|TOO_MANY_REQUESTS_FAILED|NO_NODES_AVAILABLE)/;

/** Runs statements on one coordinator. They stop with the current scope, and errors hold no secret. */
export class Cluster {
  private readonly place: string;
  private readonly headers: Record<string, string>;

  constructor(private readonly access: Access) {
    const { url, user, password, token } = access;
    this.place = `Trino at ${url.host}`;
    const authorization =
      password === undefined
        ? token && `Bearer ${token}`
        : `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
    this.headers = {
      'x-trino-user': user,
      'x-trino-source': 'liquer',
      'x-trino-time-zone': 'UTC',
      'x-trino-client-capabilities': 'PARAMETRIC_DATETIME',
      'content-type': 'text/plain; charset=utf-8',
      accept: 'application/json, text/plain, */*',
      'accept-encoding': 'gzip',
      ...(authorization && { authorization })
    };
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
    const url = `${this.access.url.href.replace(/\/+$/, '')}/v1/statement`;
    let next: string | undefined;
    try {
      let page = await this.page({ method: 'POST', url, body: statement, signal });
      for (;;) {
        next = page.nextUri;
        if (page.error) throw this.failure(page.error);
        onProgress?.(progressOf(page));
        if (page.data) yield page.data.map(row => row.map(textOf));
        if (!next) return;
        page = await this.page({ method: 'GET', url: next, signal });
      }
    } finally {
      if (next) void this.send({ url: next, method: 'DELETE' }).catch(() => undefined);
    }
  }

  private async page(call: Call): Promise<Page> {
    const reply = await this.send(call);
    if (reply.status >= 300) throw new LiquerError(this.describe(reply));
    const page = parsed(reply.text);
    if (!page?.id) throw new LiquerError(`Cannot reach ${this.place}: its answer is not Trino's`);
    return page;
  }

  /** Tries again after a busy coordinator, or a kept connection that it has closed. Every call can be repeated safely. */
  private async send(call: Call): Promise<Reply> {
    const { signal } = call;
    for (let attempt = 1; ; attempt++) {
      const isLast = attempt === ATTEMPTS;
      try {
        const reply = await withScope({ signal }, () => this.exchange(call));
        if (isLast || !BUSY.includes(reply.status)) return reply;
      } catch (error) {
        signal?.throwIfAborted();
        const { code } = error as NodeJS.ErrnoException;
        if (isLast || (code !== 'ECONNRESET' && code !== 'EPIPE'))
          throw new LiquerError(`Cannot reach ${this.place}: ${reasonOf(error)}`);
      }
      await sleep(50 * 2 ** attempt);
    }
  }

  private async exchange({ method, url, body }: Call): Promise<Reply> {
    const length = body !== undefined && { 'content-length': String(Buffer.byteLength(body)) };
    const response = await request(url, {
      method,
      body,
      headers: { ...this.headers, ...length },
      timeoutSeconds: this.access.timeoutSeconds,
      isTrusted: true,
      followsRedirects: false,
      keepsAlive: true
    });
    const bytes = await collect(response);
    const isPacked = response.headers['content-encoding'] === 'gzip' && bytes.length > 0;
    const text = (isPacked ? await promisify(gunzip)(bytes) : bytes).toString();
    return { status: response.statusCode!, text };
  }

  private describe({ status, text }: Reply): string {
    // A proxy's HTML or JSON is of no use in a message.
    const said = /^[^<{]/.test(text) ? `: ${text.slice(0, 200)}` : '';
    const hint =
      status === 401 ? ' Is the variable that passwordVariable or tokenVariable names set?' : '';
    return `${this.place} answered ${status}${said.trimEnd()}.${hint}`;
  }

  private failure({ errorName, message }: NonNullable<Page['error']>): TrinoError {
    const text = LOST_WORKER.test(errorName)
      ? `${this.place} lost a worker, or has none. Run the query again once it is back. (${message})`
      : `${this.place}: ${message}`;
    return new TrinoError(text, errorName);
  }
}

function parsed(text: string): Page | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function textOf(value: unknown): string | null {
  return value === null ? null : Object.is(value, -0) ? '-0.0' : String(value);
}

function progressOf({ stats }: Page): Progress {
  const state = (stats?.state ?? 'queued').toLowerCase().replaceAll('_', ' ');
  const read = stats?.processedRows
    ? `, ${stats.processedRows.toLocaleString('en')} rows read`
    : '';
  // Until all splits are scheduled, their number is not known.
  const share = stats?.scheduled && { done: stats.completedSplits, total: stats.totalSplits };
  return { message: `Trino: ${state}${read}`, ...share };
}
