// Has DuckDB parse a user's SQL, and walks the tree that it gives.
import { withConnection } from '../../dataframe/database';
import { isPivotWithoutValues } from '../../dataframe/database-errors';
import { parseLooseJson } from '../../base/json';
import { LiquerError } from '../../base/errors';

/** A node of the tree that DuckDB's `json_serialize_sql` gives. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- DuckDB publishes no types for it
export type Node = Record<string, any>;

export interface ParsedQuery {
  readonly text: string;
  readonly root: Node;
}

export const ONLY_READS =
  'SQL here only reads files and sources. A statement is a query, EXPLAIN, CREATE VIEW, CREATE TABLE, DROP, or a change to the rows of a table made that way.';

/**
 * Have DuckDB parse a statement. Gives its tree if it is one query that DuckDB can run in one step.
 * `before` is the text that precedes it, for the place of a syntax error.
 */
export async function treeOf(text: string, before = ''): Promise<Node | undefined> {
  const result = await withConnection(connection =>
    connection.runAndReadAll('SELECT json_serialize_sql($1::VARCHAR)', [text])
  );
  const { error, error_type, error_message, position, statements } = parseLooseJson(
    result.getRows()[0][0] as string
  ) as Node;
  if (error_type === 'not implemented' || isPivotWithoutValues(error_message)) return undefined;
  if (!error) {
    checkExpansion(text, statements);
    return statements.length === 1 ? statements[0].node : undefined;
  }
  const lines = (before + [...text].slice(0, Number(position ?? 0)).join('')).split('\n');
  throw new LiquerError(
    `SQL: ${error_message} (line ${lines.length}, column ${lines.at(-1)!.length + 1})`
  ).withFinding({ code: 'sql-syntax', line: lines.length });
}

/** How much longer than its text a statement may be, in expressions and tables, once written out. */
const MAX_REPEATED_PARTS = 100_000;

type Sizes = ReadonlyMap<string, number>;

/**
 * DuckDB copies an alias's formula, and a WITH clause that is NOT MATERIALIZED, into each place that
 * names it. A chain of them can double at each link, and that work heeds neither the memory limit
 * nor an interrupt.
 */
function checkExpansion(text: string, statements: Node[]): void {
  // The tree does not say which clause has those words.
  const copiesTables = /\bnot\s+materialized\b/i.test(text);
  const partsIn = (node: unknown, aliases: Sizes, tables: Sizes): number => {
    if (typeof node !== 'object' || node === null) return 0;
    const { cte_map, select_list, ...rest } = node as Node;
    if (rest.class === 'COLUMN_REF')
      return aliases.get(rest.column_names.join().toLowerCase()) ?? 1;
    if (rest.type === 'BASE_TABLE') return tables.get(rest.table_name.toLowerCase()) ?? 1;
    let parts = rest.class ? 1 : 0;
    if (cte_map) {
      const known = new Map(tables);
      for (const { key, value } of cte_map.map) {
        const own = partsIn(value, aliases, known);
        if (copiesTables) known.set(key.toLowerCase(), own);
        parts += own;
      }
      tables = known;
    }
    if (select_list) {
      const known = new Map<string, number>();
      for (const item of select_list) {
        const own = partsIn(item, known, tables);
        if (item.alias) known.set(item.alias.toLowerCase(), own);
        parts += own;
      }
      aliases = known;
    }
    for (const child of Object.values(rest)) parts += partsIn(child, aliases, tables);
    return parts;
  };
  if (partsIn(statements, new Map(), new Map()) > text.length + MAX_REPEATED_PARTS)
    throw new LiquerError(
      `SQL: aliases and NOT MATERIALIZED tables may repeat at most ${MAX_REPEATED_PARTS.toLocaleString('en')} parts of a statement. Compute some of them in a plain WITH clause.`
    ).withFinding({ code: 'plan-too-large' });
}

/** Anything but one query is refused. */
export async function parseQuery(text: string): Promise<ParsedQuery> {
  const root = await treeOf(text);
  if (!root) throw new LiquerError(ONLY_READS);
  return { text, root };
}

/** Every object in a tree, at any depth. */
export function* nodesIn(node: unknown): Generator<Node> {
  if (typeof node !== 'object' || node === null) return;
  if (!Array.isArray(node)) yield node;
  for (const child of Object.values(node)) yield* nodesIn(child);
}

/** Each mention of a table that no WITH clause of the statement defines. */
export function* outerTables(node: unknown, defined: readonly string[] = []): Generator<Node> {
  if (typeof node !== 'object' || node === null) return;
  const { type, table_name, cte_name, cte_map, ...rest } = node as Node;
  if (type === 'BASE_TABLE' && !defined.includes(table_name.toLowerCase())) yield node;
  const known = [...defined];
  for (const { key, value } of cte_map?.map ?? []) {
    yield* outerTables(value, known);
    known.push(key.toLowerCase());
  }
  if (type === 'RECURSIVE_CTE_NODE') known.push(cte_name.toLowerCase());
  for (const child of Object.values(rest)) yield* outerTables(child, known);
}
