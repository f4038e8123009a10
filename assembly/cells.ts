// The table of cells, which a format's scanner fills and the converters read. It is stored column
// by column. A cell is two 32-bit words: the address of its UTF-8 text, and that text's length or
// `MISSING`. It is safe to read up to 64 bytes past the end of any text.

export const CELL_BYTES = 8;
export const MISSING: i32 = -1;

export function setCell(cell: usize, start: usize, length: i32): void {
  store<u64>(cell, (<u64>start) | ((<u64>length) << 32));
}

export function startOf(cell: usize): usize {
  return <usize>load<u32>(cell);
}

export function lengthOf(cell: usize): i32 {
  return load<i32>(cell, 4);
}

/** The first bytes of a text, up to eight, as one number. */
export function prefixOf(start: usize, length: i32): u64 {
  const all = load<u64>(start);
  return select<u64>(all, all & (((<u64>1) << ((<u64>length) << 3)) - 1), length >= 8);
}

export function areSame(a: usize, b: usize, length: i32): bool {
  for (; length > 8; length -= 8, a += 8, b += 8) if (load<u64>(a) !== load<u64>(b)) return false;
  return prefixOf(a, length) === prefixOf(b, length);
}

/** A multiplicative hash, whose high bits are the good ones. `prefix` is the text's `prefixOf`. */
export function hashOf(start: usize, length: i32, prefix: u64): u64 {
  const odd: u64 = 0x9e3779b97f4a7c15;
  let hash = (prefix + length) * odd;
  for (let at = 8; at < length; at += 8)
    hash = (rotl(hash, 29) ^ inline.always(prefixOf(start + at, length - at))) * odd;
  return hash;
}

/** Copies in steps of 16 bytes, so it may write a little past the end. */
export function copyText(to: usize, from: usize, length: i32): void {
  v128.store(to, v128.load(from));
  for (let at: usize = 16; at < <usize>length; at += 16) v128.store(to + at, v128.load(from + at));
}

/**
 * Has the processor fetch the cells' texts into its cache. Those of a wide table lie far apart. This
 * loop waits for many at once, while one that parses them would wait for each in turn.
 */
export function prefetch(cells: usize, rows: i32): u32 {
  // The result only keeps the loads from being optimized away.
  let sum: u32 = 0;
  for (const end = cells + rows * CELL_BYTES; cells < end; cells += CELL_BYTES)
    sum += load<u8>(select<usize>(0, startOf(cells), lengthOf(cells) === MISSING), 32);
  return sum;
}

/** Makes the cells that hold this word missing. */
export function setWordMissing(cells: usize, rows: i32, word: usize, length: i32): void {
  for (const end = cells + rows * CELL_BYTES; cells < end; cells += CELL_BYTES)
    if (lengthOf(cells) === length && areSame(startOf(cells), word, length))
      setCell(cells, 0, MISSING);
}

/** Writes each text after a zero byte, for a pattern to search in one go. Gives the length. */
export function joinTexts(cells: usize, rows: i32, out: usize): i32 {
  let to = out;
  for (const end = cells + rows * CELL_BYTES; cells < end; cells += CELL_BYTES) {
    const length = lengthOf(cells);
    if (length === MISSING) continue;
    store<u8>(to, 0);
    copyText(to + 1, startOf(cells), length);
    to += length + 1;
  }
  return <i32>(to - out);
}

/**
 * Whether UTF-8 text has a combining accent (U+0300 to U+036F), a Hangul vowel or final (U+1160 to
 * U+11FF) or a kana voicing mark (U+3099, U+309A), and so may not be in NFC.
 */
export function hasCombiningMark(start: usize, length: i32): bool {
  const end = start + length;
  for (let at = start; at < end; at += 16) {
    // Only bytes from 0xcc on can start one.
    let mask = i8x16.bitmask(i8x16.ge_u(v128.load(at), i8x16.splat(<i8>0xcc)));
    for (; mask !== 0; mask &= mask - 1) {
      const lead = at + ctz(mask);
      if (lead >= end) return false;
      const bytes = bswap(load<u32>(lead)) >>> 8;
      if (
        bytes <= 0xcdafff ||
        (bytes >= 0xe185a0 && bytes <= 0xe187bf) ||
        bytes === 0xe38299 ||
        bytes === 0xe3829a
      )
        return true;
    }
  }
  return false;
}

/** The first row from `row` on whose text has such a mark, or `rows`. */
export function nextCombiningMark(cells: usize, row: i32, rows: i32): i32 {
  for (; row < rows; row++) {
    const cell = cells + row * CELL_BYTES;
    if (lengthOf(cell) > 0 && hasCombiningMark(startOf(cell), lengthOf(cell))) break;
  }
  return row;
}
