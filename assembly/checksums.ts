// The checksums that Node lacks: XXH64 with a seed of 0, for Zstandard's Content_Checksum (RFC 8878
// §3.1.1), and xz's CRC-64. One XXH64 is computed at a time: start, add, finish.

const PRIME_1: u64 = 0x9e3779b185ebca87;
const PRIME_2: u64 = 0xc2b2ae3d27d4eb4f;
const PRIME_3: u64 = 0x165667b19e3779f9;
const PRIME_4: u64 = 0x85ebca77c2b2ae63;
const PRIME_5: u64 = 0x27d4eb2f165667c5;
const STRIPE = 32;
const ACCUMULATORS = memory.data(STRIPE, 8);
/** The bytes that do not yet fill a stripe. */
const REST = memory.data(STRIPE, 8);
let totalLength: u64 = 0;

function round(accumulator: u64, word: u64): u64 {
  return rotl(accumulator + word * PRIME_2, 31) * PRIME_1;
}

function addStripe(at: usize): void {
  store<u64>(ACCUMULATORS, round(load<u64>(ACCUMULATORS), load<u64>(at)));
  store<u64>(ACCUMULATORS, round(load<u64>(ACCUMULATORS, 8), load<u64>(at, 8)), 8);
  store<u64>(ACCUMULATORS, round(load<u64>(ACCUMULATORS, 16), load<u64>(at, 16)), 16);
  store<u64>(ACCUMULATORS, round(load<u64>(ACCUMULATORS, 24), load<u64>(at, 24)), 24);
}

export function startHash(): void {
  totalLength = 0;
  store<u64>(ACCUMULATORS, PRIME_1 + PRIME_2);
  store<u64>(ACCUMULATORS, PRIME_2, 8);
  store<u64>(ACCUMULATORS, 0, 16);
  store<u64>(ACCUMULATORS, 0 - PRIME_1, 24);
}

export function addToHash(at: usize, size: usize): void {
  const end = at + size;
  const held = <usize>(totalLength % STRIPE);
  totalLength += size;
  if (held > 0) {
    const taken = min<usize>(size, <usize>STRIPE - held);
    memory.copy(REST + held, at, taken);
    if (held + taken < <usize>STRIPE) return;
    addStripe(REST);
    at += taken;
  }
  for (; at + STRIPE <= end; at += STRIPE) inline.always(addStripe(at));
  memory.copy(REST, at, end - at);
}

/** Returns the low 32 bits of the hash, which is all that a Zstandard frame stores. */
export function finishHash(): i32 {
  let hash = PRIME_5;
  if (totalLength >= <u64>STRIPE) {
    hash = rotl(load<u64>(ACCUMULATORS), 1) + rotl(load<u64>(ACCUMULATORS, 8), 7);
    hash += rotl(load<u64>(ACCUMULATORS, 16), 12) + rotl(load<u64>(ACCUMULATORS, 24), 18);
    for (let accumulator = 0; accumulator < STRIPE; accumulator += 8)
      hash = (hash ^ round(0, load<u64>(ACCUMULATORS + accumulator))) * PRIME_1 + PRIME_4;
  }
  hash += totalLength;
  let at = REST;
  const end = REST + <usize>(totalLength % STRIPE);
  for (; at + 8 <= end; at += 8)
    hash = rotl(hash ^ round(0, load<u64>(at)), 27) * PRIME_1 + PRIME_4;
  for (; at + 4 <= end; at += 4)
    hash = rotl(hash ^ (<u64>load<u32>(at) * PRIME_1), 23) * PRIME_2 + PRIME_3;
  for (; at < end; at++) hash = rotl(hash ^ (<u64>load<u8>(at) * PRIME_5), 11) * PRIME_1;
  hash = (hash ^ (hash >> 33)) * PRIME_2;
  hash = (hash ^ (hash >> 29)) * PRIME_3;
  return <i32>(hash ^ (hash >> 32));
}

/** Eight tables of 256 entries, so that eight bytes are taken in each step ("slicing-by-8"). */
const CRC_TABLES = memory.data(8 * 256 * 8, 8);
/** That of ECMA-182, with its bits reversed. */
const POLYNOMIAL: u64 = 0xc96c5795d7870f42;

function crcOf(table: usize, byte: u64): u64 {
  return load<u64>(CRC_TABLES + 2048 * table + 8 * ((<usize>byte) & 255));
}

function makeCrcTables(): void {
  for (let index = 0; index < 8 * 256; index++) {
    let crc = index < 256 ? <u64>index : load<u64>(CRC_TABLES + 8 * (index - 256));
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (POLYNOMIAL * (crc & 1));
    store<u64>(CRC_TABLES + 8 * index, crc);
  }
}

/** Continues the checksum `before`, which is 0 at the start. */
export function crc64(at: usize, size: usize, before: u64): u64 {
  if (crcOf(0, 1) === 0) makeCrcTables();
  const end = at + size;
  let crc = ~before;
  for (; at + 8 <= end; at += 8) {
    const word = crc ^ load<u64>(at);
    crc = crcOf(7, word) ^ crcOf(6, word >> 8) ^ crcOf(5, word >> 16) ^ crcOf(4, word >> 24);
    crc ^=
      crcOf(3, word >> 32) ^ crcOf(2, word >> 40) ^ crcOf(1, word >> 48) ^ crcOf(0, word >> 56);
  }
  for (; at < end; at++) crc = (crc >> 8) ^ crcOf(0, crc ^ load<u8>(at));
  return ~crc;
}
