// Lists and objects. Parquet and Arrow hold them as such; JSON files and databases give them as text.
import { columnOf, isHeldAsText, itemTypeOf, type Column } from '../../plan/column';
import { call, cast, choose, literal, withoutNaN, type Expression } from '../../plan/expression';
import { execute } from '../database';
import type { Field } from '../dataframe';

export const NO_JSON = literal(null, 'JSON');

export const isStruct = (column: Column): boolean =>
  column.sql.startsWith('STRUCT(') && !itemTypeOf(column);

/** A value as JSON, if it is a list or an object that starts with this bracket. */
export function jsonIn({ column, value }: Field, bracket: '[' | '{'): Expression {
  const own = itemTypeOf(column) ? '[' : /^(MAP|STRUCT)\(/.test(column.sql) ? '{' : undefined;
  if (own) return own === bracket ? call('to_json', value) : NO_JSON;
  if (!isHeldAsText(column)) return NO_JSON;
  const text = call('ltrim', value);
  return choose(call('starts_with', text, literal(bracket)), call('parse_json', text), NO_JSON);
}

/** A key as a step of a JSON pointer. */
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
