// Turns one column of cells into values. Cells that hold a word such as NA become missing.
import { CELL_BYTES, lengthOf, MISSING, prefixOf, setCell, startOf } from './cells';
import { readFloat, readInteger, readWideInteger } from './numbers';
import { readDate, readTimestamp } from './times';

enum Kind {
  Integer,
  WideInteger,
  Float,
  Boolean,
  Date,
  Timestamp
}

enum Verdict {
  Misfit,
  Missing,
  Stored
}

/** Asks JavaScript about a cell that the fast path refused; see formats/columns/encoder.ts. */
declare function oddCell(start: usize, length: i32, out: usize): Verdict;

const MAX_WORDS = 16;
/** Each word that was found to mean missing: its bytes, then its length. */
const WORDS = memory.data(16 * MAX_WORDS, 16);
let wordCount = 0;

/** Call `oddCell`, but remember short words for "missing", so that each costs only one call. */
function convertSlowly(start: usize, length: i32, out: usize): Verdict {
  const bytes = prefixOf(start, length);
  for (let word = WORDS, end = WORDS + (wordCount << 4); word < end; word += 16)
    if (load<u64>(word) === bytes && load<i32>(word, 8) === length) return Verdict.Missing;
  const verdict = oddCell(start, length, out);
  if (verdict === Verdict.Missing && length <= 8 && wordCount < MAX_WORDS) {
    store<u64>(WORDS + (wordCount << 4), bytes);
    store<i32>(WORDS + (wordCount++ << 4), length, 8);
  }
  return verdict;
}

function readBoolean(start: usize, length: i32, out: usize): bool {
  const bytes = prefixOf(start, length);
  // The constants are "true" and "false" as little-endian bytes.
  const isTrue = length === 4 && bytes === 0x65757274;
  store<i64>(out, i64(isTrue));
  return isTrue || (length === 5 && bytes === 0x65736c6166);
}

function convertAs(kind: Kind, cells: usize, rows: i32, out: usize): i32 {
  let count = 0;
  for (const end = cells + rows * CELL_BYTES; cells < end; cells += CELL_BYTES) {
    const length = lengthOf(cells);
    if (length === MISSING) continue;
    const start = startOf(cells);
    const to = out + (count << (kind === Kind.WideInteger ? 4 : 3));
    let isRead: bool;
    if (kind === Kind.Integer) isRead = inline.always(readInteger(start, length, to));
    else if (kind === Kind.Float) isRead = inline.always(readFloat(start, length, to));
    else if (kind === Kind.Date) isRead = inline.always(readDate(start, length, to));
    else if (kind === Kind.Timestamp) isRead = inline.always(readTimestamp(start, length, to));
    else if (kind === Kind.Boolean) isRead = readBoolean(start, length, to);
    else isRead = readWideInteger(start, length, to);
    const verdict = isRead ? Verdict.Stored : convertSlowly(start, length, to);
    if (verdict === Verdict.Stored) count++;
    else if (verdict === Verdict.Missing) setCell(cells, 0, MISSING);
    else return -1;
  }
  return count;
}

/**
 * Writes the values that are present, in 8 bytes each, or 16 for wide integers. Gives their
 * number, or -1 at the first cell that does not fit.
 */
export function convert(kind: Kind, cells: usize, rows: i32, out: usize): i32 {
  wordCount = 0;
  // The commonest kinds get a loop of their own.
  if (kind === Kind.Integer) return inline.always(convertAs(Kind.Integer, cells, rows, out));
  if (kind === Kind.Float) return inline.always(convertAs(Kind.Float, cells, rows, out));
  if (kind === Kind.Date) return inline.always(convertAs(Kind.Date, cells, rows, out));
  if (kind === Kind.Timestamp) return inline.always(convertAs(Kind.Timestamp, cells, rows, out));
  return convertAs(kind, cells, rows, out);
}
