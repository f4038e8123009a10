// Splits JSON rows into cells, for formats/json/scanner.ts. Rows need not share keys, so each key
// gets a linked list of its values, from the last to the first. `gatherJsonKey` makes a column from
// that.
import { areSame, CELL_BYTES, lengthOf, MISSING, setCell, startOf } from './cells';
import {
  jsonKeyCount,
  keyAt,
  keyOfArrayIndex,
  KINDS,
  LAST_VALUE,
  NO_KEY,
  sourceLength
} from './json-keys';
import {
  byteAt,
  END_ARRAY,
  COMMA,
  CR,
  enterItems,
  fail,
  Fault,
  fractionEnd,
  hasEscape,
  jsonFaultAt,
  jsonIsClosed,
  LF,
  MINUS,
  nextItem,
  NULL,
  BEGIN_OBJECT,
  QUOTE,
  skipColon,
  skipNumber,
  skipSpace,
  skipString,
  skipValue,
  skipLiteral,
  startsNumber,
  textEnd,
  integerEnd,
  ZERO
} from './json-syntax';
import {
  commit,
  reserve,
  significantEnd,
  writeNested,
  writeNumber,
  unescapeJson
} from './json-text';
import { digitRun } from './numbers';

/** In the order of `KINDS` in formats/json/schema.ts. */
enum Kind {
  Null,
  String,
  Integer,
  Float,
  Boolean,
  WideInteger,
  HugeInteger,
  Nested
}

// A value's record: a cell, the address of the key's previous value, and its row * 8 + its kind.
const PREVIOUS = 8;
const ROW_AND_KIND = 12;
const VALUE_BYTES = 16;

export let jsonRows = 0;
let nextValue: usize = 0;

function kindOf(value: usize): Kind {
  return load<i32>(value, ROW_AND_KIND) & 7;
}

function addValue(key: usize, kind: Kind, start: usize, length: i32): void {
  let value: usize = load<u32>(key, LAST_VALUE);
  // Of a repeated key, the last value counts.
  if (value === 0 || load<i32>(value, ROW_AND_KIND) >> 3 !== jsonRows) {
    store<u32>(nextValue, value, PREVIOUS);
    store<u32>(key, (value = nextValue), LAST_VALUE);
    nextValue += VALUE_BYTES;
  }
  inline.always(setCell(value, start, length));
  store<i32>(value, (jsonRows << 3) | kind, ROW_AND_KIND);
  store<i32>(key, load<i32>(key, KINDS) | (1 << kind), KINDS);
}

/** Whether the digits are at most 9007199254740991, the text that the two constants spell. */
function isSafeInteger(digits: usize, count: usize): bool {
  if (count !== 16) return count < 16;
  const high = bswap(load<u64>(digits));
  if (high !== 0x3930303731393932) return high < 0x3930303731393932;
  return bswap(load<u64>(digits, 8)) <= 0x3534373430393931;
}

/** A quick test that the last number cannot round to a whole float. False means "perhaps". */
function isSurelyFraction(digits: usize, end: usize): bool {
  const whole = integerEnd - digits;
  if (end > fractionEnd) {
    const isUsual = whole === 1 && byteAt(digits) !== ZERO && end - fractionEnd <= 4;
    const last = byteAt(end - 1);
    const isTens = end - fractionEnd === 4 && byteAt(end - 2) !== ZERO;
    return isUsual && byteAt(fractionEnd + 1) === MINUS && (last > ZERO + 1 || isTens);
  }
  const last = significantEnd();
  if (last === integerEnd) return false;
  const four = load<u32>(integerEnd + 1);
  return last - digits <= 16 || (whole <= 11 && four !== 0x30303030 && four !== 0x39393939);
}

/**
 * A number with a whole value is an integer even if written 1.0 or 1e3, and gets an integer's text.
 */
