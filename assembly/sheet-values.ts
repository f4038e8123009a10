// Gives a sheet's numeric cell its text and its kind. Dates, times and durations are stored as
// serial numbers of days, so only the cell's number format tells them from plain numbers.
import { readFloat, readInteger } from './numbers';
import { readTimestamp } from './times';

/** As in formats/xlsx/records.ts. */
export enum Kind {
  None,
  Text,
  Integer,
  Float,
  Boolean,
  Date,
  Timestamp,
  Time
}

/**
 * As in formats/xlsx/number-formats.ts. `Duration + n` is a format that pads with zeros to n
 * digits.
 */
enum FormatCategory {
  Number,
  Date,
  Time,
  Duration
}

/**
 * Has JavaScript parse a number. It stores the float, or NaN, at `out`, and the float's shortest
 * text at `out + 8`. Returns that text's length.
 */
export declare function oddNumber(start: usize, length: i32, out: usize): i32;
/**
 * Has JavaScript parse an ISO text. It stores days (since 1970), or NaN. Returns whether it has a
 * date.
 */
declare function oddMoment(start: usize, length: i32, out: usize): bool;

const MICROS_PER_DAY: i64 = 86_400_000_000;
const MAX_SAFE_INTEGER = 9007199254740991.0;
/** The years 1 and 10000 start so many days from 1970. */
const FIRST_DAY: i64 = -719162;
const LAST_DAY: i64 = 2932897;
const SCRATCH = memory.data(64, 16);

let is1904 = false;
/** The kind of the value last rewritten. */
export let kind = Kind.None;

export function setDateSystem(startsIn1904: bool): void {
  is1904 = startsIn1904;
}

function writeDigits(to: usize, value: u64, least: i32): usize {
  let count = 1;
  for (let rest = value; rest >= 10; rest /= 10) count++;
  count = max(count, least);
  for (let place = count; place > 0; value /= 10) store<u8>(to + --place, 48 + <u32>(value % 10));
  return to + count;
}

/** Writes the character `mark`, and then `value` as two digits. */
function writePair(to: usize, mark: u32, value: u32): usize {
  store<u32>(to, mark | ((48 + value / 10) << 8) | ((48 + (value % 10)) << 16));
  return to + 3;
}

function writeSign(to: usize, isNegative: bool): usize {
  store<u8>(to, 45);
  return to + usize(isNegative);
}

function writeMinutes(to: usize, seconds: u32): usize {
  return writePair(writePair(to, 58, (seconds / 60) % 60), 58, seconds % 60);
}

/**
 * Writes YYYY-MM-DD. It counts in 400-year cycles, and years from March, which end with the leap
 * day.
 */
function writeDay(to: usize, sinceYearOne: u32): usize {
  const days = sinceYearOne + 306;
  const inCycle = days % 146097;
  const years = (inCycle - inCycle / 1460 + inCycle / 36524 - inCycle / 146096) / 365;
  const inYear = inCycle - (365 * years + years / 4 - years / 100);
  const months = (5 * inYear + 2) / 153;
  to = writeDigits(to, (days / 146097) * 400 + years + u32(months >= 10), 4);
  to = writePair(to, 45, ((months + 2) % 12) + 1);
  return writePair(to, 45, inYear - (153 * months + 2) / 5 + 1);
}

/** Writes hours, minutes and seconds, and three or six digits of a fraction if there is one. */
function writeClock(to: usize, micros: u64, hourDigits: i32): usize {
  const seconds = micros / 1_000_000;
  const fraction = micros % 1_000_000;
  to = writeMinutes(writeDigits(to, seconds / 3600, hourDigits), <u32>(seconds % 3600));
  if (fraction === 0) return to;
  store<u8>(to, 46);
  return fraction % 1000 === 0
    ? writeDigits(to + 1, fraction / 1000, 3)
    : writeDigits(to + 1, fraction, 6);
}

/**
 * Days as microseconds, without the noise of a serial number. Saved with 15 digits, one is up to
 * 5 µs off, and a difference of two up to 10. A whole second that was saved with 8 decimals, or
 * reached by many additions, is further off.
 */
function microsecondsOf(days: f64): i64 {
  const whole = floor(days);
  const exact = (days - whole) * <f64>MICROS_PER_DAY;
  const ms = nearest(exact / 1000) * 1000;
  const isNoise = abs(exact - ms) < 10 || <i64>ms % 1_000_000 === 0;
  return <i64>whole * MICROS_PER_DAY + <i64>(isNoise ? ms : nearest(exact));
}

