// What Fermilab's service cannot do. It puts names into its SQL without quotes, and writes values through Python.

/** The words that PostgreSQL never takes for a column. Some, such as `user`, are values, and give no error. */
const RESERVED = new Set(
  `all analyse analyze and any array as asc asymmetric authorization binary both case cast check collate
  collation column concurrently constraint create cross current_catalog current_date current_role
  current_schema current_time current_timestamp current_user default deferrable desc distinct do else end
  except false fetch for foreign freeze from full grant group having ilike in initially inner intersect
  into is isnull join lateral leading left like limit localtime localtimestamp natural not notnull null
  offset on only or order outer overlaps placing primary references returning right select session_user
  similar some symmetric system_user table tablesample then to trailing true union unique user using
  variadic verbose when where window with`.split(/\s+/)
);
const JSON_ITEMS =
  /^(smallint|integer|bigint|real|double precision|boolean|text|character|name|jsonb?)\b/;

/** A column as `I/columns` tells of it. */
export interface ColumnDescription {
  readonly name: string;
  readonly type: string;
  readonly not_null?: boolean | null;
}

/** A LiQuer server has none of these limits. It alone does not know which columns must have a value. */
export const isFromLiquer = (columns: readonly ColumnDescription[]): boolean =>
  columns[0]?.not_null === null;

export const isReserved = (name: string): boolean => RESERVED.has(name.toLowerCase());

/** Whether a name means the same without quotes. */
export const isPlainName = (name: string): boolean =>
  /^[a-z_][a-z_\d]*$/.test(name) && !isReserved(name);

/** After a schema's name, any word is a table's. */
export const tableName = (name: string): string => (isReserved(name) ? `public.${name}` : name);

/**
 * Bytes come as their address in memory, and a range with a comma but no quotes. A list that JSON
 * cannot hold ends the reply, with no sign of it.
 */
export const isUnwritable = ({ type }: ColumnDescription): boolean =>
  /^(bytea|(int[48]|num|date|ts|tstz)range)$/.test(type) ||
  (type.endsWith('[]') && !JSON_ITEMS.test(type));
