import type { FieldDef, PoolClient } from 'pg';
import Cursor from 'pg-cursor';
import { currentScope, untilAborted } from '../../runtime/scope';
import { LiquerError } from '../../base/errors';
import { reasonOf } from '../../runtime/net/http';
import { REMOTE_DEFAULTS } from '../../dataset/source';
import { Pools } from './pools';
import { ESCAPES_HINT, resolveSettings, type Settings } from './settings';

type TextRows = (string | null)[][];

const BATCH_ROWS = 10_000;
/** Makes node-postgres give each row as an array of unparsed text. */
const AS_TEXT = {
  rowMode: 'array',
  types: { getTypeParser: () => (text: string) => text }
} as const;
// A role's own settings must not change how values are written.
const SESSION_SETTINGS = [
  "TimeZone = 'UTC'",
  "DateStyle = 'ISO, YMD'",
  "IntervalStyle = 'postgres'",
  "bytea_output = 'hex'",
  'extra_float_digits = 3',
  'standard_conforming_strings = on'
]
  .map(setting => `SET LOCAL ${setting}`)
  .join('; ');

/** Transactions on one database, read-only by default. They stop with the current scope, and errors hold no password. */
export class Connections {
  private readonly pools: Pools;

  /** @param hidesPlace The host and the database's name may be pieces of a password. */
  constructor(
    given: Settings,
    timeoutSeconds?: number,
    private readonly hidesPlace = false
  ) {
    const settings = resolveSettings(given);
    const seconds = Number(settings.connect_timeout);
    this.pools = new Pools(
      settings,
      timeoutSeconds ?? (seconds > 0 ? seconds : REMOTE_DEFAULTS.timeoutSeconds)
    );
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
    return this.pools.close();
  }

  private async transaction<T>(
    work: (client: PoolClient) => Promise<T>,
    mode = 'READ ONLY'
  ): Promise<T> {
    const { signal } = currentScope();
    const connecting = this.pools.connect();
    const ignore = (): void => undefined;
    let client: PoolClient | undefined;
    try {
      client = await untilAborted(connecting, signal);
      client.on('error', ignore);
      await untilAborted(client.query(`BEGIN ${mode}; ${SESSION_SETTINGS}`), signal);
      const result = await untilAborted(work(client), signal);
      await client.query('COMMIT');
      client.off('error', ignore).release();
      return result;
    } catch (error) {
      if (client && signal?.aborted) void this.pools.cancel(client).catch(ignore);
      connecting.then(failed => failed.release(true), ignore);
      signal?.throwIfAborted();
      if (!client && this.hidesPlace)
        throw new LiquerError(
          `Cannot connect to PostgreSQL. Its URL has an @ after a /, so the details may show a password and are left out. ${ESCAPES_HINT}`
        ).withFinding({ code: 'bad-postgres-url' });
      if (error instanceof LiquerError) throw error;
      throw new LiquerError(
        `${client ? '' : 'Cannot connect to '}PostgreSQL at ${this.pools.place}: ${reasonOf(error)}`
      );
    }
  }
}
