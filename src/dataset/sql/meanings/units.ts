// In SQL, a duration of Parquet or Arrow is the count of its unit, so that `took > 1000000` and
// `sum(took)` work. Where it meets a duration in another unit, or a time, a conversion is put into
// the statement's tree, and DuckDB writes the tree out again. Any other statement keeps its text.
import { stringifyJson } from '../../../base/json';
import { DataFrame } from '../../../dataframe/dataframe';
import { quoteName } from '../../../dialects/duckdb/quoting';
import { isMoment, isTimeOrDuration } from '../../../plan/column';
import { finestUnit } from '../../../plan/counts';
import { withSql } from '../execution';
import { framesOf, type ResolvedQuery } from '../resolve';
import { nodesIn, parseQuery, type Node } from '../syntax';
import { intervalSql, measure, measureWithin, rescalingSql } from './unit-expressions';
import type { Measure, Surroundings } from './unit-expressions';

/** A column of a table or a query. */
interface Output extends Measure {
  readonly name?: string;
  readonly table?: string;
  /** The right side of a key in USING, which `*` leaves out. */
  readonly isMerged?: boolean;
}

/** The names that a part of a statement can see: tables, and the columns of the queries around it. */
interface Scope {
  readonly tables: ReadonlyMap<string, readonly Output[]>;
  readonly columns: readonly Output[];
}

/** The unit of the column of a result that has this name and place, among `count` columns. */
export type ResultUnits = (name: string, index: number, count: number) => number | undefined;

const same = (a?: string, b?: string): boolean => !!a && a.toLowerCase() === b?.toLowerCase();

/** The query and its views with the conversions that they need, and the units of its result. */
export async function withUnitsConverted(
  query: ResolvedQuery
): Promise<{ query: ResolvedQuery; units?: ResultUnits }> {
  const hasCounts = [...framesOf(query)].some(({ columns }) => finestUnit(columns));
  if (!hasCounts) return { query };
  const [converted, outputs] = await convert(query);
  return {
    query: converted,
    // Places tell nothing after a table function, whose columns are unknown.
    units: (name, index, count) =>
      (outputs.length === count ? outputs[index] : outputs.find(each => same(each.name, name)))
        ?.perSecond
  };
}

async function convert(query: ResolvedQuery): Promise<[ResolvedQuery, Output[]]> {
  const tables = new Map(query.tables);
  const known = new Map<string, Output[]>();
  for (const [name, table] of query.tables) {
    const [own, outputs] =
      table instanceof DataFrame ? [table, outputsOf(table)] : await convert(table);
    tables.set(name, own);
    known.set(name.toLowerCase(), outputs);
  }
  const root = structuredClone(query.root);
  const converter = new Converter();
  const outputs = converter.query(root, { tables: known, columns: [] });
  if (converter.edits.length === 0) return [{ ...query, tables }, outputs];
  await keepNames(root, converter.edits);
  // DuckDB would write the float 1e3 as 1000.0, which is a decimal.
  for (const node of nodesIn(root))
    if (node.class === 'CONSTANT' && node.value.type.id === 'DOUBLE')
      converter.edits.unshift({ node, sql: 'CAST($1 AS DOUBLE)' });
  for (const { node, sql, isQuery } of converter.edits) await replaceIn(node, sql, isQuery);
  return [{ ...query, tables, text: await textOf(root) }, outputs];
}

const outputsOf = ({ columns }: DataFrame): Output[] =>
  columns.map(column => ({
    name: column.name,
    perSecond: column.perSecond,
    isTime: isMoment(column) || isTimeOrDuration(column)
  }));

/** Replace `node` by `sql`: an expression around `$1`, or a query that reads the table `held`. */
interface Edit {
  readonly node: Node;
  readonly sql: string;
  readonly isQuery?: boolean;
}

/** Follows units through a query, and lists the edits that it needs, the inner ones first. */
class Converter {
  readonly edits: Edit[] = [];

