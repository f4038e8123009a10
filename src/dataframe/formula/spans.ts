// Arithmetic on times of day and durations, and adding them to dates and timestamps.
import { isMoment, isNumeric, isSpan, ZONED } from '../../plan/column';
import {
  binary,
  call,
  cast,
  integer,
  literal,
  type Expression,
  type Operator
} from '../../plan/expression';
import {
  durationOf,
  fromWallClock,
  microseconds,
  wallClock,
  calendarInterval
} from '../../plan/meaning';
import { OFFSET } from '../../plan/time-spellings';
import type { Field } from '../dataframe';
import { asInterval, parseTimeOrDuration } from '../verbs/compare';
import { constantOf, floatOperand, floatResult, result } from './operands';

/** Give a local timestamp the zone of `like`, or the offset and spelling of `like` if that is an instant. */
export function onClockOf(like: Field, timestamp: Expression): Field {
  const { column, value } = like;
  if (column.sql === ZONED) return inZoneOf(like, fromWallClock(timestamp, column));
  if (column.type !== 'instant') return result('TIMESTAMP', timestamp);
  const separator = call('substring', value, integer(11), integer(1));
  const local = call('replace', cast(timestamp, 'VARCHAR'), literal(' '), separator);
  return { column, value: binary(local, '||', call('regexp_extract', value, literal(OFFSET))) };
}

function inZoneOf({ column: { zone } }: Field, value: Expression): Field {
  return { column: { ...result(ZONED, value).column, zone }, value };
}

/**
 * Apply `move` to a time. With `isByClock`, as for days and longer units, the local time moves, so
 * noon stays noon across a change to summer time. Otherwise the UTC time moves.
 */
export function shiftTime(
  t: Field,
  isByClock: boolean,
  move: (from: Expression) => Expression
): Field {
  if (t.column.zone && !isByClock)
    return inZoneOf(t, cast(move(cast(t.value, 'TIMESTAMP')), ZONED));
  return onClockOf(t, move(cast(wallClock(t.value, t.column), 'TIMESTAMP')));
}

const microsecondsOf = ({ value, column }: Field): Expression => microseconds(value, column);
const periodOf = (span: Field): Expression =>
  span.column.type === 'duration' ? calendarInterval(span.value, span.column) : asInterval(span);
const duration = (length: Expression): Field => result('INTERVAL', durationOf(length));

/**
 * Undefined unless one side is a time of day or a duration, and the operator suits the other side.
 * Counts of a duration are left to the arithmetic of numbers, if both sides are numbers.
 */
export function calculateDurations(
  left: Field,
  operator: Operator,
  right: Field
): Field | undefined {
  const like = [left, right].find(side => isSpan(side.column))?.column;
  if (!like || (isNumeric(left.column) && isNumeric(right.column))) return undefined;
  const [a, b] = [left, right].map(
    side => parseTimeOrDuration(constantOf(side) ?? '', like) ?? side
  );
  const isSum = operator === '+' || operator === '-';
  if (isSpan(a.column) && isSpan(b.column)) {
    const value = binary(microsecondsOf(a), operator, microsecondsOf(b));
    return isSum ? duration(value) : operator === '/' ? floatResult(value) : undefined;
  }
  if (isMoment(a.column) && isSum)
    return shiftTime(a, false, from =>
      call(operator === '+' ? 'add_interval' : 'subtract_interval', from, periodOf(b))
    );
  if (isNumeric(b.column) && !isSpan(b.column) && (operator === '*' || operator === '/'))
    return duration(binary(microsecondsOf(a), operator, floatOperand(b)));
  const commutes =
    (operator === '*' && isNumeric(a.column) && !isSpan(a.column)) ||
    (operator === '+' && isMoment(b.column));
  return commutes ? calculateDurations(b, operator, a) : undefined;
}
