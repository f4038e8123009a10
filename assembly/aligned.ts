// Splits a line whose columns are separated by blanks, by the rules of formats/csv/aligned/line.ts.
import { MISSING, setCell, startOf } from './cells';
import { closingQuote, hasEscapes, quote, SPACE, TAB, unescapeQuoted } from './quotes';

const HASH: u32 = 35;

/**
 * The address of two i32 for each column: the position of its first character, and the one after
 * its last. 0 if the table is not fixed-width.
 */
let extents: usize = 0;
let hasComments = false;
/** Whether the user gave the extents, so that `cutAtExtents` splits the lines. */
export let isStated = false;

export function setAlignment(places: usize, comments: bool, stated: bool): void {
  extents = places;
  hasComments = comments;
  isStated = stated;
}

function isBlank(at: usize): bool {
  const byte = <u32>load<u8>(at);
  return byte === SPACE || byte === TAB;
}

function skipBlanks(at: usize): usize {
  while (isBlank(at)) at++;
  return at;
}

export function isDataLine(start: usize, stop: usize): bool {
  const first = skipBlanks(start);
  return first < stop && !(hasComments && <u32>load<u8>(first) === HASH);
}

/** Give each word to the column that it stands under. False if a word has no clear column. */
function splitByPosition(at: usize, stop: usize, row: usize, stride: i32, width: i32): bool {
  for (let index = 0; index < width; index++) setCell(row + index * stride, 0, MISSING);
  let place = 0;
  let column = 0;
  let last = -1;
  while (true) {
    const before = at;
    while (<u32>load<u8>(at) === SPACE) at++;
    if (at >= stop) return true;
    const start = at;
    const gap = <i32>(at - before);
    const from = (place += gap);
    for (let byte: u32; at < stop && (byte = load<u8>(at)) !== SPACE; at++) {
      if (byte === TAB) return false;
      // Positions count code points, so skip UTF-8's continuation bytes.
      place += i32((byte & 0xc0) !== 0x80);
    }
    const first = <u32>load<u8>(start);
    if (hasComments && first === HASH) return false;
    while (column < width && load<i32>(extents + (column << 3), 4) <= from) column++;
    if (column + 1 < width && load<i32>(extents + (column << 3), 8) < place) return false;
    const isUnder = column < width && load<i32>(extents + (column << 3)) < place;
    if (isUnder && column !== last) {
      setCell(row + column * stride, start, <i32>(at - start));
      last = column;
    } else {
      // A text may run on past its column, but a number there may have been pushed out of the next.
      // Bytes 43 to 57 are the signs, the marks and the digits.
      if (last < 0 || gap > 1 || (!isUnder && first - 43 < 15)) return false;
      const cell = row + last * stride;
      setCell(cell, startOf(cell), <i32>(at - startOf(cell)));
    }
  }
}

/** It may look at a few bytes past `stop`, and say no because of those. */
function isAscii(at: usize, stop: usize): bool {
  let bits = i8x16.splat(0);
  for (; at < stop; at += 16) bits = v128.or(bits, v128.load(at));
  return i8x16.bitmask(bits) === 0;
}

/** The address after `count` code points. */
function skipCharacters(at: usize, stop: usize, count: i32): usize {
  for (; count > 0 && at < stop; count--) while (++at < stop && (load<u8>(at) & 0xc0) === 0x80);
  return at;
}

/** By the rules of formats/csv/aligned/widths.ts. Gives whether text is left over. */
export function cutAtExtents(
  at: usize,
  stop: usize,
  cell: usize,
  stride: i32,
  width: i32,
  trims: bool
): bool {
  const isPlain = isAscii(at, stop);
  for (let column = 0; column < width; column++, cell += stride) {
    const count = load<i32>(extents + (column << 3), 4) - load<i32>(extents + (column << 3));
    const next = isPlain
      ? at + min(<usize>count, stop - at)
      : inline.always(skipCharacters(at, stop, count));
    let first = at;
    let end = next;
    while (first < end && inline.always(isBlank(first))) first++;
    while (end > first && inline.always(isBlank(end - 1))) end--;
    if (first === end) setCell(cell, 0, MISSING);
    else if (trims) setCell(cell, first, <i32>(end - first));
    else setCell(cell, at, <i32>(next - at));
    at = next;
  }
  return skipBlanks(at) < stop;
}

/** Gives how many fields the line has. Only if that is `width` is the row complete. */
export function splitAligned(
  start: usize,
  stop: usize,
  row: usize,
  stride: i32,
  width: i32,
  unescapes: bool
): i32 {
  if (extents !== 0 && splitByPosition(start, stop, row, stride, width)) return width;
  let count = 0;
  for (let at = skipBlanks(start); at < stop; at = skipBlanks(at), count++) {
    const first = <u32>load<u8>(at);
    if (hasComments && first === HASH && count === width) break;
    const cell = row + count * stride;
    const close = first === quote ? closingQuote(at, stop) : stop;
    if (close < stop && (close + 1 === stop || isBlank(close + 1))) {
      let length = <i32>(close - at - 1);
      if (hasEscapes && unescapes) length = unescapeQuoted(at + 1, length);
      if (count < width) setCell(cell, at + 1, length > 0 ? length : MISSING);
      at = close + 1;
    } else {
      const word = at;
      while (at < stop && !isBlank(at)) at++;
      if (count < width) setCell(cell, word, <i32>(at - word));
    }
  }
  return count;
}
