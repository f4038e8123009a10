// This folder looks inside lists and objects. Parquet and Arrow give them as DuckDB's own types,
// while JSON files and databases give them as text. This file reads both alike. kinds.ts chooses a
// type for JSON values, paths.ts follows a name such as `address.city`, and survey.ts finds every
// path at once, for `flatten`. surveyed.ts remembers what they find.
import { columnOf, isHeldAsText, itemTypeOf, type Column } from '../../plan/column';
import { call, cast, choose, literal, withoutNaN, type Expression } from '../../plan/expression';
import { execute } from '../database';
import type { Field } from '../dataframe';

export const NO_JSON = literal(null, 'JSON');

export const isStruct = (column: Column): boolean =>
  column.sql.startsWith('STRUCT(') && !itemTypeOf(column);

/**
 * A value as JSON if it is a list (`[`) or an object (`{`), and otherwise missing. The result is
 * `NO_JSON` itself if the column's type rules that out.
 */
export function jsonIn({ column, value }: Field, bracket: '[' | '{'): Expression {
  const own = itemTypeOf(column) ? '[' : /^(MAP|STRUCT)\(/.test(column.sql) ? '{' : undefined;
  if (own) return own === bracket ? call('to_json', value) : NO_JSON;
  if (!isHeldAsText(column)) return NO_JSON;
  const parse = (text: Expression, otherwise: Expression): Expression =>
    choose(call('starts_with', text, literal(bracket)), call('parse_json', text), otherwise);
  // Trimming costs half as much as parsing, and is rarely needed.
  return parse(value, parse(call('ltrim', value), NO_JSON));
}

/** A key as one step of a JSON Pointer (RFC 6901), with `~` and `/` escaped. */
export const pointerToken = (key: string): string =>
  `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`;

export function nanAsMissing({ column, value }: Field): Field {
  return { column, value: column.type === 'float' ? cast(withoutNaN(value), column.sql) : value };
}

/** The fields of a structure, by their keys. */
export async function fieldsOfStruct({ column, value }: Field): Promise<Map<string, Field>> {
  const described = (await execute(
    `DESCRIBE SELECT unnest(CAST(NULL AS ${column.sql}))`
  )) as string[][];
  return new Map(
    described.map(([key, sql]) => [
      key,
      nanAsMissing({
        column: columnOf(`${column.name}.${key}`, sql),
        value: call('struct_extract', value, literal(key))
      })
    ])
  );
}
