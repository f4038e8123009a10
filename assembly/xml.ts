// A pull parser for a workbook's XML, which comes a piece at a time. `nextTag` and `readText` move
// `at` forward, and the variables below describe the latest tag. Namespace prefixes are ignored.

const LF: u32 = 10;
const CR: u32 = 13;
const SPACE: u32 = 32;
const BANG: u32 = 33;
const QUOTE: u32 = 34;
const HASH: u32 = 35;
const AMPERSAND: u32 = 38;
const APOSTROPHE: u32 = 39;
const SLASH: u32 = 47;
const COLON: u32 = 58;
const SEMICOLON: u32 = 59;
const LESS: u32 = 60;
const GREATER: u32 = 62;
const QUESTION: u32 = 63;
const BRACKET: u32 = 91;
const UNDERSCORE: u32 = 95;
const X: u32 = 120;

/** The next byte to read. It is past `end` once the piece has run out. */
export let at: usize = 0;
let end: usize = 0;

/** The last eight letters of the tag's name as one big-endian number, so that "is" is 0x6973. */
export let name: u64 = 0;
export let isClosing = false;
export let isSelfClosing = false;
/** Where the values of its attributes `r` or `ref`, `s` and `t` start, or 0. */
export let reference: usize = 0;
export let style: usize = 0;
export let type: usize = 0;

export function byteAt(address: usize): u32 {
  return <u32>load<u8>(address);
}

export function beginPiece(start: usize, stop: usize): void {
  at = start;
  end = stop;
  // Put the sentinel <>"'>"'> after the piece. Every loop here stops at one of those characters, so
  // none has to test for the end.
  store<u64>(stop, 0x3e27223e27223e3c);
}

function find(from: usize, byte: u32): usize {
  let mask: i32;
  while ((mask = i8x16.bitmask(i8x16.eq(v128.load(from), i8x16.splat(<i8>byte)))) === 0) from += 16;
  return from + ctz(mask);
}

/**
 * The address after the comment, CDATA section or processing instruction at `start`; past `end` if
 * cut.
 */
function skipNonElement(start: usize): usize {
  const isBang = byteAt(start + 1) === BANG;
  const mark = byteAt(start + 2);
  const closer: u32 = !isBang ? QUESTION : mark === BRACKET ? 93 : mark === 45 ? 45 : 0;
  let close = start + 1;
  while ((close = find(close + 1, GREATER)) < end)
    if (closer === 0 || (byteAt(close - 1) === closer && (!isBang || byteAt(close - 2) === closer)))
      break;
  return close + 1;
}

/** Passes the next tag. False if the piece ends first. */
export function nextTag(): bool {
  let from = at;
  let byte: u32;
  for (; ; from = skipNonElement(from)) {
    if (from >= end) return false;
    if (byteAt(from) !== LESS && (from = find(from, LESS)) >= end) return false;
    byte = byteAt(from + 1);
    if (byte !== BANG && byte !== QUESTION) break;
  }
  isClosing = byte === SLASH;
  from += 1 + usize(isClosing);
  let letters: u64 = 0;
  for (; (byte = byteAt(from)) > SPACE && byte !== GREATER && byte !== SLASH; from++)
    letters = byte === COLON ? 0 : (letters << 8) | byte;
  name = letters;
  reference = style = type = 0;
  for (let key: u32 = 0; (byte = byteAt(from++)) !== GREATER;) {
    if (byte === QUOTE || byte === APOSTROPHE) {
      // r=, ref=, s= and t=
      if (key === 0x723d || key === 0x7265663d) reference = from;
      else if (key === 0x733d) style = from;
      else if (key === 0x743d) type = from;
      from = inline.always(find(from, byte)) + 1;
      key = 0;
    } else if (byte > SPACE) key = (key << 8) | byte;
  }
  isSelfClosing = byteAt(from - 2) === SLASH;
  at = from;
  return from <= end;
}

function hexDigit(byte: u32): i32 {
  if (byte - 48 < 10) return byte - 48;
  return (byte | 32) - 97 < 6 ? (byte | 32) - 87 : -1;
}

