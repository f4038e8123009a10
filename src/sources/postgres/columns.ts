// Describes a relation's columns: the type that each has in DuckDB, and the SQL that reads and
// compares it in PostgreSQL.
import type { FieldDef } from 'pg';
import { isCitext } from '../../dialects/postgres/bounds';
import type { RelationColumn } from '../../dialects/postgres/compiler';
import { quoteName } from '../../dialects/duckdb/quoting';
import { labelList, nameOfType } from '../../dialects/postgres/operators';
import { columnOf, isHeldAsText, uniqueNames, type Column } from '../../plan/column';
import { enumOf, isEnum } from '../../plan/enums';
import type { Connections } from './connections';
import { columnFor, duckdbTypeOf, moneyColumn } from './types';

/**
 * For each type: its declaration, its schema if the role may use that, its name, an enum's labels,
 * and money's scale.
 */
const TYPES_SQL = `
  SELECT format_type(type, modifier),
    CASE WHEN has_schema_privilege(typnamespace, 'USAGE') THEN typnamespace::regnamespace::text END,
    quote_ident(typname),
    (SELECT json_agg(enumlabel ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = type),
    CASE WHEN type = 'money'::regtype THEN scale(0::money::numeric) END
  FROM unnest($1::oid[], $2::int[]) WITH ORDINALITY AS f(type, modifier, n) JOIN pg_type t ON t.oid = type
  ORDER BY n`;

export interface DescribedColumn extends RelationColumn {
  readonly column: Column;
}

/**
 * `nondeterministic` names the columns with a nondeterministic collation, under which "a" may equal
 * "A".
 */
export async function describeColumns(
  connections: Connections,
  fields: readonly FieldDef[],
  nondeterministic: ReadonlySet<string>,
  keepsNaN: boolean
): Promise<DescribedColumn[]> {
  const { rows } = await connections.query(TYPES_SQL, [
    fields.map(field => field.dataTypeID),
    fields.map(field => field.dataTypeModifier)
  ]);
  return uniqueNames(fields.map(field => field.name)).map((name, index) => {
    const [given, schema, typeName, labels, moneyScale] = rows[index];
    const declared = given!;
    const column = labels
      ? columnOf(name, enumOf(JSON.parse(labels)))
      : moneyScale
        ? moneyColumn(name, Number(moneyScale))
        : columnFor(name, declared);
    const stored = `r.${quoteName(fields[index].name)}`;
    const value = valueOf(stored, declared, column, keepsNaN);
    const text = nondeterministic.has(fields[index].name) ? `(${value} COLLATE "C")` : value;
    // An index serves a comparison of these as they are read. Others need one on the stored value
    // too.
    const isPlain =
      text === stored || (text === value && /^(text|character varying)/.test(declared));
    const compared = isPlain ? undefined : comparisonFor(stored, declared, schema, typeName!);
    return { column, declared, type: duckdbTypeOf(column, declared), text, compared };
  });
}

/**
 * SQL that converts a stored column to match its type in DuckDB. NaN becomes missing, unless
 * `keepsNaN` and that type can hold it.
 */
function valueOf(name: string, type: string, column: Column, keepsNaN: boolean): string {
  if (type.endsWith('[]')) return `to_jsonb(${name})::text`;
  // A cast would add /32.
  if (type === 'inet') return `abbrev(${name})`;
  if (isEnum(column.sql)) return `array_position(${labelList(column.sql)}, ${name}::text)`;
  const value = `${name}::${nameOfType(column.sql)}`;
  if (keepsNaN && column.type === 'float') return value;
  if (/^(FLOAT|DOUBLE|DECIMAL)/.test(column.sql)) return `nullif(${value}, 'NaN')`;
  return isHeldAsText(column) || type === 'oid' ? value : name;
}

/**
 * Writes a comparison of the stored column with a parameter, in a form that an index can serve.
 * `schema` is that of the column's type, or null if the role may not use it.
 */
function comparisonFor(
  name: string,
  declared: string,
  schema: string | null,
  typeName: string
): RelationColumn['compared'] {
  // The type cannot be named, so let every row pass. PostgreSQL still needs the parameter to
  // appear, to infer its type.
  if (!schema) return (_, parameter) => `${parameter}::text IS NOT NULL`;
  const type = `${schema}.${typeName}`;
  return (operator, parameter) => {
    // Off the search path, a bare = would compare a citext as text.
    const sign = isCitext(declared) ? `OPERATOR(${schema}.${operator})` : operator;
    const value = declared === 'money' ? `${parameter}::numeric` : parameter;
    return schema === 'pg_catalog'
      ? `${name} ${sign} ${value}::${type}`
      : // A domain over an enum has no operators of its own.
        `${name}::${type} ${sign} ${value}::${type}`;
  };
}
