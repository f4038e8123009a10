import type { DataFrame } from '../../dataframe/dataframe';
import { aggregatesOf, statistic, type Statistic } from '../../dataframe/verbs/group';
import { measureOf } from '../../dataframe/verbs/bins';
import { columnOf, isMeasurable, isNumeric, isTimeOrDuration } from '../../plan/column';
import { aggregate, cast, float, type Expression } from '../../plan/expression';
import { meaning } from '../../plan/meaning';
import type { ColumnStatistics } from '../../protocol/comm';
import { secondsOfClock } from '../../plan/counts';
import { shownText } from '../../plan/shown';

/** What the column panel says of a column, over all rows. */
export async function statisticsOf(frame: DataFrame, index: number): Promise<ColumnStatistics> {
  const field = frame.fields[index];
  const { column, value } = field;
  const of = (kind: Statistic): Expression => {
    const result = statistic(kind, field, kind);
    return shownText(result.value, result.column);
  };
  const text = (number: Expression): Expression => cast(number, 'VARCHAR');
  const fractional = { ...columnOf('', 'DOUBLE'), perSecond: column.perSecond };
  const quartile = (share: number): Expression =>
    shownText(aggregate('quantile_cont', [cast(value, 'DOUBLE'), float(share)]), fractional);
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
  const isModest = (end?: string): boolean =>
    Math.abs(Number(column.perSecond ? secondsOfClock(end ?? '') : end)) < 1e140;
  if (isNumeric(column) && [found.min, found.max].every(isModest)) {
    const spread = aggregate('stddev_samp', [measureOf(field)]);
    const [std] = await aggregatesOf(frame, [
      column.perSecond ? shownText(spread, fractional) : spread
    ]);
    if (std !== null) found.std = String(std);
  }
  return found;
}
