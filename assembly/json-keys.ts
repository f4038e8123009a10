// A hash table of the distinct keys of some JSON objects, chained in the order in which they first
// appear. A key is the address of its record.
import { areSame, hashOf, prefixOf } from './cells';
import { hasEscape, skipKey, ZERO } from './json-syntax';
import { resetArena, commit, reserve, unescapeJson } from './json-text';

// A key is a record of 32-bit fields, at these offsets.
const NAME = 0;
const NAME_LENGTH = 4;
/** The address of its string where it last appeared in the text, with quotes and escapes. */
export const SOURCE = 8;
const SOURCE_LENGTH = 12;
/** For a key such as "2" that names an item of an array row: that index plus one. Otherwise 0. */
const ARRAY_INDEX = 16;
const NEXT_IN_BUCKET = 20;
/** The key that followed it last time. Rows mostly repeat their order, so it is tried first. */
const PREDICTED_NEXT = 24;
/** The next key in order of first appearance. `INDEX` is the key's own position in that order. */
export const NEXT = 28;
export const INDEX = 32;
/** The head of its chain of values; see json.ts. */
export const LAST_VALUE = 36;
/**
 * A bit for each kind of value that it has had, even if a repeat of the key replaced that value.
 */
export const KINDS = 40;
const KEY_BYTES = 44;

/** A dummy record. It heads the chain of keys, and is the `previous` of each row's first key. */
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

/** The key after this one, or the first if `key` is 0. A key can be read as a cell of its name. */
export function nextKey(key: usize): usize {
  return load<u32>(key === 0 ? NO_KEY : key, NEXT);
}

/** Finds or adds a key. A name in reserved arena space is committed only if the key is new. */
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

/** The key "0", "1"… for an item of a row that is an array. */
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
