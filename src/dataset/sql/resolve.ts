// Parses a user's query, and finds the table, view or function that each name in it stands for.
import { DataFrame } from '../../dataframe/dataframe';
import { leavesOf } from '../../plan/walk';
import { LiquerError } from '../../base/errors';
import type { Log } from '../../runtime/log';
import type { TableNeeds } from '../source';
import type { UserFunction } from './functions';
import { checkAllowed } from './guard';
import type { Names } from './names';
import { StatementNeeds } from './needs';
import { withPivotValues } from './pivot';
import { openReaderCall } from './readers';
import { nodesIn, outerTables, parseQuery, treeOf, type Node } from './syntax';
import { LISTINGS, withPlainNames, type NamedQuery } from './table-names';

const VOLATILE_FUNCTIONS =
  /^(now|today|random|uuid\w*|gen_random_uuid|(get_)?current_(local)?(date|time|timestamp)|localtime(stamp)?|transaction_timestamp|ago|pg_(conf_load|postmaster_start)_time|txid_current|current_\w+_id)$/i;

const MAX_VIEW_COPIES = 1000;

/** A query, with everything that its names stand for. */
export interface ResolvedQuery extends NamedQuery {
  /** The values of its parameters `$1`, `$2`…. */
  readonly values: readonly unknown[];
  /** A view stays a query, and runs as a part of this one. */
  readonly tables: ReadonlyMap<string, DataFrame | ResolvedQuery>;
  readonly functions: readonly UserFunction[];
  /** The queries that were run to find a PIVOT's values. */
  readonly pivotQueries: readonly ResolvedQuery[];
}

/** Runs the queries that resolving itself needs: for a PIVOT's values, and for `read_csv`'s casts. */
type Runner = (query: ResolvedQuery) => {
  run(): Promise<DataFrame>;
  rawRows(): Promise<unknown[][]>;
};

/** `before` is the part of the script that precedes the query, for the place of a syntax error. */
export async function resolveQuery(
  text: string,
  values: readonly unknown[],
  names: Names,
  runner: Runner,
  before = ''
): Promise<ResolvedQuery> {
  const pivotQueries: ResolvedQuery[] = [];
  const findValues = async (sql: string): Promise<string[]> => {
    const query = await resolveQuery(sql, values, names, runner);
    pivotQueries.push(query);
    return (await runner(query).rawRows()).flat() as string[];
  };
  const root = await treeOf(text, before);
  const parsed = root ? { text, root } : await parseQuery(await withPivotValues(text, findValues));
  const query = await withPlainNames(parsed, values);
  const functions = await userFunctionsIn(query.root, names);
  checkAllowed(
    query.root,
    functions.map(({ name }) => name.toLowerCase())
  );
  const tables = await openTables(query, values, names, runner);
  const resolved = { ...query, values, tables, functions, pivotQueries };
  if (copiesOfViews(resolved) > MAX_VIEW_COPIES)
    throw new LiquerError(
      `SQL may read views at most ${MAX_VIEW_COPIES} times, counting the views that they read. Make one of them a table, with CREATE TABLE … AS.`
    ).withFinding({ code: 'plan-too-large' });
  return resolved;
}

/** DuckDB copies a view into each place that names it, so a chain of views can double at each link. */
function copiesOfViews({ root, tables }: ResolvedQuery): number {
  const named = [...outerTables(root)].map(node => node.table_name.toLowerCase());
  let copies = 0;
  for (const [name, table] of tables)
    if (!(table instanceof DataFrame))
      copies +=
        named.filter(each => each === name.toLowerCase()).length * (1 + copiesOfViews(table));
  return copies;
}

/** The query, and then the views that it reads at any depth. */
export function withViews(query: ResolvedQuery): ResolvedQuery[] {
  const tables = [...query.tables.values()];
  return [query, ...tables.flatMap(table => (table instanceof DataFrame ? [] : withViews(table)))];
}

