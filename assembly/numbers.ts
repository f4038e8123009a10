// The fast path for the usual spellings of numbers. Each `read` function stores its value at `out`,
// or returns false, and then the full rules in formats/inference/numbers.ts decide.

/** Has JavaScript write the top 128 bits of five to this power. */
declare function powerOfFive(exponent: i32, at: usize): void;

const MINUS: u32 = 45;
const PLUS: u32 = 43;
const ZERO: u32 = 48;
const NOT_DIGITS = u64.MAX_VALUE;
const MIN_EXPONENT = -300;
const MAX_EXPONENT = 280;

const TENS = memory.data<u64>([
  1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000, 10000000000,
  100000000000, 1000000000000, 10000000000000, 100000000000000, 1000000000000000, 10000000000000000,
  100000000000000000, 1000000000000000000, 10000000000000000000
]);
const EXACT_TENS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17,
  1e18, 1e19, 1e20, 1e21, 1e22
]);
/** The results of `powerOfFive` from `MIN_EXPONENT` on, each filled in when it is first needed. */
const FIVES = memory.data(16 * 600, 16);

/**
 * For each count of whole digits, two 32-bit words with a bit for each count of decimal places:
 * those that were read, and those that ended in a zero. formats/columns/merged-codes.ts uses them,
 * and the caller clears them before each column.
 */
export const decimalShapes = memory.data(8 * 16, 16);

let decimalMark: u32 = 46;
/** 256, which no byte equals, if there is none. */
let thousandsMark: u32 = 256;

export function setMarks(decimal: u32, thousands: u32): void {
  decimalMark = decimal;
  thousandsMark = thousands;
}

/** One to eight bytes, each less "0", at the top of a word. The zeros below are leading ones. */
function digitsAt(at: usize, count: i32): u64 {
  return (load<u64>(at) ^ 0x3030303030303030) << (64 - ((<u64>count) << 3));
}

/** The top bit of each byte that is over 9. */
function nonDigitsIn(x: u64): u64 {
  return ((x + 0x7676767676767676) | x) & 0x8080808080808080;
}

function valueOfDigits(x: u64): u64 {
  x = (x * 10 + (x >> 8)) & 0x00ff00ff00ff00ff;
  x = (x * 100 + (x >> 16)) & 0x0000ffff0000ffff;
  return (x * 10000 + (x >> 32)) & 0xffffffff;
}

/**
 * Parses one to eight digits in parallel within a 64-bit word. `NOT_DIGITS` if a byte is no digit.
 */
export function parseUpTo8Digits(at: usize, count: i32): u64 {
  const x = inline.always(digitsAt(at, count));
  const isBad = inline.always(nonDigitsIn(x)) !== 0;
  return select<u64>(NOT_DIGITS, inline.always(valueOfDigits(x)), isBad);
}

/** `value` followed by bytes that are known to be digits. */
function appendDigits(value: u64, at: usize, count: i32): u64 {
  for (; count > 8; count -= 8, at += 8)
    value = value * 100000000 + inline.always(parseUpTo8Digits(at, 8));
  return count > 0
    ? value * load<u64>(TENS + (count << 3)) + inline.always(parseUpTo8Digits(at, count))
    : value;
}

function nonDigitMask(at: usize): u32 {
  return i8x16.bitmask(i8x16.gt_u(i8x16.sub(v128.load(at), i8x16.splat(48)), i8x16.splat(9)));
}

/** How many digits stand at `at`, up to `end` or 32. */
export function digitRun(at: usize, end: usize): i32 {
  return min<i32>(
    ctz(inline.always(nonDigitMask(at)) | (inline.always(nonDigitMask(at + 16)) << 16)),
    <i32>(end - at)
  );
}

// The results of `readThousandsGroups`.
let grouped: u64 = 0;
let groupedDigits = 0;

/** Reads up to four groups such as ",000" after the first digits. Returns where they end. */
function readThousandsGroups(at: usize, end: usize, value: u64, digits: i32): usize {
  while (
    digits < 13 &&
    at < end &&
    <u32>load<u8>(at) === thousandsMark &&
    digitRun(at + 1, end) === 3
  ) {
    value = appendDigits(value, at + 1, 3);
    digits += 3;
    at += 4;
  }
  grouped = value;
  groupedDigits = digits;
  return at;
}

