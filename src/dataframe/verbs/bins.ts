// Divides a column of numbers or times into bins, for histograms.
import { columnOf, isNumeric } from '../../plan/column';
import type { Field } from '../dataframe';
import {
  binary,
  call,
  cast,
  choose,
  float,
  integer,
  literal,
  type Expression
} from '../../plan/expression';
import { meaning } from '../../plan/meaning';
import { clockStep } from '../../plan/counts';

/** Bins of equal width that cover a column. Times are measured in milliseconds since 1970. */
interface Bins {
  readonly start: number;
  readonly width: number;
  readonly count: number;
  /** Each row's bin, from 0. */
  readonly index: Field;
}

const DAY = 86_400_000;
/** Keeps 0.3 in the bin that starts at 0.3, though 0.3 / 0.1 is a little under 3. */
const EPSILON = 1e-9;
const TIME_UNITS = [DAY, 3_600_000, 60_000, 1000, 1];

/** A column of numbers or times as finite floats. */
export function measureOf({ column, value }: Field): Expression {
  const number = cast(
    isNumeric(column) ? value : call('epoch_ms', meaning(value, column)),
    'DOUBLE'
  );
  if (column.type === 'integer') return number;
  return choose(call('isfinite', number), number, literal(null, 'DOUBLE'));
}

/**
 * At most about `maxBins` bins, whose width is 1, 2 or 5 times a power of ten, in a unit of time
 * for times.
 */
export function binsBetween(field: Field, low: number, high: number, maxBins: number): Bins {
  const { column } = field;
  const rough = high / maxBins - low / maxBins || 1;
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
  const width = column.perSecond
    ? Math.max(
        isWhole ? 1 : Math.min(1, column.perSecond / 1e6),
        clockStep(rough, column.perSecond)
      )
    : unit * (isWhole ? Math.max(1, round) : round);
  // A whole count needs no allowance, which would put 0:59:59.999999 in the bin at an hour.
  const slack = column.perSecond && isWhole ? 0 : EPSILON;
  const first = Math.floor(low / width + slack);
  const place = binary(binary(measureOf(field), '/', float(width)), '+', float(slack));
  const index = {
    column: columnOf('bin', 'BIGINT'),
    value: cast(binary(call('floor', place), '-', float(first)), 'BIGINT')
  };
  // Bins of one whole number are centred on it.
  const start = first * width - (column.type === 'integer' && width === 1 ? 0.5 : 0);
  return { start, width, count: Math.floor(high / width + slack) - first + 1, index };
}

/** Exactly `count` bins from `low` to `high`, as in NumPy. */
export function equalBins(field: Field, low: number, high: number, count: number): Bins {
  const [start, width] = high > low ? [low, high / count - low / count] : [low - 0.5, 1 / count];
  const place = binary(binary(measureOf(field), '-', float(start)), '/', float(width));
  const value = cast(call('floor', binary(place, '+', float(EPSILON))), 'BIGINT');
  return lastBinClosed(
    { start, width, count, index: { column: columnOf('bin', 'BIGINT'), value } },
    count
  );
}

/** The first `count` bins, of which the last also holds its upper edge. */
export function lastBinClosed(bins: Bins, count: number): Bins {
  const { column, value } = bins.index;
  const last = integer(count - 1);
  return {
    ...bins,
    count,
    index: { column, value: choose(binary(value, '>', last), last, value) }
  };
}