function addNumber(key: usize, start: usize, end: usize): void {
  let digits = start + usize(byteAt(start) === MINUS);
  if (end === integerEnd) {
    const count = end - digits;
    const kind = isSafeInteger(digits, count)
      ? Kind.Integer
      : count <= 38
        ? Kind.WideInteger
        : Kind.HugeInteger;
    const first = byteAt(digits) === ZERO ? digits : start;
    inline.always(addValue(key, kind, first, <i32>(end - first)));
  } else if (inline.always(isSurelyFraction(digits, end)))
    inline.always(addValue(key, Kind.Float, start, <i32>(end - start)));
  else {
    const out = reserve(end - start + 64);
    const length = writeNumber(start, end, out);
    // The zero byte ends the number, if it is read again.
    store<u8>(out + length, 0);
    commit(length + 1);
    digits = out + usize(byteAt(out) === MINUS);
    const count = <usize>digitRun(digits, out + length);
    const isWhole = digits + count === out + length && isSafeInteger(digits, count);
    addValue(key, isWhole ? Kind.Integer : Kind.Float, out, length);
  }
}

function readValue(key: usize, at: usize): usize {
  const first = byteAt(at);
  let end: usize;
  if (first === QUOTE) {
    if ((end = inline.always(skipString(at))) === 0) return 0;
    const length = hasEscape ? unescapeJson(at + 1, end - 1, at + 1, false) : <i32>(end - at) - 2;
    inline.always(addValue(key, Kind.String, at + 1, length));
  } else if (inline.always(startsNumber(at))) {
    if ((end = inline.always(skipNumber(at))) !== 0) inline.always(addNumber(key, at, end));
  } else if ((first | 32) === BEGIN_OBJECT) {
    if ((end = skipValue(at)) !== 0) addValue(key, Kind.Nested, at, <i32>(end - at));
  } else if ((end = inline.always(skipLiteral(at))) !== 0) {
    if ((first | 32) === 110) inline.always(addValue(key, Kind.Null, 0, MISSING));
    else addValue(key, end - at > 5 ? Kind.Float : Kind.Boolean, at, <i32>(end - at));
  }
  return end;
}

let maxKeys = 0;

/**
 * An object is a row; a list is a row with numbered columns; anything else fills one column.
 * It is exported so that it stays a function, which is optimized while the first block is read.
 */
export function readJsonRow(at: usize): usize {
  const open = byteAt(at);
  if ((open | 32) !== BEGIN_OBJECT) {
    const isNull = load<u32>(at) === NULL || open === 78;
    return isNull ? skipLiteral(at) : readValue(keyOfArrayIndex(0, NO_KEY), at);
  }
  at = inline.always(skipSpace(at + 1));
  if (byteAt(at) === open + 2) return at + 1;
  for (let key = NO_KEY, place = 0; jsonKeyCount <= maxKeys; place++) {
    if (open === BEGIN_OBJECT) {
      if ((key = inline.always(keyAt(at, key))) === 0) return 0;
      if ((at = inline.always(skipColon(at + sourceLength(key)))) === 0) return 0;
    } else key = keyOfArrayIndex(place, key);
    if ((at = inline.always(readValue(key, at))) === 0) return 0;
    at = inline.always(skipSpace(at));
    if (byteAt(at) !== COMMA) return byteAt(at) === open + 2 ? at + 1 : fail(Fault.Comma, at);
    at = inline.always(skipSpace(at + 1));
  }
  return 0;
}

/**
 * `values` needs eight bytes for each byte of text. Splitting returns 0 past `keys` distinct keys.
 */
export function beginJsonRows(values: usize, keys: i32): void {
  nextValue = values;
  maxKeys = keys;
  jsonRows = 0;
}

export function skipBlankLines(at: usize): usize {
  for (at = skipSpace(at); byteAt(at) === LF || byteAt(at) === CR;) at = skipSpace(at + 1);
  return at;
}

/** Reads the lines that start before `limit`. Gives where the next one does, or 0 at a fault. */
export function splitJsonLines(at: usize, limit: usize): usize {
  for (; (at = inline.always(skipBlankLines(at))) < limit; jsonRows++) {
    if ((at = readJsonRow(at)) === 0) return 0;
    at = inline.always(skipSpace(at));
    if (byteAt(at) !== LF && byteAt(at) !== CR && at < textEnd) return fail(Fault.Trailing, at);
  }
  return at;
}

