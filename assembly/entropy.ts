// The two entropy codes of Zstandard: FSE (RFC 8878 §4.1) and Huffman (§4.2). Their bitstreams are
// read backwards, so a `position`, which counts bits, goes down as bits are used.

/** The `count` bits that start `position` bits after the address `at`. */
export function bitsAt(at: usize, position: i32, count: i32): u32 {
  return <u32>((load<u64>(at + (position >> 3)) >> (position & 7)) & (((<u64>1) << count) - 1));
}

/** The number of bits below the set bit that marks a bitstream's end, or -1 if it has no mark. */
export function bitstreamLength(at: usize, size: i32): i32 {
  const last = size > 0 ? <i32>load<u8>(at + size - 1) : 0;
  return last === 0 ? -1 : 8 * (size - 1) + highBit(last);
}

function highBit(value: i32): i32 {
  return 31 - clz(value);
}

/** The distribution last read: 16 bits for each symbol. -1 is the "less than 1" probability. */
export const PROBABILITIES = memory.data(512, 2);
export let symbolCount = 0;
/** The probabilities add up to two to this power, which is also the number of states. */
export let accuracyLog = 0;

/** Reads an FSE table description (§4.1.1) into `PROBABILITIES`. Returns the bytes read, or -1. */
export function readFseDescription(at: usize, maxAccuracyLog: i32, maxSymbols: i32): i32 {
  accuracyLog = 5 + bitsAt(at, 0, 4);
  if (accuracyLog > maxAccuracyLog) return -1;
  memory.fill(PROBABILITIES, 0, 512);
  let position = 4;
  let left = 1 << accuracyLog;
  for (symbolCount = 0; left > 0 && symbolCount < maxSymbols;) {
    const bits = highBit(left + 1) + 1;
    const half = (1 << (bits - 1)) - 1;
    const short = (1 << bits) - 2 - left;
    let value = <i32>bitsAt(at, position, bits);
    position += bits;
    if ((value & half) < short) {
      value &= half;
      position--;
    } else if (value > half) value -= short;
    store<i16>(PROBABILITIES + 2 * symbolCount++, value - 1);
    left -= abs(value - 1);
    // A probability of zero is followed by 2-bit counts of further zeros.
    for (let zeros = value === 1 ? 3 : 0; zeros === 3 && symbolCount < maxSymbols; position += 2) {
      zeros = bitsAt(at, position, 2);
      symbolCount += zeros;
    }
  }
  return left === 0 ? (position + 7) >> 3 : -1;
}

/**
 * A row of a decoding table has a Baseline (2 bytes), Number_of_Bits (1) and Symbol (1). The last
 * four bytes are for `storeBaselines` in zstd.ts. A state is the address of its row.
 */
export const STATE_BYTES = 8;
const NEXT = memory.data(512, 2);

