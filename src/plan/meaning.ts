// Instants, and most times of day and durations, are held as the text that their file had, so that
// they are shown and written as they came. Whatever compares, groups or computes takes them from here.
import { LiquerError } from '../base/errors';
import { columnOf, isHeldAsText, ZONED, type Column, type ColumnType } from './column';
import { labelsOf } from './enums';
import {
  anyOf,
  binary,
  call,
  cast,
  choose,
  float,
  integer,
  literal,
  type Expression
} from './expression';
import { OFFSET } from './time-spellings';

const replacing = (text: Expression, pattern: string, by: string): Expression =>
  call('regexp_replace', text, literal(pattern), literal(by), literal('g'));

/** DuckDB reads the usual spellings itself. Only the values that it refuses are respelt. */
const castOrRespell = (sql: string, text: Expression, respelt: Expression): Expression =>
  call('coalesce', cast(text, sql, true), cast(respelt, sql, true));

const withSeconds = (text: Expression): Expression =>
  replacing(text, String.raw`^(.{11}\d\d:\d\d)([^:]|$)`, String.raw`\1:00\2`);

const parseInstant = (text: Expression): Expression =>
  castOrRespell(ZONED, text, replacing(withSeconds(text), ' ([-+])', String.raw`\1`));

function parseTime(text: Expression): Expression {
  const layouts = call('list_value', literal('%I:%M%p'), literal('%I:%M:%S%p'));
  return castOrRespell('TIME', text, call('try_strptime', replacing(text, ' ', ''), layouts));
}

/** From ISO 8601's P1DT2H, and from the "1 day, 2:00:00" and "-1 days +23:00:00" of Python and pandas. */
const DURATION_WORDS = [
  ['D', ' days '],
  ['H', ' hours '],
  ['M', ' minutes '],
  ['S', ' seconds '],
  ['[PT,+]', '']
];

/** A duration with its months and days apart, as a date is moved by it. */
export function calendarInterval(given: Expression, { sql, hasMinutesFirst }: Column): Expression {
  if (sql === 'INTERVAL') return given;
  const text = hasMinutesFirst
    ? replacing(given, String.raw`^(-?)(\d+):([\d.]+)$`, String.raw`\1\2 minutes \1\3 seconds`)
    : given;
  const words = DURATION_WORDS.reduce((each, [from, to]) => replacing(each, from, to), text);
  return call('coalesce', castOrRespell('INTERVAL', text, words), withoutDays(parseTime(text)));
}

/** DuckDB sorts intervals by their days first, which puts 100:00:00 before 1 day. */
const withoutDays = (value: Expression): Expression =>
  call('to_microseconds', call('epoch_us', value));

const MEANINGS: Partial<
  Record<ColumnType, { sql: string; of(text: Expression, column: Column): Expression }>
> = {
  instant: { sql: ZONED, of: parseInstant },
  time: { sql: 'TIME', of: parseTime },
  duration: { sql: 'INTERVAL', of: (value, column) => withoutDays(calendarInterval(value, column)) }
};

/** Whether values that are held apart may mean the same. */
export const isSpelt = (column: Column): boolean =>
  column.type === 'duration' || (isHeldAsText(column) && column.type in MEANINGS);

/** The column that holds what this one's values mean. */
export function meantColumn(column: Column): Column {
  return isSpelt(column) ? columnOf(column.name, MEANINGS[column.type]!.sql) : column;
}

/** What a value is compared, ordered and grouped by. */
export function meaning(value: Expression, column: Column): Expression {
  return isSpelt(column) ? MEANINGS[column.type]!.of(value, column) : value;
}

/** `<`, `<=`, `>` or `>=` of an enum and a label, by their places. DuckDB would compare them as text. */
export function compareLabels(
  value: Expression,
  column: Column,
  operator: string,
  label: string
): Expression {
  const labels = labelsOf(column.sql);
  const place = labels.indexOf(label);
  if (place < 0)
    throw new LiquerError(
      `The column "${column.name}" holds ${labels.join(', ')}, and "${label}" is not one`
    ).withFinding({ code: 'wrong-value', column: column.name });
  const passes = (at: number): boolean =>
    operator.includes(at < place ? '<' : at > place ? '>' : '=');
  const passing = labels.filter((_, at) => passes(at));
  // With no label to equal, a missing value must still give no answer.
  if (passing.length === 0) return binary(value, '<>', value);
  return anyOf(passing.map(each => binary(value, '=', literal(each))));
}

/** A time of day or a duration, also one that is a plain count, as a float. */
export function microseconds(value: Expression, column: Column): Expression {
  if (!column.perSecond) return cast(call('epoch_us', meaning(value, column)), 'DOUBLE');
  const count = cast(value, 'DOUBLE');
  return column.perSecond > 1e6
    ? binary(count, '/', float(column.perSecond / 1e6))
    : binary(count, '*', float(1e6 / column.perSecond));
}

export function durationOf(microseconds: Expression): Expression {
  return call('to_microseconds', cast(call('round', microseconds), 'BIGINT', true));
}

function offsetMs(zone: string): number | undefined {
  const [, sign, hours, minutes] = /^([-+])(\d\d):(\d\d)$/.exec(zone) ?? [];
  return sign ? Number(`${sign}60000`) * (60 * Number(hours) + Number(minutes)) : undefined;
}

/** A time as its own clock showed it, which is what its day and hour are taken from. */
export function wallClock(value: Expression, column: Column): Expression {
  const { type, zone } = column;
  if (type === 'instant') {
    const isPlain = binary(call('substring', value, integer(17), integer(1)), '=', literal(':'));
    const hasFraction = call('contains', value, literal('.'));
    const bare = replacing(value, OFFSET, '');
    const text = choose(hasFraction, bare, choose(isPlain, call('left', value, integer(19)), bare));
    return cast(text, 'TIMESTAMP', true);
  }
  if (!zone) return value;
  const offset = offsetMs(zone);
  return offset === undefined
    ? call('timezone', literal(zone), value)
    : call('add_milliseconds', cast(value, 'TIMESTAMP'), integer(offset));
}

/** The instant at which the clock of a zoned column shows this timestamp. */
export function fromWallClock(timestamp: Expression, { zone }: Column): Expression {
  if (!zone) return cast(timestamp, ZONED);
  const offset = offsetMs(zone);
  return offset === undefined
    ? call('timezone', literal(zone), timestamp)
    : cast(call('add_milliseconds', timestamp, integer(-offset)), ZONED);
}