export function readInteger(start: usize, length: i32, out: usize): bool {
  const isNegative = <u32>load<u8>(start) === MINUS;
  const at = start + usize(isNegative);
  const count = length - i32(isNegative);
  // A leading zero marks a code.
  if (count < 1 || (i32(<u32>load<u8>(at) === ZERO) & i32(count > 1)) !== 0) return false;
  let value = count <= 8 ? inline.always(parseUpTo8Digits(at, count)) : NOT_DIGITS;
  if (value === NOT_DIGITS) {
    const end = start + length;
    const digits = digitRun(at, end);
    if (digits === 0 || digits > 19) return false;
    value = appendDigits(0, at, digits);
    if (digits < count) {
      if (digits > 3 || readThousandsGroups(at + digits, end, value, digits) !== end) return false;
      value = grouped;
    }
    if (<i64>value < 0) return false;
  }
  store<i64>(out, select<i64>(-(<i64>value), <i64>value, isNegative));
  return true;
}

/** The upper 64 bits of a 128-bit product. */
function highProduct(a: u64, b: u64): u64 {
  const aLow = a & 0xffffffff;
  const bLow = b & 0xffffffff;
  const middle = (a >> 32) * bLow + ((aLow * bLow) >> 32);
  return (
    (a >> 32) * (b >> 32) + (middle >> 32) + ((aLow * (b >> 32) + (middle & 0xffffffff)) >> 32)
  );
}

/** Up to 38 digits, as Parquet holds a wide decimal: 16 bytes, the highest first. */
export function readWideInteger(start: usize, length: i32, out: usize): bool {
  const isNegative = <u32>load<u8>(start) === MINUS;
  const at = start + usize(isNegative);
  const count = length - i32(isNegative);
  if (count < 1 || count > 38 || (<u32>load<u8>(at) === ZERO && count > 1)) return false;
  const upper = max(0, count - 19);
  if (digitRun(at, at + upper) + digitRun(at + upper, at + count) !== count) return false;
  const first = appendDigits(0, at, upper);
  const scale = load<u64>(TENS + (19 << 3));
  let low = first * scale + appendDigits(0, at + upper, count - upper);
  let high = highProduct(first, scale) + u64(low < first * scale);
  if (isNegative) {
    high = ~high + u64(low === 0);
    low = -low;
  }
  store<u64>(out, bswap(high));
  store<u64>(out, bswap(low), 8);
  return true;
}

/**
 * The float nearest to `digits` times a power of ten, by Eisel and Lemire's method. NaN in the rare
 * case that lies too near the middle between two floats to tell.
 */
function nearestFloat(digits: u64, exponent: i32): f64 {
  if (digits === 0) return 0;
  if (exponent < MIN_EXPONENT || exponent > MAX_EXPONENT) return NaN;
  const five = FIVES + ((exponent - MIN_EXPONENT) << 4);
  if (load<u64>(five, 8) === 0) powerOfFive(exponent, five);
  const shift = clz(digits);
  const scaled = digits << shift;
  const fiveHigh = load<u64>(five, 8);
  const carried = highProduct(scaled, load<u64>(five));
  const low = scaled * fiveHigh + carried;
  const high = highProduct(scaled, fiveHigh) + u64(low < carried);
  // The true product is at most two units of `low` above this one.
  const top = high >> 63;
  const spare = ((<u64>1) << (top + 9)) - 1;
  const bits = high >> (top + 9);
  const isJustUnder = (bits & 1) === 0 && (high & spare) === spare && low > u64.MAX_VALUE - 3;
  const isJustOn = (bits & 1) === 1 && (high & spare) === 0 && low === 0;
  if (isJustUnder || isJustOn) return NaN;
  // 217706 / 2^16 is log2(10), and 1086 is a double's exponent bias of 1023 plus 63.
  const power = <i64>((217706 * exponent) >> 16) + 1086 + <i64>top - <i64>shift;
  // The rounded 53 bits hold the hidden one, which adds one to the power; so may their carry.
  return reinterpret<f64>(((<u64>power - 1) << 52) + ((bits + 1) >> 1));
}

