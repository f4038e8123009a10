// Writes the text of JSON values that are known to be valid. Numbers and nested values come out as
// JSON.stringify would write them, so that equal values have equal texts.
import { copyText, hashOf, prefixOf } from './cells';
import {
  BACKSLASH,
  byteAt,
  END_OBJECT,
  escaped,
  fractionEnd,
  hasEscape,
  hexAt,
  MINUS,
  MAX_DEPTH,
  NULL,
  BEGIN_OBJECT,
  QUOTE,
  skipNumber,
  skipSpace,
  skipString,
  skipLiteral,
  startsNumber,
  integerEnd,
  ZERO
} from './json-syntax';

declare function allocate(size: usize): usize;
/**
 * Has JavaScript rewrite a hard number, or a nested value with a repeated key. Returns the length.
 */
declare function respell(start: usize, length: i32, out: usize): i32;

// The arena: memory that JavaScript hands out in large pieces, for texts and keys.
let free: usize = 0;
let freeEnd: usize = 0;

/** Call this when JavaScript has freed the memory that it handed out. */
export function resetArena(): void {
  free = freeEnd = 0;
}

/**
 * Where `size` bytes may be written. The next call reuses them, unless `commit` is called first.
 */
export function reserve(size: usize): usize {
  if (free + size > freeEnd) {
    const taken = size + (size >> 2) + (1 << 18);
    free = allocate(taken);
    freeEnd = free + taken;
  }
  return free;
}

export function commit(size: usize): void {
  free += size;
}

let escapeEnd: usize = 0;

/** The character of the escape at `at`, which may be half a surrogate pair. */
function readEscape(at: usize): u32 {
  escapeEnd = at + 2;
  if (byteAt(at + 1) !== 117) return escaped(byteAt(at + 1));
  const code = hexAt(at + 2);
  escapeEnd = at + 6;
  // Only a high surrogate that is followed by another \u can start a pair.
  if (code >> 10 !== 0x36 || load<u16>(escapeEnd) !== 0x755c) return code;
  const low = hexAt(at + 8);
  if (low >> 10 !== 0x37) return code;
  escapeEnd = at + 12;
  return 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff);
}

function isSurrogate(code: u32): bool {
  return code >> 11 === 0x1b;
}

function writeUtf8(code: u32, to: usize): usize {
  const more: u32 = u32(code >= 0x80) + u32(code >= 0x800) + u32(code >= 0x10000);
  store<u8>(to++, more === 0 ? code : (0xff80 >> more) | (code >> (6 * more)));
  for (let left = more; left > 0; left--) store<u8>(to++, 0x80 | ((code >> (6 * left - 6)) & 63));
  return to;
}

function writeEscape(code: u32, to: usize): usize {
  store<u8>(to++, BACKSLASH);
  // The escape letters of the characters 8 to 13: b, t, n, none, f and r.
  const letter = code - 8 <= 5 ? <u32>((0x7266006e7462 >> (8 * <i64>(code - 8))) & 0xff) : 0;
  const short = code === QUOTE || code === BACKSLASH ? code : letter;
  store<u8>(to++, short !== 0 ? short : 117);
  for (let shift = 12; short === 0 && shift >= 0; shift -= 4) {
    const digit = (code >> shift) & 15;
    store<u8>(to++, digit + (digit < 10 ? ZERO : 87));
  }
  return to;
}

/**
 * Decodes escapes; with `staysJson`, those that JSON requires are kept. `out` may be the same as
 * `at`. Returns the length.
 */
export function unescapeJson(at: usize, end: usize, out: usize, staysJson: bool): i32 {
  let to = out;
  while (at < end) {
    if (byteAt(at) !== BACKSLASH) {
      store<u8>(to++, byteAt(at++));
      continue;
    }
    const code = readEscape(at);
    at = escapeEnd;
    if (staysJson && (code < 32 || code === QUOTE || code === BACKSLASH || isSurrogate(code)))
      to = writeEscape(code, to);
    else to = writeUtf8(isSurrogate(code) ? 0xfffd : code, to);
  }
  return <i32>(to - out);
}

/** Where the last number would end without its fraction's trailing zeros, and a point left bare. */
export function significantEnd(): usize {
  let end = fractionEnd;
  while (end > integerEnd && byteAt(end - 1) === ZERO) end--;
  return end === integerEnd + 1 ? integerEnd : end;
}

/** Writes the number that was last skipped, in at most 32 bytes more than it had. Gives the length. */
export function writeNumber(start: usize, end: usize, out: usize): i32 {
  const digits = start + usize(byteAt(start) === MINUS);
  const last = significantEnd();
  // Up to 15 digits survive a float unchanged, so they can be copied. JavaScript writes the rest,
  // and numbers that start with 0.000000, to which it gives an exponent.
  const isShort = last - digits <= 16 - usize(last === integerEnd);
  if (
    end > integerEnd &&
    (end > fractionEnd || !isShort || load<u64>(digits) === 0x3030303030302e30)
  )
    return respell(start, <i32>(end - start), out);
  const first = last === digits + 1 && byteAt(digits) === ZERO ? digits : start;
  copyText(out, first, <i32>(last - first));
  return <i32>(last - first);
}

/**
 * To notice a repeated key: a stack with a serial number for each open object, and a cache of the
 * hashes of recent keys, each mixed with its object's number.
 */
const OBJECTS = memory.data(8 * (MAX_DEPTH + 1), 8);
const RECENT_KEYS = memory.data(8 << 14, 8);
let objectCount: u64 = 0;

function isRepeated(key: usize, length: i32, object: u64): bool {
  const hash = hashOf(key, length, prefixOf(key, length)) ^ (object * 0xd6e8feb86659fd93);
  const slot = RECENT_KEYS + ((<usize>(hash >> 50)) << 3);
  const isKnown = load<u64>(slot) === hash;
  store<u64>(slot, hash);
  return isKnown;
}

/**
 * Writes an array or object without white space, in at most six times its bytes. NaN and infinities
 * become null. Returns the length.
 */
export function writeNested(at: usize, end: usize, out: usize): i32 {
  let to = out;
  let object = OBJECTS;
  let hasRepeats = false;
  for (; at < end; at = inline.always(skipSpace(at))) {
    const start = at;
    const first = byteAt(at);
    if (first === QUOTE) {
      at = skipString(at);
      let length = <i32>(at - start);
      if (hasEscape) length = unescapeJson(start, at, to, true);
      else copyText(to, start, length);
      if (byteAt(skipSpace(at)) === 58 && isRepeated(to, length, load<u64>(object)))
        hasRepeats = true;
      to += length;
    } else if (startsNumber(at)) {
      const length = writeNumber(start, (at = skipNumber(at)), to);
      const isInfinite = length >= 8 && byteAt(to + length - 1) === 121;
      if (isInfinite) store<u32>(to, NULL);
      to += isInfinite ? 4 : length;
    } else if (first === MINUS || (first | 32) - 97 < 26) {
      at = skipLiteral(at);
      const isBoolean = first === 116 || first === 102;
      store<u64>(to, isBoolean ? load<u64>(start) : <u64>NULL);
      to += isBoolean ? at - start : 4;
    } else {
      if (first === BEGIN_OBJECT) store<u64>((object += 8), ++objectCount);
      else if (first === END_OBJECT) object -= 8;
      store<u8>(to++, byteAt(at++));
    }
  }
  return hasRepeats ? respell(out, <i32>(to - out), out) : <i32>(to - out);
}
