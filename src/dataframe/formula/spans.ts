// Arithmetic on times of day and durations, and adding them to dates and timestamps.
import { isMoment, isNumeric, isSpan, ZONED } from '../../plan/column';
import {
  binary,
  builtin,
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
import { partsOf } from '../../plan/walk';
import type { Field } from '../dataframe';
import { asInterval, parseTimeOrDuration } from '../verbs/compare';
import {
  constantOf,
  floatOperand,
  floatResult,
  integerOperand,
  result,
  timeOperand
} from './operands';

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

export const DAY_MS = 86_400_000;

const isWrittenInterval = (value: Expression): value is Expression & { kind: 'call' } =>
  value.kind === 'call' && value.name === 'interval';

/**
 * Add or subtract an `interval` as `add` would, which other databases can do too: its months and days
 * on the clock, and then the rest. Undefined for any other duration.
 */
function addInterval(t: Field, sign: number, { value }: Field): Field | undefined {
  if (!isWrittenInterval(value)) return undefined;
  const [count, ...parts] = value.values;
  const [months, days, micros] = parts.map(part => sign * Number(constantOf(result('', part))));
  if (micros % 1000 !== 0) return undefined;
  const times = (size: number, sql: string): Expression =>
    binary(cast(count, sql), '*', literal(String(size), sql));
  const addMs = (from: Expression, ms: number): Expression =>
    ms ? call('add_milliseconds', from, times(ms, 'BIGINT')) : from;
  const addDays = (from: Expression): Expression =>
    addMs(months ? call('add_months', from, times(months, 'INTEGER')) : from, days * DAY_MS);
  const later = months || days ? shiftTime(t, true, addDays) : t;
  return later === t || micros
    ? shiftTime(later, false, from => addMs(from, micros / 1000))
    : later;
}

/** Sums and multiples of an `interval` keep its months, which have no length in microseconds. */
function calculateIntervals(a: Field, operator: Operator, b: Field): Expression | undefined {
  if (!partsOf(b.value).some(isWrittenInterval) || b.column.sql !== 'INTERVAL') return undefined;
  if (a.column.sql === 'INTERVAL' && /^[-+]$/.test(operator))
    return builtin(`{1} ${operator} {2}`, a.value, b.value);
  if (a.column.type !== 'integer' || a.column.perSecond) return undefined;
  if (operator === '*') return builtin('{1} * {2}', integerOperand(a), b.value);
  return operator === '-' && constantOf(a) === '0' ? builtin('-{1}', b.value) : undefined;
}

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
  const interval =
    calculateIntervals(a, operator, b) ?? (operator === '*' && calculateIntervals(b, '*', a));
  if (interval) return result('INTERVAL', interval);
  if (isSum && (isMoment(a.column) || (a.column.type === 'text' && isWrittenInterval(b.value)))) {
    const t = timeOperand(a);
    const name = operator === '+' ? 'add_interval' : 'subtract_interval';
    return (
      addInterval(t, operator === '+' ? 1 : -1, b) ??
      shiftTime(t, false, from => call(name, from, periodOf(b)))
    );
  }
  if (isSpan(a.column) && isSpan(b.column)) {
    const value = binary(microsecondsOf(a), operator, microsecondsOf(b));
    return isSum ? duration(value) : operator === '/' ? floatResult(value) : undefined;
  }
  if (isNumeric(b.column) && !isSpan(b.column) && (operator === '*' || operator === '/'))
    return duration(binary(microsecondsOf(a), operator, floatOperand(b)));
  const commutes =
    (operator === '*' && isNumeric(a.column) && !isSpan(a.column)) ||
    (operator === '+' && isMoment(b.column));
  return commutes ? calculateDurations(b, operator, a) : undefined;
}
