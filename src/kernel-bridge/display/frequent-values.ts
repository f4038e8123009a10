import type { Table } from '../../dataframe/database';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import { contains } from '../../dataframe/verbs/compare';
import { aggregatesOf, groupAll, rowCount } from '../../dataframe/verbs/group';
import { sortBy } from '../../dataframe/verbs/order';
import { columnOf } from '../../plan/column';
import { aggregate, at, isMissing, not, type Expression } from '../../plan/expression';
import type { Methods } from '../../protocol/comm';
import type { ColumnSummary, ValueCount } from '../../protocol/summaries';
import { Filtered, isRemote } from './filtered';
import { cellsOf } from './views';

const MAX_LISTED_VALUES = 100;

/** Each value with its count of rows, and, with `keeps`, the count of those that pass that test. */
function countsOf(rows: DataFrame, { column, value }: Field, keeps?: Expression): DataFrame {
  const kept = keeps && {
    column: columnOf('kept', 'BIGINT'),
    value: aggregate('count', [], keeps)
  };
  const key = { column: { ...column, name: 'value' }, value };
  return groupAll(rows, [key], kept ? [rowCount(), kept] : [rowCount()]);
}

async function mostFrequent(counts: DataFrame, limit: number): Promise<ValueCount[]> {
  const present = counts.filter(not(isMissing(at(0))));
  const sorted = sortBy(present, [
    { name: 'count', descending: true },
    { name: 'value', descending: false }
  ]);
  const rows = await cellsOf(sorted, { row: 0, rows: limit, column: 0, columns: 3 });
  return rows.map(([value, count, kept]) => ({
    value: value!,
    count: Number(count),
    ...(kept && { kept: Number(kept) })
  }));
}

/** The summary of a column with any number of values. They are counted once, and stay in the database. */
export async function summarizeValues(
  rows: DataFrame,
  field: Field,
  limit: number,
  keeps?: Expression
): Promise<Required<Omit<ColumnSummary, 'histogram'>>> {
  const lazy = countsOf(rows, field, keeps);
  const counts = isRemote(rows.plan) ? lazy : await lazy.materialize();
  try {
    const totals = await aggregatesOf(counts, [
      aggregate('sum', [at(1)]),
      aggregate('sum', [at(1)], isMissing(at(0))),
      aggregate('count', [at(0)])
    ]);
    const [all, missing, distinct] = totals.map(total => Number(String(total ?? 0)));
    return { rows: all, missing, top: { values: await mostFrequent(counts, limit), distinct } };
  } finally {
    if (counts.plan.kind === 'table') await (counts.plan.table as Table).discard();
  }
}

/**
 * The commonest values that contain `search`. With `isWidened`, the column's own filter is ignored.
 */
export function frequentValues(
  frame: DataFrame,
  { column, search, isWidened }: Omit<Methods['values'][0], 'view'>
): Promise<ValueCount[]> {
  const filtered = new Filtered(frame);
  const field = filtered.field(column);
  const rows = isWidened ? filtered.without(column) : filtered.without();
  return mostFrequent(
    countsOf(search ? rows.filter(contains(field, search)) : rows, field),
    MAX_LISTED_VALUES
  );
}