function noteShape(whole: i32, places: i32, end: usize): void {
  const shape = decimalShapes + (whole << 3);
  const endings = select<u64>(0x100000001, 1, <u32>load<u8>(end - 1) === ZERO);
  store<u64>(shape, load<u64>(shape) | (endings << places));
}

/** Reads up to eight bytes as one word, if they are digits around a decimal mark. Else gives -1. */
function shortDecimal(at: usize, count: i32): f64 {
  const x = inline.always(digitsAt(at, count));
  const others = inline.always(nonDigitsIn(x));
  const shift = ctz(others) & 56;
  const places = 7 - <i32>(shift >> 3);
  const whole = count - 1 - places;
  const isOdd =
    i32(popcnt(others) !== 1) |
    i32(<u32>((x >> shift) & 255) !== (decimalMark ^ ZERO)) |
    i32(places < 1) |
    i32(whole < 1) |
    (i32(<u32>load<u8>(at) === ZERO) & i32(whole > 1));
  if (isOdd) return -1;
  inline.always(noteShape(whole, places, at + count));
  // Move the whole digits up, over the mark.
  const before = ((<u64>1) << shift) - 1;
  const digits = inline.always(valueOfDigits((x & (~before << 8)) | ((x & before) << 8)));
  return <f64>(<i32>digits) / load<f64>(EXACT_TENS + (places << 3));
}

export function readFloat(start: usize, length: i32, out: usize): bool {
  const end = start + length;
  const sign = <u32>load<u8>(start);
  let at = start + usize(i32(sign === MINUS) | i32(sign === PLUS));
  // The subtraction wraps around if there is nothing after the sign.
  if (end - at - 1 < 8) {
    const short = inline.always(shortDecimal(at, <i32>(end - at)));
    if (short >= 0) {
      store<u64>(out, reinterpret<u64>(short) | (u64(sign === MINUS) << 63));
      return true;
    }
  }
  let whole = inline.always(digitRun(at, end));
  if (whole > 15 || (i32(<u32>load<u8>(at) === ZERO) & i32(whole > 1)) !== 0) return false;
  let digits = inline.always(appendDigits(0, at, whole));
  at += whole;
  if (<u32>load<u8>(at) === thousandsMark && digits > 0 && whole <= 3) {
    at = readThousandsGroups(at, end, digits, whole);
    digits = grouped;
    whole = groupedDigits;
  }
  let places = 0;
  if (at < end && <u32>load<u8>(at) === decimalMark) {
    places = inline.always(digitRun(++at, end));
    if (places === 0) return false;
    let skipped = 0;
    if (whole + places > 19) {
      while (digits === 0 && skipped < places && <u32>load<u8>(at + skipped) === ZERO) skipped++;
      if (digits > 0 || places - skipped > 19) return false;
    }
    digits = inline.always(appendDigits(digits, at + skipped, places - skipped));
    at += places;
    inline.always(noteShape(whole, places, at));
  } else if (whole === 0) return false;
  let exponent = -places;
  if (at < end) {
    const letter = <u32>load<u8>(at++);
    const direction = <u32>load<u8>(at);
    const isSigned = direction === MINUS || direction === PLUS;
    // 101 is "e" and 69 is "E". "12E3" is a code, so "E" needs a sign or decimal places.
    if (letter !== 101 && !(letter === 69 && (isSigned || places > 0))) return false;
    const count = <i32>(end - (at += usize(isSigned)));
    const power = count > 0 && count <= 3 ? parseUpTo8Digits(at, count) : NOT_DIGITS;
    if (power > 299) return false;
    exponent += direction === MINUS ? -(<i32>power) : <i32>power;
  }
  let value: f64;
  // Integers to 2^53 and powers of ten to 1e22 are exact doubles, so one division rounds correctly.
  if (digits <= 9007199254740992 && exponent <= 0 && exponent >= -22)
    value = <f64>(<i64>digits) / load<f64>(EXACT_TENS - (exponent << 3));
  else if (isNaN((value = nearestFloat(digits, exponent)))) return false;
  store<f64>(out, select<f64>(-value, value, sign === MINUS));
  return true;
}
