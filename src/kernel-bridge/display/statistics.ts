import type { DataFrame } from '../../dataframe/dataframe';
import { aggregatesOf, statistic, type Statistic } from '../../dataframe/verbs/group';
import { measureOf } from '../../dataframe/verbs/bins';
import { isMeasurable, isNumeric, isTimeOrDuration } from '../../plan/column';
import { aggregate, asText, cast, float, type Expression } from '../../plan/expression';
import { meaning } from '../../plan/meaning';
import type { ColumnStatistics } from '../../protocol/comm';

/** What the column panel says of a column, over all rows. */
export async function statisticsOf(frame: DataFrame, index: number): Promise<ColumnStatistics> {
  const field = frame.fields[index];
  const { column, value } = field;
  const of = (kind: Statistic): Expression => {
    const result = statistic(kind, field, kind);
    return asText(result.value, result.column);
  };
  const text = (number: Expression): Expression => cast(number, 'VARCHAR');
  const quartile = (share: number): Expression =>
    text(aggregate('quantile_cont', [cast(value, 'DOUBLE'), float(share)]));
  const wanted: Partial<Record<keyof ColumnStatistics, Expression>> = {
    count: text(aggregate('count', [value])),
    distinct: text(aggregate('count_distinct', [meaning(value, column)])),
    ...(isMeasurable(column) && { min: of('min'), max: of('max') }),
    ...((isNumeric(column) || isTimeOrDuration(column)) && {
      mean: of('mean'),
      median: of('median')
    }),
    ...(isNumeric(column) && { sum: of('sum'), lower: quartile(0.25), upper: quartile(0.75) })
  };
  const [rows, ...values] = await aggregatesOf(frame, [
    aggregate('count'),
    ...Object.values(wanted)
  ]);
  const found: ColumnStatistics = Object.fromEntries(
    Object.keys(wanted).flatMap((name, at) => (values[at] === null ? [] : [[name, values[at]]]))
  );
  found.missing = String(Number(rows) - Number(found.count));
  // DuckDB's standard deviation fails on values that are infinite, or whose squares overflow.
  if (isNumeric(column) && [found.min, found.max].every(end => Math.abs(Number(end)) < 1e140)) {
    const [std] = await aggregatesOf(frame, [aggregate('stddev_samp', [measureOf(field)])]);
    if (std !== null) found.std = String(std);
  }
  return found;
}
