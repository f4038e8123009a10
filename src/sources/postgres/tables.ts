import type { Connections } from './connections';

const TABLES_SQL = `
  SELECT nspname, relname, format('%I.%I', nspname, relname), pg_table_is_visible(c.oid)
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
  WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND nspname !~ '^(pg_|information_schema$)'
    AND has_schema_privilege(n.oid, 'USAGE') AND has_any_column_privilege(c.oid, 'SELECT')
  ORDER BY nspname <> 'public', nspname, relname`;

interface ListedTable {
  /** `schema.table`. */
  readonly fullName: string;
  /** Its name without the schema, unless that would mean another table or none. */
  readonly shortName?: string;
  /** Its name in SQL. */
  readonly from: string;
}

/** The tables and views that the role may read. A short name goes by `search_path`, and then to `public`. */
export async function listTables(connections: Connections): Promise<ListedTable[]> {
  const rows = (await connections.query(TABLES_SQL)).rows as string[][];
  const onPath = new Set(rows.filter(row => row[3] === 't').map(([, name]) => name));
  return rows.map(([schema, name, from, isVisible]) => {
    const hasShortName = isVisible === 't' || (schema === 'public' && !onPath.has(name));
    return { fullName: `${schema}.${name}`, shortName: hasShortName ? name : undefined, from };
  });
}

/** Each name that a table is listed under. */
export function namesOf({ fullName, shortName }: ListedTable): string[] {
  if (shortName === undefined) return [fullName];
  return fullName === `public.${shortName}` ? [shortName] : [shortName, fullName];
}
