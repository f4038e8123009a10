// Decodes the LZMA data of one LZMA2 chunk; formats/packing/xz.ts reads the chunks' headers.
// Literals and matches are range-coded bit by bit, with probabilities that adapt. The names are
// those of lzma-specification.txt in the LZMA SDK.
import { copyMatch } from './lz4';

// The probability models, one after another. Each entry takes two bytes, and holds the probability
// of a 0 bit out of 2048. There are 12 states, and up to 16 values of `posState`.
const LEN_DECODER_BYTES = 2 * (2 + 2 * 16 * 8 + 256);
const IS_MATCH = memory.data(2 * (1860 + 0x300 * 16), 16);
const IS_REP = IS_MATCH + 2 * 192;
const IS_REP_G0 = IS_REP + 2 * 12;
const IS_REP_G1 = IS_REP_G0 + 2 * 12;
const IS_REP_G2 = IS_REP_G1 + 2 * 12;
const IS_REP0_LONG = IS_REP_G2 + 2 * 12;
const POS_SLOT_DECODERS = IS_REP0_LONG + 2 * 192;
const POS_DECODERS = POS_SLOT_DECODERS + 2 * 256;
const ALIGN_DECODER = POS_DECODERS + 2 * 128;
const LEN_DECODER = ALIGN_DECODER + 2 * 16;
const REP_LEN_DECODER = LEN_DECODER + LEN_DECODER_BYTES;
const LITERAL_PROBS = REP_LEN_DECODER + LEN_DECODER_BYTES;
/** The states below this one follow a literal. */
const AFTER_MATCH: u32 = 7;

let literalContextBits: u32 = 0;
let literalPosMask: u32 = 0;
let posStateMask: u32 = 0;
let state: u32 = 0;
/** The four most recent match distances, the latest first, each less one. */
let rep0: u32 = 0;
let rep1: u32 = 0;
let rep2: u32 = 0;
let rep3: u32 = 0;

// The range decoder.
let input: usize = 0;
let range: u32 = 0;
let code: u32 = 0;

/**
 * Resets the state and all probabilities. `properties` is (pb * 5 + lp) * 9 + lc. Returns false if
 * it is invalid; LZMA2 also requires lc + lp <= 4.
 */
export function resetLzma(properties: u32): bool {
  literalContextBits = properties % 9;
  const literalPosBits = (properties / 9) % 5;
  if (properties >= 225 || literalContextBits + literalPosBits > 4) return false;
  literalPosMask = (1 << literalPosBits) - 1;
  posStateMask = (1 << (properties / 45)) - 1;
  state = rep0 = rep1 = rep2 = rep3 = 0;
  const end = LITERAL_PROBS + ((<usize>0x600) << (literalContextBits + literalPosBits));
  for (let at = IS_MATCH; at < end; at += 2) store<u16>(at, 1024);
  return true;
}

function normalize(): void {
  if (range >= 1 << 24) return;
  range <<= 8;
  code = (code << 8) | load<u8>(input++);
}

/**
 * Decodes a bit with the probability at `at`, and adapts it. No branch, as bits are unpredictable.
 */
function decodeBit(at: usize): u32 {
  const probs = <u32>load<u16>(at);
  const bound = (range >> 11) * probs;
  const isOne = code >= bound;
  range = select<u32>(range - bound, bound, isOne);
  code = select<u32>(code - bound, code, isOne);
  store<u16>(at, select<u32>(probs - (probs >> 5), probs + ((2048 - probs) >> 5), isOne));
  inline.always(normalize());
  return <u32>isOne;
}

/** Decodes a number below `size`, highest bit first. `node` holds a 1 and then the bits so far. */
function decodeBitTree(probs: usize, size: u32, node: u32 = 1): u32 {
  while (node < size) node = (node << 1) | inline.always(decodeBit(probs + 2 * node));
  return node - size;
}

function decodeReverseBitTree(probs: usize, bits: u32): u32 {
  let value: u32 = 0;
  for (let index: u32 = 0, node: u32 = 1; index < bits; index++) {
    const next = inline.always(decodeBit(probs + 2 * node));
    node = (node << 1) | next;
    value |= next << index;
  }
  return value;
}

/**
 * Decodes a literal that follows a match. `matchByte` would have continued the match; its bits
 * choose the probabilities until one of them differs from the literal's.
 */
function decodeMatchedLiteral(probs: usize, matchByte: u32): u32 {
  let node: u32 = 1;
  for (let agrees: u32 = 256; node < 256;) {
    matchByte <<= 1;
    const matchBit = matchByte & agrees;
    const next = inline.always(decodeBit(probs + 2 * (agrees + matchBit + node)));
    node = (node << 1) | next;
    agrees &= matchBit ^ (next - 1);
  }
  return node;
}

