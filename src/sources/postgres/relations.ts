import { columnOf, uniqueNames, type Column, isHeldAsText } from '../../plan/column';
import { quoteName } from '../../dialects/duckdb/quoting';
import { DataFrame } from '../../dataframe/dataframe';
import type { Plan, ExternalTable } from '../../plan/plan';
import type { Log } from '../../runtime/log';
import { LiquerError } from '../../base/errors';
import type { Typed } from '../../plan/sql-types';
import { ExpiringCache } from '../../runtime/expiring-cache';
import { compile, type Relation } from '../../dialects/postgres/compiler';
import type { Connections } from './connections';
import { nameOfType, ordered } from '../../dialects/postgres/operators';
import { columnFor, fromPostgresText, lossOf } from './types';

const TABLES = `
  SELECT CASE nspname WHEN 'public' THEN '' ELSE nspname || '.' END || relname, format('%I.%I', nspname, relname)
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
  WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND nspname !~ '^(pg_|information_schema$)'
    AND has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, 'SELECT')
  ORDER BY nspname <> 'public', nspname, relname`;
const TYPES = `
  SELECT format_type(type, modifier) FROM unnest($1::oid[], $2::int[]) WITH ORDINALITY AS f(type, modifier, n) ORDER BY n`;
const KEYS = `
  SELECT attname, relkind, array_position(conkey, attnum), collisdeterministic
  FROM pg_attribute JOIN pg_class c ON c.oid = attrelid
    LEFT JOIN pg_constraint ON conrelid = attrelid AND contype = 'p'
    LEFT JOIN pg_collation l ON l.oid = attcollation
  WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped ORDER BY 3`;

/** The tables and views that the role may read: by our name for each, its name in SQL. */
export async function listTables(connections: Connections): Promise<Map<string, string>> {
  return new Map((await connections.query(TABLES)).rows as [string, string][]);
}

interface RelationOptions {
  readonly connections: Connections;
  readonly place: string;
  readonly lifetimeSeconds: number;
  readonly log: Log;
}

/** A lazy dataframe over a table or, with `parameters`, over a function's result. */
export async function openRelation(
  from: string,
  parameters: readonly string[] | undefined,
  opened: RelationOptions
): Promise<DataFrame> {
  const { connections, log } = opened;
  const { fields } = await connections.query(`SELECT * FROM ${from} LIMIT 0`, parameters);
  // A function that gives plain values would name its column after the alias.
  const alias = parameters ? `r(${fields.map(({ name }) => quoteName(name)).join(', ')})` : 'r';
  if (fields.length === 0) throw new LiquerError(`${from} has no columns`);
  const described = await connections.query(TYPES, [
    fields.map(field => field.dataTypeID),
    fields.map(field => field.dataTypeModifier)
  ]);
  const attributes = parameters ? [] : (await connections.query(KEYS, [from])).rows;
  const names = uniqueNames(fields.map(field => field.name));
  const columns: Column[] = [];
  const values = fields.map(({ name }, index): Typed => {
    const type = described.rows[index][0]!;
    const column = (columns[index] = columnFor(names[index], type));
    const loss = lossOf(column, type);
    if (loss) log.warn(loss);
    const text = valueOf(`r.${quoteName(name)}`, type, column);
    // A collation that ignores case would make "a" equal "A".
    const isLoose = attributes.some(([known, , , isExact]) => known === name && isExact === 'f');
    return { text: isLoose ? `(${text} COLLATE "C")` : text, type: column.sql };
  });
  const key = attributes.filter(([, , place]) => place).map(([name]) => `r.${quoteName(name!)}`);
  const isStored = /[rpm]/.test(attributes[0]?.[1] ?? '');
  const order = parameters
    ? ['row_number() OVER ()']
    : key.length > 0
      ? key
      : isStored
        ? ['r.tableoid', 'r.ctid']
        : values.map(ordered);
  const relation = {
    from: `${from} ${alias}`,
    parameters: parameters ?? [],
    columns: values,
    order
  };
  return new DataFrame(
    { kind: 'source', source: sourceOf(relation, opened), width: columns.length },
    columns
  );
}

/** A column as the type that it has here, with NaN as a missing value. */
function valueOf(name: string, type: string, column: Column): string {
  if (type.endsWith('[]')) return `to_jsonb(${name})::text`;
  // A cast would add /32.
  if (type === 'inet') return `abbrev(${name})`;
  const value = `${name}::${nameOfType(column.sql)}`;
  if (/^(FLOAT|DOUBLE|DECIMAL)/.test(column.sql)) return `nullif(${value}, 'NaN')`;
  // Left as it is, so that its index is used.
  return isHeldAsText(column) ? value : name;
}

function sourceOf(
  relation: Relation,
  { connections, place, lifetimeSeconds }: RelationOptions
): ExternalTable {
  const fetched = new ExpiringCache<Plan>(lifetimeSeconds);
  return {
    pushDown(plan) {
      const statement = compile(plan, relation);
      if (!statement) return undefined;
      const { text, parameters, types } = statement;
      const request =
        text +
        parameters
          .map((value, index) => `${index ? ',' : ' --'} $${index + 1} = ${JSON.stringify(value)}`)
          .join('');
      const columns = types.map((type, index) => columnOf(String(index), type));
      const fetch = async (): Promise<Plan> =>
        (await connections.stream(text, parameters, batches => fromPostgresText(batches, columns)))
          .plan;
      return { place, request, run: () => fetched.get(request, fetch) };
    }
  };
}
