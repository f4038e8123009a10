// Finds the end of a quoted text, and undoes its escapes.

export const LF: u32 = 10;
export const CR: u32 = 13;
export const TAB: u32 = 9;
export const SPACE: u32 = 32;
const BACKSLASH: u32 = 92;

/** 256, which no byte equals, if the file has no quoting. */
export let quote: u32 = 0;
/** A backslash, or the quote again if the file has no such escapes. */
let escape: u32 = 0;

// What `closingQuote` found between the quotes.
export let quotedBreaks = 0;
export let hasEscapes = false;

export function setQuoting(around: u32, byBackslash: bool): void {
  quote = around;
  escape = byBackslash ? BACKSLASH : around;
}

/** The closing quote, or `end`. */
export function closingQuote(open: usize, end: usize): usize {
  const quotes = i8x16.splat(<i8>quote);
  const escapes = i8x16.splat(<i8>escape);
  let at = open + 1;
  quotedBreaks = 0;
  hasEscapes = false;
  while (true) {
    const bytes = v128.load(at);
    const breaks = v128.or(
      i8x16.eq(bytes, i8x16.splat(<i8>LF)),
      i8x16.eq(bytes, i8x16.splat(<i8>CR))
    );
    const marks = v128.or(i8x16.eq(bytes, quotes), i8x16.eq(bytes, escapes));
    const mask = i8x16.bitmask(v128.or(breaks, marks));
    at += mask === 0 ? 16 : ctz(mask);
    if (at >= end) return end;
    if (mask === 0) continue;
    const byte = <u32>load<u8>(at);
    const next = <u32>load<u8>(++at);
    if (byte === quote && next !== quote) return at - 1;
    if (byte === LF || byte === CR) quotedBreaks += i32(byte === LF || next !== LF);
    else if (next === quote || next === byte) {
      hasEscapes = true;
      at++;
    }
  }
}

/** Works in place, and gives the new length. */
export function unescapeQuoted(start: usize, length: i32): i32 {
  let to = start;
  for (let from = start, stop = start + length; from < stop; from++) {
    const byte = <u32>load<u8>(from);
    const next = <u32>load<u8>(from, 1);
    if ((byte === quote || byte === escape) && (next === quote || next === byte)) from++;
    store<u8>(to++, load<u8>(from));
  }
  return <i32>(to - start);
}
