// Turns Arrow's fixed-width values into Parquet's, for formats/arrow/pages.ts. Arrow keeps a slot
// for a null and Parquet does not, so the `gather` functions copy only the values to `out`, and
// return their number. `flags` has a byte for each row, which is 1 if it has a value.

function integerAt(at: usize, size: i32, isSigned: bool): i64 {
  const unused = <i64>(64 - 8 * size);
  const high = load<i64>(at) << unused;
  return select<i64>(high >> unused, high >>> unused, isSigned);
}

/** Widens integers of `size` bytes to 64 bits. */
export function gatherIntegers(
  values: usize,
  flags: usize,
  rows: i32,
  size: i32,
  isSigned: bool,
  out: usize
): i32 {
  let to = out;
  for (const end = flags + rows; flags < end; flags++, values += size) {
    store<i64>(to, inline.always(integerAt(values, size, isSigned)));
    to += (<usize>load<u8>(flags)) << 3;
  }
  return <i32>((to - out) >> 3);
}

/** Copies 64-bit floats. A NaN counts as missing, and its flag is cleared. */
export function gatherFloats(values: usize, flags: usize, rows: i32, out: usize): i32 {
  let to = out;
  for (const end = flags + rows; flags < end; flags++, values += 8) {
    const value = load<f64>(values);
    const flag = select<u8>(load<u8>(flags), 0, value === value);
    store<u8>(flags, flag);
    store<f64>(to, value);
    to += (<usize>flag) << 3;
  }
  return <i32>((to - out) >> 3);
}

/** The high and low 64 bits of 10^38, the first number that DuckDB's DECIMAL cannot hold. */
const DECIMAL_LIMIT_HIGH: u64 = 0x4b3b4ca85a86c47a;
const DECIMAL_LIMIT_LOW: u64 = 0x098a224000000000;

/**
 * Writes integers of `size` bytes as big-endian 128-bit ones. Returns -1 if one has over 38 digits.
 */
export function gatherDecimals(
  values: usize,
  flags: usize,
  rows: i32,
  size: i32,
  isSigned: bool,
  out: usize
): i32 {
  let to = out;
  for (const end = flags + rows; flags < end; flags++, values += size) {
    if (load<u8>(flags) === 0) continue;
    const low = inline.always(integerAt(values, min(size, 8), isSigned));
    const high = size > 8 ? load<i64>(values, 8) : isSigned ? low >> 63 : 0;
    const sign = high >> 63;
    if (size > 16 && (load<i64>(values, 16) !== sign || load<i64>(values, 24) !== sign)) return -1;
    // Flipping the bits of a negative number gives its magnitude less one.
    const top = <u64>(high ^ sign);
    if (
      top > DECIMAL_LIMIT_HIGH ||
      (top === DECIMAL_LIMIT_HIGH && <u64>(low ^ sign) >= DECIMAL_LIMIT_LOW + <u64>sign)
    )
      return -1;
    store<i64>(to, bswap(high));
    store<i64>(to, bswap(low), 8);
    to += 16;
  }
  return <i32>((to - out) >> 4);
}

/** Multiplies and divides 64-bit values, rounding down. Returns whether any was rounded. */
export function rescale(values: usize, count: i32, times: i64, over: i64): bool {
  let rests: i64 = 0;
  for (const end = values + (count << 3); values < end; values += 8) {
    const value = load<i64>(values) * times;
    const rest = over === 1 ? 0 : value % over;
    store<i64>(values, over === 1 ? value : value / over - <i64>(rest < 0));
    rests |= rest;
  }
  return rests !== 0;
}

/** Packs the flags into a bitmap. */
export function packFlags(flags: usize, rows: i32, out: usize): void {
  memory.fill(flags + rows, 0, 16);
  for (let row = 0; row < rows; row += 16, out += 2)
    store<u16>(out, i8x16.bitmask(i8x16.shl(v128.load(flags + row), 7)));
}

/** Adds `base` to each cell's start, which makes it an address. Returns the texts' total length. */
export function placeCells(cells: usize, rows: i32, base: u32): f64 {
  let size: i64 = 0;
  for (const end = cells + (rows << 3); cells < end; cells += 8) {
    store<u32>(cells, load<u32>(cells) + base);
    size += max(0, load<i32>(cells, 4));
  }
  return <f64>size;
}
