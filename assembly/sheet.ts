// Turns a worksheet's XML (SpreadsheetML, ECMA-376 Part 1 §18.3) into records, and reads the shared
// string table (§18.4). formats/xlsx/scan.ts feeds it, and formats/xlsx/records.ts describes a
// record.
import { CELL_BYTES, lengthOf, prefixOf, setCell, startOf } from './cells';
import { digitRun } from './numbers';
import { kind, Kind, rewriteIsoDate, rewriteNumber } from './sheet-values';
import {
  at,
  beginPiece,
  byteAt,
  isClosing,
  isSelfClosing,
  name,
  nextTag,
  readText,
  reference,
  style,
  type,
  unescape
} from './xml';

/** As in formats/xlsx/scan.ts. */
enum Fault {
  None,
  BadReference,
  OutOfOrder,
  NoSuchString
}

// Tag names as xml.ts encodes them: c (cell), f (formula), t (text), v (value), is (inline string),
// si (shared string item), row, rPh, sheetData and mergeCell.
const C: u64 = 0x63;
const F: u64 = 0x66;
const T: u64 = 0x74;
const V: u64 = 0x76;
const IS: u64 = 0x6973;
const SI: u64 = 0x7369;
const ROW: u64 = 0x726f77;
const PHONETIC_RUN: u64 = 0x725068;
const SHEET_DATA: u64 = 0x6865657444617461;
const MERGE_CELL: u64 = 0x6572676543656c6c;

const HEADER_BYTES = 12;
const MAX_COLUMNS: u32 = 16384;

let trims = false;
let dropsReturns = false;
let strings: usize = 0;
let stringCount: u32 = 0;
let formats: usize = 0;
let formatCount: u32 = 0;
/**
 * A byte for each column, with a bit for each `Kind` seen below the first `headRows` filled rows.
 */
let columnKinds: usize = 0;
let headRows: u32 = 0;

/** Where the next record, string or merged range goes. */
export let sheetOut: usize = 0;
export let mergesOut: usize = 0;
/** The first record of the latest row that started in this piece, or 0. */
export let lastRowStart: usize = 0;
export let sheetFault = Fault.None;
export let sheetRow: u32 = 0;
export let sheetWidth: u32 = 0;
/** How many columns at the left have no value. */
export let sheetMargin: u32 = 0;
export let hasTrimmedText = false;
export let filledRows = 0;
export let isInSheetData = false;
/** Whether some row has more than one cell with a value. */
export let hasWideRow = false;
/** Whether some formula has no saved result. */
export let hasUncalculated = false;
let column: u32 = 0;
let lastFilledRow: u32 = 0;
let lastDefinedRow: u32 = 0;

export function setTextRules(doesTrim: bool, doesDropReturns: bool): void {
  trims = doesTrim;
  dropsReturns = doesDropReturns;
}

/**
 * `texts` has a cell for each shared string, and `categories` a 16-bit `FormatCategory` for each
 * style.
 */
export function setLookups(texts: usize, textCount: u32, categories: usize, styleCount: u32): void {
  strings = texts;
  stringCount = textCount;
  formats = categories;
  formatCount = styleCount;
}

export function beginSheet(kinds: usize, head: u32): void {
  columnKinds = kinds;
  headRows = head;
  sheetRow = sheetWidth = column = lastFilledRow = lastDefinedRow = 0;
  filledRows = 0;
  sheetMargin = MAX_COLUMNS;
  isInSheetData = hasWideRow = hasUncalculated = false;
}

function trim(start: usize, stop: usize): usize {
  const end = trims ? strip(start, stop, 32) : stop;
  if (end < stop && end > start) hasTrimmedText = true;
  return end;
}

/**
 * Drops bytes whose value is from `least` to 32 (space) at both ends, in place. Returns the new
 * end.
 */
function strip(start: usize, stop: usize, least: u32): usize {
  while (stop > start && byteAt(stop - 1) - least <= 32 - least) stop--;
  let first = start;
  while (first < stop && byteAt(first) - least <= 32 - least) first++;
  if (first > start) memory.copy(start, first, stop - first);
  return stop - (first - start);
}

/**
 * Joins the rich text runs inside the `si` or `is` just opened, without phonetic runs. Returns the
 * text's end, or 0 if the piece ends first.
 */
