import { types } from 'node:util';
import {
  listValue,
  timestampValue,
  dateValue,
  DOUBLE,
  type DuckDBType,
  type DuckDBValue
} from '@duckdb/node-api';
import { columnOf, uniqueNames, WIDE_INTEGER, type Column } from '../../plan/column';
import { selectSql } from '../../dialects/duckdb/compiler';
import { columnList, quote, quoteName } from '../../dialects/duckdb/quoting';
import { Table, withConnection } from '../../dataframe/database';
import { DataFrame } from '../../dataframe/dataframe';
import { checkFiles, localize, operationsOf } from '../../dataframe/localize';
import type { Operation } from '../../plan/plan';
import { leavesOf } from '../../plan/walk';
import { LiquerError, messageOf } from '../../base/errors';
import type { TableNeeds } from '../source';
import type { UserFunction } from './functions';
import { checkReach } from './guard';
import { StatementNeeds } from './needs';
import { nodesIn, outerTables, parseSql, type Node, type ParsedStatement } from './syntax';

/** What the names in a statement stand for. */
export interface NameResolver {
  table(name: string, needs?: TableNeeds): Promise<DataFrame>;
  function(name: string): Promise<UserFunction | undefined>;
  warn(message: string): void;
}

const PLAIN_TYPES: readonly [RegExp, string][] = [
  [/^(ENUM\(.*\)|UUID|JSON|"NULL")$/, 'VARCHAR'],
  [/^(UBIGINT|U?HUGEINT)$/, WIDE_INTEGER]
];
const VOLATILE =
  /^(now|today|random|uuid\w*|gen_random_uuid|(get_)?current_(local)?(date|time|timestamp)|localtime(stamp)?|transaction_timestamp|ago)$/i;
const DAY = 86_400_000;

/** A user's query, with its tables and functions found. DuckDB parses and runs it. */
export class Statement {
  private readonly tables = new Map<string, DataFrame>();
  private readonly functions: UserFunction[] = [];

  private constructor(
    private readonly parsed: ParsedStatement,
    private readonly values: Readonly<Record<string, unknown>>
  ) {}

  static async prepare(
    text: string,
    values: readonly unknown[],
    names: NameResolver
  ): Promise<Statement> {
    const parsed = await parseSql(text);
    const named = parsed.parameters.find(key => !/^\d+$/.test(key));
    if (named) throw new LiquerError(`Parameters are written ? or $1, $2…, not $${named}`);
    if (
      parsed.parameters.length !== values.length ||
      parsed.parameters.some(key => Number(key) > values.length)
    )
      throw new LiquerError(
        `The statement has ${parsed.parameters.length} parameter(s), but got ${values.length} value(s). A parameter stands outside quotes and comments.`
      );
    const statement = new Statement(
      parsed,
      Object.fromEntries(values.map((value, index) => [index + 1, value]))
    );
    await statement.resolve(names);
    return statement;
  }

  /** It reads the clock or draws at random, so its result must not be reused. */
  get isVolatile(): boolean {
    return [...nodesIn(this.parsed.root)].some(
      node =>
        node.sample?.seed === -1 ||
        VOLATILE.test(node.function_name ?? node.column_names?.join('.') ?? '')
    );
  }

  /** The result's columns. No row is read to tell. */
  async columns(): Promise<Column[]> {
    const empty = (frame: DataFrame): string =>
      `SELECT ${frame.columns.map(({ sql }) => `NULL::${sql}`).join(', ')} LIMIT 0`;
    const described = (await this.execute(
      `DESCRIBE ${this.textOver([...this.tables.values()].map(empty))}`
    )) as string[][];
    const names = uniqueNames(described.map(([name]) => this.shortName(name)));
    return described.map(([, sql], index) =>
      columnOf(names[index], PLAIN_TYPES.find(([pattern]) => pattern.test(sql))?.[1] ?? sql)
    );
  }

  async run(): Promise<DataFrame> {
    const columns = await this.columns();
    const madeBy: Operation[] = [];
    const plans = [];
    for (const { plan } of this.tables.values()) {
      madeBy.push(...(await operationsOf(plan)).filter(work => work.place !== 'DuckDB'));
      plans.push(await localize(plan));
    }
    const values = columns.map(({ type, sql }, index) =>
      type === 'float'
        ? `nullif(c${index}, 'NaN'::${sql}) AS c${index}`
        : `CAST(c${index} AS ${sql}) AS c${index}`
    );
    const text = this.textOver(plans.map(plan => selectSql(plan)));
    const select = `SELECT ${values.join(', ')} FROM (${text}) AS q(${columnList(columns.length)})`;
    const table = await Table.fromQuery(select, columns.length, sql => this.execute(sql));
    plans.forEach(checkFiles);
    madeBy.push({ place: 'DuckDB', request: this.parsed.text.trim() });
    return new DataFrame({ kind: 'table', table, width: table.width, madeBy }, columns);
  }

