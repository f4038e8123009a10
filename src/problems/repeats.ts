// Rows that repeat an earlier one, where chance does not explain it.
import type { DataFrame, Field } from '../dataframe/dataframe';
import {
  batchesOf,
  positionsOf,
  runByPosition,
  stack,
  valueCounts
} from '../dataframe/profile/value-counts';
import { aggregatesOf, groupAll, rowCount } from '../dataframe/verbs/group';
import { aggregate, asText, at, binary, call, cast, integer, literal } from '../plan/expression';
import type { Problem } from './problem';

/** A statement that groups by every column of a wide table is slow, so these few are tried first. */
const TRIED_FIRST = 24;
const SHOWN_COLUMNS = 6;
/** In fewer rows, the columns' counts say too little about chance. */
const MIN_ROWS_FOR_CHANCE = 20;

/** The number of rows that repeat an earlier one in these fields, and the start of one. */
async function repeatsIn(frame: DataFrame, fields: readonly Field[]): Promise<[number, string]> {
  const keys = fields.map(({ column, value }, index) => ({
    column: { ...column, name: String(index) },
    value
  }));
  const count = at(keys.length);
  const repeated = groupAll(frame, keys, [rowCount()]).filter(binary(count, '>', integer(1)));
  const cells = repeated.fields
    .slice(0, Math.min(keys.length, SHOWN_COLUMNS))
    .flatMap(({ column, value }) => [
      literal(', '),
      call('left', asText(value, column), integer(40))
    ]);
  const [repeats, example] = await aggregatesOf(repeated, [
    aggregate('sum', [binary(count, '-', integer(1))]),
    aggregate('min', [call('concat', ...cells.slice(1))])
  ]);
  return [Number(repeats), String(example) + (keys.length > SHOWN_COLUMNS ? ', …' : '')];
}

/** `uniform` names the columns that are empty or constant, and so tell no rows apart. */
export async function repeatedRows(
  frame: DataFrame,
  uniform: ReadonlySet<string>
): Promise<Problem[]> {
  const fields = frame.fields.filter(({ column }) => !uniform.has(column.name));
  if (fields.length === 0) return [];
  const isWide = fields.length > 2 * TRIED_FIRST;
  if (isWide && (await repeatsIn(frame, fields.slice(0, TRIED_FIRST)))[0] === 0) return [];
  const [rows, example] = await repeatsIn(frame, frame.fields);
  if (rows === 0 || (await isChance(frame, fields, rows))) return [];
  return [{ code: 'duplicate', rows, example, steps: ['distinct'] }];
}

/** Whether the columns have so few values that this many rows would repeat anyway. */
async function isChance(frame: DataFrame, fields: Field[], repeats: number): Promise<boolean> {
  const rows = await frame.count();
  // One column repeats rightly, unless it is a list of names or ids that nearly never does.
  if (fields.length === 1) return fields[0].column.type !== 'text' || repeats > rows / 10;
  if (rows < MIN_ROWS_FOR_CHANCE) return false;
  // The pairs of rows that would be equal, if the columns were independent.
  let pairs = (rows * (rows - 1)) / 2;
  // Categories depend on each other, so a table of nothing else repeats far more than that.
  let margin = 30;
  for (const batch of await batchesOf(frame, fields)) {
    const values = stack(frame, batch);
    const counts = valueCounts(values, values.field('value'), { by: positionsOf(values) });
    const count = cast(counts.field('count').value, 'DOUBLE');
    const sums = [aggregate('count'), aggregate('sum', [binary(count, '*', count)])];
    for (const [distinct, squares] of (await runByPosition(counts, sums)).values()) {
      const isKey = Number(distinct) === rows - repeats && Number(distinct) >= rows / 2;
      if (Number(distinct) > (rows - repeats) / 5) margin = 3;
      pairs *= Number(squares) / rows ** 2;
      if (isKey || pairs < 1 || repeats > margin * pairs) return false;
    }
  }
  return true;
}
