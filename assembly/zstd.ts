// Zstandard's compressed blocks: literal bytes, and sequences that mix them with earlier output.
import { copyText } from './cells';
import {
  bitsAt,
  bitsIn,
  buildStates,
  decodeBytes,
  forgetCodes,
  readCodes,
  readShares,
  shareBits,
  shareCount,
  SHARES,
  STATE_BYTES,
  stateAfter,
  widthOf
} from './entropy';
import { copyMatch } from './lz4';

const MAX_BLOCK = 1 << 17;
const LITERALS = memory.data(MAX_BLOCK + 64, 16);
let literalCount = 0;

// A sequence has a count of literals, a distance and a length, each with a table of states.
// After a table come the bits of its first state, or -1 if the table is not made yet.
const TABLE_BYTES = 512 * STATE_BYTES;
const COUNTS = memory.data(TABLE_BYTES + 8, 8);
const DISTANCES = memory.data(TABLE_BYTES + 8, 8);
const LENGTHS = memory.data(TABLE_BYTES + 8, 8);

// The format's default shares, and the extra bits of each symbol past those that have none.
const COUNT_SHARES = memory.data<i16>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1,
  -1, -1, -1, -1
]);
const DISTANCE_SHARES = memory.data<i16>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1
]);
const LENGTH_SHARES = memory.data<i16>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1
]);
const COUNT_BITS = memory.data<u8>([
  1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16
]);
const LENGTH_BITS = memory.data<u8>([
  1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16
]);

/** The last three distances. */
let first: u32 = 0;
let second: u32 = 0;
let third: u32 = 0;

export function startZstdFrame(): void {
  first = 1;
  second = 4;
  third = 8;
  forgetCodes();
  store<i32>(COUNTS, -1, TABLE_BYTES);
  store<i32>(DISTANCES, -1, TABLE_BYTES);
  store<i32>(LENGTHS, -1, TABLE_BYTES);
}

/** Gives the bytes read, or -1. */
function readLiterals(at: usize, size: i32): i32 {
  const kind = bitsAt(at, 0, 2);
  const form = <i32>bitsAt(at, 2, 2);
  if (kind < 2) {
    const header = form & 1 ? 2 + (form >> 1) : 1;
    literalCount = header === 1 ? bitsAt(at, 3, 5) : bitsAt(at, 4, 8 * header - 4);
    const used = header + (kind === 0 ? literalCount : 1);
    if (literalCount > MAX_BLOCK || used > size) return -1;
    if (kind === 0) memory.copy(LITERALS, at + header, literalCount);
    else memory.fill(LITERALS, load<u8>(at + header), literalCount);
    return used;
  }
  const header = max(3, 2 + form);
  const bits = 4 * header - 2;
  literalCount = bitsAt(at, 4, bits);
  const packed = <i32>bitsAt(at, 4 + bits, bits);
  if (literalCount > MAX_BLOCK || header + packed > size) return -1;
  const codes = kind === 2 ? readCodes(at + header) : 0;
  if (codes < 0) return -1;
  const isSound = decodeBytes(
    at + header + codes,
    packed - codes,
    form > 0,
    LITERALS,
    literalCount
  );
  return isSound ? header + packed : -1;
}

/** A count or a length is its least value, and some extra bits. Both go in its state's spare bits. */
function spellOut(table: usize, bits: i32, plain: i32, least: i32, extras: usize): void {
  for (const end = table + (STATE_BYTES << bits); table < end; table += STATE_BYTES) {
    const symbol = <i32>load<u8>(table, 3);
    let value = least + min(symbol, plain);
    for (let each = plain; each < symbol; each++)
      value += 1 << (<i32>load<u8>(extras + each - plain));
    store<u8>(table, symbol < plain ? 0 : load<u8>(extras + symbol - plain), 3);
    store<u32>(table, value, 4);
  }
}

/** The mode says: the default shares, one symbol, shares given here, or the last table. Gives the bytes read, or -1. */
function readTable(table: usize, mode: u32, at: usize, defaults: usize, symbols: i32): i32 {
  if (mode === 3) return min(0, load<i32>(table, TABLE_BYTES));
  const isDistance = table === DISTANCES;
  let used = 0;
  let bits = 0;
  if (mode === 0) {
    bits = isDistance ? 5 : 6;
    buildStates(table, defaults, isDistance ? 29 : symbols, bits);
  } else if (mode === 1) {
    if (<i32>load<u8>(at) >= symbols) return -1;
    store<u32>(table, (<u32>load<u8>(at)) << 24);
    used = 1;
  } else {
    if ((used = readShares(at, isDistance ? 8 : 9, symbols)) < 0) return -1;
    bits = shareBits;
    buildStates(table, SHARES, shareCount, bits);
  }
  if (table === COUNTS) spellOut(table, bits, 16, 0, COUNT_BITS);
  if (table === LENGTHS) spellOut(table, bits, 32, 3, LENGTH_BITS);
  store<i32>(table, bits, TABLE_BYTES);
  return used;
}

