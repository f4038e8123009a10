// Splits delimited text into cells, by the rules of formats/csv/tokenizer.ts.
import { cutAtExtents, isDataLine, isStated, splitAligned } from './aligned';
import { CELL_BYTES, MISSING, setCell } from './cells';
import {
  closingQuote,
  CR,
  hasEscapes,
  LF,
  quote,
  quotedBreaks,
  SPACE,
  TAB,
  unescapeQuoted
} from './quotes';

/** Why `splitRecords` stopped. formats/csv/scanner.ts repeats these values. */
enum Stop {
  AtLimit,
  TableIsFull,
  RecordIsCut,
  QuoteIsOpen,
  QuoteEndsInField,
  WrongWidth
}

// See `Dialect` and `DelimitedSettings` in formats/csv/ for these.
let separator: u32 = 0;
let isAligned = false;
let trims = false;
let width = 0;
let namedWidth = 0;
let maxFields = 0;
let skipsBad = false;

/**
 * The end of the bytes in memory. Line feeds follow it, so that searches need no check of bounds.
 */
let end: usize = 0;
let isLast = false;
let unescapes = false;
let skips = false;

/** Where the next record starts. */
export let position: usize = 0;
export let rows = 0;
/** Line breaks before `position`. The lines below count the same way, and -1 is none. */
export let lines = 0;
export let shortRows = 0;
export let firstShortLine = -1;
export let firstStrayQuoteLine = -1;
export let firstTrimmedLine = -1;
/** Rows with too many fields, where the extra ones are blank, or with text past the stated widths. */
export let longRows = 0;
export let firstLongLine = -1;
export let skippedRows = 0;
/** How many fields the last record had. */
export let fields = 0;

const NAMED_LINES = 10;
const SKIPPED = memory.data(4 * NAMED_LINES, 4);

/** One of the first lines that were skipped. */
export function skippedLine(index: i32): i32 {
  return load<i32>(SKIPPED + (index << 2));
}

function noteSkipped(): void {
  if (skippedRows < NAMED_LINES) store<i32>(SKIPPED + (skippedRows << 2), lines);
  skippedRows++;
}

export function setDialect(between: u32, aligned: bool, doesTrim: bool): void {
  separator = between;
  isAligned = aligned;
  trims = doesTrim;
}

export function setShape(columns: i32, named: i32, most: i32, doesSkipBad: bool): void {
  width = columns;
  namedWidth = named;
  maxFields = most;
  skipsBad = doesSkipBad;
}

/**
 * Start splitting at `start`. Escapes are undone in place, except in a trial, which only tests
 * whether a record starts there.
 */
export function beginRecords(start: usize, stop: usize, endsFile: bool, isTrial: bool): void {
  position = start;
  end = stop;
  isLast = endsFile;
  unescapes = !isTrial;
  skips = skipsBad && !isTrial;
  lines = shortRows = longRows = skippedRows = 0;
  firstShortLine = firstStrayQuoteLine = firstTrimmedLine = firstLongLine = -1;
}

function breaksIn(bytes: v128): v128 {
  return v128.or(i8x16.eq(bytes, i8x16.splat(<i8>LF)), i8x16.eq(bytes, i8x16.splat(<i8>CR)));
}

function fieldEndsIn16(at: usize): u64 {
  const bytes = v128.load(at);
  const breaks = inline.always(breaksIn(bytes));
  return <u64>i8x16.bitmask(v128.or(breaks, i8x16.eq(bytes, i8x16.splat(<i8>separator))));
}

/** A bit for each of 64 bytes that ends a field. */
function fieldEnds(at: usize): u64 {
  return (
    inline.always(fieldEndsIn16(at)) |
    (inline.always(fieldEndsIn16(at + 16)) << 16) |
    (inline.always(fieldEndsIn16(at + 32)) << 32) |
    (inline.always(fieldEndsIn16(at + 48)) << 48)
  );
}

// The results of `readIrregularField`.
let textStart: usize = 0;
let textLength = 0;
let fieldEnd: usize = 0;
let innerBreaks = 0;
let isQuoted = false;
let isStray = false;

/** Reads a field that starts with a quote, or has a space at an edge. `AtLimit` means success. */
function readIrregularField(start: usize): Stop {
  let open = start;
  while (<u32>load<u8>(open) === SPACE && separator !== SPACE) open++;
  isStray = false;
  isQuoted = <u32>load<u8>(open) === quote;
  const close = isQuoted ? inline.always(closingQuote(open, end)) : open - 1;
  innerBreaks = isQuoted ? quotedBreaks : 0;
  if (close === end) return isLast ? Stop.QuoteIsOpen : Stop.RecordIsCut;
  let at = close + 1;
  for (let byte: u32; (byte = load<u8>(at)) !== separator && byte !== LF && byte !== CR; at++)
    if (byte !== SPACE && byte !== TAB) isStray = isQuoted;
  fieldEnd = at;
  if (!isLast && at + 1 >= end) return Stop.RecordIsCut;
  if (isQuoted && !isStray) {
    textStart = open + 1;
    textLength = <i32>(close - textStart);
    if (hasEscapes && unescapes) textLength = unescapeQuoted(textStart, textLength);
    return Stop.AtLimit;
  }
  if (innerBreaks > 0) return Stop.QuoteEndsInField;
  textStart = trims ? open : start;
  while (trims && at > textStart && <u32>load<u8>(at - 1) === SPACE) at--;
  textLength = <i32>(at - textStart);
  if (firstTrimmedLine < 0 && textLength > 0 && textLength < <i32>(fieldEnd - start))
    firstTrimmedLine = lines;
  return Stop.AtLimit;
}

