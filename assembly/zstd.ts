// Decodes Zstandard's compressed blocks (RFC 8878 §3.1.1.3). A block has literals, and sequences
// that each copy some literals and then a match from earlier output. formats/packing/zstd.ts reads
// the frame around the blocks, and entropy.ts has the FSE and Huffman decoders.
import { copyText } from './cells';
import {
  bitsAt,
  bitstreamLength,
  buildFseTable,
  decodeHuffmanStreams,
  resetHuffmanTable,
  readHuffmanTree,
  readFseDescription,
  accuracyLog,
  symbolCount,
  PROBABILITIES,
  STATE_BYTES,
  nextState,
  numberOfBits
} from './entropy';
import { copyMatch } from './lz4';

const BLOCK_MAXIMUM_SIZE = 1 << 17;
const LITERALS = memory.data(BLOCK_MAXIMUM_SIZE + 64, 16);
let literalCount = 0;

// A sequence's literal length, offset and match length each have an FSE table. The word after a
// table holds its Accuracy_Log, or -1 if the frame has not defined that table yet.
const TABLE_BYTES = 512 * STATE_BYTES;
const LITERAL_LENGTHS = memory.data(TABLE_BYTES + 8, 8);
const OFFSETS = memory.data(TABLE_BYTES + 8, 8);
const MATCH_LENGTHS = memory.data(TABLE_BYTES + 8, 8);

// The default distributions, for Predefined_Mode (§3.1.1.3.2.2).
const LITERAL_LENGTH_DEFAULTS = memory.data<i16>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1,
  -1, -1, -1, -1
]);
const OFFSET_DEFAULTS = memory.data<i16>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1
]);
const MATCH_LENGTH_DEFAULTS = memory.data<i16>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1
]);
// The extra bits of literal length codes from 16 on, and match length codes from 32 on
// (§3.1.1.3.2.1.1).
const LITERAL_LENGTH_BITS = memory.data<u8>([
  1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16
]);
const MATCH_LENGTH_BITS = memory.data<u8>([
  1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16
]);

/** The three most recent offsets, the latest first (§3.1.1.5). */
let repeatedOffset1: u32 = 0;
let repeatedOffset2: u32 = 0;
let repeatedOffset3: u32 = 0;

export function startZstdFrame(): void {
  repeatedOffset1 = 1;
  repeatedOffset2 = 4;
  repeatedOffset3 = 8;
  resetHuffmanTable();
  store<i32>(LITERAL_LENGTHS, -1, TABLE_BYTES);
  store<i32>(OFFSETS, -1, TABLE_BYTES);
  store<i32>(MATCH_LENGTHS, -1, TABLE_BYTES);
}

/** Decodes the Literals_Section (§3.1.1.3.1) into `LITERALS`. Returns the bytes read, or -1. */
function readLiterals(at: usize, size: i32): i32 {
  // 0 is Raw, 1 RLE, 2 Compressed, and 3 Treeless, which uses the previous Huffman tree.
  const blockType = bitsAt(at, 0, 2);
  const sizeFormat = <i32>bitsAt(at, 2, 2);
  if (blockType < 2) {
    const header = sizeFormat & 1 ? 2 + (sizeFormat >> 1) : 1;
    literalCount = header === 1 ? bitsAt(at, 3, 5) : bitsAt(at, 4, 8 * header - 4);
    const used = header + (blockType === 0 ? literalCount : 1);
    if (literalCount > BLOCK_MAXIMUM_SIZE || used > size) return -1;
    if (blockType === 0) memory.copy(LITERALS, at + header, literalCount);
    else memory.fill(LITERALS, load<u8>(at + header), literalCount);
    return used;
  }
  const header = max(3, 2 + sizeFormat);
  const bits = 4 * header - 2;
  literalCount = bitsAt(at, 4, bits);
  const compressedSize = <i32>bitsAt(at, 4 + bits, bits);
  if (literalCount > BLOCK_MAXIMUM_SIZE || header + compressedSize > size) return -1;
  const treeSize = blockType === 2 ? readHuffmanTree(at + header) : 0;
  if (treeSize < 0) return -1;
  const isValid = decodeHuffmanStreams(
    at + header + treeSize,
    compressedSize - treeSize,
    sizeFormat > 0,
    LITERALS,
    literalCount
  );
  return isValid ? header + compressedSize : -1;
}

/**
 * A length code stands for a baseline plus some extra bits. This replaces each state's symbol by
 * its number of extra bits and stores the baseline beside it, which saves a lookup for each
 * sequence. The first `directCodes` codes have no extra bits.
 */
function storeBaselines(
  table: usize,
  bits: i32,
  directCodes: i32,
  minLength: i32,
  extraBits: usize
): void {
  for (const end = table + (STATE_BYTES << bits); table < end; table += STATE_BYTES) {
    const symbol = <i32>load<u8>(table, 3);
    let value = minLength + min(symbol, directCodes);
    for (let each = directCodes; each < symbol; each++)
      value += 1 << (<i32>load<u8>(extraBits + each - directCodes));
    store<u8>(table, symbol < directCodes ? 0 : load<u8>(extraBits + symbol - directCodes), 3);
    store<u32>(table, value, 4);
  }
}

/**
 * Sets up one FSE table by its Compression_Mode (§3.1.1.3.2.1): 0 is Predefined, 1 RLE, 2
 * FSE_Compressed and 3 Repeat. Returns the bytes read, or -1.
 */
