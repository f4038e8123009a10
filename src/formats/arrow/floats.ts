/** Up to 10^22, the last that a 64-bit float holds exactly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** A float of 2, 4 or 8 bytes. */
export function floatAt(values: DataView, size: number, row: number): number {
  if (size === 8) return values.getFloat64(8 * row, true);
  if (size === 4) return values.getFloat32(4 * row, true);
  const bits = values.getUint16(2 * row, true);
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}

/**
 * The number with the fewest digits that rounds to this 32-bit float, so that its 0.1 stays 0.1.
 */
export function shortest(value: number): number {
  const size = Math.abs(value);
  if (size === 0 || !Number.isFinite(size)) return value;
  if (size > 1e-4 && size < 1e21) {
    // In this range arithmetic is exact, and faster than going through text. Rounding to six digits
    // also finds any shorter number, so the search starts there.
    const before = Math.floor(Math.log10(size)) + 1;
    for (let after = 6 - before; after < 10 - before; after++) {
      const power = POWERS_OF_TEN[Math.abs(after)];
      const rounded =
        after < 0 ? Math.round(size / power) * power : Math.round(size * power) / power;
      if (Math.fround(rounded) === size) return value < 0 ? -rounded : rounded;
    }
  }
  for (let digits = size < 1e-37 ? 1 : 6; ; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return rounded;
  }
}
