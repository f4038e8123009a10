// The checksums that Node lacks: Zstandard's XXH64, and xz's CRC-64.

const P1: u64 = 0x9e3779b185ebca87;
const P2: u64 = 0xc2b2ae3d27d4eb4f;
const P3: u64 = 0x165667b19e3779f9;
const P4: u64 = 0x85ebca77c2b2ae63;
const P5: u64 = 0x27d4eb2f165667c5;
const STRIPE = 32;
const LANES = memory.data(STRIPE, 8);
/** The bytes that do not yet fill a stripe. */
const REST = memory.data(STRIPE, 8);
let hashed: u64 = 0;

function mix(lane: u64, word: u64): u64 {
  return rotl(lane + word * P2, 31) * P1;
}

function addStripe(at: usize): void {
  store<u64>(LANES, mix(load<u64>(LANES), load<u64>(at)));
  store<u64>(LANES, mix(load<u64>(LANES, 8), load<u64>(at, 8)), 8);
  store<u64>(LANES, mix(load<u64>(LANES, 16), load<u64>(at, 16)), 16);
  store<u64>(LANES, mix(load<u64>(LANES, 24), load<u64>(at, 24)), 24);
}

export function startHash(): void {
  hashed = 0;
  store<u64>(LANES, P1 + P2);
  store<u64>(LANES, P2, 8);
  store<u64>(LANES, 0, 16);
  store<u64>(LANES, 0 - P1, 24);
}

export function addToHash(at: usize, size: usize): void {
  const end = at + size;
  const held = <usize>(hashed % STRIPE);
  hashed += size;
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

/** The low half, which is all that a frame stores. */
export function finishHash(): i32 {
  let hash = P5;
  if (hashed >= <u64>STRIPE) {
    hash = rotl(load<u64>(LANES), 1) + rotl(load<u64>(LANES, 8), 7);
    hash += rotl(load<u64>(LANES, 16), 12) + rotl(load<u64>(LANES, 24), 18);
    for (let lane = 0; lane < STRIPE; lane += 8)
      hash = (hash ^ mix(0, load<u64>(LANES + lane))) * P1 + P4;
  }
  hash += hashed;
  let at = REST;
  const end = REST + <usize>(hashed % STRIPE);
  for (; at + 8 <= end; at += 8) hash = rotl(hash ^ mix(0, load<u64>(at)), 27) * P1 + P4;
  for (; at + 4 <= end; at += 4) hash = rotl(hash ^ (<u64>load<u32>(at) * P1), 23) * P2 + P3;
  for (; at < end; at++) hash = rotl(hash ^ (<u64>load<u8>(at) * P5), 11) * P1;
  hash = (hash ^ (hash >> 33)) * P2;
  hash = (hash ^ (hash >> 29)) * P3;
  return <i32>(hash ^ (hash >> 32));
}

/** For each of a word's eight bytes, what each value of it adds. */
const CRC_TABLES = memory.data(8 * 256 * 8, 8);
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
