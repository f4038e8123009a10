// trino/ offers a Trino cluster as a source. names.ts resolves and lists table names, tables.ts
// opens tables as lazy dataframes, and cluster.ts runs statements over Trino's HTTP protocol. The
// SQL of a plan is written in dialects/trino/.
import os from 'node:os';
import type { DataFrame } from '../../dataframe/dataframe';
import { LiquerError } from '../../base/errors';
import {
  REMOTE_DEFAULTS,
  type TableSource,
  type SourceEntry,
  type OpenRequest,
  type RemoteOptions
} from '../../dataset/source';
import type { TableNames } from './names';
import type { Tables } from './tables';

/**
 * How to reach a Trino cluster.
 *
 * @example
 * const options: lq.TrinoOptions = {
 *   url: 'https://trino.example.org:8443',
 *   token: process.env.TRINO_TOKEN,
 *   catalog: 'hive'
 * };
 */
export interface TrinoOptions extends RemoteOptions {
  /** The coordinator, such as `https://trino.example.org:8443`. */
  url: string;
  /** Default: the name of the account that runs this process, or with a token, the token's own user. */
  user?: string;
  /** Sent only over https, or to this machine. */
  password?: string;
  /** A JWT or OAuth access token, in place of a password. */
  token?: string;
  /** The catalogue of a table whose name leaves it out. */
  catalog?: string;
  /** The schema of a table whose name leaves it out. It needs `catalog`. */
  schema?: string;
  /** The most rows that one statement may bring here. Default: 1,000,000. */
  maxRows?: number;
}

const DEFAULT_MAX_ROWS = 1e6;

function checkedUrl({ url, password, token, catalog, schema }: TrinoOptions): URL {
  const address = /^https?:\/\/[^@]+$/.test(url) && URL.canParse(url) && new URL(url);
  if (!address)
    throw new LiquerError('A Trino URL looks like https://HOST:PORT, with no user in it');
  const isLoopback = /^(localhost|127(\.\d+){3}|\[::1\])$/.test(address.hostname);
  if ((password || token) && address.protocol === 'http:' && !isLoopback)
    throw new LiquerError('A password or token is sent to Trino only over https');
  if (schema && !catalog) throw new LiquerError("Trino's default schema needs a default catalog");
  return address;
}

/**
 * A Trino cluster as a source. A table is named `catalog.schema.table`, and the default catalogue
 * and schema may be left out.
 *
 * @example
 * const trino = new lq.Trino({ url: 'https://trino.example.org', catalog: 'hive', schema: 'sales' });
 * lq.dataset().addServer('warehouse', trino);
 * await lq.query('table_from warehouse orders | head 5');
 */
export class Trino implements TableSource {
  /** @internal */
  readonly lifetimeSeconds: number;
  // Truly private, so that printing the source shows no password.
  readonly #connect: () => Promise<{ names: TableNames; tables: Tables }>;
  #connected?: Promise<{ names: TableNames; tables: Tables }>;

  /** It does not connect until a table is needed. */
  constructor(options: TrinoOptions) {
    const url = checkedUrl(options);
    const { password, token, timeoutSeconds = REMOTE_DEFAULTS.timeoutSeconds } = options;
    const { user, catalog, schema, maxRows = DEFAULT_MAX_ROWS } = options;
    const lifetimeSeconds = options.lifetimeSeconds ?? REMOTE_DEFAULTS.lifetimeSeconds;
    this.lifetimeSeconds = lifetimeSeconds;
    this.#connect = async () => {
      const access = {
        url,
        user: user ?? (token && !password ? undefined : os.userInfo().username),
        password,
        token,
        timeoutSeconds
      };
      const cluster = new (await import('./cluster')).Cluster(access);
      const defaults = [catalog, schema].flatMap(name => name?.toLowerCase() || []);
      const settings = { maxRows: Math.floor(maxRows), lifetimeSeconds };
      return {
        names: new (await import('./names')).TableNames(cluster, defaults),
        tables: new (await import('./tables')).Tables(cluster, settings)
      };
    };
  }

  /** The tables in the default schema, else in the default catalogue, else in all. */
  async tables(): Promise<string[]> {
    return (await this.parts()).names.all();
  }

  /** The catalogues, a catalogue's schemas, or a schema's tables, for the explorer's tree. */
  async browse(path: string[]): Promise<SourceEntry[]> {
    const { names } = await this.parts();
    return (await names.childrenOf(path)).map(label => ({
      label,
      table: path.length === 2 ? names.nameOf([...path, label]) : undefined
    }));
  }

  /** One table, as a dataframe whose rows are fetched when they are needed. */
  async open(table: string, { context, name }: OpenRequest): Promise<DataFrame> {
    const { names, tables } = await this.parts();
    const path = names.pathOf(table);
    try {
      return await tables.open(path, name, context);
    } catch (error) {
      const isAbsent = /^(CATALOG|SCHEMA|TABLE)_NOT_FOUND$/.test(
        (error as { code?: string }).code ?? ''
      );
      throw isAbsent ? await names.notFound(path, name) : error;
    }
  }

  private parts(): Promise<{ names: TableNames; tables: Tables }> {
    return (this.#connected ??= this.#connect());
  }
}