/** A time of day is written as one on 1970-01-01, so that it can be read as a timestamp. */
function writeTimestamp(to: usize, sinceYearOne: i64, isTime: bool): usize {
  const inDay = sinceYearOne % MICROS_PER_DAY;
  kind = isTime ? Kind.Time : inDay === 0 ? Kind.Date : Kind.Timestamp;
  to = writeDay(to, <u32>(isTime ? -FIRST_DAY : sinceYearOne / MICROS_PER_DAY));
  if (kind === Kind.Date) return to;
  store<u8>(to, 32);
  return writeClock(to + 1, inDay, 2);
}

/**
 * Writes a serial number as a date, time or duration. Returns the end, or 0 if it is out of range.
 */
function writeSerial(to: usize, serial: f64, category: i32): usize {
  // The serial number of 1970-01-01. The 1900 date system has a 29 February 1900, day 60, that
  // never was.
  const epoch: i64 = is1904 ? 24107 : serial < 60 ? 25568 : 25569;
  // Far out of range, the microseconds would overflow.
  if (!(abs(serial) < 1e7)) return 0;
  const micros = microsecondsOf(serial);
  const sinceYearOne = micros - (epoch + FIRST_DAY) * MICROS_PER_DAY;
  if (sinceYearOne < 0 || sinceYearOne >= (LAST_DAY - FIRST_DAY) * MICROS_PER_DAY) return 0;
  const isTime = category === FormatCategory.Time && serial >= 0 && serial < 1;
  if (category !== FormatCategory.Duration) return writeTimestamp(to, sinceYearOne, isTime);
  kind = Kind.Text;
  return writeClock(writeSign(to, micros < 0), abs(micros), 1);
}

/** Replaces the text of a number by that of its value, sets `kind`, and gives the new end. */
export function rewriteNumber(start: usize, stop: usize, category: i32): usize {
  const length = <i32>(stop - start);
  if (category === FormatCategory.Number && length < 16 && readInteger(start, length, SCRATCH)) {
    kind = Kind.Integer;
    // The text can stay, unless it is a zero written as "-0" or "00".
    if (length === 1 || load<i64>(SCRATCH) !== 0) return stop;
  }
  if (!readFloat(start, length, SCRATCH) || abs(load<f64>(SCRATCH)) > MAX_SAFE_INTEGER) {
    const shortest = oddNumber(start, length, SCRATCH);
    memory.copy(start, SCRATCH + 8, shortest);
    if (isNaN(load<f64>(SCRATCH))) {
      kind = shortest > 0 ? Kind.None : Kind.Text;
      return stop;
    }
    stop = start + shortest;
  }
  const value = load<f64>(SCRATCH);
  if (category > FormatCategory.Number && category <= FormatCategory.Duration) {
    const written = writeSerial(start, value, category);
    if (written !== 0) return written;
  }
  kind = Kind.Float;
  if (value !== trunc(value) || abs(value) > MAX_SAFE_INTEGER) return stop;
  const isCode = category > FormatCategory.Duration && value >= 0;
  kind = isCode ? Kind.Text : Kind.Integer;
  const digits = isCode ? category - FormatCategory.Duration : 1;
  return writeDigits(writeSign(start, value < 0), <u64>abs(value), digits);
}

/** As `rewriteNumber`, for a cell of type `d`, which holds an ISO 8601 text. */
export function rewriteIsoDate(start: usize, stop: usize, category: i32): usize {
  const length = <i32>(stop - start);
  let days: f64;
  let hasDate = true;
  if (readTimestamp(start, length, SCRATCH)) days = <f64>load<i64>(SCRATCH) / 86_400_000_000;
  else {
    hasDate = oddMoment(start, length, SCRATCH);
    days = load<f64>(SCRATCH);
  }
  let serial = hasDate ? days + (is1904 ? 24107 : 25569) : days;
  const isSpan = category === FormatCategory.Time || category === FormatCategory.Duration;
  // Writers put a bare time on either of the last two days of 1899.
  if (hasDate && !is1904 && serial < 61 && !(isSpan && serial >= 0 && serial < 1)) serial -= 1;
  const bare = days >= 0 && days < 1 ? FormatCategory.Time : FormatCategory.Duration;
  const written = writeSerial(
    start,
    serial,
    isSpan ? category : hasDate ? FormatCategory.Date : bare
  );
  if (written !== 0) return written;
  kind = Kind.Text;
  return stop;
}