/** Builds the decoding table of a distribution whose Accuracy_Log is `bits` (§4.1.1). */
export function buildFseTable(table: usize, probabilities: usize, count: i32, bits: i32): void {
  const size = 1 << bits;
  let top = size;
  for (let symbol = 0; symbol < count; symbol++) {
    const probability = <i32>load<i16>(probabilities + 2 * symbol);
    store<u16>(NEXT + 2 * symbol, abs(probability));
    if (probability < 0) store<u8>(table + STATE_BYTES * --top, symbol, 3);
  }
  for (let symbol = 0, state = 0; symbol < count; symbol++) {
    for (
      let probability = <i32>load<i16>(probabilities + 2 * symbol);
      probability > 0;
      probability--
    ) {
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

export function numberOfBits(state: usize): i32 {
  return load<u8>(state, 2);
}

/** The state after `state`. The caller has already lowered `position` by `numberOfBits(state)`. */
export function nextState(table: usize, state: usize, at: usize, position: i32): usize {
  const step = inline.always(bitsAt(at, position, numberOfBits(state)));
  return table + STATE_BYTES * (<u32>load<u16>(state) + step);
}

const MAX_CODE_BITS = 11;
const WEIGHTS = memory.data(260);
const WEIGHT_STATES = memory.data(64 * STATE_BYTES, 8);
/** For each value of the next `maxNumberOfBits` bits: the literal, and the length of its code. */
const HUFFMAN_TABLE = memory.data(2 << MAX_CODE_BITS, 2);
let maxNumberOfBits = 0;

export function resetHuffmanTable(): void {
  maxNumberOfBits = 0;
}

/**
 * Reads Huffman weights that are compressed with FSE (§4.2.1.2): two states take turns until the
 * bits run out. Returns the number of weights, or -1.
 */
function readFseWeights(at: usize, size: i32): i32 {
  const used = readFseDescription(at, 6, MAX_CODE_BITS + 2);
  if (used < 0) return -1;
  buildFseTable(WEIGHT_STATES, PROBABILITIES, symbolCount, accuracyLog);
  at += used;
  let position = bitstreamLength(at, size - used) - 2 * accuracyLog;
  if (position < 0) return -1;
  let state = WEIGHT_STATES + STATE_BYTES * bitsAt(at, position + accuracyLog, accuracyLog);
  let other = WEIGHT_STATES + STATE_BYTES * bitsAt(at, position, accuracyLog);
  for (let count = 0; count < 254;) {
    store<u8>(WEIGHTS + count++, load<u8>(state, 3));
    if ((position -= numberOfBits(state)) < 0) {
      store<u8>(WEIGHTS + count, load<u8>(other, 3));
      return count + 1;
    }
    const next = nextState(WEIGHT_STATES, state, at, position);
    state = other;
    other = next;
  }
  return -1;
}

/**
 * Reads a Huffman tree description (§4.2.1) into `HUFFMAN_TABLE`. Returns the bytes read, or -1.
 */
export function readHuffmanTree(at: usize): i32 {
  const header = <i32>load<u8>(at++);
  // A header below 128 is the size of compressed weights. Otherwise each weight takes four bits.
  const count = header < 128 ? readFseWeights(at, header) : header - 127;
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
  maxNumberOfBits = highBit(total) + 1;
  for (let weight = 1, to = HUFFMAN_TABLE; weight <= maxNumberOfBits; weight++) {
    for (let symbol = 0; symbol <= count; symbol++) {
      if (<i32>load<u8>(WEIGHTS + symbol) !== weight) continue;
      for (const end = to + (1 << weight); to < end; to += 2)
        store<u16>(to, symbol | ((maxNumberOfBits + 1 - weight) << 8));
    }
  }
  return 1 + (header < 128 ? header : (count + 1) >> 1);
}

/** Decodes one literal to `out`, and returns the stream's new position. */
function decodeByte(at: usize, position: i32, bits: i32, out: usize): i32 {
  const code = <i32>load<u16>(HUFFMAN_TABLE + 2 * inline.always(bitsAt(at, position - bits, bits)));
  store<u8>(out, code);
  return position - (code >> 8);
}

/**
 * Decodes from `out` to `end`. Returns whether that used the stream exactly, down to bit `floor`.
 */
function decodeRest(at: usize, position: i32, floor: i32, out: usize, end: usize): bool {
  for (; out < end && position >= floor; out++)
    position = decodeByte(at, position, maxNumberOfBits, out);
  return position === floor;
}

/** Decodes `count` literals from one stream or four (§4.2.2). Returns whether they were valid. */
export function decodeHuffmanStreams(
  at: usize,
  size: i32,
  hasFourStreams: bool,
  out: usize,
  count: i32
): bool {
  const bits = maxNumberOfBits;
  if (bits === 0) return false;
  if (!hasFourStreams) return decodeRest(at, bitstreamLength(at, size), 0, out, out + count);
  // The Jump_Table has the sizes of the first three streams (§3.1.1.3.1.6).
  const endA = 6 + <i32>load<u16>(at);
  const endB = endA + <i32>load<u16>(at, 2);
  const endC = endB + <i32>load<u16>(at, 4);
  const part = (count + 3) >> 2;
  if (endC >= size || 3 * part > count) return false;
  let a = bitstreamLength(at, endA);
  let b = bitstreamLength(at, endB);
  let c = bitstreamLength(at, endC);
  let d = bitstreamLength(at, size);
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
