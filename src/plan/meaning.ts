// Instants, and most times of day and durations, are stored as the text that their file had, so
// that they are shown and written unchanged. But `9:05` and `09:05:00` are the same time. So code
// that compares, sorts, groups or computes must use `meaning(value, column)`, which parses that
// text.
import { LiquerError } from '../base/errors';
import { columnOf, isHeldAsText, ZONED, type Column, type ColumnType } from './column';
import { labelsOf } from './enums';
import {
  allOf,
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
import { parsed } from './parsed';

const replacing = (text: Expression, pattern: string, by: string): Expression =>
  call('regexp_replace', text, literal(pattern), literal(by), literal('g'));

/** Cast `text`, or if DuckDB refuses it, the `respelt` form, which costs more to compute. */
const castOrRespell = (sql: string, text: Expression, respelt: Expression): Expression =>
  call('coalesce', cast(text, sql, true), cast(respelt, sql, true));

const replacingAll = (text: Expression, pairs: readonly string[][]): Expression =>
  pairs.reduce((each, [from, to]) => call('replace', each, literal(from), literal(to)), text);

/**
 * DuckDB takes what follows a space for a zone's name, and spends half a millisecond on each that it
 * does not know.
 */
const SPACED_OFFSETS = [
  [' -', '-'],
  [' +', '+'],
  [' UTC', 'Z']
];
/** The length of the longest instant without seconds, such as 2024-01-31 14:30 +01:00. */
const MAX_LENGTH_WITHOUT_SECONDS = 23;

/** An instant in a spelling that DuckDB casts. A cast that fails costs more than these tests. */
function castableInstant(text: Expression): Expression {
  const lacksSeconds = allOf([
    binary(call('strlen', text), '<=', integer(MAX_LENGTH_WITHOUT_SECONDS)),
    call('regexp_matches', text, literal(String.raw`^.{11}\d\d:\d\d(?:[^:]|$)`))
  ]);
  const [clock, offset] = [call('left', text, integer(16)), call('substring', text, integer(17))];
  const withSeconds = call('concat', clock, literal(':00'), offset);
  const isSpaced = call('like', text, literal('%:% %'));
  return choose(
    lacksSeconds,
    replacingAll(withSeconds, SPACED_OFFSETS),
    choose(isSpaced, replacingAll(text, SPACED_OFFSETS), text)
  );
}

const parseInstant = (text: Expression): Expression => cast(castableInstant(text), ZONED, true);

function parseTime(text: Expression): Expression {
  const layouts = call('list_value', literal('%I:%M%p'), literal('%I:%M:%S%p'));
  const unspaced = replacingAll(text, [[' ', '']]);
  return castOrRespell('TIME', text, call('try_strptime', unspaced, layouts));
}

/**
 * Replacements that let DuckDB read ISO 8601's P1DT2H, Python's "1 day, 2:00:00" and pandas's "-1
 * days +23:00:00".
 */
const DURATION_WORDS = [
  ['D', ' days '],
  ['H', ' hours '],
  ['M', ' minutes '],
  ['S', ' seconds '],
  ...['P', 'T', ',', '+'].map(sign => [sign, ''])
];

/** A duration as an INTERVAL that keeps its months and days, as is needed to add it to a date. */
export function calendarInterval(given: Expression, { sql, hasMinutesFirst }: Column): Expression {
  if (sql === 'INTERVAL') return given;
  const text = hasMinutesFirst
    ? replacing(given, String.raw`^(-?)(\d+):([\d.]+)$`, String.raw`\1\2 minutes \1\3 seconds`)
    : given;
  const words = replacingAll(text, DURATION_WORDS);
  const interval = castOrRespell('INTERVAL', text, words);
  return parsed('time', call('coalesce', interval, withoutDays(parseTime(text))));
}

/** An INTERVAL as microseconds alone. DuckDB sorts by days first, which would put 100:00:00 before 1 day. */
const withoutDays = (value: Expression): Expression =>
  call('to_microseconds', call('epoch_us', value));

const MEANINGS: Partial<
  Record<ColumnType, { sql: string; of(text: Expression, column: Column): Expression }>
> = {
  instant: { sql: ZONED, of: parseInstant },
  time: { sql: 'TIME', of: parseTime },
  duration: { sql: 'INTERVAL', of: (value, column) => withoutDays(calendarInterval(value, column)) }
};

/** Whether two different stored values may be equal, so that they must be compared by `meaning`. */
export const hasManySpellings = (column: Column): boolean =>
  column.type === 'duration' || (isHeldAsText(column) && column.type in MEANINGS);

/** The column, with the type that `meaning` gives its values. */
export function meaningColumn(column: Column): Column {
  return hasManySpellings(column) ? columnOf(column.name, MEANINGS[column.type]!.sql) : column;
}

/** What a value is compared, ordered and grouped by. */
export function meaning(value: Expression, column: Column): Expression {
  if (!hasManySpellings(column)) return value;
  const meant = MEANINGS[column.type]!.of(value, column);
  return isHeldAsText(column) ? parsed('time', meant) : meant;
}

/**
 * `<`, `<=`, `>` or `>=` of an enum and a label, in the order of the labels. DuckDB would compare
 * them as text.
 */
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
  // False for every label, but missing for a missing value, which a plain FALSE would not be.
  if (passing.length === 0) return binary(value, '<>', value);
  return anyOf(passing.map(each => binary(value, '=', literal(each))));
}

/** The microseconds in a duration, or from midnight to a time of day, as a float. */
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

/**
 * The local date and time, in the value's own offset or its column's zone. Days and hours are taken
 * from this.
 */
export function wallClock(value: Expression, column: Column): Expression {
  const { type, zone } = column;
  // DuckDB's cast to a TIMESTAMP drops the offset, and does not apply it.
  if (type === 'instant') return parsed('time', cast(castableInstant(value), 'TIMESTAMP', true));
  if (!zone) return value;
  const offset = offsetMs(zone);
  return offset === undefined
    ? call('timezone', literal(zone), value)
    : call('add_milliseconds', cast(value, 'TIMESTAMP'), integer(offset));
}

/** The reverse of `wallClock`: a local date and time in the column's zone, as an instant. */
export function fromWallClock(timestamp: Expression, { zone }: Column): Expression {
  if (!zone) return cast(timestamp, ZONED);
  const offset = offsetMs(zone);
  return offset === undefined
    ? call('timezone', literal(zone), timestamp)
    : cast(call('add_milliseconds', timestamp, integer(-offset)), ZONED);
}
