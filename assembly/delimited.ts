// Splits delimited text into cells, by the rules of formats/csv/tokenizer.ts.
import { CELL_BYTES, MISSING, setCell } from './cells';

/** Why `splitRecords` stopped. */
enum Stop {
  AtLimit,
  TableIsFull,
  RecordIsCut,
  QuoteIsOpen,
  QuoteEndsInField,
  TooManyFields
}

const LF: u32 = 10;
const CR: u32 = 13;
const TAB: u32 = 9;
const SPACE: u32 = 32;

let separator: u32 = 0;
/** Past any byte, if the file has no quoting. */
let quote: u32 = 0;
let trims = false;
let width = 0;
let namedWidth = 0;

/** The end of the bytes at hand. Line feeds follow it. */
let end: usize = 0;
let isLast = false;
let unescapes = false;

/** Where the next record starts. */
export let position: usize = 0;
export let rows = 0;
/** Line breaks before `position`. The lines below count the same way, and -1 is none. */
export let lines = 0;
export let shortRows = 0;
export let firstShortLine = -1;
export let firstStrayQuoteLine = -1;
/** Of the last record. */
export let fields = 0;

export function setDialect(
  between: u32,
  around: u32,
  doesTrim: bool,
  columns: i32,
  named: i32
): void {
  separator = between;
  quote = around;
  trims = doesTrim;
  width = columns;
  namedWidth = named;
}

/** A trial leaves the bytes as they are. Otherwise doubled quotes are undone in place. */
export function beginRecords(start: usize, stop: usize, endsFile: bool, isTrial: bool): void {
  position = start;
  end = stop;
  isLast = endsFile;
  unescapes = !isTrial;
  lines = shortRows = 0;
  firstShortLine = firstStrayQuoteLine = -1;
}

function breaksIn(at: usize): u64 {
  const bytes = v128.load(at);
  const breaks = v128.or(
    i8x16.eq(bytes, i8x16.splat(<i8>LF)),
    i8x16.eq(bytes, i8x16.splat(<i8>CR))
  );
  return <u64>i8x16.bitmask(v128.or(breaks, i8x16.eq(bytes, i8x16.splat(<i8>separator))));
}

/** A bit for each of 64 bytes that ends a field. */
function fieldEnds(at: usize): u64 {
  return (
    inline.always(breaksIn(at)) |
    (inline.always(breaksIn(at + 16)) << 16) |
    (inline.always(breaksIn(at + 32)) << 32) |
    (inline.always(breaksIn(at + 48)) << 48)
  );
}

// What `oddField` found.
let textStart: usize = 0;
let textLength = 0;
let fieldEnd: usize = 0;
let innerBreaks = 0;
let isQuoted = false;
let isStray = false;
let hasDoubled = false;

/** The closing quote, or `end`. */
function closingQuote(open: usize): usize {
  const quotes = i8x16.splat(<i8>quote);
  let at = open + 1;
  while (true) {
    const bytes = v128.load(at);
    const breaks = v128.or(
      i8x16.eq(bytes, i8x16.splat(<i8>LF)),
      i8x16.eq(bytes, i8x16.splat(<i8>CR))
    );
    const mask = i8x16.bitmask(v128.or(breaks, i8x16.eq(bytes, quotes)));
    at += mask === 0 ? 16 : ctz(mask);
    if (at >= end) return end;
    if (mask === 0) continue;
    const byte = <u32>load<u8>(at);
    const next = <u32>load<u8>(++at);
    if (byte !== quote) innerBreaks += i32(byte === LF || next !== LF);
    else if (next !== quote) return at - 1;
    else {
      hasDoubled = true;
      at++;
    }
  }
}

function unescape(): void {
  let to = textStart;
  for (let from = textStart, stop = textStart + textLength; from < stop; from++) {
    const byte = load<u8>(from);
    store<u8>(to++, byte);
    if (<u32>byte === quote) from++;
  }
  textLength = <i32>(to - textStart);
}

/** Reads a field that starts with a quote, or has a space at an edge. */
function oddField(start: usize): Stop {
  let open = start;
  while (<u32>load<u8>(open) === SPACE && separator !== SPACE) open++;
  innerBreaks = 0;
  hasDoubled = isStray = false;
  isQuoted = <u32>load<u8>(open) === quote;
  const close = isQuoted ? inline.always(closingQuote(open)) : open - 1;
  if (close === end) return isLast ? Stop.QuoteIsOpen : Stop.RecordIsCut;
  let at = close + 1;
  for (let byte: u32; (byte = load<u8>(at)) !== separator && byte !== LF && byte !== CR; at++)
    if (byte !== SPACE && byte !== TAB) isStray = isQuoted;
  fieldEnd = at;
  if (!isLast && at + 1 >= end) return Stop.RecordIsCut;
  if (isQuoted && !isStray) {
    textStart = open + 1;
    textLength = <i32>(close - textStart);
    if (hasDoubled && unescapes) unescape();
    return Stop.AtLimit;
  }
  if (innerBreaks > 0) return Stop.QuoteEndsInField;
  textStart = trims ? open : start;
  while (trims && at > textStart && <u32>load<u8>(at - 1) === SPACE) at--;
  textLength = <i32>(at - textStart);
  return Stop.AtLimit;
}

/**
 * Fills a table of `capacity` rows from the records that start before `limit`, and skips empty ones.
 * At a fault, `position` and `lines` are those of its record.
 */
export function splitRecords(limit: usize, table: usize, capacity: i32): Stop {
  const stride = capacity * CELL_BYTES;
  const between = separator;
  const around = quote;
  const columns = width;
  let at = position;
  let base = at;
  let ends = fieldEnds(base);
  for (rows = 0; at < limit;) {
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
        const fault = oddField(at);
        if (fault !== Stop.AtLimit) return fault;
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
      } else excess |= length;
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
    if (excess !== 0) return Stop.TooManyFields;
    // A lone "" is a missing value of a one-column file, not an empty line.
    if (filled !== 0 || (wasQuoted && count === 1)) {
      if (count < namedWidth && shortRows++ === 0) firstShortLine = lines;
      for (; count < columns; count++, cell += stride) setCell(cell, 0, MISSING);
      if (hasStray && firstStrayQuoteLine < 0) firstStrayQuoteLine = lines;
      rows++;
    }
    lines += breaks;
    position = at < end ? at : end;
  }
  return Stop.AtLimit;
}
