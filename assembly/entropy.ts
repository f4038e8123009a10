// The two entropy codes of Zstandard: finite-state (FSE) and Huffman.

/** `count` bits, from bit `place` after `at` on. Streams are read from their end, downwards. */
export function bitsAt(at: usize, place: i32, count: i32): u32 {
  return <u32>((load<u64>(at + (place >> 3)) >> (place & 7)) & (((<u64>1) << count) - 1));
}

/** The number of bits in a stream, below the set bit that marks its end. Negative if it has none. */
export function bitsIn(at: usize, size: i32): i32 {
  const last = size > 0 ? <i32>load<u8>(at + size - 1) : 0;
  return last === 0 ? -1 : 8 * (size - 1) + highBit(last);
}

function highBit(value: i32): i32 {
  return 31 - clz(value);
}

/** A 16-bit share of the states for each symbol. -1 is "less than one". */
export const SHARES = memory.data(512, 2);
export let shareCount = 0;
/** The shares add up to two to this power. */
export let shareBits = 0;

/** Gives the bytes read, or -1. */
export function readShares(at: usize, mostBits: i32, mostSymbols: i32): i32 {
  shareBits = 5 + bitsAt(at, 0, 4);
  if (shareBits > mostBits) return -1;
  memory.fill(SHARES, 0, 512);
  let place = 4;
  let left = 1 << shareBits;
  for (shareCount = 0; left > 0 && shareCount < mostSymbols;) {
    const bits = highBit(left + 1) + 1;
    const half = (1 << (bits - 1)) - 1;
    const short = (1 << bits) - 2 - left;
    let value = <i32>bitsAt(at, place, bits);
    place += bits;
    if ((value & half) < short) {
      value &= half;
      place--;
    } else if (value > half) value -= short;
    store<i16>(SHARES + 2 * shareCount++, value - 1);
    left -= abs(value - 1);
    for (let zeros = value === 1 ? 3 : 0; zeros === 3 && shareCount < mostSymbols; place += 2) {
      zeros = bitsAt(at, place, 2);
      shareCount += zeros;
    }
  }
  return left === 0 ? (place + 7) >> 3 : -1;
}

/** A state is the least next state (16 bits), the bits to add to it, its symbol, and 32 spare bits. */
export const STATE_BYTES = 8;
const NEXT = memory.data(512, 2);

export function buildStates(table: usize, shares: usize, count: i32, bits: i32): void {
  const size = 1 << bits;
  let top = size;
  for (let symbol = 0; symbol < count; symbol++) {
    const share = <i32>load<i16>(shares + 2 * symbol);
    store<u16>(NEXT + 2 * symbol, abs(share));
    if (share < 0) store<u8>(table + STATE_BYTES * --top, symbol, 3);
  }
  for (let symbol = 0, state = 0; symbol < count; symbol++) {
    for (let share = <i32>load<i16>(shares + 2 * symbol); share > 0; share--) {
      store<u8>(table + STATE_BYTES * state, symbol, 3);
      do state = (state + (size >> 1) + (size >> 3) + 3) & (size - 1);
      while (state >= top);
    }
  }
  for (const end = table + STATE_BYTES * size; table < end; table += STATE_BYTES) {
    const counter = NEXT + 2 * <usize>load<u8>(table, 3);
    const next = <i32>load<u16>(counter);
    store<u16>(counter, next + 1);
    const width = bits - highBit(next);
    store<u16>(table, (next << width) - size);
    store<u8>(table, width, 2);
  }
}

export function widthOf(state: usize): i32 {
  return load<u8>(state, 2);
}

/** The state that follows, given the stream's place once its bits are taken. */
export function stateAfter(table: usize, state: usize, at: usize, place: i32): usize {
  const step = inline.always(bitsAt(at, place, widthOf(state)));
  return table + STATE_BYTES * (<u32>load<u16>(state) + step);
}

const MAX_CODE_BITS = 11;
const WEIGHTS = memory.data(260);
const WEIGHT_STATES = memory.data(64 * STATE_BYTES, 8);
/** For each value of the next `codeBits` bits, a byte and the length of its code. */
const CODES = memory.data(2 << MAX_CODE_BITS, 2);
let codeBits = 0;

export function forgetCodes(): void {
  codeBits = 0;
}

