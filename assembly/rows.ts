// The inner loop of src/dataframe/read/coded, in AssemblyScript. It splits rows into cells, looks up
// those it has met, and reads plain numbers. Every other cell, and every rule, is left to the host.

/** The code for a cell that is met for the first time. 0 is an empty one. */
declare function newCode(column: i32, start: usize, end: usize): i32;
/** NaN for a word that means "missing", and Infinity for an empty cell. */
declare function otherNumber(column: i32, start: usize, end: usize): f64;

const LF: u8 = 10;
const CR: u8 = 13;
const SPACE: u8 = 32;
const MINUS: u8 = 45;
const ZERO: u8 = 48;
/** So many digits, and the power of ten that divides them, are exact in a float. */
const EXACT_DIGITS: usize = 15;
const SLOT_BITS: u64 = 18;
const MIX: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;

@unmanaged
class Column {
  /** The byte that ends a cell. */
  stop: u8;
  /** The decimal mark, or 0 if the column is coded. */
  mark: u8;
  /** Whether the host has been shown a number with a fraction. */
  hasFraction: bool;
  cells: usize;
}

@unmanaged
class Slot {
  key: usize;
  length: usize;
  column: i32;
  code: i32;
}

const POWERS = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
]);
/** Sixteen bytes of ones, then sixteen of zeros. */
const MASKS = memory.data<i64>([-1, -1, 0, 0]);
const SLOTS_SIZE: usize = offsetof<Slot>() << (SLOT_BITS as usize);

let slots: usize = 0;
let columns: usize = 0;
let width = 0;
let quote = -1;
let trims = false;
let seed: u64 = 0;

export function allocate(size: usize): usize {
  return heap.alloc(size);
}

export function start(count: i32, quoteByte: i32, trimsSpaces: bool, random: u32): void {
  slots = allocate(SLOTS_SIZE);
  columns = allocate(count * offsetof<Column>());
  width = count;
  quote = quoteByte;
  trims = trimsSpaces;
  seed = random;
}

function columnAt(index: i32): Column {
  return changetype<Column>(columns + index * offsetof<Column>());
}

export function setColumn(index: i32, stop: u8, mark: u8, cells: usize): void {
  const column = columnAt(index);
  column.stop = stop;
  column.mark = mark;
  column.cells = cells;
}

/** Just past the next `byte`. The host puts a quote, a separator and a line end after the rows. */
function after(from: usize, byte: u8): usize {
  let at = from;
  let found = i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(byte)));
  while (found === 0) found = i8x16.bitmask(i8x16.eq(v128.load((at += 16)), i8x16.splat(byte)));
  return at + ctz(found) + 1;
}

function endOf(start: usize, stop: u8): usize {
  let at = start;
  while ((load<u8>(at) as i32) === quote) at = after(at + 1, quote as u8);
  return after(at, stop);
}

/** Sixteen bytes, with zeros from `end` on. */
function piece(at: usize, end: usize): v128 {
  return v128.and(v128.load(at), v128.load(MASKS + 16 - min<usize>(end - at, 16)));
}

function holds(slot: Slot, column: i32, start: usize, end: usize): bool {
  if (slot.length !== end - start || slot.column !== column) return false;
  for (let at = start; at < end; at += 16)
    if (v128.any_true(v128.xor(piece(at, end), v128.load(slot.key + at - start)))) return false;
  return true;
}

/** The host refuses new cells long before the slots are full. */
function codeOf(column: i32, start: usize, end: usize): i32 {
  let hash = seed + column;
  for (let at = start; at < end; at += 16) {
    const bytes = piece(at, end);
    hash = (rotl(hash, 31) ^ i64x2.extract_lane(bytes, 0)) * MIX;
    hash = (rotl(hash, 31) ^ i64x2.extract_lane(bytes, 1)) * MIX;
  }
  let place = ((hash >> (64 - SLOT_BITS)) as usize) * offsetof<Slot>();
  let slot = changetype<Slot>(slots + place);
  while (slot.key !== 0) {
    if (holds(slot, column, start, end)) return slot.code;
    place = (place + offsetof<Slot>()) & (SLOTS_SIZE - 1);
    slot = changetype<Slot>(slots + place);
  }
  return add(slot, column, start, end);
}

function add(slot: Slot, column: i32, start: usize, end: usize): i32 {
  slot.code = newCode(column, start, end);
  slot.column = column;
  slot.length = end - start;
  slot.key = allocate(slot.length + 16);
  memory.copy(slot.key, start, slot.length);
  return slot.code;
}

function numberOf(index: i32, start: usize, end: usize): f64 {
  const column = columnAt(index);
  let at = start;
  let last = end - 1;
  if (column.stop === LF && load<u8>(last - 1) === CR) last--;
  while (trims && load<u8>(at) === SPACE) at++;
  if (at >= last) return Infinity;
  if ((load<u8>(at) as i32) === quote && (load<u8>(last - 1) as i32) === quote) {
    at++;
    last--;
  }
  const isNegative = load<u8>(at) === MINUS;
  if (isNegative) at++;
  const first = at;
  let units: i64 = 0;
  let point = last;
  for (; at < last; at++) {
    const digit = (load<u8>(at) as u32) - ZERO;
    if (digit <= 9) units = units * 10 + digit;
    else if (load<u8>(at) === column.mark && point === last && at + 1 < last) point = at;
    else return otherNumber(index, start, end);
  }
  const scale = point < last ? last - point - 1 : 0;
  const whole = point - first;
  const isPlain = whole === 1 || (whole > 1 && load<u8>(first) !== ZERO);
  if (!isPlain || whole + scale > EXACT_DIGITS) return otherNumber(index, start, end);
  if (scale > 0 && !column.hasFraction) {
    column.hasFraction = true;
    return otherNumber(index, start, end);
  }
  const size = (units as f64) / load<f64>(POWERS + 8 * scale);
  return isNegative ? -size : size;
}

/** Adds to each column's cells. Returns the number of rows now held, or -1 if one is cut short. */
export function readRows(start: usize, limit: usize, held: i32): i32 {
  let rows = held;
  let at = start;
  while (at < limit) {
    if (load<u8>(at) === LF || load<u8>(at) === CR) {
      at++;
      continue;
    }
    let filled = 0;
    for (let index = 0; index < width; index++) {
      const column = columnAt(index);
      const end = endOf(at, column.stop);
      if (end > limit) return -1;
      if (column.mark === 0) {
        const code = codeOf(index, at, end);
        store<u16>(column.cells + 2 * rows, code);
        filled |= code;
      } else {
        const number = numberOf(index, at, end);
        store<f64>(column.cells + 8 * rows, number === Infinity ? NaN : number);
        filled |= i32(number !== Infinity);
      }
      at = end;
    }
    if (filled !== 0) rows++;
  }
  return rows;
}

/** Packs codes that are all below 256 into a byte each, in place. */
export function narrow(cells: usize, rows: usize): void {
  for (let row: usize = 0; row < rows; row += 16) {
    const from = cells + 2 * row;
    v128.store(cells + row, i8x16.narrow_i16x8_u(v128.load(from), v128.load(from + 16)));
  }
}