function lineEnd(at: usize): usize {
  while (true) {
    const breaks = i8x16.bitmask(inline.always(breaksIn(v128.load(at))));
    if (breaks !== 0) return at + ctz(breaks);
    at += 16;
  }
}

function skipLineBreak(at: usize): void {
  // 0x0a0d is CR LF.
  position = min(end, at + (load<u16>(at) === 0x0a0d ? 2 : 1));
  lines++;
}

/** `splitRecords` for columns that are aligned with blanks. */
function splitLines(limit: usize, table: usize, capacity: i32): Stop {
  while (position < limit) {
    if (rows === capacity) return Stop.TableIsFull;
    const stop = lineEnd(position);
    if (!isLast && stop + 1 >= end) return Stop.RecordIsCut;
    if (isDataLine(position, stop)) {
      const row = table + rows * CELL_BYTES;
      const stride = capacity * CELL_BYTES;
      fields = isStated ? width : splitAligned(position, stop, row, stride, width, unescapes);
      if (isStated && cutAtExtents(position, stop, row, stride, width, trims) && longRows++ === 0)
        firstLongLine = lines;
      if (fields === width) setCell(table + (width * capacity + rows++) * CELL_BYTES, lines, 1);
      else if (skips) noteSkipped();
      else return Stop.WrongWidth;
    }
    skipLineBreak(stop);
  }
  return Stop.AtLimit;
}

// Where the field with a bad quote starts, and how many line breaks its record has before that.
let faultAt: usize = 0;
let faultBreaks = 0;

/**
 * Fills a table of `capacity` rows from the records that start before `limit`, and skips empty ones.
 * One more column gets each row's line and number of lines. At a fault, `position` and `lines` are those of its record.
 */
export function splitRecords(limit: usize, table: usize, capacity: i32): Stop {
  rows = 0;
  if (isAligned) return splitLines(limit, table, capacity);
  while (true) {
    const stop = splitFields(limit, table, capacity);
    if (!skips || (stop !== Stop.QuoteIsOpen && stop !== Stop.QuoteEndsInField)) return stop;
    // The lines that the quote swallowed are rows of their own.
    noteSkipped();
    lines += faultBreaks;
    skipLineBreak(lineEnd(faultAt));
  }
}

function isBlank(start: usize, length: i32): bool {
  for (let at = start; at < start + length; at++) if (<u32>load<u8>(at) > SPACE) return false;
  return true;
}

/**
 * The hot loop. `ends` has a bit for each separator or line break in the 64 bytes from `base`, and
 * each plain field takes the lowest. Quotes and spaces go to `readIrregularField`.
 */
function splitFields(limit: usize, table: usize, capacity: i32): Stop {
  const stride = capacity * CELL_BYTES;
  const between = separator;
  const around = quote;
  const columns = width;
  let at = position;
  let base = at;
  let ends = fieldEnds(base);
  while (at < limit) {
    if (rows === capacity) return Stop.TableIsFull;
    let cell = table + rows * CELL_BYTES;
    let count = 0;
    let breaks = 1;
    // The lengths of the cells within the header's width, and of those past it, or-ed together.
    let filled = 0;
    let excess = 0;
    let hasStray = false;
    let wasQuoted = false;
    let last: u32;
    do {
      while (ends === 0) ends = inline.always(fieldEnds((base += 64)));
      let stop = base + <usize>ctz(ends);
      ends &= ends - 1;
      let start = at;
      let length = <i32>(stop - at);
      const first = <u32>load<u8>(at);
      if (i32(first === around) | i32(first === SPACE) | i32(<u32>load<u8>(stop - 1) === SPACE)) {
        const fault = readIrregularField(at);
        if (fault !== Stop.AtLimit) {
          faultAt = at;
          faultBreaks = breaks - 1;
          return fault;
        }
        start = textStart;
        length = textLength;
        breaks += innerBreaks;
        hasStray = hasStray || isStray;
        wasQuoted = isQuoted;
        if (fieldEnd !== stop) {
          stop = fieldEnd;
          ends = inline.always(fieldEnds((base = stop + 1)));
        }
      }
      if (count++ < columns) {
        inline.always(setCell(cell, start, select(length, MISSING, length > 0)));
        cell += stride;
        filled |= length;
      } else if (!isBlank(start, length)) excess |= length;
      last = load<u8>(stop);
      at = stop + 1;
    } while (last === between);

    if (!isLast && at >= end) return Stop.RecordIsCut;
    if (last === CR && at < end && <u32>load<u8>(at) === LF) {
      if (ends === 0) ends = inline.always(fieldEnds((base += 64)));
      ends &= ends - 1;
      at++;
    }
    fields = count;
    if (excess !== 0 || (count > maxFields && skips && filled !== 0)) {
      if (!skips) return Stop.WrongWidth;
      noteSkipped();
    } else if (filled !== 0 || (wasQuoted && count === 1)) {
      // A lone "" is a missing value of a one-column file, not an empty line.
      if (count > maxFields && longRows++ === 0) firstLongLine = lines;
      if (count < namedWidth && shortRows++ === 0) firstShortLine = lines;
      for (; count < columns; count++, cell += stride) setCell(cell, 0, MISSING);
      if (hasStray && firstStrayQuoteLine < 0) firstStrayQuoteLine = lines;
      inline.always(setCell(cell, lines, breaks));
      rows++;
    }
    lines += breaks;
    position = at < end ? at : end;
  }
  return Stop.AtLimit;
}
