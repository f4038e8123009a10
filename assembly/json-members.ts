// Walks one array or object of a JSON document (a "member") in steps, for formats/json/outline.ts,
// and turns columns into rows, for formats/json/transpose.ts.
import { copyText } from './cells';
import { INDEX, keyAt, nextKey, NO_KEY, SOURCE, sourceLength } from './json-keys';
import {
  byteAt,
  END_ARRAY,
  END_OBJECT,
  COMMA,
  jsonIsClosed,
  nextItem,
  NULL,
  BEGIN_ARRAY,
  BEGIN_OBJECT,
  QUOTE,
  skipColon,
  skipKey,
  skipSpace,
  skipValue,
  ZERO
} from './json-syntax';

/** Where the next item starts, or the member ends. After a fault, where the faulty item starts. */
export let memberPosition: usize = 0;
export let memberItems = 0;
export let memberObjects = 0;
export let memberLists = 0;
/** Whether its items are 0, 1, 2…, as numbers or strings, like pandas' default index. */
export let memberIsRangeIndex = true;
let lastLabel: usize = 0;

export function beginMember(): void {
  memberItems = memberObjects = memberLists = 0;
  memberIsRangeIndex = true;
  lastLabel = NO_KEY;
}

/** Whether the value at `at` is `number`, written as in 7, 7.0 or "7". */
function equalsInteger(at: usize, number: i32): bool {
  const isString = byteAt(at) === QUOTE;
  const start = at + usize(isString);
  let value: i64 = 0;
  for (at = start; byteAt(at) - ZERO <= 9; at++) value = 10 * value + byteAt(at) - ZERO;
  if (at === start || at - start > 10 || (byteAt(start) === ZERO && at > start + 1)) return false;
  if (!isString && byteAt(at) === 46) for (at++; byteAt(at) === ZERO;) at++;
  const isWhole = isString
    ? byteAt(at) === QUOTE
    : byteAt(at) - ZERO > 9 && (byteAt(at) | 32) !== 101;
  return isWhole && value === number;
}

/** Checks and counts the items that start before `limit`. False at a fault. */
export function countItems(at: usize, limit: usize, closer: u32): bool {
  do {
    memberPosition = at;
    if (closer === END_OBJECT && ((at = skipKey(at)) === 0 || (at = skipColon(at)) === 0))
      return false;
    const value = at;
    if ((at = skipValue(at)) === 0 || (at = nextItem(at, closer)) === 0) return false;
    memberObjects += i32(byteAt(value) === BEGIN_OBJECT);
    memberLists += i32(byteAt(value) === BEGIN_ARRAY);
    memberIsRangeIndex = memberIsRangeIndex && equalsInteger(value, memberItems);
    memberItems++;
  } while (at < limit && !jsonIsClosed);
  memberPosition = at;
  return true;
}

/**
 * Stores the address of each item that starts before `limit` at its row of `column`. In an object,
 * each distinct key is a row; if `column` is 0, only those keys are collected. Returns where it
 * stopped.
 */
export function placeItems(at: usize, limit: usize, closer: u32, column: usize): usize {
  do {
    let row = memberItems++;
    if (closer === END_OBJECT) {
      lastLabel = keyAt(at, lastLabel);
      row = load<i32>(lastLabel, INDEX);
      at = skipColon(at + sourceLength(lastLabel));
    }
    if (column !== 0) store<u32>(column + (row << 2), at);
    at = nextItem(skipValue(at), closer);
  } while (at < limit && !jsonIsClosed);
  return at;
}

/** Stores the address of each key's string in `column`. Returns whether the keys are "0", "1"… */
export function placeLabels(column: usize): bool {
  let isRangeIndex = true;
  for (let key = nextKey(0), row = 0; key !== 0; key = nextKey(key), row++) {
    store<u32>(column + (row << 2), load<u32>(key, SOURCE));
    isRangeIndex = isRangeIndex && equalsInteger(load<u32>(key, SOURCE), row);
  }
  return isRangeIndex;
}

export let joinedBytes: usize = 0;

/**
 * Writes rows of `table`, which holds values' addresses by column, as JSON arrays, each after a
 * comma. It stops once they take `enough` bytes, sets `joinedBytes`, and returns the next row. With
 * `spreadsLast`, the last column holds arrays, whose items are the rest of the row.
 */
export function joinRows(
  table: usize,
  stride: usize,
  width: i32,
  spreadsLast: bool,
  row: i32,
  rows: i32,
  out: usize,
  enough: usize
): i32 {
  let to = out;
  for (; row < rows && to - out < enough; row++) {
    store<u8>(to++, COMMA);
    for (let column = 0; column < width; column++) {
      let start: usize = load<u32>(table + <usize>column * stride + (row << 2));
      let end: usize = start === 0 ? 0 : skipValue(start);
      if (spreadsLast && column === width - 1 && (start = skipSpace(start + 1)) === --end) break;
      store<u8>(to++, column === 0 ? BEGIN_ARRAY : COMMA);
      if (start === 0) store<u32>(to, NULL);
      else copyText(to, start, <i32>(end - start));
      to += start === 0 ? 4 : end - start;
    }
    store<u8>(to++, END_ARRAY);
  }
  joinedBytes = to - out;
  return row;
}
