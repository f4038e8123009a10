// Reads dates and times by layouts, which formats/inference/dates.ts gives for each spelling.
import { digitRun, parseUpTo8Digits } from './numbers';

/**
 * In a layout, these bytes stand for fields, and any other for itself. `FIELDS` in
 * formats/columns/conversion.ts must have the same order.
 */
enum Field {
  End,
  /** YYYY-MM-DD. Only at the start of a layout. */
  IsoDay,
  /** HH:MM:SS. Only after `IsoDay` and one more byte. */
  IsoClock,
  TwoDigitHour,
  TwoDigitMonth,
  TwoDigitDay,
  Year,
  ShortYear,
  Month,
  Day,
  MonthAbbreviation,
  MonthName,
  Hour,
  HourOfTwelve,
  Minute,
  Second,
  Fraction,
  Milliseconds,
  Microseconds,
  HalfOfDay,
  Offset
}

/** Each is padded to nine letters. */
const MONTH_NAMES =
  'january  february march    april    may      june     july     august   septemberoctober  november december ';
const MONTH_LENGTHS = memory.data<u8>([0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]);
/** What the last digit of a fraction is worth, by its count of digits. */
const MICROSECONDS = memory.data<i32>([0, 100000, 10000, 1000, 100, 10, 1]);
const DAY_MICROSECONDS: i64 = 86400000000;

/** The address of the layouts. Each ends in a zero byte, and a further zero ends the list. */
let layouts: usize = 0;
let lastMatched: usize = 0;

export function setLayouts(at: usize): void {
  layouts = lastMatched = at;
}

/** Over 99 if they are not two digits. */
function twoDigits(at: usize): u32 {
  const first = <u32>load<u8>(at) - 48;
  const second = <u32>load<u8>(at, 1) - 48;
  return select<u32>(first * 10 + second, 100, (i32(first < 10) & i32(second < 10)) !== 0);
}

const NOT_PAIRS = u64.MAX_VALUE;

/** Eight digits as four numbers of 16 bits. */
function parseDigitPairs(text: u64): u64 {
  const x = text ^ 0x3030303030303030;
  return select<u64>(
    NOT_PAIRS,
    (x * 10 + (x >> 8)) & 0x00ff00ff00ff00ff,
    (((x + 0x7676767676767676) | x) & 0x8080808080808080) !== 0
  );
}

/** The length of the name that `monthAt` matched. */
let nameLength = 0;

/** A month's number from its name in lower case, upper case, or with a capital. 0 if there is none. */
function monthAt(at: usize, isFull: bool): u32 {
  const isUpper = load<u8>(at, 1) < 97;
  for (let month = 0; month < 12; month++) {
    let length = 0;
    for (const most = isFull ? 9 : 3; length < most; length++) {
      const letter = MONTH_NAMES.charCodeAt(month * 9 + length);
      if (letter === 32) break;
      const byte = <i32>load<u8>(at + length);
      if (byte !== (isUpper ? letter - 32 : letter) && (length > 0 || byte !== letter - 32))
        // 99 marks a mismatch, and ends the loop.
        length = 99;
    }
    nameLength = length;
    if (length < 99) return month + 1;
  }
  return 0;
}

/**
 * Days since 1970. Years are counted from March, which puts the leap day last, and 400 are added to
 * keep them positive. 865566 is that count for 1970-01-01.
 */
function daysSinceEpoch(year: u32, month: u32, day: u32): i32 {
  const years = year + 400 - u32(month <= 2);
  const dayOfYear = (153 * select<u32>(month - 3, month + 9, month > 2) + 2) / 5 + day;
  return <i32>(years * 365 + years / 4 - years / 100 + years / 400 + dayOfYear) - 865566;
}

// The results of `matchLayout`.
let days = 0;
let sinceMidnight: i64 = 0;

