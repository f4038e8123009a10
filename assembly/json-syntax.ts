// Checks JSON (RFC 8259), with the NaN and Infinity that Python writes. A `skip` function takes the
// address of a token and returns the address after it, or 0 after setting `jsonFault` and
// `jsonFaultAt`. The text must be followed by zero bytes, which stop every loop.
import { digitRun } from './numbers';

/** In the order of `SYNTAX_MESSAGES` in formats/json/faults.ts. */
export enum Fault {
  None,
  Value,
  Key,
  Colon,
  Comma,
  Digit,
  Escape,
  Control,
  Trailing,
  Depth
}

export const LF: u32 = 10;
export const CR: u32 = 13;
export const QUOTE: u32 = 34;
export const COMMA: u32 = 44;
export const MINUS: u32 = 45;
export const ZERO: u32 = 48;
export const BACKSLASH: u32 = 92;
export const BEGIN_ARRAY: u32 = 91;
export const END_ARRAY: u32 = 93;
export const BEGIN_OBJECT: u32 = 123;
export const END_OBJECT: u32 = 125;
/** The letters "null" as a little-endian word. */
export const NULL: u32 = 0x6c6c756e;
export const MAX_DEPTH = 10000;

export let jsonFault = Fault.None;
export let jsonFaultAt: usize = 0;
/** The end of the part of the file that is in memory. */
export let textEnd: usize = 0;
/** Bit n is set if the byte n is white space. */
let whitespaceMask: u64 = 0;

/** In JSON lines, a line break ends a value, so only space and tab are white space. */
export function beginJson(end: usize, isLines: bool): void {
  textEnd = end;
  whitespaceMask = isLines ? 0x100000200 : 0x100002600;
  jsonFault = Fault.None;
}

export function fail(fault: Fault, at: usize): usize {
  jsonFault = fault;
  jsonFaultAt = at;
  return 0;
}

export function byteAt(at: usize): u32 {
  return <u32>load<u8>(at);
}

export function skipSpace(at: usize): usize {
  for (let byte: u32; (byte = byteAt(at)) <= 32 && ((whitespaceMask >> byte) & 1) !== 0;) at++;
  return at;
}

/** The value of the four hexadecimal digits of a \u escape, or -1 if they are not such digits. */
export function hexAt(at: usize): i32 {
  let value = 0;
  for (const end = at + 4; at < end; at++) {
    const digit = byteAt(at) - ZERO;
    const letter = (byteAt(at) | 32) - 97;
    if (digit > 9 && letter > 5) return -1;
    value = (value << 4) | (digit <= 9 ? digit : letter + 10);
  }
  return value;
}

/** The character that a backslash and this letter stand for (RFC 8259 §7), or 0. */
export function escaped(letter: u32): u32 {
  if (letter === QUOTE || letter === BACKSLASH || letter === 47) return letter;
  if (letter === 110) return LF;
  if (letter === 114) return CR;
  return letter === 116 ? 9 : letter === 98 ? 8 : letter === 102 ? 12 : 0;
}

/** Whether the string last skipped has a backslash. */
export let hasEscape = false;

export function skipString(at: usize): usize {
  hasEscape = false;
  at++;
  while (true) {
    const bytes = v128.load(at);
    const marks = v128.or(
      i8x16.eq(bytes, i8x16.splat(<i8>QUOTE)),
      i8x16.eq(bytes, i8x16.splat(<i8>BACKSLASH))
    );
    const mask = i8x16.bitmask(v128.or(marks, i8x16.le_u(bytes, i8x16.splat(31))));
    if (mask === 0) {
      at += 16;
      continue;
    }
    at += ctz(mask);
    if (byteAt(at) === QUOTE) return at + 1;
    if (byteAt(at) !== BACKSLASH) return fail(Fault.Control, at);
    hasEscape = true;
    if (escaped(byteAt(at + 1)) !== 0) at += 2;
    else if (byteAt(at + 1) === 117 && hexAt(at + 2) >= 0) at += 6;
    else return fail(Fault.Escape, at + 1);
  }
}

function skipDigits(start: usize): usize {
  let at = start;
  for (let run = 32; run === 32; at += run) run = inline.always(digitRun(at, at + 32));
  return at > start ? at : fail(Fault.Digit, at);
}

