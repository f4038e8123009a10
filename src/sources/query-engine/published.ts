// The limits of the service as Fermilab published it. It puts names into its SQL without quotes,
// and writes values as Python prints them.

/**
 * PostgreSQL's reserved words. Some, such as `user`, are valid expressions, so they give a wrong
 * value and no error.
 */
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

/** A column, as the route `I/columns` describes it. */
export interface ColumnDescription {
  readonly name: string;
  readonly type: string;
  readonly not_null?: boolean | null;
}

/** A LiQuer server has none of these limits. It is recognised by giving null for `not_null`. */
export const isFromLiquer = (columns: readonly ColumnDescription[]): boolean =>
  columns[0]?.not_null === null;

export const isReserved = (name: string): boolean => RESERVED.has(name.toLowerCase());

/** Whether a name means the same without quotes. */
export const isPlainName = (name: string): boolean =>
  /^[a-z_][a-z_\d]*$/.test(name) && !isReserved(name);

/** A reserved word can name a table only after a schema, so it gets one. */
export const tableName = (name: string): string => (isReserved(name) ? `public.${name}` : name);

/**
 * Whether the service garbles a column. It writes bytes as their address in memory, and a range
 * with a comma but no quotes. At a list that JSON cannot hold, it ends the reply with no sign of an
 * error.
 */
export const isUnwritable = ({ type }: ColumnDescription): boolean =>
  /^(bytea|(int[48]|num|date|ts|tstz)range)$/.test(type) ||
  (type.endsWith('[]') && !JSON_ITEMS.test(type));