function matchLayout(layout: usize, at: usize, end: usize): bool {
  let year: u32 = 0,
    month: u32 = 0,
    day: u32 = 0,
    hour: u32 = 0,
    minute: u32 = 0,
    second: u32 = 0,
    fraction = 0;
  // The ISO day, and the clock after it, are read in one step each.
  if (<u32>load<u8>(layout) === Field.IsoDay) {
    const digits =
      (load<u64>(at) & 0xffffffff) |
      ((<u64>load<u16>(at, 5)) << 32) |
      ((<u64>load<u16>(at, 8)) << 48);
    const pairs = inline.always(parseDigitPairs(digits));
    if (pairs === NOT_PAIRS || load<u8>(at, 4) !== 45 || load<u8>(at, 7) !== 45) return false;
    year = <u32>(pairs & 0xff) * 100 + <u32>((pairs >> 16) & 0xff);
    month = (<u32>(pairs >> 32)) & 0xff;
    day = <u32>(pairs >> 48);
    at += 10;
    if (<u32>load<u8>(++layout, 1) === Field.IsoClock && load<u8>(layout) !== 0) {
      const text = load<u64>(at, 1);
      const clock = inline.always(
        parseDigitPairs(
          (text & 0xffff) |
            ((text >> 8) & 0xffff0000) |
            ((text >> 16) & 0xffff00000000) |
            0x3030000000000000
        )
      );
      if (
        clock === NOT_PAIRS ||
        load<u8>(at) !== load<u8>(layout) ||
        (text & 0xff0000ff0000) !== 0x3a00003a0000
      )
        return false;
      hour = (<u32>clock) & 0xff;
      minute = (<u32>(clock >> 16)) & 0xff;
      second = (<u32>(clock >> 32)) & 0xff;
      at += 9;
      layout += 2;
    }
  }
  for (let field: u32; (field = load<u8>(layout++)) !== Field.End;) {
    if (at >= end) return false;
    if (field > <u32>Field.Offset) {
      if (<u32>load<u8>(at++) !== field) return false;
      continue;
    }
    const pair = inline.always(twoDigits(at));
    switch (field) {
      case Field.Year: {
        const rest = twoDigits(at + 2);
        if (pair < 10 || pair > 29 || rest > 99) return false;
        year = pair * 100 + rest;
        at += 4;
        break;
      }
      case Field.ShortYear:
        if (pair > 99) return false;
        year = pair + (pair < 69 ? 2000 : 1900);
        at += 2;
        break;
      case Field.TwoDigitHour:
        hour = pair;
        at += 2;
        break;
      case Field.TwoDigitMonth:
        month = pair;
        at += 2;
        break;
      case Field.TwoDigitDay:
        day = pair;
        at += 2;
        break;
      case Field.Minute:
        minute = pair;
        at += 2;
        break;
      case Field.Second:
        second = pair;
        at += 2;
        break;
      case Field.MonthAbbreviation:
      case Field.MonthName:
        month = monthAt(at, field === Field.MonthName);
        if (month === 0) return false;
        at += nameLength;
        break;
      case Field.Fraction:
      case Field.Milliseconds:
      case Field.Microseconds: {
        const count = digitRun(at, end);
        if (
          field === Field.Fraction
            ? count < 1 || count > 6
            : count !== (field === Field.Milliseconds ? 3 : 6)
        )
          return false;
        fraction = <i32>parseUpTo8Digits(at, count) * load<i32>(MICROSECONDS + (count << 2));
        at += count;
        break;
      }
      case Field.HalfOfDay: {
        const letters = <u32>load<u16>(at);
        // "PM" and "pm", then "AM" and "am", as little-endian bytes.
        if (letters === 0x4d50 || letters === 0x6d70) hour += 12;
        else if (letters !== 0x4d41 && letters !== 0x6d61) return false;
        at += 2;
        break;
      }
      case Field.Offset: {
        // Z, or a sign, hours and perhaps minutes. It is only checked: such values stay text.
        const sign = load<u8>(at++);
        if (sign === 90) break;
        if ((sign !== 43 && sign !== 45) || twoDigits(at) > 99) return false;
        if ((at += 2) >= end) break;
        if (load<u8>(at) === 58) at++;
        if (twoDigits(at) > 99) return false;
        at += 2;
        break;
      }
      default: {
        // One digit or two.
        const isPair = pair <= 99 && at + 1 < end;
        const value = isPair ? pair : <u32>load<u8>(at) - 48;
        if (!isPair && value > 9) return false;
        at += isPair ? 2 : 1;
        if (field === Field.Month) month = value;
        else if (field === Field.Day) day = value;
        else if (field === Field.Hour) hour = value;
        else if (value - 1 < 12) hour = value % 12;
        else return false;
      }
    }
  }
  if (at !== end || month - 1 >= 12 || day - 1 >= <u32>load<u8>(MONTH_LENGTHS + month))
    return false;
  if (hour > 23 || minute > 59 || second > 59) return false;
  if (month === 2 && day === 29 && (year % 4 !== 0 || (year % 100 === 0 && year % 400 !== 0)))
    return false;
  days = inline.always(daysSinceEpoch(year, month, day));
  sinceMidnight = <i64>(hour * 3600 + minute * 60 + second) * 1000000 + fraction;
  return true;
}

/** Try the layout that matched last, and then the others. */
function matchAny(start: usize, end: usize): bool {
  if (inline.always(matchLayout(lastMatched, start, end))) return true;
  for (let layout = layouts; load<u8>(layout) !== 0; layout++) {
    if (layout !== lastMatched && matchLayout(layout, start, end)) {
      lastMatched = layout;
      return true;
    }
    while (load<u8>(layout) !== 0) layout++;
  }
  return false;
}

export function readDate(start: usize, length: i32, out: usize): bool {
  if (!inline.always(matchAny(start, start + length))) return false;
  store<i64>(out, days);
  return true;
}

export function readTimestamp(start: usize, length: i32, out: usize): bool {
  if (!inline.always(matchAny(start, start + length))) return false;
  store<i64>(out, <i64>days * DAY_MICROSECONDS + sinceMidnight);
  return true;
}
