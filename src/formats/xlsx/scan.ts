// The first pass over a sheet: streams its XML through assembly/sheet.ts into a file of records.
import { isUtf8 } from 'node:buffer';
import { LiquerError } from '../../base/errors';
import { currentScope } from '../../runtime/scope';
import { layoutBytes } from '../columns/conversion';
import { CELL_BYTES } from '../columns/encoder';
import { WasmInstance, NO_BYTE, type WasmGlobal } from '../columns/wasm';
import { MAX_CELLS, MAX_IN_MEMORY_BYTES, type Workbook } from './book';
import { categoryOfFormat } from './number-formats';
import { oddValueReaders } from './odd-values';
import { RecordFile } from './records';

/** What assembly/sheet.ts and its neighbours export. */
export interface SheetExports extends Record<
  | 'sheetOut'
  | 'mergesOut'
  | 'lastRowStart'
  | 'sheetFault'
  | 'sheetRow'
  | 'sheetWidth'
  | 'sheetMargin'
  | 'hasTrimmedText'
  | 'filledRows'
  | 'isInSheetData'
  | 'hasWideRow'
  | 'hasUncalculated'
  | 'stringsRead'
  | 'placedRows'
  | 'placedBytes',
  WasmGlobal
> {
  setDateSystem(is1904: boolean): void;
  setTextRules(trims: boolean, dropsReturns: boolean): void;
  setLookups(strings: number, stringCount: number, categories: number, styleCount: number): void;
  scanStrings(start: number, stop: number, out: number): number;
  indexStrings(start: number, stop: number, cell: number): number;
  beginSheet(kinds: number, headRows: number): void;
  scanSheet(start: number, stop: number, out: number, merges: number): number;
  placeRecords(
    record: number,
    stop: number,
    firstRow: number,
    margin: number,
    wanted: number,
    width: number,
    table: number,
    capacity: number,
    spare: number
  ): number;
}

export interface ScannedSheet {
  readonly records: RecordFile;
  /** How many empty columns stand at the left. `width` and `kinds` leave them out. */
  readonly margin: number;
  readonly width: number;
  /** For each column, a bit for each of the `KINDS` found below the rows that may be the header. */
  readonly kinds: Uint8Array;
  /**
   * Three numbers for each merged range that spans rows: its first column, first row and last row.
   */
  readonly merges: readonly number[];
  /** Whether a row has more than one value. */
  readonly isTable: boolean;
  readonly hasUncalculated: boolean;
}

/** How much XML is scanned at a time, and how many bytes of records make a block. */
export interface ScanSizes {
  readonly piece: number;
  readonly block: number;
}

/** In the order of `Fault` in assembly/sheet.ts, from 1. */
const FAULTS = [
  'a cell lies outside the sheet',
  'the rows are out of order. Open and save it in a spreadsheet.',
  'a cell refers to a text that the workbook does not have'
];
const MAX_COLUMNS = 16_384;
const MAX_CELL_BYTES = 32e6;
/**
 * Bytes of records for each byte of XML, at worst: the shortest cell can be padded to 255 digits.
 */
const MAX_GROWTH = 20;
const ISO_LAYOUTS = ['%F', ...['', '.%f', 'Z', '.%fZ'].map(end => `%FT%T${end}`)];

export class BookScanner {
  readonly wasm = new WasmInstance<SheetExports>();

  constructor(
    private readonly book: Workbook,
    private readonly sizes: ScanSizes
  ) {
    this.wasm.onOddValue = oddValueReaders(this.wasm);
  }

  /** Loads what all sheets share: the date system, the number formats and the shared strings. */
  async prepare(name: string, trims: boolean): Promise<void> {
    const { book, wasm } = this;
    wasm.exports.setDateSystem(book.is1904);
    wasm.exports.setTextRules(trims, !book.keepsCarriageReturns);
    wasm.exports.setMarks('.'.charCodeAt(0), NO_BYTE);
    wasm.exports.setLayouts(wasm.put(layoutBytes(ISO_LAYOUTS)));
    const categories = Uint16Array.from(await book.numberFormats(), categoryOfFormat);

    const stringRanges: [start: number, stop: number][] = [];
    let size = 0;
    const rest = await this.feed(
      book.sharedStrings(),
      reason => new LiquerError(`${name}, in its shared texts: ${reason}`),
      (start, stop) => {
        const out = wasm.allocate(stop - start);
        const cut = wasm.exports.scanStrings(start, stop, out);
        return [cut, Buffer.from(wasm.bytes.subarray(out, wasm.exports.sheetOut.value))];
      },
      texts => {
        if (
          (size += texts.length) + wasm.exports.stringsRead.value * CELL_BYTES >
          MAX_IN_MEMORY_BYTES
        )
          throw new LiquerError(
            `${name} has more than ${MAX_IN_MEMORY_BYTES / 1e6} MB of shared texts`
          );
        const start = wasm.put(texts);
        stringRanges.push([start, start + texts.length]);
      }
    );
    if (rest.includes('<')) throw new LiquerError(`${name}: its shared texts are cut short`);
    const count = wasm.exports.stringsRead.value;
    const strings = wasm.allocate(count * CELL_BYTES);
    stringRanges.reduce(
      (cell, [start, stop]) => wasm.exports.indexStrings(start, stop, cell),
      strings
    );
    wasm.exports.setLookups(
      strings,
      count,
      wasm.put(new Uint8Array(categories.buffer)),
      categories.length
    );
  }