/** The dataframes that the query and its views read. */
export function framesOf(query: ResolvedQuery): Set<DataFrame> {
  const tables = withViews(query).flatMap(part => [...part.tables.values()]);
  return new Set(tables.filter(table => table instanceof DataFrame));
}

/** Whether it reads the clock, draws at random or lists the tables, so that its result must not be reused. */
export function isVolatile(query: ResolvedQuery): boolean {
  return withViews(query).some(
    ({ root, pivotQueries }) =>
      [...nodesIn(root)].some(isVolatileNode) || pivotQueries.some(isVolatile)
  );
}

function isVolatileNode(node: Node): boolean {
  return (
    // A sample that was given no seed.
    node.sample?.seed === -1 ||
    // With one argument, `age` counts from today.
    (node.function_name?.toLowerCase() === 'age' && node.children.length < 2) ||
    Object.values(LISTINGS).includes(node.table_name) ||
    // Without brackets, `current_date` and its like are parsed as columns.
    VOLATILE_FUNCTIONS.test(node.function_name ?? node.column_names?.join('.') ?? '')
  );
}

async function userFunctionsIn(root: Node, names: Names): Promise<UserFunction[]> {
  const called = [...nodesIn(root)].flatMap(node => node.function_name?.toLowerCase() ?? []);
  const functions: UserFunction[] = [];
  for (const name of new Set(called)) {
    const found = await names.function(name);
    if (found) functions.push(found);
  }
  return functions;
}

async function openTables(
  { root, readers }: NamedQuery,
  values: readonly unknown[],
  names: Names,
  runner: Runner
): Promise<ResolvedQuery['tables']> {
  const open = async (name: string, needs?: TableNeeds): Promise<DataFrame | ResolvedQuery> => {
    const call = readers.get(name);
    if (call)
      return openReaderCall(
        call,
        {
          open: request => names.catalogue.openPaths(call.locations, names.context, request),
          select: async (query, input) =>
            runner(await resolveQuery(query, [], names.withInput(input), runner)).run()
        },
        needs
      );
    const table = await names.table(name, needs);
    return table instanceof DataFrame ? table : resolveQuery(table.query, [], table.names, runner);
  };

  const tables = new Map<string, DataFrame | ResolvedQuery>();
  const mentions = [...outerTables(root)];
  const parameters = Object.fromEntries(values.map((value, index) => [index + 1, value]));
  const seen = new Set<string>();
  for (const node of mentions) {
    const name: string = node.table_name;
    const alike = mentions.filter(other => other.table_name.toLowerCase() === name.toLowerCase());
    // Paths that differ in case are different files, but would be one WITH clause to DuckDB.
    const other = alike.find(({ table_name }) => table_name !== name && /[./]/.test(name));
    if (other)
      throw new LiquerError(
        `SQL cannot tell "${name}" from "${other.table_name}". Make a view of one.`
      ).withFinding({ code: 'tables-differ-in-case' });
    if (seen.has(name.toLowerCase())) continue;
    seen.add(name.toLowerCase());
    // Two mentions share one WITH clause, and each may need other rows.
    const needs = alike.length === 1 ? new StatementNeeds(root, node, parameters) : undefined;
    const table = await open(name, needs);
    if (!(table instanceof DataFrame)) {
      tables.set(name, table);
      continue;
    }
    warnOfCaseClash(table, name, names.context);
    const isRemote = leavesOf(table.plan).some(leaf => leaf.kind === 'source');
    tables.set(name, needs && isRemote ? needs.narrow(table) : table);
  }
  return tables;
}

function warnOfCaseClash({ columns }: DataFrame, table: string, log: Log): void {
  const lower = columns.map(({ name }) => name.toLowerCase());
  const column = columns.find((_, index) => lower.indexOf(lower[index]) < index)?.name;
  if (column)
    log.warn(
      `SQL ignores case, so the column "${column}" of ${table} is called "${column}_1" here, and "${column}" means an earlier one.`,
      { code: 'columns-differ-in-case', column }
    );
}