function readTable(table: usize, mode: u32, at: usize, defaults: usize, symbols: i32): i32 {
  if (mode === 3) return min(0, load<i32>(table, TABLE_BYTES));
  const isOffsets = table === OFFSETS;
  let used = 0;
  let bits = 0;
  if (mode === 0) {
    bits = isOffsets ? 5 : 6;
    buildFseTable(table, defaults, isOffsets ? 29 : symbols, bits);
  } else if (mode === 1) {
    if (<i32>load<u8>(at) >= symbols) return -1;
    store<u32>(table, (<u32>load<u8>(at)) << 24);
    used = 1;
  } else {
    if ((used = readFseDescription(at, isOffsets ? 8 : 9, symbols)) < 0) return -1;
    bits = accuracyLog;
    buildFseTable(table, PROBABILITIES, symbolCount, bits);
  }
  if (table === LITERAL_LENGTHS) storeBaselines(table, bits, 16, 0, LITERAL_LENGTH_BITS);
  if (table === MATCH_LENGTHS) storeBaselines(table, bits, 32, 3, MATCH_LENGTH_BITS);
  store<i32>(table, bits, TABLE_BYTES);
  return used;
}

/** Reads Symbol_Compression_Modes and the three tables. Returns the bytes read, or -1. */
function readTables(at: usize): i32 {
  const literalLengths = readTable(
    LITERAL_LENGTHS,
    bitsAt(at, 6, 2),
    at + 1,
    LITERAL_LENGTH_DEFAULTS,
    36
  );
  const offsets = readTable(
    OFFSETS,
    bitsAt(at, 4, 2),
    at + 1 + literalLengths,
    OFFSET_DEFAULTS,
    32
  );
  const matchLengths = readTable(
    MATCH_LENGTHS,
    bitsAt(at, 2, 2),
    at + 1 + literalLengths + offsets,
    MATCH_LENGTH_DEFAULTS,
    53
  );
  return (literalLengths | offsets | matchLengths) < 0
    ? -1
    : 1 + literalLengths + offsets + matchLengths;
}

/**
 * An Offset_Value over 3 is a new offset plus 3. The values 1 to 3 pick a repeated offset, shifted
 * by one if the sequence has no literals (§3.1.1.5).
 */
function resolveOffset(offsetValue: u32, hasLiterals: bool): u32 {
  const pick = offsetValue - <u32>hasLiterals;
  if (pick === 0) return repeatedOffset1;
  const offset =
    offsetValue > 3
      ? offsetValue - 3
      : pick === 1
        ? repeatedOffset2
        : pick === 2
          ? repeatedOffset3
          : repeatedOffset1 - 1;
  if (pick > 1) repeatedOffset3 = repeatedOffset2;
  repeatedOffset2 = repeatedOffset1;
  return (repeatedOffset1 = offset);
}

/** As `unpackLz4`, for a compressed block. Call `startZstdFrame` before a frame's first block. */
export function unpackZstd(
  at: usize,
  size: i32,
  windowStart: usize,
  out: usize,
  capacity: usize
): i32 {
  const end = at + size;
  const limit = out + min<usize>(capacity, BLOCK_MAXIMUM_SIZE);
  let used = readLiterals(at, size);
  if (used < 0 || used >= size) return -1;
  at += used;
  // Number_of_Sequences takes one to three bytes (§3.1.1.3.2.1).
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
    let position = bitstreamLength(at, <i32>(end - at));
    let bits = load<i32>(LITERAL_LENGTHS, TABLE_BYTES);
    let literalLengthState = LITERAL_LENGTHS + STATE_BYTES * bitsAt(at, (position -= bits), bits);
    bits = load<i32>(OFFSETS, TABLE_BYTES);
    let offsetState = OFFSETS + STATE_BYTES * bitsAt(at, (position -= bits), bits);
    bits = load<i32>(MATCH_LENGTHS, TABLE_BYTES);
    let matchLengthState = MATCH_LENGTHS + STATE_BYTES * bitsAt(at, (position -= bits), bits);
    // Decode each sequence (§3.1.1.3.2.1.2) and execute it at once (§3.1.1.4).
    while (position >= 0) {
      bits = load<u8>(offsetState, 3);
      const offsetValue = ((<u32>1) << bits) + inline.always(bitsAt(at, (position -= bits), bits));
      bits = load<u8>(matchLengthState, 3);
      const matchLength = <usize>(
        (load<u32>(matchLengthState, 4) + inline.always(bitsAt(at, (position -= bits), bits)))
      );
      bits = load<u8>(literalLengthState, 3);
      const literalLength = <usize>(
        (load<u32>(literalLengthState, 4) + inline.always(bitsAt(at, (position -= bits), bits)))
      );
      const offset = <usize>inline.always(resolveOffset(offsetValue, literalLength > 0));
      if (literalLength > literalsEnd - literal || literalLength + matchLength > limit - to)
        return -1;
      inline.always(copyText(to, literal, <i32>literalLength));
      literal += literalLength;
      to += literalLength;
      if (offset === 0 || offset > to - windowStart) return -1;
      inline.always(copyMatch(to, offset, matchLength));
      to += matchLength;
      if (--sequences === 0) break;
      literalLengthState = inline.always(
        nextState(
          LITERAL_LENGTHS,
          literalLengthState,
          at,
          (position -= numberOfBits(literalLengthState))
        )
      );
      matchLengthState = inline.always(
        nextState(MATCH_LENGTHS, matchLengthState, at, (position -= numberOfBits(matchLengthState)))
      );
      offsetState = inline.always(
        nextState(OFFSETS, offsetState, at, (position -= numberOfBits(offsetState)))
      );
    }
    if (position !== 0) return -1;
  }
  const rest = literalsEnd - literal;
  if (rest > limit - to) return -1;
  memory.copy(to, literal, rest);
  return <i32>(to + rest - out);
}