/** As `splitJsonLines`, for an array that ends the text. With `opens`, `at` is its "[". */
export function splitJsonList(at: usize, limit: usize, opens: bool): usize {
  if (opens && (at = enterItems(at)) === 0) return 0;
  for (let isClosed = opens && jsonIsClosed; !isClosed; isClosed = jsonIsClosed, jsonRows++) {
    if (at >= limit) return at;
    if ((at = readJsonRow(at)) === 0 || (at = nextItem(at, END_ARRAY)) === 0) return 0;
  }
  at = skipSpace(at);
  return at < textEnd ? fail(Fault.Trailing, at) : at;
}

/**
 * Guesses where an item of the outermost array starts, or returns `limit`. A comma may be inside a
 * string or a nested value, so it is accepted only if valid items follow it for `trial` bytes.
 */
export function guessJsonItem(at: usize, limit: usize, trial: usize): usize {
  for (; at < limit; at++) {
    if (byteAt(at) !== COMMA) continue;
    const start = skipSpace(at + 1);
    const enough = min(start + trial, textEnd);
    let next = start;
    do {
      if ((next = skipValue(next)) !== 0) next = nextItem(next, END_ARRAY);
    } while (next !== 0 && next < enough && !jsonIsClosed);
    if (next === 0 ? jsonFaultAt >= enough : skipSpace(next) >= enough) return start;
    at = max(at, (next === 0 ? jsonFaultAt : next) - 1);
  }
  return limit;
}

/**
 * Turns a key's strings that equal `word` into missing values, so that they do not affect its type.
 */
export function blankJsonWord(key: usize, word: usize, length: i32): void {
  for (
    let value: usize = load<u32>(key, LAST_VALUE);
    value !== 0;
    value = load<u32>(value, PREVIOUS)
  ) {
    if (kindOf(value) !== Kind.String || lengthOf(value) !== length) continue;
    if (!areSame(startOf(value), word, length)) continue;
    setCell(value, 0, MISSING);
    store<i32>(value, load<i32>(value, ROW_AND_KIND) & ~7, ROW_AND_KIND);
  }
}

/** Returns a bit for each `Kind` of value that a key has. `examples[kind]` gets a cell of each. */
export function surveyJsonKey(key: usize, examples: usize): i32 {
  let kinds = 0;
  for (
    let value: usize = load<u32>(key, LAST_VALUE);
    value !== 0;
    value = load<u32>(value, PREVIOUS)
  ) {
    kinds |= 1 << kindOf(value);
    store<u64>(examples + kindOf(value) * CELL_BYTES, load<u64>(value));
    if ((kinds | 1) === (load<i32>(key, KINDS) | 1)) break;
  }
  if (kinds & (1 << Kind.Float)) normalizeCell(examples + Kind.Float * CELL_BYTES, Kind.Float);
  return kinds & ~1;
}

/** Points a float's or a nested value's cell at the text that JSON.stringify would give it. */
function normalizeCell(cell: usize, kind: Kind): void {
  const start = startOf(cell);
  const size = <usize>lengthOf(cell);
  if (kind === Kind.Float && !startsNumber(start)) return;
  const out = reserve(6 * size + 64);
  const length =
    kind === Kind.Float
      ? writeNumber(start, skipNumber(start), out)
      : writeNested(start, start + size, out);
  commit(length);
  setCell(cell, out, length);
}

/** Writes a key's column of cells. Gives the length of all their texts. */
export function gatherJsonKey(key: usize, cells: usize, normalizesFloats: bool): usize {
  memory.fill(cells, 0xff, jsonRows * CELL_BYTES);
  let size: usize = 0;
  for (
    let value: usize = load<u32>(key, LAST_VALUE);
    value !== 0;
    value = load<u32>(value, PREVIOUS)
  ) {
    const cell = cells + (load<i32>(value, ROW_AND_KIND) >> 3) * CELL_BYTES;
    const kind = kindOf(value);
    store<u64>(cell, load<u64>(value));
    if (kind === Kind.Nested || (normalizesFloats && kind === Kind.Float))
      normalizeCell(cell, kind);
    size += max(0, lengthOf(cell));
  }
  return size;
}
