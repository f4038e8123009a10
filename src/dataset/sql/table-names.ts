// Tables are supplied as WITH clauses, whose names have one part. So `shop.orders`, a call of
// `read_csv` and SHOW TABLES are each replaced in the query's text by one quoted name.
import { quoteName } from '../../dialects/duckdb/quoting';
import { isReader, readerCall, type ReaderCall } from './reader-calls';
import { nodesIn, parseQuery, type Node, type ParsedQuery } from './syntax';
import { applyEdits, levelsOf, tokensOf, type Edit } from '../../query/sql-outline';

/** The names that stand for SHOW TABLES and SHOW ALL TABLES. */
export const LISTINGS = { names: 'show tables', all: 'show all tables' };

export interface NamedQuery extends ParsedQuery {
  /** The calls of `read_csv` and the like, by the names that took their places. */
  readonly readers: ReadonlyMap<string, ReaderCall>;
}

/** The query with those replacements made, and parsed again if there were any. */
export async function withPlainNames(
  query: ParsedQuery,
  values: readonly unknown[]
): Promise<NamedQuery> {
  const { text, root } = query;
  const nodes = [...nodesIn(root)];
  const levels = levelsOf(tokensOf(text));
  const places = new Map(
    levels.flatMap(level => level.map((token, at) => [token.start, { level, at }] as const))
  );
  const bytes = Buffer.from(text);
  const readers = new Map<string, ReaderCall>();
  const taken = new Set(nodes.map(node => String(node.table_name ?? node.key).toLowerCase()));
  const stems = stemsInUse(nodes);
  const edits = new Map<number, Edit>();

  for (const node of nodes) {
    const isCall = node.type === 'TABLE_FUNCTION' && isReader(node.function);
    if (!isCall && !(node.type === 'BASE_TABLE' && (node.schema_name || stems.has(node)))) continue;
    // DuckDB counts a position in bytes of UTF-8, and our tokens in UTF-16 code units.
    const location = (isCall ? node.function : node).query_location;
    const start = typeof location === 'number' ? bytes.subarray(0, location).toString().length : -1;
    const place = places.get(start);
    if (!place || edits.has(start)) continue;
    const { level, at } = place;
    if (isCall) {
      const call = readerCall(node.function, values);
      let name = call.name;
      for (let count = 2; taken.has(name); count++) name = `${call.name}_${count}`;
      taken.add(name);
      readers.set(name, call);
      edits.set(start, { start, end: level[at + 1].end, text: quoteName(name) });
      continue;
    }
    let last = at;
    while (level[last + 1]?.word === '.' && level[last + 2]) last += 2;
    // The alias lets `orders.id` still refer to what is renamed "shop.orders".
    const takesAlias =
      !node.alias && !/^(describe|desc|summarize|table|show)$/.test(level[at - 1]?.word);
    const alias = takesAlias ? ` AS ${quoteName(stems.get(node) ?? node.table_name)}` : '';
    edits.set(start, { start, end: level[last].end, text: quoteName(fullName(node)) + alias });
  }

  for (const level of levels) {
    const words = level.length <= 3 ? level.map(({ word }) => word).join(' ') : '';
    const listing = /^(show|describe)$/.test(words) && level === levels[0] ? LISTINGS.all : words;
    if (Object.values(LISTINGS).includes(listing) && nodes.some(node => node.type === 'SHOW_REF')) {
      const { start } = level[0];
      edits.set(start, { start, end: level.at(-1)!.end, text: `FROM ${quoteName(listing)}` });
    }
  }
  return {
    ...(edits.size > 0 ? await parseQuery(applyEdits(text, [...edits.values()])) : query),
    readers
  };
}

const fullName = (table: Node): string =>
  [table.catalog_name, table.schema_name, table.table_name].filter(Boolean).join('.');

const joinedTables = (from: Node): Node[] =>
  from.type === 'JOIN' ? [...joinedTables(from.left), ...joinedTables(from.right)] : [from];

/** The files that the query calls by their stems, as in `SELECT sales.day FROM 'data/sales.csv'`. */
function stemsInUse(nodes: readonly Node[]): Map<Node, string> {
  const qualifiers = new Set(
    nodes.map(node => (node.relation_name ?? node.column_names?.[0])?.toLowerCase())
  );
  const stems = new Map<Node, string>();
  for (const tables of nodes.flatMap(node =>
    node.from_table ? [joinedTables(node.from_table)] : []
  )) {
    const names = tables.map(table => (table.alias || table.table_name)?.toLowerCase());
    for (const table of tables) {
      if (table.type !== 'BASE_TABLE' || table.alias) continue;
      const stem = /([^/\\.]+)(\.[^/\\]*|\/)$/.exec(fullName(table))?.[1].toLowerCase();
      const isFree = !names.includes(stem) && !qualifiers.has(table.table_name.toLowerCase());
      if (stem && qualifiers.has(stem) && isFree) stems.set(table, stem);
    }
  }
  return stems;
}
