// The rules for a table that is given as an object of columns, in JavaScript or in a JSON file.
import { LiquerError } from '../../base/errors';
import { uniqueNames } from '../../plan/column';

export const NOT_A_TABLE = 'A dataframe is made from a list of objects, or an object of lists';

/** pandas' row labels become the first column, `index`, unless they only count the rows. */
export function labelledNames(names: readonly string[], hasLabels: boolean): string[] {
  const unique = uniqueNames([...names, 'index']);
  const index = unique.pop()!;
  return hasLabels ? [index, ...unique] : unique;
}

/**
 * The table's number of rows. Only the columns that are lists have a `length`, and all must agree.
 */
export function rowCountOf(
  columns: readonly { name: string; length?: number; isObject: boolean }[]
): number {
  const lists = columns.filter(column => column.length !== undefined);
  const length = lists[0]?.length ?? 1;
  const uneven = lists.find(list => list.length !== length);
  if (uneven) {
    throw new LiquerError(
      `The column "${uneven.name}" has ${uneven.length} values, but "${lists[0].name}" has ${length}`
    ).withFinding({ code: 'uneven-columns', column: uneven.name });
  }
  // A single value fills its column, but a nested object means that this is no table.
  const nested = columns.find(column => column.isObject);
  if (nested && length > 1)
    throw new LiquerError(
      `"${nested.name}" is an object, not a column, so the data is not a table`
    ).withFinding({ code: 'object-as-column', column: nested.name });
  return length;
}
