// query-engine/ has both ends of the Query Engine protocol (protocol.ts), Fermilab's web interface
// to a database.
// - The client is this file. builder.ts makes typed requests, table.ts and cells.ts read a table as
//   a dataframe, retrying.ts does the HTTP, and published.ts lists the limits of Fermilab's own
//   service.
// - Our server answers through exposure.ts, which applies a request's parameters (selection.ts) and
//   writes the reply (formats.ts).
import { randomInt } from 'node:crypto';
import type { DataFrame } from '../../dataframe/dataframe';
import { LiquerError, NotFoundError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import { currentScope } from '../../runtime/scope';
import {
  matchName,
  REMOTE_DEFAULTS,
  type TableSource,
  type OpenRequest,
  type SourceEntry
} from '../../dataset/source';
import {
  QueryEngineRequest,
  valueText,
  type QueryTransport,
  type FieldType,
  type Parameters,
  type RowOf,
  type Value
} from './builder';
import { parseReply } from './protocol';
import { isFromLiquer, isUnwritable, tableName, type ColumnDescription } from './published';
import { RetryingClient, type ServiceAddress } from './retrying';
import { openTable } from './table';

/**
 * How to reach a Query Engine, and which of its tables to list.
 *
 * @example
 * const options: lq.QueryEngineOptions = { url: 'https://db.example.org/QE', database: 'main' };
 */
export interface QueryEngineOptions extends ServiceAddress {
  /** The database's name on that service. Default: the service's own default. */
  database?: string;
  /** The schemas whose tables a dataset lists. Default: `public`. */
  schemas?: readonly string[];
}

type RowShape = Readonly<Record<string, FieldType>>;

/**
 * A random parameter. A web cache in front of the service goes by the URL alone, so only a new URL
 * gets past it.
 */
const cacheBuster = (): Parameters => [['z', String(randomInt(2 ** 47))]];
const isUncached = (parameters: Parameters): boolean =>
  parameters.some(([name, value]) => name === 'x' && value === 'no');

/**
 * A client of a Query Engine, the web interface to a database. It is also a source of a dataset.
 *
 * @example
 * const service = new lq.QueryEngine({ url: 'https://db.example.org/QE', database: 'main' });
 * const rows = await service.table('stocks', { symbol: 'text', price: 'float?' }).limit(5).get();
 * lq.dataset().addServer('market', service);
 */
export class QueryEngine implements TableSource {
  /** @internal */
  readonly lifetimeSeconds: number;
  private readonly client: RetryingClient;
  private readonly database?: string;
  private readonly schemas: readonly string[];
  private readonly hasToken: boolean;
  /** @internal */
  readonly transport: QueryTransport = {
    address: parameters =>
      this.client.address('query', [
        ['dbname', this.database],
        ...parameters,
        ['cache_ttl', isUncached(parameters) ? '0' : undefined]
      ]),
    rows: async parameters => {
      const address = this.transport.address(
        isUncached(parameters) ? [...parameters, ...cacheBuster()] : parameters
      );
      const rows = parseReply((await this.client.get(address)).toString());
      if (!rows) throw new LiquerError(`${address}: the reply is not whole CSV`);
      return rows;
    },
    quotesNames: async table => (table ? isFromLiquer(await this.describe(table)) : this.hasToken),
    unwritable: async table => {
      // A service may offer a table's rows and not its description.
      const columns = await this.describe(table).catch(() => []);
      currentScope().signal?.throwIfAborted();
      return isFromLiquer(columns) ? [] : columns.filter(isUnwritable);
    }
  };

  /** `url` is the part before `/query`. */
  constructor(options: QueryEngineOptions) {
    this.client = new RetryingClient(options);
    this.database = options.database;
    this.hasToken = Boolean(options.token);
    this.schemas = options.schemas ?? ['public'];
    this.lifetimeSeconds = options.lifetimeSeconds ?? REMOTE_DEFAULTS.lifetimeSeconds;
  }

  /** A request for these columns of a table. */
  table<const S extends RowShape>(name: string, columns: S): QueryEngineRequest<RowOf<S>> {
    return new QueryEngineRequest(this.transport, columns, [
      ['t', tableName(name)],
      ['c', Object.keys(columns).join()]
    ]);
  }

  /** A request for these columns of a function's result. */
  call<const S extends RowShape>(
    name: string,
    values: readonly Value[],
    columns: S
  ): QueryEngineRequest<RowOf<S>> {
    const given = values.map(value => ['a', valueText(value)] as const);
    return new QueryEngineRequest(this.transport, columns, [
      ['F', name],
      ...given,
      ['c', Object.keys(columns).join()]
    ]);
  }

  /** Empty the service's cache. */
  async flush(): Promise<void> {
    await this.client.get(this.client.address('flush', cacheBuster()));
  }

  /** The names of the tables in the listed `schemas`. */
  async tables(): Promise<string[]> {
    const tables: string[] = [];
    for (const ns of this.schemas)
      for (const name of await this.info<string>('tables', ['ns', ns]))
        tables.push(ns === 'public' ? name : `${ns}.${name}`);
    return tables;
  }

  /** The service lists neither views nor partitioned tables, so `open` also takes names that are not here. */
  async browse(): Promise<SourceEntry[]> {
    return (await this.tables()).map(table => ({ label: table, table }));
  }

  /** One table, as a dataframe whose rows are fetched when they are needed. */
  async open(wanted: string, { name, context }: OpenRequest): Promise<DataFrame> {
    const tables = await this.tables();
    const short = wanted.replace(/^public\./, '');
    const listed = matchName(short, tables);
    const table = listed ?? short.toLowerCase();
    const isNamed = /^\w+(\.\w+)?$/.test(table);
    const columns = await (listed || isNamed ? this.describe(table) : Promise.resolve([])).catch(
      error => (error instanceof NotFoundError ? [] : Promise.reject(error))
    );
    if (columns.length === 0)
      throw new NotFoundError(
        `The server "${name}" has no table "${wanted}".${didYouMean(wanted, tables)}`
      );
    if (!isFromLiquer(columns) && (!isNamed || /[A-Z]/.test(table)))
      throw new LiquerError(
        `The Query Engine "${name}" cannot read "${table}": it takes only names of small letters, digits and _`
      );
    return openTable(table, columns, {
      transport: this.transport,
      place: `Query Engine (${name})`,
      lifetimeSeconds: this.lifetimeSeconds,
      log: context
    });
  }

  /** @internal */
  describe(table: string): Promise<ColumnDescription[]> {
    return this.info('columns', ['t', table]);
  }

  /** Ask one of the service's `I/` routes, which describe the database. */
  private async info<T>(route: string, parameter: [string, string]): Promise<T[]> {
    const address = this.client.address(`I/${route}`, [
      ['dbname', this.database],
      parameter,
      ['f', 'json'],
      ...cacheBuster()
    ]);
    const text = (await this.client.get(address)).toString();
    if (!/^\s*\[/.test(text))
      throw new LiquerError(`${address}: the reply is not a JSON list. Is this a Query Engine?`);
    return JSON.parse(text);
  }
}
