// Hands a user's query its tables as a WITH clause, so that its own text runs unchanged.
import { quote, quoteName } from '../../dialects/duckdb/quoting';
import { DataFrame } from '../../dataframe/dataframe';
import type { ResolvedQuery } from './resolve';
import { nodesIn } from './syntax';

/** Makes a statement from the WITH clause that supplies the tables, and the query that reads them. */
export type Wrapper = (withClause: string, query: string) => string;

/** The line break ends a `--` comment that the query may finish with. */
export const asSelect: Wrapper = (withClause, query) => `${withClause} SELECT * FROM (${query}\n)`;

/** DuckDB ignores the case of ASCII letters only. */
const foldCase = (name: string): string => name.replace(/[A-Z]/g, letter => letter.toLowerCase());

/**
 * Defines every table name in the query, so DuckDB never looks for one among its own tables or on
 * disk. A name that was not resolved, such as one of the query's own WITH clauses, is defined as an
 * error, which only a use outside that clause's scope can reach.
 */
export function withClauseOf(
  { root, tables, values }: ResolvedQuery,
  selectOf: (frame: DataFrame) => string
): string {
  const unresolved = new Map<string, string>();
  for (const { type, table_name: name } of nodesIn(root))
    if (type === 'BASE_TABLE')
      unresolved.set(
        foldCase(name),
        `${quoteName(name)} AS (SELECT error(${quote(`No table "${name}"`)}))`
      );
  const resolved = [...tables].map(([name, table]) => {
    unresolved.delete(foldCase(name));
    if (!(table instanceof DataFrame))
      return `${quoteName(name)} AS NOT MATERIALIZED (${asSelect(withClauseOf(table, selectOf), table.text)})`;
    const columns = table.columns.map(column => quoteName(column.name)).join(', ');
    return `${quoteName(name)}(${columns}) AS NOT MATERIALIZED (${selectOf(table)})`;
  });
  const all = [...resolved, ...unresolved.values()];
  // DuckDB wants a statement to mention every value, and this one may use only some of the script's.
  if (values.length > 0)
    all.push(`liquer_values AS (SELECT ${values.map((_, index) => `$${index + 1}`).join(', ')})`);
  return all.length > 0 ? `WITH ${all.join(', ')}` : '';
}
