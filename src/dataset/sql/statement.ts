// Runs one query of a user's in DuckDB. resolve.ts finds its tables, with-clause.ts supplies them,
// and meanings/ decides in which types it sees their columns.
import { isNumeric, type Column } from '../../plan/column';
import { selectSql } from '../../dialects/duckdb/compiler';
import { listSql } from '../../dialects/duckdb/expressions';
import { noteStandIn } from '../../dataframe/column-fates';
import { withCostlySteps } from '../../dataframe/costly-steps';
import { currentScope } from '../../runtime/scope';
import { DataFrame } from '../../dataframe/dataframe';
import { checkFiles, localize, operationsOf } from '../../dataframe/localize';
import type { Operation, Plan } from '../../plan/plan';
import { dependsOnZone } from '../../plan/zone';
import type { Log } from '../../runtime/log';
import { columnsOf, storeResult, withSql, type SqlSession } from './execution';
import {
  originsOf,
  restoreSpellings,
  restoredColumn,
  typedValues,
  withTypes,
  zoneOf,
  type TypedColumn
} from './meanings/typed-columns';
import { ColumnTyping } from './meanings/typing';
import { withUnitsConverted, type ResultUnits } from './meanings/units';
import { withOwnTypes } from './meanings/uses';
import { standInFor } from './meanings/lineage';
import type { Names } from './names';
import { NO_VALUES } from './pivot';
import { framesOf, isVolatile, resolveQuery, withViews, type ResolvedQuery } from './resolve';
import type { Node } from './syntax';
import { asSelect, withClauseOf, type Wrapper } from './with-clause';

/** A user's query, ready to be described, explained or run. */
export class Statement {
  private readonly frames: ReadonlySet<DataFrame>;
  /** The query's tree, and then those of its views. */
  private readonly roots: readonly Node[];
  private readonly typing: ColumnTyping;

  private constructor(
    private readonly query: ResolvedQuery,
    log: Log,
    /** The unit of each of the result's columns that counts a duration. */
    private readonly units: ResultUnits = () => undefined
  ) {
    this.frames = framesOf(query);
    this.roots = withViews(query).map(part => part.root);
    this.typing = new ColumnTyping(this.frames, this.roots, typed => this.describe(typed), log);
  }

  /** `before` is the part of the script that precedes the query. */
  static async prepare(
    text: string,
    values: readonly unknown[],
    names: Names,
    before = ''
  ): Promise<Statement> {
    const statementOf = (query: ResolvedQuery): Statement => new Statement(query, names.context);
    const resolved = await resolveQuery(text, values, names, statementOf, before);
    const { query, units } = await withUnitsConverted(resolved);
    return new Statement(query, names.context, units);
  }

  /** Another run may give another result, so this one's must not be reused. */
  get isVolatile(): boolean {
    return isVolatile(this.query);
  }

  /** The result's columns. No rows are read, except to find the shape of lists and objects held as text. */
  async columns(): Promise<Column[]> {
    const columns = await this.typing.resultColumns();
    const origins = originsOf(columns, this.query.root, await this.typing.typed());
    return columns.map((column, index) => restoredColumn(column, origins[index]));
  }

  run(): Promise<DataFrame> {
    return this.typing.retryingAsText(() => this.runOnce());
  }

  /** The rows as DuckDB sends them, with no spelling restored. */
  rawRows(): Promise<unknown[][]> {
    return withSql(session => this.executeIn(session, asSelect));
  }

  /** DuckDB's plan. The options are its own, such as ANALYZE. */
  async explain(options: readonly string[]): Promise<DataFrame> {
    const start = options.length > 0 ? `EXPLAIN (${options.join(', ')})` : 'EXPLAIN';
    const rows = await withSql(session =>
      this.executeIn(session, (...parts) => `${start} ${asSelect(...parts)}`)
    );
    return DataFrame.from(
      rows.map(([explain_key, explain_value]) => ({ explain_key, explain_value }))
    );
  }