function readRuns(start: usize): usize {
  const outer = name;
  let to = start;
  if (isSelfClosing) return to;
  for (let isPhonetic = false; nextTag();) {
    if (name === outer) return trim(start, to);
    if (name === PHONETIC_RUN) isPhonetic = !isClosing && !isSelfClosing;
    else if (name === T && !isClosing && !isSelfClosing && !isPhonetic)
      to = unescape(to, readText(to), dropsReturns);
  }
  return 0;
}

export let stringsRead = 0;

/** Writes each shared string after its 4-byte length. Returns where the next piece must resume. */
export function scanStrings(start: usize, stop: usize, out: usize): usize {
  beginPiece(start, stop);
  for (; nextTag(); start = at) {
    if (name !== SI || isClosing) continue;
    const textEnd = readRuns(out + 4);
    if (textEnd === 0) break;
    store<i32>(out, <i32>(textEnd - out - 4));
    out = textEnd;
    stringsRead++;
  }
  sheetOut = out;
  return start;
}

/** Makes a cell for each string that `scanStrings` wrote. Gives where the next cell goes. */
export function indexStrings(start: usize, stop: usize, cell: usize): usize {
  for (; start < stop; start += 4 + load<i32>(start), cell += CELL_BYTES)
    setCell(cell, start + 4, load<i32>(start));
  return cell;
}

/** The address after what `parseInteger` or `parseColumn` last read. */
let parsedEnd: usize = 0;

function parseInteger(from: usize): u32 {
  let value: u64 = 0;
  for (let digit: u32; (digit = byteAt(from) - 48) < 10; from++)
    value = min<u64>(value * 10 + digit, i32.MAX_VALUE);
  parsedEnd = from;
  return <u32>value;
}

/** The number, from 1, of the column whose letters start a reference such as "AB7" or "$AB$7". */
function parseColumn(from: usize): u32 {
  let value: u32 = 0;
  from += usize(byteAt(from) === 36);
  for (let letter: u32; (letter = (byteAt(from) | 32) - 97) < 26; from++)
    value = min(value * 26 + letter + 1, MAX_COLUMNS + 1);
  parsedEnd = from + usize(byteAt(from) === 36);
  return value;
}

/** Whether a text is like "1.10", which would lose its last digit if it were read as a number. */
function hasTrailingZero(start: usize, length: i32): bool {
  const stop = start + length;
  if (byteAt(stop - 1) !== 48) return false;
  const point = start + digitRun(start, stop);
  if (point === start || point + 2 >= stop || byteAt(point) !== 46) return false;
  return point + 1 + digitRun(point + 1, stop) === stop;
}

/**
 * Whether an error value is #NULL!, #DIV/0!, #VALUE!, #REF!, #NAME?, #NUM! or #N/A, by its first
 * three letters. These are read as text, and any other as missing.
 */
function isClassicError(start: usize): bool {
  const word = bswap(<u32>prefixOf(start + 1, 3)) >> 8;
  if (word === 0x4e554c || word === 0x444956 || word === 0x56414c || word === 0x524546) return true;
  return word === 0x4e414d || word === 0x4e554d || word === 0x4e2f41;
}

function addRecord(row: u32, valueKind: Kind, text: usize, length: i32): void {
  if (row < lastFilledRow) sheetFault = Fault.OutOfOrder;
  else if (row > lastFilledRow) {
    lastFilledRow = row;
    lastRowStart = sheetOut;
    filledRows++;
  }
  // The bit of `Kind.None` is free to say that a text has a trailing zero.
  const bits = (1 << valueKind) | i32(valueKind === Kind.Text && hasTrailingZero(text, length));
  sheetMargin = min(sheetMargin, column - 1);
  const seen = columnKinds + column - 1;
  if (<u32>filledRows > headRows) store<u8>(seen, load<u8>(seen) | bits);
  const isShared = text !== sheetOut + HEADER_BYTES;
  store<u32>(sheetOut, row);
  store<u16>(sheetOut, column - 1, 4);
  store<u8>(sheetOut, valueKind | (i32(isShared) << 7), 6);
  store<u8>(sheetOut, bits, 7);
  store<i32>(sheetOut, length, 8);
  if (isShared) store<u32>(sheetOut, <u32>text, HEADER_BYTES);
  sheetOut += HEADER_BYTES + (isShared ? 4 : length);
}

