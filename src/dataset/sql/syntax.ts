import { quoteName } from '../../dialects/duckdb/quoting';
import { withConnection } from '../../dataframe/database';
import { parseLooseJson } from '../../base/json';
import { LiquerError } from '../../base/errors';

/** A node of the tree that DuckDB's `json_serialize_sql` gives. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- DuckDB publishes no types for it
export type Node = Record<string, any>;

export interface ParsedStatement {
  /** One query, without a closing semicolon. A name such as `a.b` is quoted as a whole. */
  readonly text: string;
  readonly root: Node;
  readonly parameters: readonly string[];
}

const MAX_LENGTH = 1e6;
const NAME = '(?:"(?:[^"]|"")*"|[\\w$\\u0080-\\uffff]+)';
const QUALIFIED = new RegExp(`^${NAME}(?:\\s*\\.\\s*${NAME})+`);

async function serialize(text: string): Promise<Node> {
  const result = await withConnection(connection =>
    connection.runAndReadAll('SELECT json_serialize_sql($1::VARCHAR)', [text])
  );
  return parseLooseJson(result.getRows()[0][0] as string) as Node;
}

/** Have DuckDB parse a statement. Anything but one query is refused. */
export async function parseSql(given: string): Promise<ParsedStatement> {
  if (given.length > MAX_LENGTH)
    throw new LiquerError('An SQL statement may have at most a million characters');
  if (given.includes('\0')) throw new LiquerError('An SQL statement cannot hold the character NUL');
  const { root, parameters } = await single(given);
  const text = quoteQualified(await withoutSemicolon(given), root);
  return { text, parameters, root: text === given ? root : (await single(text)).root };
}

async function single(text: string): Promise<Omit<ParsedStatement, 'text'>> {
  const { error, error_type, error_message, position, statements } = await serialize(text);
  if (error_type === 'not implemented')
    throw new LiquerError(
      'SQL here only reads: a statement must be a query. A PIVOT must list its values with IN (…).'
    );
  if (error) {
    const lines = [...text]
      .slice(0, Number(position ?? 0))
      .join('')
      .split('\n');
    throw new LiquerError(
      `SQL: ${error_message} (line ${lines.length}, column ${lines.at(-1)!.length + 1})`
    );
  }
  if (statements.length !== 1)
    throw new LiquerError(`Give one SQL statement, not ${statements.length}`);
  return {
    root: statements[0].node,
    parameters: statements[0].named_param_map.map(({ key }: Node) => key)
  };
}

/** The statement will stand in brackets. Only DuckDB can tell a closing semicolon from one in a string. */
async function withoutSemicolon(text: string): Promise<string> {
  const fits = async (part: string): Promise<boolean> =>
    !(await serialize(`FROM (${part}\n)`)).error;
  if (!text.includes(';') || (await fits(text))) return text;
  for (let end = text.lastIndexOf(';'); end > 0; end = text.lastIndexOf(';', end - 1))
    if (await fits(text.slice(0, end))) return text.slice(0, end);
  throw new LiquerError('An SQL statement cannot begin with a semicolon');
}

/** Tables are supplied as WITH clauses, which have one-part names. */
function quoteQualified(text: string, root: Node): string {
  const tables = [...nodesIn(root)].filter(
    node =>
      node.type === 'BASE_TABLE' && node.schema_name && typeof node.query_location === 'number'
  );
  for (const table of tables.sort((a, b) => b.query_location - a.query_location)) {
    const at = Buffer.from(text).subarray(0, table.query_location).toString().length;
    const name = [table.catalog_name, table.schema_name, table.table_name]
      .filter(Boolean)
      .join('.');
    const takesAlias =
      !table.alias && !/\b(describe|summarize|table|show)\s+$/i.test(text.slice(0, at));
    const alias = takesAlias ? ` AS ${quoteName(table.table_name)}` : '';
    text = text.slice(0, at) + text.slice(at).replace(QUALIFIED, () => quoteName(name) + alias);
  }
  return text;
}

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
