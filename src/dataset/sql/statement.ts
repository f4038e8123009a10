import type { Column } from '../../plan/column';
import { selectSql } from '../../dialects/duckdb/compiler';
import { quote, quoteName } from '../../dialects/duckdb/quoting';
import { DataFrame } from '../../dataframe/dataframe';
import { checkFiles, localize, operationsOf } from '../../dataframe/localize';
import type { Operation, Plan } from '../../plan/plan';
import { leavesOf } from '../../plan/walk';
import { LiquerError, messageOf } from '../../base/errors';
import type { Log } from '../../runtime/log';
import type { TableNeeds } from '../source';
import { columnsOf, keptResult, withSql, type SqlSession } from './execution';
import type { UserFunction } from './functions';
import { checkReach } from './guard';
import type { Names } from './names';
import { StatementNeeds } from './needs';
import { NO_VALUES, withPivotValues } from './pivot';
import { readCalled } from './readers';
import { nodesIn, outerTables, parseQuery, treeOf, type Node } from './syntax';
import { LISTINGS, withPlainNames, type NamedQuery } from './table-names';
import {
  originsOf,
  respelt,
  restoredColumn,
  typedColumnsOf,
  withTypes,
  zoneOf,
  type TypedColumn
} from './meanings/typed-columns';
import { isSpelt } from '../../plan/meaning';
import { withOwnTypes } from './meanings/uses';

const VOLATILE =
  /^(now|today|random|uuid\w*|gen_random_uuid|(get_)?current_(local)?(date|time|timestamp)|localtime(stamp)?|transaction_timestamp|ago|pg_(conf_load|postmaster_start)_time|txid_current|current_\w+_id)$/i;

