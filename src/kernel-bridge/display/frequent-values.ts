import type { Table } from '../../dataframe/database';
import type { DataFrame } from '../../dataframe/dataframe';
import { valueCounts } from '../../dataframe/profile/value-counts';
import { contains } from '../../dataframe/verbs/compare';
import { aggregatesOf } from '../../dataframe/verbs/group';
import { sortBy } from '../../dataframe/verbs/order';
import { aggregate, at, isMissing, not } from '../../plan/expression';
import type { Methods } from '../../protocol/comm';
import { TOP_VALUES, type ColumnSummary, type ValueCount } from '../../protocol/summaries';
import { Filtered } from './filtered';
import { cellsOf } from './views';

const MAX_LISTED_VALUES = 100;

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

/** A column's summary, from its `valueCounts`. */
export async function summarizeCounts(
  counts: DataFrame
): Promise<Required<Omit<ColumnSummary, 'histogram'>>> {
  const totals = await aggregatesOf(counts, [
    aggregate('sum', [at(1)]),
    aggregate('sum', [at(1)], isMissing(at(0))),
    aggregate('count', [at(0)])
  ]);
  const [rows, missing, distinct] = totals.map(total => Number(String(total ?? 0)));
  return { rows, missing, top: { values: await mostFrequent(counts, TOP_VALUES), distinct } };
}

/** Free counts that were stored, since they may be as large as their column. */
export async function discard({ plan }: DataFrame): Promise<void> {
  if (plan.kind === 'table') await (plan.table as Table).discard();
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
    valueCounts(search ? rows.filter(contains(field, search)) : rows, field),
    MAX_LISTED_VALUES
  );
}
