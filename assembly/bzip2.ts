// Decodes a block of bzip2 by undoing, in turn: Huffman coding, move-to-front (MTF), the
// Burrows-Wheeler transform (BWT) and run-length encoding. formats/packing/bzip2.ts reads the
// stream around the blocks. The format has no specification; the terms are those of the bzip2
// program.

const MAX_CODE_BITS = 20;
const LOOKUP_BITS = 10;
/** Each selector picks the Huffman table for this many symbols. */
const GROUP_SYMBOLS = 50;
// A Huffman table starts with a symbol and its code length for each value of the next LOOKUP_BITS.
// Longer codes use three arrays, at these offsets: for each length its first unused code, and what
// to add to a code to get an index into the third, the symbols sorted by code.
const LIMITS = 2 << LOOKUP_BITS;
const BASES = LIMITS + 4 * (MAX_CODE_BITS + 1);
const SORTED = BASES + 4 * (MAX_CODE_BITS + 1);
const TABLE_BYTES = SORTED + 2 * 258;
const HUFFMAN_TABLES = memory.data(6 * TABLE_BYTES, 4);
const LENGTHS = memory.data(258);
const SELECTORS = memory.data(1 << 15);
/** The byte values that the block uses, the most recent first. */
const MTF_LIST = memory.data(256 + 16, 16);
const COUNTS = memory.data(4 * 256, 4);
const CRC_TABLE = memory.data(4 * 256, 4);

let input: usize = 0;
/** The next bit to read, counted from `input`. */
export let bzip2Position: u32 = 0;
export let bzip2Checksum: u32 = 0;

// The state of `emitBzip2` between calls.
let link: u32 = 0;
let bytesLeft = 0;
let lastByte = -1;
let repeats = 0;

function peek(at: usize, position: u32, count: u32): u32 {
  return <u32>((bswap<u64>(load<u64>(at + (position >> 3))) << (position & 7)) >> (64 - count));
}

function take(count: u32): i32 {
  bzip2Position += count;
  return peek(input, bzip2Position - count, count);
}

function moveToFront(index: i32): u8 {
  const byte = load<u8>(MTF_LIST + index);
  for (; index >= 16; index -= 16)
    v128.store(MTF_LIST + index - 15, v128.load(MTF_LIST + index - 16));
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const sources = i8x16.add(lanes, i8x16.le_s(lanes, i8x16.splat(<i8>index)));
  v128.store(MTF_LIST, i8x16.replace_lane(i8x16.swizzle(v128.load(MTF_LIST), sources), 0, byte));
  return byte;
}

/** Reads delta-coded code lengths and builds their table. Returns whether they are valid. */
function readHuffmanTable(table: usize, symbols: i32, end: u32): bool {
  for (let symbol = 0, length = take(5); symbol < symbols; symbol++) {
    while (bzip2Position < end && take(1)) length += 1 - 2 * take(1);
    if (length < 1 || length > MAX_CODE_BITS || bzip2Position >= end) return false;
    store<u8>(LENGTHS + symbol, length);
  }
  memory.fill(table, 0, LIMITS);
  for (let length = 1, code = 0, sorted = 0; length <= MAX_CODE_BITS; length++, code <<= 1) {
    store<i32>(table + 4 * length, sorted - code, BASES);
    for (let symbol = 0; symbol < symbols; symbol++) {
      if (<i32>load<u8>(LENGTHS + symbol) !== length) continue;
      if (code >= 1 << length) return false;
      store<u16>(table + 2 * sorted++, symbol, SORTED);
      const spare = LOOKUP_BITS - length;
      for (let tail = 0; spare >= 0 && tail < 1 << spare; tail++)
        store<u16>(table + 2 * ((code << spare) + tail), (symbol << 5) | length);
      code++;
    }
    store<i32>(table + 4 * length, code, LIMITS);
  }
  return true;
}

/** For a code over LOOKUP_BITS long: its symbol times 32 plus its length, or 0 if none matches. */
function longSymbol(table: usize, bits: i32): i32 {
  for (let length = LOOKUP_BITS + 1; length <= MAX_CODE_BITS; length++) {
    const code = bits >> (MAX_CODE_BITS - length);
    if (code >= load<i32>(table + 4 * length, LIMITS)) continue;
    const sorted = code + load<i32>(table + 4 * length, BASES);
    return ((<i32>load<u16>(table + 2 * sorted, SORTED)) << 5) | length;
  }
  return 0;
}

/**
 * Undoes Huffman coding and MTF up to the end-of-block symbol `last`. Each byte goes in a 32-bit
 * word of `links`, and is counted in `COUNTS`. Returns the number of bytes, or -1.
 */