const MAX_TRIED = 8;
const DEPENDS_ON_ZONE =
  /AS (TIMESTAMP|DATE|VARCHAR)|(strftime|date_trunc|year|quarter|month|week|day|isodow|hour|minute)\(/;

/** Makes a statement from the WITH clause that supplies the tables, and the query that reads them. */
type Wrapper = (supplied: string, query: string) => string;

const whole: Wrapper = (supplied, query) => `${supplied} SELECT * FROM (${query}\n)`;

/** A user's query, with its tables and functions found. DuckDB parses and runs it. */
export class Statement {
  /** A view is a statement, which runs as a part of this one. */
  private readonly tables = new Map<string, DataFrame | Statement>();
  private readonly functions: UserFunction[] = [];
  private typing?: Promise<readonly TypedColumn[]>;

  private constructor(
    private readonly parsed: NamedQuery,
    private readonly values: readonly unknown[],
    /** The queries that found a PIVOT's values. */
    private readonly probes: readonly Statement[],
    private readonly log: Log
  ) {}

  /** `before` is the part of the script that precedes the query. */
  static async prepare(
    text: string,
    values: readonly unknown[],
    names: Names,
    before = ''
  ): Promise<Statement> {
    const probes: Statement[] = [];
    const find = async (query: string): Promise<string[]> => {
      const probe = await Statement.prepare(query, values, names);
      probes.push(probe);
      return (await withSql(session => probe.executeIn(session, whole))).flat() as string[];
    };
    const root = await treeOf(text, before);
    const query = root ? { text, root } : await parseQuery(await withPivotValues(text, find));
    const statement = new Statement(
      await withPlainNames(query, values),
      values,
      probes,
      names.context
    );
    await statement.resolve(names);
    return statement;
  }

  /** It reads the clock, draws at random or lists the tables, so its result must not be reused. */
  get isVolatile(): boolean {
    const isVolatile = (node: Node): boolean =>
      node.sample?.seed === -1 ||
      (node.function_name?.toLowerCase() === 'age' && node.children.length < 2) ||
      Object.values(LISTINGS).includes(node.table_name) ||
      VOLATILE.test(node.function_name ?? node.column_names?.join('.') ?? '');
    return (
      this.parts().some(({ parsed }) => [...nodesIn(parsed.root)].some(isVolatile)) ||
      this.parts().some(({ probes }) => probes.some(probe => probe.isVolatile))
    );
  }

  /** The result's columns. Only lists and objects that are held as text are read to tell. */
  async columns(): Promise<Column[]> {
    const typed = await this.typed();
    const columns = await this.describe(typed);
    const origins = originsOf(columns, this.parsed.root, typed);
    return columns.map((column, index) => restoredColumn(column, origins[index]));
  }

  async run(): Promise<DataFrame> {
    const typed = await this.typed();
    try {
      return await this.runWith(typed);
    } catch (error) {
      // Such as a time that is compared with '', which only running shows.
      if (
        typed.length === 0 ||
        !/Could not convert|field (value|format)|Malformed JSON|can't be cast/.test(
          messageOf(error)
        )
      )
        throw error;
      this.typing = Promise.resolve([]);
      const result = await this.runWith([]).catch(() => Promise.reject(error));
      this.warnOfText(typed);
      return result;
    }
  }

  private async runWith(typed: readonly TypedColumn[]): Promise<DataFrame> {
    const columns = await this.describe(typed);
    const madeBy: Operation[] = [];
    for (const { plan } of this.frames())
      madeBy.push(...(await operationsOf(plan)).filter(work => work.place !== 'DuckDB'));
    madeBy.push({ place: 'DuckDB', request: this.parsed.text });
    const result = await keptResult(columns, madeBy, statementFor =>
      withSql(session => this.executeIn(session, (...parts) => statementFor(whole(...parts))))
    );
    const { plan, columns: restored } = await respelt(
      result,
      originsOf(columns, this.parsed.root, typed)
    );
    return new DataFrame(plan.kind === 'table' ? { ...plan, madeBy } : plan, restored);
  }

  private async describe(typed: readonly TypedColumn[]): Promise<Column[]> {
    const empty = (frame: DataFrame): string =>
      withTypes(
        `SELECT ${frame.columns.map(({ sql }) => `NULL::${sql}`).join(', ')} LIMIT 0`,
        frame,
        typed
      );
    const described = await withSql(session =>
      this.execute(session, `DESCRIBE ${whole(this.supplied(empty), this.parsed.text)}`)
    );
    const inputs = [...this.frames()].flatMap(frame => frame.columns);
    return withOwnTypes(
      columnsOf(described, name => this.shortName(name)),
      inputs,
      this.roots()
    );
  }

  /** A column stays text in a statement that could not run otherwise, as one with left(t, 10). */
  private typed(): Promise<readonly TypedColumn[]> {
    const choose = async (): Promise<readonly TypedColumn[]> => {
      const all = await typedColumnsOf(this.frames(), this.roots(), this.log);
      if (all.length === 0) return all;
      for (const left of [[], ...all.slice(0, MAX_TRIED).map(one => [one]), all]) {
        const typed = all.filter(each => !left.includes(each));
        if (!(await this.describe(typed).then(Boolean, () => false))) continue;
        this.warnOfText(left);
        if (typed.some(each => each.column.zone) && !zoneOf(typed))
          this.log.warn(
            'SQL takes days and hours in UTC here, not in the zones or offsets of the columns. Use AT TIME ZONE.'
          );
        return typed;
      }
      return all;
    };
    return (this.typing ??= choose());
  }

  private warnOfText(columns: readonly TypedColumn[]): void {
    for (const { name } of columns.map(each => each.column).filter(isSpelt))
      this.log.warn(
        `The statement uses "${name}" as text, so it is also compared and sorted as text there.`
      );
  }

  /** DuckDB's plan. The options are its own, such as ANALYZE. */
  async explain(options: readonly string[]): Promise<DataFrame> {
    const start = options.length > 0 ? `EXPLAIN (${options.join(', ')})` : 'EXPLAIN';
    const rows = await withSql(session =>
      this.executeIn(session, (...parts) => `${start} ${whole(...parts)}`)
    );
    return DataFrame.from(
      rows.map(([explain_key, explain_value]) => ({ explain_key, explain_value }))
    );
  }

  /** Fetch the tables, and run the statement that `wrap` makes of this query. */
  async executeIn(session: SqlSession, wrap: Wrapper): Promise<unknown[][]> {
    const typed = await this.typed();
    const zone = zoneOf(typed);
    const plans = new Map<DataFrame, Plan>();
    for (const frame of this.frames()) {
      const plan = await localize(frame.plan);
      // Our own steps were written for UTC.
      const mustRunFirst = zone && DEPENDS_ON_ZONE.test(selectSql(plan));
      plans.set(frame, mustRunFirst ? (await frame.materialize()).plan : plan);
    }
    if (zone) await session.useZone(zone);
    const supplied = this.supplied(frame => withTypes(selectSql(plans.get(frame)!), frame, typed));
    const rows = await this.execute(session, wrap(supplied, this.parsed.text));
    for (const plan of plans.values()) checkFiles(plan);
    return rows;
  }

  /** This statement, and the views that it reads at any depth. */
  private parts(): Statement[] {
    return [
      this,
      ...[...this.tables.values()].flatMap(table =>
        table instanceof Statement ? table.parts() : []
      )
    ];
  }

  private roots(): Node[] {
    return this.parts().map(part => part.parsed.root);
  }

  private frames(): Set<DataFrame> {
    const tables = this.parts().flatMap(part => [...part.tables.values()]);
    return new Set(tables.filter(table => table instanceof DataFrame));
  }

  private async resolve(names: Names): Promise<void> {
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
    const parameters = Object.fromEntries(this.values.map((value, index) => [index + 1, value]));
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
      const needs = alike.length === 1 ? new StatementNeeds(root, node, parameters) : undefined;
      const frame = await this.open(name, names, needs);
      if (frame instanceof Statement) {
        this.tables.set(name, frame);
        continue;
      }
      const lower = frame.columns.map(column => column.name.toLowerCase());
      const twin = frame.columns.find((_, index) => lower.indexOf(lower[index]) < index)?.name;
      if (twin)
        names.context.warn(
          `SQL ignores case, so the column "${twin}" of ${name} is called "${twin}_1" here, and "${twin}" means an earlier one.`
        );
      const isRemote = leavesOf(frame.plan).some(leaf => leaf.kind === 'source');
      this.tables.set(name, needs && isRemote ? needs.narrow(frame) : frame);
    }
  }

  private async open(
    name: string,
    names: Names,
    needs?: TableNeeds
  ): Promise<DataFrame | Statement> {
    const call = this.parsed.readers.get(name);
    if (call)
      return readCalled(
        call,
        {
          open: request => names.catalogue.openPaths(call.locations, names.context, request),
          select: async (query, input) =>
            (await Statement.prepare(query, [], names.withInput(input))).run()
        },
        needs
      );
    const table = await names.table(name, needs);
    return table instanceof DataFrame ? table : Statement.prepare(table.query, [], table.names);
  }

  /** Every name gets a WITH clause, so DuckDB never looks for one among its own tables or on disk. */
  private supplied(selectOf: (frame: DataFrame) => string): string {
    const clauses = new Map<string, string>();
    const fold = (name: string): string => name.replace(/[A-Z]/g, letter => letter.toLowerCase());
    for (const { type, table_name: name } of nodesIn(this.parsed.root))
      if (type === 'BASE_TABLE')
        clauses.set(
          fold(name),
          `${quoteName(name)} AS (SELECT error(${quote(`No table "${name}"`)}))`
        );
    const supplied = [...this.tables].map(([name, table]) => {
      clauses.delete(fold(name));
      if (table instanceof Statement)
        return `${quoteName(name)} AS NOT MATERIALIZED (${whole(table.supplied(selectOf), table.parsed.text)})`;
      return `${quoteName(name)}(${table.columns.map(column => quoteName(column.name)).join(', ')}) AS NOT MATERIALIZED (${selectOf(table)})`;
    });
    const all = [...supplied, ...clauses.values()];
    // DuckDB wants a statement to mention every value, and this one may use only some of the script's.
    if (this.values.length > 0)
      all.push(
        `liquer_values AS (SELECT ${this.values.map((_, index) => `$${index + 1}`).join(', ')})`
      );
    return all.length > 0 ? `WITH ${all.join(', ')}` : '';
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

  private async execute(session: SqlSession, sql: string): Promise<unknown[][]> {
    const parts = this.parts();
    for (const fn of new Set(parts.flatMap(part => part.functions)))
      await fn.defineOn(session.connection);
    if (parts.some(({ parsed }) => parsed.text.includes(NO_VALUES)))
      await session.execute(`CREATE TEMP TYPE ${NO_VALUES} AS ENUM (SELECT '' WHERE false)`);
    return session.execute(sql, this.values);
  }
}
