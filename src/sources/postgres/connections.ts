import { Client, Pool, type ClientConfig, type FieldDef, type PoolClient } from 'pg';
import Cursor from 'pg-cursor';
import { currentScope, untilAborted } from '../../runtime/scope';
import { LiquerError } from '../../base/errors';
import { reasonOf } from '../../runtime/net/http';

type TextRows = (string | null)[][];

const BATCH_ROWS = 10_000;
const AS_TEXT = {
  rowMode: 'array',
  types: { getTypeParser: () => (text: string) => text }
} as const;
// A role's own settings must not change how values are written.
const SETTINGS =
  "SET LOCAL TimeZone = 'UTC'; SET LOCAL DateStyle = 'ISO, YMD'; SET LOCAL extra_float_digits = 3";

/** Transactions on one database, read-only by default. They stop with the current scope, and errors hold no password. */
export class Connections {
  private readonly config: ClientConfig;
  private readonly pool: Pool;
  private readonly place: string;

  constructor(url: URL, timeoutSeconds: number) {
    this.place = `PostgreSQL at ${url.host}${url.pathname}`;
    this.config = {
      connectionString: url.href,
      connectionTimeoutMillis: timeoutSeconds * 1000,
      application_name: 'liquer',
      keepAlive: true
    };
    // An idle connection that breaks is simply dropped.
    this.pool = new Pool({ ...this.config, allowExitOnIdle: true }).on('error', () => undefined);
  }

  query(
    text: string,
    values: readonly unknown[] = []
  ): Promise<{ rows: TextRows; fields: FieldDef[] }> {
    return this.transaction(client => client.query({ text, values: [...values], ...AS_TEXT }));
  }

  /** Hand a statement's rows to `take`, in batches. */
  stream<T>(
    text: string,
    values: readonly string[],
    take: (batches: AsyncIterable<TextRows>) => Promise<T>
  ): Promise<T> {
    async function* batches(client: PoolClient): AsyncGenerator<TextRows> {
      const cursor = client.query(new Cursor(text, [...values], AS_TEXT));
      for (let done = 0, rows; (rows = await cursor.read(BATCH_ROWS)).length > 0;) {
        currentScope().onProgress?.({
          message: `${(done += rows.length).toLocaleString('en')} rows fetched`
        });
        yield rows;
      }
    }
    return this.transaction(client => take(batches(client)));
  }

  /** Several statements in one transaction of the given mode. */
  session<T>(
    mode: string,
    work: (run: (text: string, values?: readonly unknown[]) => Promise<TextRows>) => Promise<T>
  ): Promise<T> {
    return this.transaction(
      client =>
        work(
          async (text, values = []) =>
            (await client.query({ text, values: [...values], ...AS_TEXT })).rows
        ),
      mode
    );
  }

  close(): Promise<void> {
    return this.pool.end();
  }

  private async transaction<T>(
    work: (client: PoolClient) => Promise<T>,
    mode = 'READ ONLY'
  ): Promise<T> {
    const { signal } = currentScope();
    const connecting = this.pool.connect();
    const ignore = (): void => undefined;
    let client: PoolClient | undefined;
    try {
      client = await untilAborted(connecting, signal);
      client.on('error', ignore);
      await untilAborted(client.query(`BEGIN ${mode}; ${SETTINGS}`), signal);
      const result = await untilAborted(work(client), signal);
      await client.query('COMMIT');
      client.off('error', ignore).release();
      return result;
    } catch (error) {
      if (client && signal?.aborted) void this.cancel(client).catch(ignore);
      connecting.then(failed => failed.release(true), ignore);
      signal?.throwIfAborted();
      if (error instanceof LiquerError) throw error;
      throw new LiquerError(
        `${client ? '' : 'Cannot connect to '}${this.place}: ${reasonOf(error).replace(/.*password must be a.*/, 'it wants a password. Is the variable that passwordVariable names set?')}`
      );
    }
  }

  /** Closing a connection does not stop its statement. */
  private async cancel(client: PoolClient): Promise<void> {
    const other = new Client(this.config).on('error', () => undefined);
    await other.connect();
    const { processID } = client as unknown as { processID: number };
    await other.query('SELECT pg_cancel_backend($1)', [processID]).finally(() => other.end());
  }
}
