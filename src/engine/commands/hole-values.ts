import { LiquerError } from '../../base/errors';
import type { HoleValue } from '../../query/holes';
import { textOf } from './arguments';

/** What a `${…}` stands for. `queryOf` gives the query for a value that has one, as a dataframe does. */
export function holeValueOf(
  value: unknown,
  queryOf: (value: unknown) => string | undefined
): HoleValue {
  if (value === null) return { kind: 'missing' };
  if (Array.isArray(value))
    return { kind: 'list', items: value.map(item => holeValueOf(item, queryOf)) };
  const text = textOf(value);
  if (text !== undefined) {
    const isNumber = typeof value === 'number' || typeof value === 'bigint';
    return { kind: isNumber ? 'number' : typeof value === 'boolean' ? 'boolean' : 'text', text };
  }
  const query = queryOf(value);
  if (query !== undefined) return { kind: 'link', query };
  throw new LiquerError(
    `\${…} in a query takes text, a number, a boolean, a date or a dataframe, not ${typeof value}.${typeof value === 'object' ? ' For a list of objects, write (var NAME | to_df).' : ''}`
  );
}
