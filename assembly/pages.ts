// Encodes the bodies of Parquet pages. formats/columns/pages.ts adds their headers.
import {
  areSame,
  CELL_BYTES,
  copyText,
  hashOf,
  lengthOf,
  MISSING,
  prefixOf,
  startOf
} from './cells';

/** A bit for each cell that has a value. Gives their number. */
export function markPresent(cells: usize, rows: i32, out: usize): i32 {
  let count = 0;
  for (let row = 0; row < rows; row += 8) {
    let missing = 0;
    for (let pair = 0; pair < 8; pair += 2)
      // A missing cell's length is negative, so it is the sign bit of the cell's 64 bits.
      missing |= i64x2.bitmask(v128.load(cells + (row + pair) * CELL_BYTES)) << pair;
    const bits = ~missing & (0xff >> max(0, row + 8 - rows));
    store<u8>(out++, bits);
    count += popcnt(bits);
  }
  return count;
}

// The results of `findRange`.
export let least: i64 = 0;
export let most: i64 = 0;

export function findRange(values: usize, count: i32): void {
  let low = i64.MAX_VALUE;
  let high = i64.MIN_VALUE;
  for (const end = values + (count << 3); values < end; values += 8) {
    low = min(low, load<i64>(values));
    high = max(high, load<i64>(values));
  }
  least = low;
  most = high;
}

/** Each 64-bit value less `base`, in `size` bytes. `out` may be `values`. */
export function narrow(values: usize, count: i32, base: i64, size: usize, out: usize): void {
  for (const end = values + (count << 3); values < end; values += 8, out += size)
    store<i32>(out, <i32>(load<i64>(values) - base));
}

/** `count` whole numbers from `first` on, in `size` bytes each. */
export function writeSequence(first: i64, count: i32, size: usize, out: usize): void {
  for (; count > 0; count--, out += size) store<i64>(out, first++);
}

/** Each 64-bit value as one bit. `out` may be `values`. */
export function packBits(values: usize, count: i32, out: usize): void {
  for (let index = 0; index < count; index += 8) {
    let bits = 0;
    for (let bit = 0; bit < 8; bit++) bits |= (load<i32>(values + ((index + bit) << 3)) & 1) << bit;
    store<u8>(out++, bits);
  }
}

/** Parquet's PLAIN encoding: each text after its 4-byte length. Returns the number of bytes. */
export function plainTexts(cells: usize, rows: i32, out: usize): i32 {
  let to = out;
  for (const end = cells + rows * CELL_BYTES; cells < end; cells += CELL_BYTES) {
    const length = lengthOf(cells);
    if (length === MISSING) continue;
    store<i32>(to, length);
    inline.always(copyText(to + 4, startOf(cells), length));
    to += 4 + length;
  }
  return <i32>(to - out);
}

const MAX_WORDS = 8192;
/** A column in which nearly all of this many first texts differ gets no dictionary. */
const TRIAL_TEXTS = 1024;
/**
 * A hash table with linear probing. A slot of 16 bytes has a text's first eight bytes, its address,
 * its length plus one (0 if the slot is free), and its index in the dictionary.
 */
const SLOTS = memory.data(2 * MAX_WORDS * 16, 16);

export let dictionaryBytes = 0;

/**
 * Writes the distinct texts to `words`, in the PLAIN encoding, and each cell's index to `codes`:
 * one byte if there are at most 256 texts, else two. Returns their number, or -1 if they are too
 * many for a dictionary to pay.
 */
export function dictionaryEncode(cells: usize, rows: i32, words: usize, codes: usize): i32 {
  const bits = 33 - clz(min(max(rows, 2), MAX_WORDS) - 1);
  const last = <usize>((16 << bits) - 1);
  memory.fill(SLOTS, 0, last + 1);
  let to = words;
  let distinct = 0;
  let count = 0;
  for (const end = cells + rows * CELL_BYTES; cells < end; cells += CELL_BYTES) {
    const length = lengthOf(cells);
    if (length === MISSING) continue;
    if (length >= 0xffff) return -1;
    const start = startOf(cells);
    const prefix = inline.always(prefixOf(start, length));
    let place = (<usize>(inline.always(hashOf(start, length, prefix)) >> (64 - bits))) << 4;
    for (; ; place = (place + 16) & last) {
      const slot = SLOTS + place;
      const held = <i32>load<u16>(slot, 12) - 1;
      if (held === length && load<u64>(slot) === prefix) {
        if (
          length <= 8 ||
          inline.always(areSame(<usize>load<u32>(slot, 8) + 8, start + 8, length - 8))
        )
          break;
      } else if (held < 0) {
        if (
          distinct === MAX_WORDS ||
          (distinct === TRIAL_TEXTS && count < TRIAL_TEXTS + TRIAL_TEXTS / 16)
        )
          return -1;
        store<u64>(slot, prefix);
        store<u32>(slot, <u32>(to + 4), 8);
        store<u16>(slot, length + 1, 12);
        store<u16>(slot, distinct++, 14);
        store<i32>(to, length);
        copyText(to + 4, start, length);
        to += 4 + length;
        break;
      }
    }
    store<u16>(codes + (count++ << 1), load<u16>(SLOTS + place, 14));
  }
  for (let index = 0; distinct <= 256 && index < count; index += 16) {
    const pair = codes + (index << 1);
    v128.store(codes + index, i8x16.narrow_i16x8_u(v128.load(pair), v128.load(pair, 16)));
  }
  dictionaryBytes = <i32>(to - words);
  return distinct;
}

/**
 * Which of 16 words, of four bytes each, occur among PLAIN-encoded texts. Returns a bit for each.
 */
export function findWords(texts: usize, size: i32, words: usize): i32 {
  let found = 0;
  for (const end = texts + size; texts < end; texts += 4 + load<i32>(texts)) {
    const length = load<i32>(texts);
    if (length > 4) continue;
    const text = i32x4.splat(<i32>inline.always(prefixOf(texts + 4, length)));
    for (let word = 0; word < 16; word += 4)
      found |= i32x4.bitmask(i32x4.eq(text, v128.load(words + (word << 2)))) << word;
  }
  return found;
}
