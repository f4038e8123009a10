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

/** A bit for each of 16 bytes that is a quote or an escape. */
function marksIn(bytes: v128): i32 {
  return i8x16.bitmask(
    v128.or(i8x16.eq(bytes, i8x16.splat(<i8>quote)), i8x16.eq(bytes, i8x16.splat(<i8>escape)))
  );
}

/** A bit for each of 16 bytes that ends a line. Of CR LF, only the second does. */
function breaksAt(at: usize): i32 {
  const feeds = i8x16.splat(<i8>LF);
  const bytes = v128.load(at);
  const returns = v128.andnot(
    i8x16.eq(bytes, i8x16.splat(<i8>CR)),
    i8x16.eq(v128.load(at, 1), feeds)
  );
  return i8x16.bitmask(v128.or(returns, i8x16.eq(bytes, feeds)));
}

/** The closing quote, or `end`. */
export function closingQuote(open: usize, end: usize): usize {
  let at = open + 1;
  quotedBreaks = 0;
  hasEscapes = false;
  while (at < end) {
    const marks = inline.always(marksIn(v128.load(at)));
    // `(marks - 1) & ~marks` has the bits below the first mark.
    quotedBreaks += popcnt(inline.always(breaksAt(at)) & (marks - 1) & ~marks);
    if (marks === 0) {
      at += 16;
      continue;
    }
    if ((at += ctz(marks)) >= end) break;
    const byte = <u32>load<u8>(at);
    const next = <u32>load<u8>(++at);
    if (byte === quote && next !== quote) return at - 1;
    if (next === quote || next === byte) {
      hasEscapes = true;
      at++;
    }
  }
  return end;
}

/** Works in place, and gives the new length. */
export function unescapeQuoted(start: usize, length: i32): i32 {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const stop = start + length;
  let to = start;
  for (let from = start; from < stop;) {
    const bytes = v128.load(from);
    const marks = inline.always(marksIn(bytes));
    if (marks === 0 && from + 16 <= stop) {
      v128.store(to, bytes);
      from += 16;
      to += 16;
      continue;
    }
    // Move only the bytes before the mark, since those after it are yet to be read.
    const plain = min<usize>(ctz(marks), stop - from);
    const isMoved = i8x16.lt_u(lanes, i8x16.splat(<i8>plain));
    v128.store(to, v128.bitselect(bytes, v128.load(to), isMoved));
    to += plain;
    if ((from += plain) === stop) break;
    const next = <u32>load<u8>(from, 1);
    if (next === quote || next === <u32>load<u8>(from)) from++;
    store<u8>(to++, load<u8>(from++));
  }
  return <i32>(to - start);
}
