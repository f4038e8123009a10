// Verbs that sort, number or pick rows.
import { LiquerError } from '../../base/errors';
import { columnOf, uniqueNames } from '../../plan/column';
import type { DataFrame } from '../dataframe';
import { aggregate, asText, call, type Expression } from '../../plan/expression';
import type { SortKey } from '../../plan/plan';
import { meaning } from '../../plan/meaning';

export function sortByValues(frame: DataFrame, keys: readonly SortKey[]): DataFrame {
  return frame.derive({ kind: 'sort', input: frame.plan, keys, width: frame.plan.width });
}

/** With `isNatural`, text is ordered as in a dictionary, and not by code point. */
export function sortBy(
  frame: DataFrame,
  keys: readonly { name: string; descending: boolean }[],
  isNatural = false
): DataFrame {
  return sortByValues(
    frame,
    keys.map(({ name, descending }) => {
      const { column, value } = frame.field(name);
      return isNatural && column.type === 'text'
        ? { value: call('natural_key', asText(value, column)), descending }
        : { value: meaning(value, column), descending };
    })
  );
}

/** The first row for each combination of the named columns, or of all. */
export function distinct(frame: DataFrame, names: readonly string[]): DataFrame {
  const fields = names.length > 0 ? names.map(name => frame.field(name)) : frame.fields;
  const keys = fields.map(({ value, column }) => meaning(value, column));
  return frame.derive({ kind: 'distinct', input: frame.plan, keys, width: frame.plan.width });
}

/** The frame with one more column, the row's number from 1, and that column's value. */
export function numbered(frame: DataFrame): [DataFrame, Expression] {
  const name = uniqueNames([...frame.columns.map(column => column.name), 'row']).at(-1)!;
  const calls = [{ call: aggregate('row_number'), order: 'rows' } as const];
  const result = frame.derive(
    { kind: 'window', input: frame.plan, partition: [], calls, width: frame.plan.width + 1 },
    [...frame.columns, columnOf(name, 'BIGINT')]
  );
  return [result, result.field(name).value];
}

/** `count` rows in their original order. The same seed picks the same rows. */
export function sample(frame: DataFrame, count: number, seed: number): DataFrame {
  if (!Number.isSafeInteger(count) || count < 0)
    throw new LiquerError("A sample's size must be a whole number, and not negative");
  return frame.derive({ kind: 'sample', input: frame.plan, count, seed, width: frame.plan.width });
}