// Where the integer part and the fraction of the number last skipped end (RFC 8259 §6).
export let integerEnd: usize = 0;
export let fractionEnd: usize = 0;

export function skipNumber(at: usize): usize {
  at += usize(byteAt(at) === MINUS);
  integerEnd = at = byteAt(at) === ZERO ? at + 1 : inline.always(skipDigits(at));
  if (at !== 0 && byteAt(at) === 46) at = inline.always(skipDigits(at + 1));
  fractionEnd = at;
  if (at === 0 || (byteAt(at) | 32) !== 101) return at;
  const sign = byteAt(at + 1);
  return skipDigits(at + 1 + usize(sign === MINUS || sign === 43));
}

/** A digit, or a minus sign that does not start -Infinity. */
export function startsNumber(at: usize): bool {
  return byteAt(at) - ZERO <= 9 || (byteAt(at) === MINUS && byteAt(at + 1) !== 73);
}

/** null, true, false, NaN, Infinity or -Infinity. */
export function skipLiteral(at: usize): usize {
  const four = load<u32>(at);
  if (four === NULL || four === 0x65757274) return at + 4;
  if (four === 0x736c6166 && byteAt(at + 4) === 101) return at + 5;
  if ((four & 0xffffff) === 0x4e614e) return at + 3;
  const word = at + usize(byteAt(at) === MINUS);
  return load<u64>(word) === 0x7974696e69666e49 ? word + 8 : fail(Fault.Value, at);
}

/** From the end of a key to its value. */
export function skipColon(at: usize): usize {
  at = inline.always(skipSpace(at));
  return byteAt(at) === 58 ? inline.always(skipSpace(at + 1)) : fail(Fault.Colon, at);
}

export function skipKey(at: usize): usize {
  return byteAt(at) === QUOTE ? skipString(at) : fail(Fault.Key, at);
}

/** A stack of the closing brackets that `skipValue` still expects. */
const CLOSERS = memory.data(MAX_DEPTH);

export function skipValue(at: usize): usize {
  let depth = 0;
  while (true) {
    const first = byteAt(at);
    let isOpen = false;
    if (first === QUOTE) at = inline.always(skipString(at));
    // "[" and "{" differ only in the bit 32, so this matches both.
    else if ((first | 32) === BEGIN_OBJECT) {
      if (depth === MAX_DEPTH) return fail(Fault.Depth, at);
      at = inline.always(skipSpace(at + 1));
      // In ASCII, each closing bracket is its opening one plus two.
      isOpen = byteAt(at) !== first + 2;
      if (isOpen) store<u8>(CLOSERS + depth++, first + 2);
      else at++;
    } else at = startsNumber(at) ? skipNumber(at) : skipLiteral(at);
    if (at === 0) return 0;
    while (!isOpen) {
      if (depth === 0) return at;
      at = inline.always(skipSpace(at));
      isOpen = byteAt(at) === COMMA;
      if (isOpen) at = inline.always(skipSpace(at + 1));
      else if (byteAt(at) === byteAt(CLOSERS + --depth)) at++;
      else return fail(Fault.Comma, at);
    }
    if (byteAt(CLOSERS + depth - 1) !== END_OBJECT) continue;
    if ((at = skipKey(at)) === 0 || (at = skipColon(at)) === 0) return 0;
  }
}

/** Whether the last `enterItems` or `nextItem` passed the closing bracket. */
export let jsonIsClosed = false;

/** From an opening bracket to the first item. */
export function enterItems(open: usize): usize {
  const at = inline.always(skipSpace(open + 1));
  jsonIsClosed = byteAt(at) === byteAt(open) + 2;
  return at < textEnd ? at + usize(jsonIsClosed) : fail(Fault.Value, at);
}

/** From the end of an item to the start of the next, or to just past the bracket `closer`. */
export function nextItem(at: usize, closer: u32): usize {
  at = inline.always(skipSpace(at));
  jsonIsClosed = byteAt(at) === closer;
  if (jsonIsClosed) return at + 1;
  if (byteAt(at) !== COMMA) return fail(Fault.Comma, at);
  at = inline.always(skipSpace(at + 1));
  return at < textEnd ? at : fail(Fault.Value, at);
}