/** Two choice bits pick the low (2 to 9), middle (10 to 17) or high (18 to 273) bit tree. */
function decodeLength(probs: usize, posState: u32): u32 {
  if (!inline.always(decodeBit(probs))) return 2 + decodeBitTree(probs + 4 + 16 * posState, 8);
  if (!inline.always(decodeBit(probs + 2)))
    return 10 + decodeBitTree(probs + 260 + 16 * posState, 8);
  return 18 + decodeBitTree(probs + 516, 256);
}

/**
 * The slot gives a distance's top two bits and its size. From slot 14 on, the bits below are direct
 * (they have no probabilities), except for the last four, the align bits.
 */
function decodeDistance(length: u32): u32 {
  const posSlot = decodeBitTree(POS_SLOT_DECODERS + 128 * min<u32>(length - 2, 3), 64);
  if (posSlot < 4) return posSlot;
  const bits = (posSlot >> 1) - 1;
  const base = (2 | (posSlot & 1)) << bits;
  if (posSlot < 14) return base + decodeReverseBitTree(POS_DECODERS + 2 * (base - posSlot), bits);
  let directBits: u32 = 0;
  for (let left = bits - 4; left > 0; left--) {
    range >>= 1;
    const isOne = code >= range;
    code = select<u32>(code - range, code, isOne);
    directBits = (directBits << 1) | (<u32>isOne);
    inline.always(normalize());
  }
  return base + (directBits << 4) + decodeReverseBitTree(ALIGN_DECODER, 4);
}

/**
 * Decodes a simple match, a rep match or a short rep. Returns its length; `rep0` is its distance.
 */
function readMatch(posState: u32): u32 {
  const followsLiteral = state < AFTER_MATCH;
  if (!inline.always(decodeBit(IS_REP + 2 * state))) {
    const length = decodeLength(LEN_DECODER, posState);
    rep3 = rep2;
    rep2 = rep1;
    rep1 = rep0;
    rep0 = decodeDistance(length);
    state = followsLiteral ? 7 : 10;
    return length;
  }
  if (decodeBit(IS_REP_G0 + 2 * state)) {
    let distance = rep1;
    if (decodeBit(IS_REP_G1 + 2 * state)) {
      distance = rep2;
      if (decodeBit(IS_REP_G2 + 2 * state)) {
        distance = rep3;
        rep3 = rep2;
      }
      rep2 = rep1;
    }
    rep1 = rep0;
    rep0 = distance;
  } else if (!decodeBit(IS_REP0_LONG + 2 * (16 * state + posState))) {
    state = followsLiteral ? 9 : 11;
    return 1;
  }
  state = followsLiteral ? 8 : 11;
  return decodeLength(REP_LEN_DECODER, posState);
}

/**
 * As `unpackLz4`, for a chunk that unpacks to exactly `count` bytes. `sinceReset` is the number of
 * bytes unpacked since the last dictionary reset.
 */
export function unpackLzma(
  at: usize,
  size: usize,
  windowStart: usize,
  out: usize,
  count: usize,
  sinceReset: u32
): i32 {
  if (size < 5 || load<u8>(at) !== 0) return -1;
  range = 0xffffffff;
  code = bswap<u32>(load<u32>(at, 1));
  input = at + 5;
  const end = at + size;
  const limit = out + count;
  for (let to = out; to < limit;) {
    if (input > end) return -1;
    const position = sinceReset + <u32>(to - out);
    const posState = position & posStateMask;
    if (inline.always(decodeBit(IS_MATCH + 2 * (16 * state + posState)))) {
      const length = <usize>readMatch(posState);
      if (<usize>rep0 >= to - windowStart || length > limit - to) return -1;
      inline.always(copyMatch(to, rep0 + 1, length));
      to += length;
      continue;
    }
    const prevByte: u32 = to > windowStart ? load<u8>(to - 1) : 0;
    const context =
      ((position & literalPosMask) << literalContextBits) + (prevByte >> (8 - literalContextBits));
    const probs = LITERAL_PROBS + 0x600 * context;
    if (state < AFTER_MATCH) store<u8>(to, inline.always(decodeBitTree(probs, 256)));
    else if (<usize>rep0 >= to - windowStart) return -1;
    else store<u8>(to, decodeMatchedLiteral(probs, load<u8>(to - rep0 - 1)));
    to++;
    state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
  }
  return input === end && code === 0 ? <i32>count : -1;
}