/** Reads the `c` element (§18.3.1.4) whose tag was just passed. False if the piece ends first. */
function readCell(): bool {
  const cellColumn = reference ? parseColumn(reference) : column + 1;
  const row = (reference ? parseInteger(parsedEnd) : 0) || sheetRow;
  const styleIndex = style ? parseInteger(style) : 0;
  // One letter stands for the cell's type (`ST_CellType`): n (110) number, s (115) shared string, b
  // (98) boolean, d (100) ISO date, e (101) error, i (105) inlineStr, and t (116) for str, a
  // formula's text.
  const typeLetter = !type ? 110 : byteAt(type + usize(byteAt(type + 1) === 116));
  let text = sheetOut + HEADER_BYTES;
  let stop = text;
  let hasFormula = false;
  for (let isOpen = !isSelfClosing; isOpen; isOpen = name !== C) {
    if (!nextTag()) return false;
    if (isClosing) continue;
    if (name === V && !isSelfClosing && stop === text) stop = readText(text);
    else if (name === F) hasFormula = true;
    else if (name === IS && typeLetter === 105 && (stop = readRuns(text)) === 0) return false;
  }
  column = cellColumn;
  sheetRow = row;
  const isString = typeLetter === 105 || typeLetter === 116;
  if (typeLetter === 116) stop = trim(text, unescape(text, stop, dropsReturns));
  else if (!isString) {
    stop = strip(text, stop, 0);
    if (stop === text || (typeLetter === 101 && !isClassicError(text))) {
      if (hasFormula && stop === text) hasUncalculated = true;
      return true;
    }
  }
  store<u8>(stop, 0);
  let valueKind = Kind.Text;
  if (typeLetter === 115) {
    const index = parseInteger(text);
    if (index >= stringCount || parsedEnd !== stop) {
      sheetFault = Fault.NoSuchString;
      return true;
    }
    text = startOf(strings + index * CELL_BYTES);
    stop = text + lengthOf(strings + index * CELL_BYTES);
  } else if (typeLetter === 98) {
    const isTrue = byteAt(text) === 49 || (byteAt(text) | 32) === 116;
    store<u64>(text, isTrue ? 0x65757274 : 0x65736c6166);
    stop = text + (isTrue ? 4 : 5);
    valueKind = Kind.Boolean;
  } else if (!isString && typeLetter !== 101) {
    const category = styleIndex < formatCount ? <i32>load<u16>(formats + (styleIndex << 1)) : 0;
    stop =
      typeLetter === 100
        ? rewriteIsoDate(text, stop, category)
        : rewriteNumber(text, stop, category);
    valueKind = kind;
  }
  if (cellColumn - 1 >= MAX_COLUMNS || row === 0) {
    sheetFault = Fault.BadReference;
    return true;
  }
  sheetWidth = max(sheetWidth, cellColumn);
  if (row === lastDefinedRow) hasWideRow = true;
  lastDefinedRow = row;
  if (stop > text && valueKind !== Kind.None) addRecord(row, valueKind, text, <i32>(stop - text));
  return true;
}

/**
 * Writes a merged range's first column (from 0), first row and last row, if it spans several rows.
 */
function readMerge(): void {
  store<u32>(mergesOut, parseColumn(reference) - 1);
  const first = parseInteger(parsedEnd);
  if (byteAt(parsedEnd) !== 58) return;
  parseColumn(parsedEnd + 1);
  const last = parseInteger(parsedEnd);
  store<u32>(mergesOut, first, 4);
  store<u32>(mergesOut, last, 8);
  if (last > first) mergesOut += 12;
}

/**
 * Scans a piece of XML. Returns where the next piece must resume: at the tag or cell that is cut.
 */
export function scanSheet(start: usize, stop: usize, out: usize, merges: usize): usize {
  beginPiece(start, stop);
  sheetOut = out;
  mergesOut = merges;
  lastRowStart = 0;
  for (; sheetFault === Fault.None && nextTag(); start = at) {
    if (name === SHEET_DATA) isInSheetData = !isClosing && !isSelfClosing;
    else if (isClosing) continue;
    else if (!isInSheetData) {
      if (name === MERGE_CELL && reference) readMerge();
    } else if (name === ROW) {
      sheetRow = reference ? parseInteger(reference) : sheetRow + 1;
      column = 0;
    } else if (name === C && !readCell()) break;
  }
  return start;
}