  private async resolve(names: NameResolver): Promise<void> {
    const { root } = this.parsed;
    for (const name of new Set(
      [...nodesIn(root)].flatMap(node => node.function_name?.toLowerCase() ?? [])
    )) {
      const own = await names.function(name);
      if (own) this.functions.push(own);
    }
    checkReach(
      root,
      this.functions.map(({ name }) => name.toLowerCase())
    );
    const mentions = [...outerTables(root)];
    const seen = new Set<string>();
    for (const node of mentions) {
      const name: string = node.table_name;
      const alike = mentions.filter(other => other.table_name.toLowerCase() === name.toLowerCase());
      const other = alike.find(({ table_name }) => table_name !== name && /[./]/.test(name));
      if (other)
        throw new LiquerError(
          `SQL cannot tell "${name}" from "${other.table_name}". Make a view of one.`
        );
      if (seen.has(name.toLowerCase())) continue;
      seen.add(name.toLowerCase());
      const needs = alike.length === 1 ? new StatementNeeds(root, node, this.values) : undefined;
      const frame = await names.table(name, needs);
      const lower = frame.columns.map(column => column.name.toLowerCase());
      const twin = frame.columns.find((_, index) => lower.indexOf(lower[index]) < index)?.name;
      if (twin)
        names.warn(
          `SQL ignores case, so the column "${twin}" of ${name} is called "${twin}_1" here, and "${twin}" means an earlier one.`
        );
      const isRemote = leavesOf(frame.plan).some(leaf => leaf.kind === 'source');
      this.tables.set(name, needs && isRemote ? needs.narrow(frame) : frame);
    }
  }

  /** Every name gets a WITH clause, so DuckDB never looks for one among its own tables or on disk. */
  private textOver(selects: readonly string[]): string {
    const clauses = new Map<string, string>();
    const fold = (name: string): string => name.replace(/[A-Z]/g, letter => letter.toLowerCase());
    for (const { type, table_name: name } of nodesIn(this.parsed.root))
      if (type === 'BASE_TABLE')
        clauses.set(
          fold(name),
          `${quoteName(name)} AS (SELECT error(${quote(`No table "${name}"`)}))`
        );
    const supplied = [...this.tables].map(([name, { columns }], index) => {
      clauses.delete(fold(name));
      return `${quoteName(name)}(${columns.map(column => quoteName(column.name)).join(', ')}) AS NOT MATERIALIZED (${selects[index]})`;
    });
    const all = [...supplied, ...clauses.values()];
    return `${all.length > 0 ? `WITH ${all.join(', ')} ` : ''}SELECT * FROM (${this.parsed.text}\n)`;
  }

  /** A call with no alias is called `count` rather than `count_star()`. */
  private shortName(name: string): string {
    let { root } = this.parsed;
    while (root.left) root = root.left;
    const calls = (root.select_list ?? []).filter(
      (node: Node) => !node.alias && /^\w+$/.test(node.function_name ?? '')
    );
    const fn = calls.find((node: Node) =>
      name.replace(/^"|"(?=\()/g, '').startsWith(`${node.function_name}(`)
    )?.function_name;
    return fn?.replace('count_star', 'count') ?? name;
  }

  private execute(sql: string): Promise<unknown[][]> {
    return withConnection(async connection => {
      const values: Record<string, DuckDBValue> = {};
      const kinds: Record<string, DuckDBType> = {};
      for (const [key, value] of Object.entries(this.values)) {
        values[key] = bindable(value);
        if (typeof value === 'number' && !Number.isSafeInteger(value)) kinds[key] = DOUBLE;
      }
      for (const fn of this.functions) await fn.defineOn(connection);
      try {
        return (await connection.runAndReadAll(sql, values, kinds)).getRows();
      } catch (error) {
        throw new Error(`SQL: ${messageOf(error).replace(/^[\w ]+ Error: /, '')}`, {
          cause: error
        });
      }
    });
  }
}

function bindable(value: unknown): DuckDBValue {
  if (value === null) return null;
  if (Array.isArray(value)) return listValue(value.map(bindable));
  if (types.isDate(value) && !Number.isNaN(value.getTime()))
    return value.getTime() % DAY === 0
      ? dateValue(value.getTime() / DAY)
      : timestampValue(BigInt(value.getTime()) * 1000n);
  if (typeof value === 'number' && Number.isSafeInteger(value) && Math.abs(value) >= 2 ** 31)
    return BigInt(value);
  if (['string', 'number', 'bigint', 'boolean'].includes(typeof value)) return value as DuckDBValue;
  throw new LiquerError(
    `An SQL parameter is text, a number, a boolean, a date, a list or null, not ${String(value)}`
  );
}
