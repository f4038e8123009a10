// LZMA, as the chunks of LZMA2 hold it: literals and matches, coded bit by bit with learnt odds.
import { copyMatch } from './lz4';

// Each place holds the odds of a 0, in 11 bits. The sizes are in bytes.
const LENGTH_BYTES = 2 * (2 + 2 * 16 * 8 + 256);
const IS_MATCH = memory.data(2 * (1860 + 0x300 * 16), 16);
const IS_REPEAT = IS_MATCH + 2 * 192;
const IS_OLDER = IS_REPEAT + 2 * 12;
const IS_PAST_SECOND = IS_OLDER + 2 * 12;
const IS_FOURTH = IS_PAST_SECOND + 2 * 12;
const IS_LONG = IS_FOURTH + 2 * 12;
const SLOTS = IS_LONG + 2 * 192;
const NEAR_BITS = SLOTS + 2 * 256;
const LOW_BITS = NEAR_BITS + 2 * 128;
const MATCH_LENGTHS = LOW_BITS + 2 * 16;
const REPEAT_LENGTHS = MATCH_LENGTHS + LENGTH_BYTES;
const LITERALS = REPEAT_LENGTHS + LENGTH_BYTES;
/** The states below this one follow a literal. */
const AFTER_MATCH: u32 = 7;

let contextBits: u32 = 0;
let literalMask: u32 = 0;
let placeMask: u32 = 0;
let state: u32 = 0;
/** The last four distances, each less one. */
let first: u32 = 0;
let second: u32 = 0;
let third: u32 = 0;
let fourth: u32 = 0;

let input: usize = 0;
let range: u32 = 0;
let code: u32 = 0;

/** Forgets what was learnt. Gives whether the properties are possible. */
export function resetLzma(properties: u32): bool {
  contextBits = properties % 9;
  const literalBits = (properties / 9) % 5;
  if (properties >= 225 || contextBits + literalBits > 4) return false;
  literalMask = (1 << literalBits) - 1;
  placeMask = (1 << (properties / 45)) - 1;
  state = first = second = third = fourth = 0;
  const end = LITERALS + ((<usize>0x600) << (contextBits + literalBits));
  for (let at = IS_MATCH; at < end; at += 2) store<u16>(at, 1024);
  return true;
}

function refill(): void {
  if (range >= 1 << 24) return;
  range <<= 8;
  code = (code << 8) | load<u8>(input++);
}

/** Without a branch, since a bit is hard to predict. */
function bit(at: usize): u32 {
  const odds = <u32>load<u16>(at);
  const bound = (range >> 11) * odds;
  const isOne = code >= bound;
  range = select<u32>(range - bound, bound, isOne);
  code = select<u32>(code - bound, code, isOne);
  store<u16>(at, select<u32>(odds - (odds >> 5), odds + ((2048 - odds) >> 5), isOne));
  inline.always(refill());
  return <u32>isOne;
}

/** A number below `size`, from its highest bit down. `node` holds the bits so far, after a 1. */
function tree(odds: usize, size: u32, node: u32 = 1): u32 {
  while (node < size) node = (node << 1) | inline.always(bit(odds + 2 * node));
  return node - size;
}

function reversedTree(odds: usize, bits: u32): u32 {
  let value: u32 = 0;
  for (let index: u32 = 0, node: u32 = 1; index < bits; index++) {
    const next = inline.always(bit(odds + 2 * node));
    node = (node << 1) | next;
    value |= next << index;
  }
  return value;
}

/** After a match, the byte that would have continued it guides the odds while it agrees. */
function guidedLiteral(odds: usize, guide: u32): u32 {
  let node: u32 = 1;
  for (let agrees: u32 = 256; node < 256;) {
    guide <<= 1;
    const expected = guide & agrees;
    const next = inline.always(bit(odds + 2 * (agrees + expected + node)));
    node = (node << 1) | next;
    agrees &= expected ^ (next - 1);
  }
  return node;
}

function lengthOf(odds: usize, place: u32): u32 {
  if (!inline.always(bit(odds))) return 2 + tree(odds + 4 + 16 * place, 8);
  if (!inline.always(bit(odds + 2))) return 10 + tree(odds + 260 + 16 * place, 8);
  return 18 + tree(odds + 516, 256);
}

function distanceOf(length: u32): u32 {
  const slot = tree(SLOTS + 128 * min<u32>(length - 2, 3), 64);
  if (slot < 4) return slot;
  const bits = (slot >> 1) - 1;
  const least = (2 | (slot & 1)) << bits;
  if (slot < 14) return least + reversedTree(NEAR_BITS + 2 * (least - slot), bits);
  let middle: u32 = 0;
  for (let left = bits - 4; left > 0; left--) {
    range >>= 1;
    const isOne = code >= range;
    code = select<u32>(code - range, code, isOne);
    middle = (middle << 1) | (<u32>isOne);
    inline.always(refill());
  }
  return least + (middle << 4) + reversedTree(LOW_BITS, 4);
}

/** Gives a match's length, and leaves its distance in `first`. */
function readMatch(place: u32): u32 {
  const followsLiteral = state < AFTER_MATCH;
  if (!inline.always(bit(IS_REPEAT + 2 * state))) {
    const length = lengthOf(MATCH_LENGTHS, place);
    fourth = third;
    third = second;
    second = first;
    first = distanceOf(length);
    state = followsLiteral ? 7 : 10;
    return length;
  }
  if (bit(IS_OLDER + 2 * state)) {
    let distance = second;
    if (bit(IS_PAST_SECOND + 2 * state)) {
      distance = third;
      if (bit(IS_FOURTH + 2 * state)) {
        distance = fourth;
        fourth = third;
      }
      third = second;
    }
    second = first;
    first = distance;
  } else if (!bit(IS_LONG + 2 * (16 * state + place))) {
    state = followsLiteral ? 9 : 11;
    return 1;
  }
  state = followsLiteral ? 8 : 11;
  return lengthOf(REPEAT_LENGTHS, place);
}

/** As `unpackLz4`, for a chunk of exactly `count` bytes, which follows `done` since the last reset. */
export function unpackLzma(
  at: usize,
  size: usize,
  history: usize,
  out: usize,
  count: usize,
  done: u32
): i32 {
  if (size < 5 || load<u8>(at) !== 0) return -1;
  range = 0xffffffff;
  code = bswap<u32>(load<u32>(at, 1));
  input = at + 5;
  const end = at + size;
  const limit = out + count;
  for (let to = out; to < limit;) {
    if (input > end) return -1;
    const position = done + <u32>(to - out);
    const place = position & placeMask;
    if (inline.always(bit(IS_MATCH + 2 * (16 * state + place)))) {
      const length = <usize>readMatch(place);
      if (<usize>first >= to - history || length > limit - to) return -1;
      inline.always(copyMatch(to, first + 1, length));
      to += length;
      continue;
    }
    const last: u32 = to > history ? load<u8>(to - 1) : 0;
    const context = ((position & literalMask) << contextBits) + (last >> (8 - contextBits));
    const odds = LITERALS + 0x600 * context;
    if (state < AFTER_MATCH) store<u8>(to, inline.always(tree(odds, 256)));
    else if (<usize>first >= to - history) return -1;
    else store<u8>(to, guidedLiteral(odds, load<u8>(to - first - 1)));
    to++;
    state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
  }
  return input === end && code === 0 ? <i32>count : -1;
}
