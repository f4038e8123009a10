// postgres/ offers a PostgreSQL database as a source. tables.ts lists its tables, and relations.ts
// opens one as a lazy dataframe, whose columns columns.ts and types.ts describe. Statements run
// through connections.ts and pools.ts, with settings.ts and tls.ts following libpq's rules. The SQL
// of a plan is written in dialects/postgres/.
import { quoteName } from '../../dialects/duckdb/quoting';
import type { DataFrame } from '../../dataframe/dataframe';
import { SILENT, type Log } from '../../runtime/log';
import { NotFoundError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import {
  matchName,
  REMOTE_DEFAULTS,
  type SourceEntry,
  type TableSource,
  type OpenRequest,
  type RemoteOptions
} from '../../dataset/source';
import type { Connections } from './connections';
import { openRelation } from './relations';
import { hasStrayAt, parseUrl } from './settings';
import { listTables, namesOf } from './tables';

/**
 * How to reach a PostgreSQL database.
 *
 * @example
 * const options: lq.PostgresOptions = {
 *   url: 'postgresql://reader@localhost/shop',
 *   password: process.env.SHOP_PASSWORD
 * };
 */
export interface PostgresOptions extends RemoteOptions {
  /** Such as `postgresql://reader@localhost:5432/shop?sslmode=verify-full`. It is read as psql reads it. */
  url: string;
  /** Replaces the one in the URL. */
  password?: string;
}

/**
 * A PostgreSQL database as a source. A table is named `schema.table`, or by its own name if it is
 * on the `search_path` or in `public`.
 *
 * @example
 * lq.dataset().addServer('shop', new lq.Postgres({ url: 'postgresql://reader@localhost/shop' }));
 * await lq.query('table_from shop orders | head 5');
 */
export class Postgres implements TableSource {
  /** @internal */
  readonly lifetimeSeconds: number;
  // Truly private, so that printing the source shows no password.
  readonly #connect: () => Promise<Connections>;
  #connections?: Promise<Connections>;

  /** It does not connect until a table is needed. */
  constructor({ url, password, lifetimeSeconds, timeoutSeconds }: PostgresOptions) {
    const settings = { ...parseUrl(url), ...(password !== undefined && { password }) };
    this.lifetimeSeconds = lifetimeSeconds ?? REMOTE_DEFAULTS.lifetimeSeconds;
    this.#connect = async () =>
      new (await import('./connections')).Connections(settings, timeoutSeconds, hasStrayAt(url));
  }

  /** Close idle connections now. They do not keep a program running, and open again when needed. */
  async close(): Promise<void> {
    const open = this.#connections;
    this.#connections = undefined;
    await (await open)?.close();
  }

  /** The names of the tables and views that the role may read. */
  async tables(): Promise<string[]> {
    return (await listTables(await this.connections())).flatMap(namesOf);
  }

  /** The same tables, each once, for the explorer's tree. */
  async browse(): Promise<SourceEntry[]> {
    const names = (await listTables(await this.connections())).map(table => namesOf(table).at(-1)!);
    return names.map(table => ({ label: table, table }));
  }

  /** @internal Each table as `schema.table`, whatever the search path. */
  async fullNames(): Promise<string[]> {
    return (await listTables(await this.connections())).map(table => table.fullName);
  }

  /** One table, as a dataframe whose rows are fetched when they are needed. */
  async open(table: string, { context, name }: OpenRequest): Promise<DataFrame> {
    return this.relation(await this.sqlNameOf(table, name), undefined, name, context, false);
  }

  /** @internal One table for the Query Engine service, which passes NaN on. */
  async served(table: string, name: string): Promise<DataFrame> {
    return this.relation(await this.sqlNameOf(table, name), undefined, name, SILENT, true);
  }

  private async sqlNameOf(table: string, name: string): Promise<string> {
    const tables = await listTables(await this.connections());
    const known = new Map(tables.map(({ fullName, from }) => [fullName, from]));
    for (const { shortName, from } of tables)
      if (shortName && !known.has(shortName)) known.set(shortName, from);
    const from = known.get(matchName(table, [...known.keys()]) ?? table);
    if (!from)
      throw new NotFoundError(
        `The server "${name}" has no table "${table}".${didYouMean(table, tables.flatMap(namesOf))}`
      );
    return from;
  }

  /** @internal The rows that a function in the database gives, for that service too. */
  call(fn: string, values: readonly string[], name: string): Promise<DataFrame> {
    const list = values.map((_, index) => `$${index + 1}`).join(', ');
    return this.relation(
      `${fn.split('.').map(quoteName).join('.')}(${list})`,
      values,
      name,
      SILENT,
      true
    );
  }

  /** @internal */
  connections(): Promise<Connections> {
    // A failure is not remembered, so that a corrected service file or variable takes effect.
    return (this.#connections ??= this.#connect().catch(error => {
      this.#connections = undefined;
      throw error;
    }));
  }

  private async relation(
    from: string,
    values: readonly string[] | undefined,
    name: string,
    log: Log,
    keepsNaN: boolean
  ): Promise<DataFrame> {
    const { lifetimeSeconds } = this;
    return openRelation(from, values, {
      connections: await this.connections(),
      place: `PostgreSQL (${name})`,
      lifetimeSeconds,
      log,
      keepsNaN
    });
  }
}