function readSymbols(links: usize, capacity: i32, selectors: i32, last: i32, end: u32): i32 {
  const at = input;
  let position = bzip2Position;
  let count = 0;
  let weight = 1;
  for (let group = 0; group < selectors && position < end; group++) {
    const table = HUFFMAN_TABLES + TABLE_BYTES * <i32>load<u8>(SELECTORS + group);
    for (let index = 0; index < GROUP_SYMBOLS; index++) {
      const bits = <i32>inline.always(peek(at, position, MAX_CODE_BITS));
      let found = <i32>load<u16>(table + 2 * (bits >> (MAX_CODE_BITS - LOOKUP_BITS)));
      if (found === 0 && (found = longSymbol(table, bits)) === 0) return -1;
      position += found & 31;
      const symbol = found >> 5;
      if (symbol === last) {
        bzip2Position = position;
        return position <= end ? count : -1;
      }
      // Symbols 0 and 1, RUNA and RUNB, are the digits of a count of repeats of the front byte.
      const times = symbol < 2 ? weight << symbol : 1;
      const byte = <u32>(symbol < 2 ? load<u8>(MTF_LIST) : inline.always(moveToFront(symbol - 1)));
      weight = symbol < 2 ? weight << 1 : 1;
      if (times > capacity - count) return -1;
      store<i32>(COUNTS + 4 * byte, load<i32>(COUNTS + 4 * byte) + times);
      for (const stop = count + times; count < stop; count++) store<u32>(links + 4 * count, byte);
    }
  }
  return -1;
}

/**
 * Reads a block from bit `position`, just after its CRC, into at most `capacity` words of `links`.
 * Returns whether it is valid. If so, `bzip2Position` is its end, and `emitBzip2` gives its bytes.
 */
export function readBzip2Block(
  at: usize,
  position: u32,
  end: u32,
  links: usize,
  capacity: i32
): bool {
  input = at;
  bzip2Position = position;
  // Randomized blocks have not been written since 1999.
  if (take(1)) return false;
  const origPtr = take(24);
  let used = 0;
  for (let high = 0, ranges = take(16); high < 16; high++) {
    const present = ranges & (0x8000 >> high) ? take(16) : 0;
    for (let low = 0; low < 16; low++)
      if (present & (0x8000 >> low)) store<u8>(MTF_LIST + used++, 16 * high + low);
  }
  const tableCount = take(3);
  const selectors = take(15);
  if (used === 0 || tableCount < 2 || tableCount > 6) return false;
  // The selectors are MTF-coded in unary. `order` is their MTF list, with four bits for each table.
  for (let index = 0, order = 0x543210; index < selectors; index++) {
    let shift = 0;
    while (take(1)) if ((shift += 4) >= 4 * tableCount) return false;
    if (bzip2Position >= end) return false;
    const code = (order >> shift) & 15;
    order = (order & (-16 << shift)) | ((order & ((1 << shift) - 1)) << 4) | code;
    store<u8>(SELECTORS + index, code);
  }
  for (let code = 0; code < tableCount; code++)
    if (!readHuffmanTable(HUFFMAN_TABLES + TABLE_BYTES * code, used + 2, end)) return false;
  memory.fill(COUNTS, 0, 4 * 256);
  bytesLeft = readSymbols(links, capacity, selectors, used + 1, end);
  if (origPtr >= bytesLeft) return false;
  // Turn each count into the byte's first row in sorted order, and fill the CRC table meanwhile.
  for (let byte = 0, sum = 0; byte < 256; byte++) {
    const count = load<i32>(COUNTS + 4 * byte);
    store<i32>(COUNTS + 4 * byte, sum);
    sum += count;
    let crc = (<u32>byte) << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (0x04c11db7 * (crc >> 31));
    store<u32>(CRC_TABLE + 4 * byte, crc);
  }
  // The inverse BWT: above its byte, each word of `links` gets the index of the word that follows.
  for (let index = 0, count = bytesLeft; index < count; index++) {
    const counter = COUNTS + 4 * <usize>load<u8>(links + 4 * index);
    const rank = load<i32>(counter);
    store<i32>(counter, rank + 1);
    store<u32>(links + 4 * rank, load<u32>(links + 4 * rank) | (index << 8));
  }
  link = load<u32>(links + 4 * origPtr);
  lastByte = -1;
  repeats = 0;
  bzip2Checksum = 0xffffffff;
  return true;
}

/**
 * Writes the block's next bytes to `out`, and returns their number, which is 0 at the block's end.
 * `capacity` must be over 255, the longest run.
 */
export function emitBzip2(links: usize, out: usize, capacity: usize): i32 {
  let to = out;
  let next = link;
  let count = bytesLeft;
  let last = lastByte;
  let run = repeats;
  let crc = bzip2Checksum;
  for (const limit = out + capacity - 255; count > 0 && to < limit; count--) {
    next = load<u32>(links + 4 * (next >> 8));
    const byte = <i32>(next & 255);
    // Four equal bytes are followed by a count of more.
    if (run === 4) {
      for (const stop = to + byte; to < stop; to++) {
        store<u8>(to, last);
        crc = (crc << 8) ^ load<u32>(CRC_TABLE + 4 * ((crc >> 24) ^ last));
      }
      run = 0;
      continue;
    }
    run = select<i32>(run + 1, 1, byte === last);
    store<u8>(to++, (last = byte));
    crc = (crc << 8) ^ load<u32>(CRC_TABLE + 4 * ((crc >> 24) ^ byte));
  }
  link = next;
  bytesLeft = count;
  lastByte = last;
  repeats = run;
  bzip2Checksum = crc;
  return <i32>(to - out);
}