  query(node: Node, outer: Scope): Output[] {
    const tables = new Map(outer.tables);
    const scope = { ...outer, tables };
    for (const { key, value } of node.cte_map?.map ?? [])
      tables.set(key.toLowerCase(), renamed(this.query(value.query.node, scope), value.aliases));
    if (node.type === 'SELECT_NODE') return this.select(node, scope);
    if (!node.left) return [];
    const left = this.query(node.left, scope);
    if (node.cte_name) tables.set(node.cte_name.toLowerCase(), renamed(left, node.aliases));
    const right = this.query(node.right, scope);
    const isByName = node.setop_type === 'UNION_BY_NAME';
    const across = (others: Output[]) => (own: Output, index: number) =>
      isByName ? others.find(each => same(each.name, own.name)) : others[index];
    const outputs = this.align(node.left, left, across(right));
    const added = this.align(node.right, right, across(left)).filter(
      (own, index) => !across(left)(own, index)
    );
    return [...outputs, ...added];
  }

  private select(node: Node, outer: Scope): Output[] {
    const own = this.table(node.from_table, outer);
    const aliases: Output[] = [];
    const around = (): Surroundings =>
      this.surroundings({ ...outer, columns: [...own, ...aliases, ...outer.columns] });
    const outputs = (node.select_list as Node[]).flatMap((item): Output[] => {
      if (item.class === 'STAR') return this.star(item, own, around());
      const { perSecond, isTime } = measure(item, around());
      const output = { perSecond, isTime, name: item.alias || item.column_names?.at(-1) };
      if (item.alias) aliases.push(output);
      return [output];
    });
    const { where_clause, group_expressions, having, qualify, modifiers } = node;
    measureWithin([where_clause, group_expressions, having, qualify, modifiers], around());
    return outputs;
  }

  private star(item: Node, columns: readonly Output[], around: Surroundings): Output[] {
    if (item.columns) return [];
    const table = item.relation_name;
    const given = (list: Node[] = [], name?: string): Node | undefined =>
      list.find(({ key }) => same(key.column ?? key, name));
    return columns
      .filter(each => (table ? same(each.table, table) : !each.isMerged))
      .filter(({ name }) => !item.exclude_list.some((other: string) => same(other, name)))
      .map(({ name, perSecond, isTime }) => {
        const replaced = given(item.replace_list, name)?.value;
        const found = replaced ? measure(replaced, around) : { perSecond, isTime };
        return { ...found, name: given(item.rename_list, name)?.value ?? name };
      });
  }

  private table(node: Node, scope: Scope): Output[] {
    if (node.type === 'JOIN') return this.join(node, scope);
    if (node.type === 'PIVOT') return this.pivot(node, scope);
    const outputs =
      node.type === 'SUBQUERY'
        ? this.query(node.subquery.node, scope)
        : (scope.tables.get(node.table_name?.toLowerCase()) ?? []);
    const table = node.alias || node.table_name;
    return renamed(outputs, node.column_name_alias).map(each => ({ ...each, table }));
  }

  /** Makes the values of a PIVOT or UNPIVOT right. The columns that it gives are not followed. */
  private pivot(node: Node, scope: Scope): Output[] {
    const columns = this.table(node.source, scope);
    measureWithin(node.aggregates, this.surroundings({ ...scope, columns }));
    if (node.aggregates.length > 0) return [];
    const parts = [...nodesIn(node.pivots)];
    const names = parts.flatMap((part): string[] => part.column_names ?? part.value ?? []);
    const star = parts.find(part => part.class === 'STAR');
    const isStacked = ({ name }: Output): boolean =>
      (star ? star.exclude_list : names).some((each: unknown) => same(String(each), name)) ===
      !star;
    const perSecond = finestUnit(columns.filter(isStacked));
    this.align(node.source, columns, own => (isStacked(own) ? { perSecond } : undefined));
    return [];
  }

  private join(node: Node, scope: Scope): Output[] {
    const left = this.table(node.left, scope);
    const right = this.table(node.right, { ...scope, columns: [...left, ...scope.columns] });
    const keys: string[] = node.using_columns;
    const keyIn = (others: Output[]) => (own: Output) =>
      node.ref_type === 'NATURAL' || keys.some(key => same(key, own.name))
        ? others.find(each => same(each.name, own.name))
        : undefined;
    const kept = this.align(node.left, left, keyIn(right));
    const added = this.align(node.right, right, keyIn(left)).map(each =>
      keyIn(left)(each) ? { ...each, isMerged: true } : each
    );
    const columns = [...kept, ...added, ...scope.columns];
    measureWithin(node.condition, this.surroundings({ ...scope, columns }));
    return /SEMI|ANTI/.test(node.join_type) ? kept : [...kept, ...added];
  }