function writeCharacter(to: usize, code: u32): usize {
  if (code > 0x10ffff || code - 0xd800 < 0x800) code = 0xfffd;
  const more: u32 = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  store<u8>(to++, more === 0 ? code : (0xff80 >> more) | (code >> (6 * more)));
  for (let left = more; left > 0;) store<u8>(to++, 0x80 | ((code >> (6 * --left)) & 63));
  return to;
}

/**
 * Passes the entity at `at` and returns its character. An ampersand that starts none stands for
 * itself.
 */
function readEntity(): u32 {
  let from = ++at;
  let code: u32 = 0;
  if (byteAt(from) === HASH) {
    const base = (byteAt(++from) | 32) === X ? 16 : 10;
    if (base === 16) from++;
    for (let digit: i32; <u32>(digit = hexDigit(byteAt(from))) < <u32>base; from++)
      code = min<u32>(code * base + digit, 0x110000);
  } else {
    let word: u32 = 0;
    for (; from < at + 4 && byteAt(from) - 97 < 26; from++) word = (word << 8) | byteAt(from);
    // amp, lt, gt, quot and apos
    if (word === 0x616d70) code = AMPERSAND;
    else if (word === 0x6c74) code = LESS;
    else if (word === 0x6774) code = GREATER;
    else if (word === 0x71756f74) code = QUOTE;
    else if (word === 0x61706f73) code = APOSTROPHE;
  }
  if (code === 0 || byteAt(from) !== SEMICOLON) return AMPERSAND;
  at = from + 1;
  return code;
}

function maskOf(bytes: v128, first: u32, second: u32): i32 {
  return i8x16.bitmask(
    v128.or(i8x16.eq(bytes, i8x16.splat(<i8>first)), i8x16.eq(bytes, i8x16.splat(<i8>second)))
  );
}

/** Copies the text up to the next tag, with its entities undone. Gives where the copy ends. */
export function readText(to: usize): usize {
  while (at < end) {
    const bytes = v128.load(at);
    v128.store(to, bytes);
    const plain = ctz(inline.always(maskOf(bytes, LESS, AMPERSAND)) | 0x10000);
    at += plain;
    to += plain;
    if (plain === 16) continue;
    if (byteAt(at) === AMPERSAND) to = writeCharacter(to, readEntity());
    else if (byteAt(at + 1) !== BANG) break;
    else {
      const start = at;
      at = skipNonElement(start);
      // <![CDATA[ and ]]>
      if (at > end || byteAt(start + 2) !== BRACKET || at < start + 12) continue;
      memory.copy(to, start + 9, at - start - 12);
      to += at - start - 12;
    }
  }
  return to;
}

/** The UTF-16 unit that an escape such as _x000D_ stands for, or a negative number. */
function escapeAt(from: usize, stop: usize): i32 {
  if (from + 7 > stop || byteAt(from) !== UNDERSCORE || byteAt(from + 1) !== X) return -1;
  let code = byteAt(from + 6) === UNDERSCORE ? 0 : -1;
  for (let place: usize = 2; place < 6; place++)
    code = (code << 4) | hexDigit(byteAt(from + place));
  return code;
}

/**
 * Decodes the _xHHHH_ escapes of ECMA-376's `ST_Xstring` in place. With `dropsReturns`, CR LF
 * becomes LF. Returns the text's new end.
 */
export function unescape(start: usize, stop: usize, dropsReturns: bool): usize {
  let from = start;
  while (from < stop && inline.always(maskOf(v128.load(from), UNDERSCORE, CR)) === 0) from += 16;
  if (from >= stop) return stop;
  let to = from;
  for (let isAfterReturn = false; from < stop;) {
    let code = escapeAt(from, stop);
    const isEscape = code >= 0;
    if (!isEscape) code = byteAt(from);
    from += isEscape ? 7 : 1;
    if (code >> 10 === 0x36 && escapeAt(from, stop) >> 10 === 0x37) {
      code = 0x10000 + ((code & 0x3ff) << 10) + (escapeAt(from, stop) & 0x3ff);
      from += 7;
    }
    if (isAfterReturn && <u32>code === LF) to--;
    isAfterReturn = dropsReturns && <u32>code === CR;
    if (isEscape) to = writeCharacter(to, code);
    else store<u8>(to++, code);
  }
  return to;
}