/** Two states take turns until the bits run out. Gives the number of weights, or -1. */
function readPackedWeights(at: usize, size: i32): i32 {
  const used = readShares(at, 6, MAX_CODE_BITS + 2);
  if (used < 0) return -1;
  buildStates(WEIGHT_STATES, SHARES, shareCount, shareBits);
  at += used;
  let place = bitsIn(at, size - used) - 2 * shareBits;
  if (place < 0) return -1;
  let state = WEIGHT_STATES + STATE_BYTES * bitsAt(at, place + shareBits, shareBits);
  let other = WEIGHT_STATES + STATE_BYTES * bitsAt(at, place, shareBits);
  for (let count = 0; count < 254;) {
    store<u8>(WEIGHTS + count++, load<u8>(state, 3));
    if ((place -= widthOf(state)) < 0) {
      store<u8>(WEIGHTS + count, load<u8>(other, 3));
      return count + 1;
    }
    const next = stateAfter(WEIGHT_STATES, state, at, place);
    state = other;
    other = next;
  }
  return -1;
}

/** Reads a Huffman code. Gives the bytes read, or -1. */
export function readCodes(at: usize): i32 {
  const header = <i32>load<u8>(at++);
  const count = header < 128 ? readPackedWeights(at, header) : header - 127;
  let total = 0;
  for (let index = 0; index < count; index++) {
    if (header >= 128) store<u8>(WEIGHTS + index, bitsAt(at, 4 * (index ^ 1), 4));
    total += (1 << (<i32>load<u8>(WEIGHTS + index))) >> 1;
  }
  if (total === 0 || highBit(total) >= MAX_CODE_BITS) return -1;
  // The last weight is what makes the total a power of two.
  const left = (2 << highBit(total)) - total;
  if (popcnt(left) !== 1) return -1;
  store<u8>(WEIGHTS + count, highBit(left) + 1);
  codeBits = highBit(total) + 1;
  for (let weight = 1, to = CODES; weight <= codeBits; weight++) {
    for (let symbol = 0; symbol <= count; symbol++) {
      if (<i32>load<u8>(WEIGHTS + symbol) !== weight) continue;
      for (const end = to + (1 << weight); to < end; to += 2)
        store<u16>(to, symbol | ((codeBits + 1 - weight) << 8));
    }
  }
  return 1 + (header < 128 ? header : (count + 1) >> 1);
}

/** Decodes one byte to `out`, and gives the stream's new place. */
function decodeByte(at: usize, place: i32, bits: i32, out: usize): i32 {
  const code = <i32>load<u16>(CODES + 2 * inline.always(bitsAt(at, place - bits, bits)));
  store<u8>(out, code);
  return place - (code >> 8);
}

/** Whether the bytes from `out` to `end` use up the stream, which stops at bit `floor`. */
function decodeRest(at: usize, place: i32, floor: i32, out: usize, end: usize): bool {
  for (; out < end && place >= floor; out++) place = decodeByte(at, place, codeBits, out);
  return place === floor;
}

/** Decodes `count` bytes from one stream or four. Gives whether they were sound. */
export function decodeBytes(at: usize, size: i32, isSplit: bool, out: usize, count: i32): bool {
  const bits = codeBits;
  if (bits === 0) return false;
  if (!isSplit) return decodeRest(at, bitsIn(at, size), 0, out, out + count);
  const endA = 6 + <i32>load<u16>(at);
  const endB = endA + <i32>load<u16>(at, 2);
  const endC = endB + <i32>load<u16>(at, 4);
  const part = (count + 3) >> 2;
  if (endC >= size || 3 * part > count) return false;
  let a = bitsIn(at, endA);
  let b = bitsIn(at, endB);
  let c = bitsIn(at, endC);
  let d = bitsIn(at, size);
  let to = out;
  // Side by side, so that the processor works on all four at once.
  for (const end = out + count - 3 * part; to < end && (a | b | c | d) >= 0; to++) {
    a = inline.always(decodeByte(at, a, bits, to));
    b = inline.always(decodeByte(at, b, bits, to + part));
    c = inline.always(decodeByte(at, c, bits, to + 2 * part));
    d = inline.always(decodeByte(at, d, bits, to + 3 * part));
  }
  return (
    decodeRest(at, a, 8 * 6, to, out + part) &&
    decodeRest(at, b, 8 * endA, to + part, out + 2 * part) &&
    decodeRest(at, c, 8 * endB, to + 2 * part, out + 3 * part) &&
    d === 8 * endC
  );
}
