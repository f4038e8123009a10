// Lays a sheet's records out as a table of cells. formats/xlsx/records.ts describes a record.
import { CELL_BYTES, MISSING, setCell } from './cells';
import { Kind, oddNumber } from './sheet-values';

/** The form of text that a column's conversion needs, as in formats/xlsx/columns.ts. */
enum Wanted {
  Values,
  ExactText,
  Times
}

const HEADER_BYTES = 12;
/** The length of "1970-01-01 ". */
const TIME_PREFIX_BYTES = 11;
/**
 * Ends a table early. With shared strings, a few small records can stand for a great deal of text.
 */
const MAX_TEXT_BYTES = 16 << 20;

export let placedRows = 0;
export let placedBytes = 0;

/**
 * Fills `table` with the rows from `firstRow` on, up to `capacity` of them, and returns the next
 * record. `wanted` has a `Wanted` byte for each column after the `margin`. `spare` is room for
 * rewritten texts, three times the records' size. One more column of the table gets each row's
 * number.
 */
export function placeRecords(
  record: usize,
  stop: usize,
  firstRow: u32,
  margin: i32,
  wanted: usize,
  width: i32,
  table: usize,
  capacity: i32,
  spare: usize
): usize {
  let rows = 0;
  let bytes = 0;
  for (let lastRow: u32 = 0; record < stop;) {
    const isShared = load<i8>(record, 6) < 0;
    let length = load<i32>(record, 8);
    let text = isShared ? <usize>load<u32>(record, HEADER_BYTES) : record + HEADER_BYTES;
    const next = record + HEADER_BYTES + (isShared ? 4 : length);
    const row = load<u32>(record);
    if (row < firstRow) {
      record = next;
      continue;
    }
    if (row !== lastRow) {
      if (rows === capacity || bytes > MAX_TEXT_BYTES) break;
      for (let column = 0; column < width; column++)
        setCell(table + (column * capacity + rows) * CELL_BYTES, 0, MISSING);
      setCell(table + (width * capacity + rows) * CELL_BYTES, row, 1);
      lastRow = row;
      rows++;
    }
    const column = <i32>load<u16>(record, 4) - margin;
    const kind = (<i32>load<u8>(record, 6)) & 127;
    if (kind === Kind.Time && <i32>load<u8>(wanted + column) !== Wanted.Times) {
      text += TIME_PREFIX_BYTES;
      length -= TIME_PREFIX_BYTES;
    } else if (kind === Kind.Float && <i32>load<u8>(wanted + column) === Wanted.ExactText) {
      // A file may spell 0.1 as 0.10000000000000001.
      length = oddNumber(text, length, spare);
      text = spare + 8;
      spare = text + length;
    }
    setCell(table + (column * capacity + rows - 1) * CELL_BYTES, text, length);
    bytes += length;
    record = next;
  }
  placedRows = rows;
  placedBytes = bytes;
  return record;
}