function readTables(at: usize): i32 {
  const counts = readTable(COUNTS, bitsAt(at, 6, 2), at + 1, COUNT_SHARES, 36);
  const distances = readTable(DISTANCES, bitsAt(at, 4, 2), at + 1 + counts, DISTANCE_SHARES, 32);
  const lengths = readTable(
    LENGTHS,
    bitsAt(at, 2, 2),
    at + 1 + counts + distances,
    LENGTH_SHARES,
    53
  );
  return (counts | distances | lengths) < 0 ? -1 : 1 + counts + distances + lengths;
}

/** A code over 3 is a new distance. The others pick a recent one. */
function distanceOf(code: u32, hasLiterals: bool): u32 {
  const pick = code - <u32>hasLiterals;
  if (pick === 0) return first;
  const distance = code > 3 ? code - 3 : pick === 1 ? second : pick === 2 ? third : first - 1;
  if (pick > 1) third = second;
  second = first;
  return (first = distance);
}

/** As `unpackLz4`, for a compressed block. Call `startZstdFrame` before a frame's first. */
export function unpackZstd(at: usize, size: i32, history: usize, out: usize, room: usize): i32 {
  const end = at + size;
  const limit = out + min<usize>(room, MAX_BLOCK);
  let used = readLiterals(at, size);
  if (used < 0 || used >= size) return -1;
  at += used;
  let sequences = <i32>load<u8>(at++);
  if (sequences === 255) {
    sequences = 0x7f00 + <i32>load<u16>(at);
    at += 2;
  } else if (sequences >= 128) sequences = ((sequences - 128) << 8) + <i32>load<u8>(at++);
  let to = out;
  let literal = LITERALS;
  const literalsEnd = LITERALS + literalCount;
  if (sequences > 0) {
    if ((used = readTables(at)) < 0) return -1;
    at += used;
    let place = bitsIn(at, <i32>(end - at));
    let bits = load<i32>(COUNTS, TABLE_BYTES);
    let counting = COUNTS + STATE_BYTES * bitsAt(at, (place -= bits), bits);
    bits = load<i32>(DISTANCES, TABLE_BYTES);
    let placing = DISTANCES + STATE_BYTES * bitsAt(at, (place -= bits), bits);
    bits = load<i32>(LENGTHS, TABLE_BYTES);
    let measuring = LENGTHS + STATE_BYTES * bitsAt(at, (place -= bits), bits);
    while (place >= 0) {
      bits = load<u8>(placing, 3);
      const code = ((<u32>1) << bits) + inline.always(bitsAt(at, (place -= bits), bits));
      bits = load<u8>(measuring, 3);
      const length = <usize>(
        (load<u32>(measuring, 4) + inline.always(bitsAt(at, (place -= bits), bits)))
      );
      bits = load<u8>(counting, 3);
      const count = <usize>(
        (load<u32>(counting, 4) + inline.always(bitsAt(at, (place -= bits), bits)))
      );
      const distance = <usize>inline.always(distanceOf(code, count > 0));
      if (count > literalsEnd - literal || count + length > limit - to) return -1;
      inline.always(copyText(to, literal, <i32>count));
      literal += count;
      to += count;
      if (distance === 0 || distance > to - history) return -1;
      inline.always(copyMatch(to, distance, length));
      to += length;
      if (--sequences === 0) break;
      counting = inline.always(stateAfter(COUNTS, counting, at, (place -= widthOf(counting))));
      measuring = inline.always(stateAfter(LENGTHS, measuring, at, (place -= widthOf(measuring))));
      placing = inline.always(stateAfter(DISTANCES, placing, at, (place -= widthOf(placing))));
    }
    if (place !== 0) return -1;
  }
  const rest = literalsEnd - literal;
  if (rest > limit - to) return -1;
  memory.copy(to, literal, rest);
  return <i32>(to + rest - out);
}