  /**
   * The caller must remove the result's `records`. If the sheet takes several pieces, `onStart` is
   * called once with its first rows.
   */
  async scan(
    index: number,
    name: string,
    headRows: number,
    onStart: (start: ScannedSheet) => void
  ): Promise<ScannedSheet> {
    const { wasm } = this;
    const kinds = wasm.put(new Uint8Array(MAX_COLUMNS));
    const merges: number[] = [];
    const errorAtRow = (reason: string): LiquerError => {
      const line = wasm.exports.sheetRow.value;
      return new LiquerError(`${name}, row ${line}: ${reason}`).withFinding({
        code: 'bad-sheet-row',
        line
      });
    };
    const records = new RecordFile(name);
    const span = (): { margin: number; width: number } => {
      const margin = Math.min(wasm.exports.sheetMargin.value, wasm.exports.sheetWidth.value);
      return { margin, width: wasm.exports.sheetWidth.value - margin };
    };
    const scannedSoFar = (): ScannedSheet => {
      const { margin, width } = span();
      return {
        records,
        margin,
        width,
        kinds: Uint8Array.from(wasm.slice(kinds + margin, width)),
        merges,
        isTable: Boolean(wasm.exports.hasWideRow.value),
        hasUncalculated: Boolean(wasm.exports.hasUncalculated.value)
      };
    };
    let hasStarted = false;
    const afterPiece = (): void => {
      if (hasStarted || !wasm.exports.hasWideRow.value || !wasm.exports.isInSheetData.value) return;
      hasStarted = true;
      onStart(scannedSoFar());
    };
    const scanPiece = (start: number, stop: number, newBytes: number): [number, undefined] => {
      const ranges = wasm.allocate(stop - start);
      const out = wasm.allocate(stop - start + MAX_GROWTH * (newBytes + 16));
      const cut = wasm.exports.scanSheet(start, stop, out, ranges);
      if (wasm.exports.sheetFault.value)
        throw errorAtRow(FAULTS[wasm.exports.sheetFault.value - 1]);
      if (wasm.exports.filledRows.value * span().width > MAX_CELLS)
        throw new LiquerError(`${name} spans more than ${MAX_CELLS / 1e6} million cells`);
      if (wasm.exports.lastRowStart.value)
        records.startBlock(records.size + wasm.exports.lastRowStart.value - out, this.sizes.block);
      records.append(wasm.bytes.subarray(out, wasm.exports.sheetOut.value));
      for (let at = ranges; at < wasm.exports.mergesOut.value; at += 4)
        merges.push(wasm.bytes.readInt32LE(at));
      return [cut, undefined];
    };
    try {
      wasm.exports.beginSheet(kinds, Math.min(headRows, 2 ** 31));
      await this.feed(this.book.sheet(index), errorAtRow, scanPiece, afterPiece);
      if (wasm.exports.isInSheetData.value) throw errorAtRow('the sheet is cut short');
    } catch (error) {
      records.remove();
      throw error;
    }
    return scannedSoFar();
  }

  /**
   * Passes XML to `scan` a piece at a time. `scan` returns the address where it stopped, and the
   * rest is put before the next piece. Its allocations are freed before `keep` gets its result, so
   * `keep` can make lasting ones. Returns the bytes that are left at the end.
   */
  private async feed<T>(
    xml: ReturnType<Workbook['sheet']>,
    errorFor: (reason: string) => LiquerError,
    scan: (start: number, stop: number, newBytes: number) => [cut: number, result: T],
    keep?: (result: T) => void
  ): Promise<Buffer> {
    const { wasm, sizes } = this;
    let rest = Buffer.alloc(0);
    for await (const bytes of xml) {
      currentScope().signal?.throwIfAborted();
      for (let from = 0; from < bytes.length; from += sizes.piece) {
        const piece = bytes.subarray(from, from + sizes.piece);
        const result = wasm.withTemporaryMemory(() => {
          const start = wasm.allocate(rest.length + piece.length);
          const stop = start + rest.length + piece.length;
          wasm.bytes.set(rest, start);
          wasm.bytes.set(piece, start + rest.length);
          const [cut, found] = scan(start, stop, piece.length);
          if (!isUtf8(wasm.bytes.subarray(start, cut)))
            throw errorFor('this or an earlier text is not valid UTF-8');
          rest = Buffer.from(wasm.bytes.subarray(cut, stop));
          return found;
        });
        if (rest.length > MAX_CELL_BYTES)
          throw errorFor(`a cell takes more than ${MAX_CELL_BYTES / 1e6} MB`);
        keep?.(result);
      }
    }
    return rest;
  }
}
