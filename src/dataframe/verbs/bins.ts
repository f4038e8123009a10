import { columnOf, isNumeric } from '../../plan/column';
import type { DataFrame, Field } from '../dataframe';
import {
  aggregate,
  binary,
  call,
  cast,
  choose,
  float,
  literal,
  sortable,
  type Expression
} from '../../plan/expression';
import { aggregatesOf } from './group';

/** Equal stretches that cover a column. Times are measured in milliseconds since 1970. */
export interface Bins {
  readonly start: number;
  readonly width: number;
  readonly count: number;
  /** Each row's bin, from 0. */
  readonly index: Field;
}

const DAY = 86_400_000;
const TIME_UNITS = [DAY, 3_600_000, 60_000, 1000, 1];

/** A column of numbers or times as finite floats. */
export function measureOf({ column, value }: Field): Expression {
  const number = cast(
    isNumeric(column) ? value : call('epoch_ms', sortable(value, column)),
    'DOUBLE'
  );
  return choose(call('isfinite', number), number, literal(null, 'DOUBLE'));
}

/** At most about `most` bins of a round width, or nothing if the column has no values. */
export async function binsOf(
  frame: DataFrame,
  field: Field,
  most: number
): Promise<Bins | undefined> {
  const measure = measureOf(field);
  const [low, high] = (await aggregatesOf(frame, [
    aggregate('min', [measure]),
    aggregate('max', [measure])
  ])) as (number | null)[];
  return low === null || high === null ? undefined : binsBetween(field, low, high, most);
}

export function binsBetween(field: Field, low: number, high: number, most: number): Bins {
  const { column } = field;
  const rough = high / most - low / most || 1;
  const isWhole = column.type === 'integer' || !isNumeric(column);
  const unit = isNumeric(column)
    ? 1
    : column.type === 'date'
      ? DAY
      : (TIME_UNITS.find(size => size <= rough) ?? 1);
  const power = 10 ** Math.floor(Math.log10(rough / unit));
  const round = [1, 2, 5, 10]
    .map(step => Number((step * power).toPrecision(1)))
    .find(step => step >= rough / unit)!;
  const width = unit * (isWhole ? Math.max(1, round) : round);
  // The nudge keeps 0.3 in the bin that starts at 0.3, though 0.3 / 0.1 is a little under 3.
  const nudge = 1e-9;
  const first = Math.floor(low / width + nudge);
  const place = binary(binary(measureOf(field), '/', float(width)), '+', float(nudge));
  const index = {
    column: columnOf('bin', 'BIGINT'),
    value: cast(binary(call('floor', place), '-', float(first)), 'BIGINT')
  };
  // Bins of one whole number are centred on it.
  const start = first * width - (column.type === 'integer' && width === 1 ? 0.5 : 0);
  return { start, width, count: Math.floor(high / width + nudge) - first + 1, index };
}