  /** Converts the columns of one side of a UNION or a USING to suit their partners on the other. */
  private align(
    node: Node,
    outputs: Output[],
    partnerOf: (own: Output, index: number) => Measure | undefined
  ): Output[] {
    const conversions = outputs.map((own, index): [string, Measure] | undefined => {
      const { perSecond = 0, isTime } = partnerOf(own, index) ?? {};
      if (!own.perSecond) return undefined;
      if (isTime) return [intervalSql(own.perSecond), { isTime, perSecond: undefined }];
      return perSecond > own.perSecond
        ? [rescalingSql(own.perSecond, perSecond), { perSecond }]
        : undefined;
    });
    if (!conversions.some(Boolean)) return outputs;
    // By place, since a column need not have a name.
    const items = outputs.map(({ name }, index) => {
      const sql = conversions[index]?.[0].replace('$1', `#${index + 1}`);
      return sql ? sql + (name ? ` AS ${quoteName(name)}` : '') : `#${index + 1}`;
    });
    this.edits.push({ node, sql: `SELECT ${items.join(', ')} FROM held`, isQuery: true });
    return outputs.map((own, index) => ({ ...own, ...conversions[index]?.[1] }));
  }

  private surroundings(scope: Scope): Surroundings {
    return {
      column(path) {
        const [name, table] = [path.at(-1), path.at(-2)];
        const found = scope.columns.find(
          each => same(each.name, name) && (!table || same(each.table, table))
        );
        return found ?? { isTime: /^current_(date|timestamp)$/i.test(name!) };
      },
      subquery: query => this.query(query, scope)[0] ?? {},
      wrap: (node, sql) => this.edits.push({ node, sql })
    };
  }
}

const renamed = (outputs: readonly Output[], names: string[] = []): Output[] =>
  outputs.map((each, index) => ({ ...each, name: names[index] ?? each.name }));

async function textOf(root: Node): Promise<string> {
  // DuckDB refuses a float that is written as a whole number.
  const json = stringifyJson({ error: false, statements: [{ node: root }] }).replace(
    /"id":"DOUBLE"[^{}]*\},"is_null":false,"value":\d+(?=\})/g,
    '$&.0'
  );
  const [[text]] = await withSql(session =>
    session.execute('SELECT json_deserialize_sql($1::JSON)', [json])
  );
  return text as string;
}

/** DuckDB names a column by its expression, so one that is to change gets its old name as an alias. */
async function keepNames(root: Node, edits: readonly Edit[]): Promise<void> {
  if (root.left) return keepNames(root.left, edits);
  const changed = new Set(edits.map(edit => edit.node));
  for (const item of root.select_list ?? []) {
    if (item.alias || item.class === 'STAR' || ![...nodesIn(item)].some(node => changed.has(node)))
      continue;
    const alone = { ...(await parseQuery('SELECT 1')).root, select_list: [item] };
    item.alias = /^\w+$/.test(item.function_name ?? '')
      ? item.function_name
      : (await textOf(alone)).replace(/^SELECT /, '');
  }
}

function overwrite(node: Node, by: Node): void {
  for (const key of Object.keys(node)) delete node[key];
  Object.assign(node, by);
}

async function replaceIn(node: Node, sql: string, isQuery = false): Promise<void> {
  const held = { ...node };
  if (!isQuery) {
    const [made] = (await parseQuery(`SELECT ${sql}`)).root.select_list;
    const hole = [...nodesIn(made)].find(each => each.class === 'PARAMETER');
    if (hole) overwrite(hole, { ...held, alias: '' });
    return overwrite(node, { ...made, alias: held.alias });
  }
  const isTable = !held.type.endsWith('_NODE');
  const { root: made } = await parseQuery(isTable ? sql : sql.replace(/held$/, '(SELECT 1)'));
  if (isTable) made.from_table = held;
  else made.from_table.subquery.node = held;
  if (!isTable) return overwrite(node, made);
  const { from_table: table } = (await parseQuery('FROM (SELECT 1)')).root;
  overwrite(node, {
    ...table,
    alias: held.alias || held.table_name || '',
    subquery: { node: made }
  });
}
