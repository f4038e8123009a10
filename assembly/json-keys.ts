// The different keys of some JSON objects, in the order in which they first appear.
import { areSame, hashOf, prefixOf } from './cells';
import { hasEscape, skipKey, ZERO } from './json-syntax';
import { resetArena, commit, reserve, unescapeJson } from './json-text';

// A key is a record of 32-bit fields, at these offsets.
const NAME = 0;
const NAME_LENGTH = 4;
/** Its string as it was last written, with the quotes. */
export const SOURCE = 8;
const SOURCE_LENGTH = 12;
/** One more than the place in a list that it names, if it was met as such. */
const ARRAY_INDEX = 16;
const NEXT_IN_BUCKET = 20;
/** The key that came after it last time, and so most likely does again. */
const PREDICTED_NEXT = 24;
export const NEXT = 28;
export const INDEX = 32;
/** Its last value; see json.ts. */
export const LAST_VALUE = 36;
/** A bit for each kind of value that it has had, even if that was then replaced. */
export const KINDS = 40;
const KEY_BYTES = 44;

/** Stands before the first key of all, and before the first of each object. */
export const NO_KEY = memory.data(KEY_BYTES, 8);
export let jsonKeyCount = 0;
let newest: usize = 0;
let buckets: usize = 0;
let bucketBits = 0;

export function beginKeys(expected: i32): void {
  resetArena();
  bucketBits = 32 - clz(expected | 1);
  buckets = zeroed(4 << bucketBits);
  memory.fill((newest = NO_KEY), 0, KEY_BYTES);
  jsonKeyCount = 0;
}

function zeroed(size: usize): usize {
  const at = reserve(size);
  commit(size);
  memory.fill(at, 0, size);
  return at;
}

/** The key after this one, or the first after 0. Its first eight bytes are a cell with its name. */
export function nextKey(key: usize): usize {
  return load<u32>(key === 0 ? NO_KEY : key, NEXT);
}

/** A name that was written into free room is kept only if it is new. */
function internKey(name: usize, length: i32, isInArena: bool): usize {
  const hash = hashOf(name, length, prefixOf(name, length));
  const bucket = buckets + ((<usize>(hash >> (64 - bucketBits))) << 2);
  let key: usize = load<u32>(bucket);
  for (; key !== 0; key = load<u32>(key, NEXT_IN_BUCKET))
    if (load<i32>(key, NAME_LENGTH) === length && areSame(load<u32>(key, NAME), name, length))
      return key;
  if (isInArena) commit(length);
  key = zeroed(KEY_BYTES);
  store<u32>(key, name, NAME);
  store<i32>(key, length, NAME_LENGTH);
  store<u32>(key, load<u32>(bucket), NEXT_IN_BUCKET);
  store<i32>(key, jsonKeyCount++, INDEX);
  store<u32>(bucket, key);
  store<u32>(newest, key, NEXT);
  return (newest = key);
}

/** The key whose string starts at `at`, or 0 at a fault. */
export function keyAt(at: usize, previous: usize): usize {
  const likely: usize = load<u32>(previous, PREDICTED_NEXT);
  if (likely !== 0) {
    const length = load<i32>(likely, SOURCE_LENGTH);
    if (length > 0 && inline.always(areSame(at, load<u32>(likely, SOURCE), length))) return likely;
  }
  return lookUp(at, previous);
}

function lookUp(at: usize, previous: usize): usize {
  const end = skipKey(at);
  if (end === 0) return 0;
  const name = hasEscape ? reserve(end - at) : at + 1;
  const length = hasEscape ? unescapeJson(at + 1, end - 1, name, false) : <i32>(end - at) - 2;
  const key = internKey(name, length, hasEscape);
  store<u32>(key, at, SOURCE);
  store<u32>(key, end - at, SOURCE_LENGTH);
  store<u32>(previous, key, PREDICTED_NEXT);
  return key;
}

/** The length of the string that `keyAt` has just read. */
export function sourceLength(key: usize): usize {
  return load<u32>(key, SOURCE_LENGTH);
}

/** The key "0", "1"… of a place in a list. */
export function keyOfArrayIndex(index: u32, previous: usize): usize {
  const likely: usize = load<u32>(previous, PREDICTED_NEXT);
  if (likely !== 0 && load<u32>(likely, ARRAY_INDEX) === index + 1) return likely;
  let length = 1;
  for (let rest = index; rest > 9; rest /= 10) length++;
  const name = reserve(length);
  for (let at = length, rest = index; at > 0; rest /= 10)
    store<u8>(name + --at, ZERO + (rest % 10));
  const key = internKey(name, length, true);
  store<u32>(key, index + 1, ARRAY_INDEX);
  store<u32>(previous, key, PREDICTED_NEXT);
  return key;
}