  /** Fetch the tables, and run the statement that `wrap` makes of this query. */
  async executeIn(session: SqlSession, wrap: Wrapper): Promise<unknown[][]> {
    const typed = await this.typing.typed();
    const zone = zoneOf(typed);
    const plans = new Map<DataFrame, Plan>();
    for (const frame of this.frames) {
      const plan = await localize(frame.plan);
      // The steps that make a table were written for UTC, so they cannot run in this session's zone.
      const mustRunFirst = zone && dependsOnZone(plan);
      const held = mustRunFirst ? (await frame.materialize()).plan : plan;
      const converted = withTypes(held, frame, typed);
      plans.set(frame, converted === held ? held : await localize(converted));
    }
    if (zone) await session.useZone(zone);
    const withClause = withClauseOf(this.query, frame => selectSql(plans.get(frame)!));
    const rows = await this.execute(session, wrap(withClause, this.query.text));
    for (const plan of plans.values()) checkFiles(plan);
    return rows;
  }

  private async runOnce(): Promise<DataFrame> {
    const columns = await this.typing.resultColumns();
    const madeBy: Operation[] = [];
    for (const { plan } of this.frames)
      madeBy.push(...(await operationsOf(plan)).filter(work => work.place !== 'DuckDB'));
    madeBy.push({ place: 'DuckDB', request: this.query.text });
    const result = await storeResult(columns, madeBy, statementFor =>
      withSql(session => this.executeIn(session, (...parts) => statementFor(asSelect(...parts))))
    ).catch((error: unknown) => {
      const plans = [...this.frames].map(frame => frame.plan);
      throw withCostlySteps(error, plans, currentScope().step ?? this.query.text);
    });
    const origins = originsOf(columns, this.query.root, await this.typing.typed());
    const { plan, columns: restored } = await restoreSpellings(result, origins);
    const frame = new DataFrame(plan.kind === 'table' ? { ...plan, madeBy } : plan, restored);
    noteStandIn(frame.plan, standInFor(this.query, restored));
    return frame;
  }

  /** Asks DuckDB for the result's columns, with an empty table in place of each real one. */
  private async describe(typed: readonly TypedColumn[]): Promise<Column[]> {
    const empty = (frame: DataFrame): string => {
      const held = frame.columns.map(({ sql }, index) => `NULL::${sql} AS c${index}`);
      const values = listSql(typedValues(frame, typed));
      return `SELECT ${values} FROM (SELECT ${held.join(', ')} LIMIT 0)`;
    };
    const { root, text } = this.query;
    const described = await withSql(session =>
      this.execute(session, `DESCRIBE ${asSelect(withClauseOf(this.query, empty), text)}`)
    );
    return withOwnTypes(
      columnsOf(described, name => shortName(name, root)),
      [...this.frames].flatMap(frame => frame.columns),
      this.roots
    ).map((column, index, all) => {
      const perSecond = isNumeric(column) && this.units(column.name, index, all.length);
      return perSecond ? { ...column, perSecond } : column;
    });
  }

  /** Runs SQL after defining, on this connection, the functions and types that the query names. */
  private async execute(session: SqlSession, sql: string): Promise<unknown[][]> {
    const parts = withViews(this.query);
    for (const fn of new Set(parts.flatMap(part => part.functions)))
      await fn.defineOn(session.connection);
    if (parts.some(({ text }) => text.includes(NO_VALUES)))
      await session.execute(`CREATE TEMP TYPE ${NO_VALUES} AS ENUM (SELECT '' WHERE false)`);
    return session.execute(sql, this.query.values);
  }
}

/** Names the column of a call with no alias by its function: `count` rather than `count_star()`. */
function shortName(name: string, root: Node): string {
  // A UNION takes its names from its first SELECT.
  while (root.left) root = root.left;
  const calls = (root.select_list ?? []).filter(
    (node: Node) => !node.alias && /^\w+$/.test(node.function_name ?? '')
  );
  const fn = calls.find((node: Node) =>
    name.replace(/^"|"(?=\()/g, '').startsWith(`${node.function_name}(`)
  )?.function_name;
  return fn?.replace('count_star', 'count') ?? name;
}
