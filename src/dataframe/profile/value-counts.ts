// Each distinct value of a column, with its count of rows. `describe`, `problems` and the headers'
// summaries are made from these.
import { columnOf } from '../../plan/column';
import { aggregate, at, isMissing, not, type Expression } from '../../plan/expression';
import { isRemote } from '../../plan/properties';
import type { DataFrame, Field } from '../dataframe';
import { groupAll, rowCount } from '../verbs/group';
import { stackColumns } from '../verbs/reshape';

/** Bounds the memory of a statement that holds every value of its columns. */
const MAX_STACKED_CELLS = 4_000_000;

/** The fields to read together. Those of a batch have one type, so they can be stacked. */
export async function batchesOf(frame: DataFrame, fields = frame.fields): Promise<Field[][]> {
  // A source computes one column's statistics itself, but would have to send its rows to be stacked.
  const rows = isRemote(frame.plan) ? Infinity : await frame.count();
  // Stacking costs time for each row. It saves statements, whose cost grows with the table's width.
  const isShort = rows < 50_000 + 750 * frame.columns.length;
  const size = isShort ? Math.floor(MAX_STACKED_CELLS / Math.max(1, rows)) : 1;
  const batches: Field[][] = [];
  const lastOfType = new Map<string, Field[]>();
  for (const field of fields) {
    const type = JSON.stringify({ ...field.column, name: '' });
    const last = lastOfType.get(type);
    if (last && last.length < size) last.push(field);
    else lastOfType.set(type, batches[batches.push([field]) - 1]);
  }
  return batches;
}

/** Work on each batch of a table's columns. */
export async function forEachBatch(
  frame: DataFrame,
  work: (batch: Field[]) => Promise<void>
): Promise<void> {
  const batches = await batchesOf(frame);
  const inTurn = async (): Promise<void> => {
    for (let batch; (batch = batches.shift());)
      await work(batch).catch((error: unknown) => {
        batches.length = 0;
        throw error;
      });
  };
  // With two at a time, DuckDB works on one batch while this thread works on another.
  await Promise.all(isRemote(frame.plan) ? [inTurn()] : [inTurn(), inTurn()]);
}

/**
 * A batch's values in the column `value`. If it has several fields, `position` comes first and says
 * whose value it is, from 0. So a statement does not grow with their number.
 */
export function stack(frame: DataFrame, batch: readonly Field[]): DataFrame {
  const column = { ...batch[0].column, name: 'value' };
  if (batch.length === 1) return frame.project([{ column, value: batch[0].value }]);
  const labelled = batch.map(({ value }, index) => [String(index), value] as const);
  return stackColumns(frame, [], labelled, [columnOf('position', 'VARCHAR'), column]);
}

/** The field `position` of a stack or of its counts, if there is one. */
export const positionsOf = (frame: DataFrame): Field[] =>
  frame.has('position') ? [frame.field('position')] : [];

/** Aggregates of a stack or of its counts, for each position that has rows. */
export async function runByPosition(
  rows: DataFrame,
  aggregates: readonly Expression[]
): Promise<Map<number, unknown[]>> {
  const keys = positionsOf(rows);
  const fields = aggregates.map((value, index) => ({ column: columnOf(String(index), ''), value }));
  const found = await groupAll(rows, keys, fields).run();
  return new Map(found.map(row => [keys.length > 0 ? Number(row[0]) : 0, row.slice(keys.length)]));
}

/**
 * A row for each distinct `value` of a field, the missing one too, in order, with its `count`. With
 * `keeps`, `kept` counts the rows that pass that test.
 */
export function valueCounts(
  rows: DataFrame,
  { column, value }: Field,
  { by = [], keeps }: { by?: readonly Field[]; keeps?: Expression } = {}
): DataFrame {
  const kept = keeps && {
    column: columnOf('kept', 'BIGINT'),
    value: aggregate('count', [], keeps)
  };
  const key = { column: { ...column, name: 'value' }, value };
  return groupAll(rows, [...by, key], kept ? [rowCount(), kept] : [rowCount()]);
}

/** `valueCounts` of a whole batch in one scan, by `position`, and without the missing values. */
export function batchCounts(frame: DataFrame, batch: readonly Field[]): DataFrame {
  const rows = stack(frame, batch);
  const present = rows.filter(not(isMissing(at(rows.columns.length - 1))));
  return valueCounts(present, rows.field('value'), { by: positionsOf(rows) });
}
