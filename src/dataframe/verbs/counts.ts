// Changes the unit of durations that are held as counts. plan/counts.ts says what those are.
import { columnOf, WIDE_INTEGER, type Column } from '../../plan/column';
import { finestUnit } from '../../plan/counts';
import { aggregate, binary, call, cast, float, literal } from '../../plan/expression';
import type { DataFrame, Field } from '../dataframe';
import { aggregatesOf } from './group';

/** A number, taken as a count of this unit, or with no unit, as a plain number. */
export const counting = ({ column, value }: Field, perSecond: number | undefined): Field => ({
  column: { ...column, perSecond },
  value
});

/** A count in a finer unit. Integers are widened, since 300 years overflow 64 bits of nanoseconds. */
export function inUnit(field: Field, perSecond: number | undefined): Field {
  const { column, value } = field;
  if (!column.perSecond || !perSecond || column.perSecond === perSecond) return field;
  const [sql, working] =
    column.type === 'integer' ? [WIDE_INTEGER, 'HUGEINT'] : ['DOUBLE', 'DOUBLE'];
  const factor = literal(String(perSecond / column.perSecond), working);
  const scaled = cast(binary(cast(value, working), '*', factor), sql);
  return counting({ column: columnOf(column.name, sql), value: scaled }, perSecond);
}

/** These fields, with all the counts among them in one unit. */
export function inFinestUnit(fields: readonly Field[]): Field[] {
  const unit = finestUnit(fields.map(field => field.column));
  return fields.map(field => inUnit(field, unit));
}

const needsRounding = ({ perSecond, sql }: Column): boolean => !!perSecond && sql !== 'BIGINT';

/**
 * The frame with each count in a 64-bit integer, as Arrow and pandas hold durations. Fractions of a
 * second or a millisecond move a column to microseconds, and counts that are too large to a coarser
 * unit. What fits no unit stays a plain number.
 */
export async function withWholeCounts(frame: DataFrame): Promise<DataFrame> {
  if (!frame.columns.some(needsRounding)) return frame;
  const fields: Field[] = [];
  for (const field of frame.fields)
    fields.push(needsRounding(field.column) ? await wholeCounts(frame, field) : field);
  return frame.project(fields);
}

async function wholeCounts(frame: DataFrame, field: Field): Promise<Field> {
  const { column, value } = field;
  const [own, count] = [column.perSecond!, cast(value, 'DOUBLE')];
  const [largest, fractions] = await aggregatesOf(frame, [
    aggregate('max', [call('abs', count)]),
    aggregate('count', [], binary(count, '<>', call('floor', count)))
  ]);
  const finest = Number(fractions) > 0 ? Math.max(own, 1e6) : own;
  const unit = [1e9, 1e6, 1e3, 1].find(
    each => each <= finest && (Number(largest) * each) / own < 2 ** 63
  );
  if (!unit) return counting(field, undefined);
  const isExact = unit === own && column.type === 'integer';
  const whole = isExact ? value : call('round', binary(count, '*', float(unit / own)));
  return counting({ column: columnOf(column.name, 'BIGINT'), value: cast(whole, 'BIGINT') }, unit);
}
