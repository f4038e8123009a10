import type { Column } from '../../plan/column';
import { DataFrame } from '../../dataframe/dataframe';
import type { Expression } from '../../plan/expression';
import type { Plan, ExternalTable } from '../../plan/plan';
import { withLeaf } from '../../plan/walk';
import { testsOf } from '../../plan/properties';
import { LiquerError } from '../../base/errors';
import { columnFor, fromPostgresText, lossOf } from '../postgres/types';
import { ExpiringCache } from '../../runtime/expiring-cache';
import { REMOTE_DEFAULTS, type TableSource, type OpenRequest } from '../../dataset/source';
import {
  QueryEngineRequest,
  valueText,
  type QueryTransport,
  type FieldType,
  type Parameters,
  type RowOf,
  type Value
} from './builder';
import { conditionText, OPERATORS, parseReply, type OperatorName } from './protocol';
import { RetryingClient, type ServiceAddress } from './retrying';

/** How to reach a Query Engine, and which of its tables to list. */
export interface QueryEngineOptions extends ServiceAddress {
  /** The database's name on that service. Default: the service's own default. */
  database?: string;
  /** The schemas whose tables a dataset lists. Default: `public`. */
  schemas?: readonly string[];
}

type RowShape = Readonly<Record<string, FieldType>>;

/** A client of a Query Engine, the web interface to a database. It is also a source of a dataset. */
export class QueryEngine implements TableSource {
  /** @internal */
  readonly lifetimeSeconds: number;
  private readonly client: RetryingClient;
  private readonly database?: string;
  private readonly schemas: readonly string[];
  /** @internal */
  readonly transport: QueryTransport = {
    address: parameters => this.client.address('query', [['dbname', this.database], ...parameters]),
    rows: async parameters => {
      const address = this.transport.address(parameters);
      const rows = parseReply((await this.client.get(address)).toString());
      if (!rows) throw new LiquerError(`${address}: the reply is not whole CSV`);
      return rows;
    }
  };

  /** `url` is the part before `/query`. */
  constructor(options: QueryEngineOptions) {
    this.client = new RetryingClient(options);
    this.database = options.database;
    this.schemas = options.schemas ?? ['public'];
    this.lifetimeSeconds = options.lifetimeSeconds ?? REMOTE_DEFAULTS.lifetimeSeconds;
  }

  /** A request for these columns of a table. */
  table<const S extends RowShape>(name: string, columns: S): QueryEngineRequest<RowOf<S>> {
    return new QueryEngineRequest(this.transport, columns, [
      ['t', name],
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
    await this.client.get(this.client.address('flush', []));
  }

  async tables(): Promise<string[]> {
    const tables: string[] = [];
    for (const ns of this.schemas)
      for (const name of await this.info<string>('tables', ['ns', ns]))
        tables.push(ns === 'public' ? name : `${ns}.${name}`);
    return tables;
  }

  async open(table: string, { name, context }: OpenRequest): Promise<DataFrame> {
    const columns = (await this.describe(table)).map(({ name, type }) => {
      const column = columnFor(name, type);
      const loss = lossOf(column, type);
      if (loss) context.warn(loss);
      return column;
    });
    const fetched = new ExpiringCache<Plan>(this.lifetimeSeconds);
    const source: ExternalTable = {
      pushDown: plan => {
        const conditions = testsOf(plan)?.flatMap(test => conditionOf(test, columns));
        if (!conditions) return undefined;
        const parameters: Parameters = [
          ['t', table],
          ...conditions.map(text => ['w', text] as const),
          ['x', 'no']
        ];
        const request = this.transport.address(parameters);
        const fetch = (): Promise<Plan> => this.fetch(parameters, columns);
        // The filters run again here, so the service may send more rows than they pass.
        return {
          place: `Query Engine (${name})`,
          request,
          run: async () => withLeaf(plan, await fetched.get(request, fetch))
        };
      }
    };
    return new DataFrame({ kind: 'source', source, width: columns.length }, columns);
  }

  /** @internal */
  describe(table: string): Promise<{ name: string; type: string }[]> {
    return this.info('columns', ['t', table]);
  }

  private async fetch(parameters: Parameters, columns: readonly Column[]): Promise<Plan> {
    const [header, ...rows] = await this.transport.rows(parameters);
    const places = columns.map(({ name }) => header.indexOf(name));
    const lacking = columns.find((_, index) => places[index] < 0);
    if (lacking)
      throw new LiquerError(
        `${this.transport.address(parameters)}: the reply has no column "${lacking.name}"`
      );
    const cells = rows.map(row =>
      columns.map(({ type }, index) =>
        type !== 'text' && type !== 'json' && row[places[index]] === '' ? null : row[places[index]]
      )
    );
    return (await fromPostgresText([cells], columns)).plan;
  }

  private async info<T>(route: string, parameter: [string, string]): Promise<T[]> {
    const address = this.client.address(`I/${route}`, [
      ['dbname', this.database],
      parameter,
      ['f', 'json']
    ]);
    const text = (await this.client.get(address)).toString();
    if (!/^\s*\[/.test(text))
      throw new LiquerError(`${address}: the reply is not a JSON list. Is this a Query Engine?`);
    return JSON.parse(text);
  }
}

/** A test as a `w` parameter, where every service would pass at least the rows that DuckDB does. */
function conditionOf(test: Expression, columns: readonly Column[]): string[] {
  if (test.kind !== 'binary') return [];
  const [given, right] = test.operands;
  const left =
    given.kind === 'cast' &&
    given.value.kind === 'column' &&
    columns[given.value.index].sql === given.sql
      ? given.value
      : given;
  const operator = Object.entries(OPERATORS).find(([, sign]) => sign === test.operator)?.[0] as
    OperatorName | undefined;
  if (!operator || left.kind !== 'column' || right.kind !== 'literal' || !right.text) return [];
  const { name, type, sql } = columns[left.index];
  // The database orders text by its locale, and reads an integer column's bound as that column's type.
  const isSafe =
    sql === 'VARCHAR'
      ? operator === 'eq' && type === 'text'
      : type === 'integer'
        ? Math.abs(Number(right.text)) < 2 ** 31
        : type === 'decimal' || sql === right.sql;
  return isSafe && /^\w+$/.test(name) && !/['\n\r\0]/.test(right.text)
    ? [conditionText(name, operator, right.text)]
    : [];
}
