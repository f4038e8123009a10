// Streams a workbook's XML through assembly/sheet.ts.
import { isUtf8 } from 'node:buffer';
import { LiquerError } from '../../base/errors';
import { currentScope } from '../../runtime/scope';
import { layoutBytes } from '../columns/conversion';
import { CELL_BYTES } from '../columns/encoder';
import { Machine, NO_BYTE, type Variable } from '../columns/wasm';
import { MAX_CELLS, MAX_HELD_BYTES, type Book } from './book';
import { shownBy } from './number-formats';
import { oddValueReaders } from './odd-values';
import { RecordFile } from './records';

/** What assembly/sheet.ts and its neighbours export. */
export interface SheetLoops extends Record<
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
  Variable
> {
  setDateSystem(is1904: boolean): void;
  setTextRules(trims: boolean, dropsReturns: boolean): void;
  setLookups(strings: number, stringCount: number, shown: number, styleCount: number): void;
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
  /** For each column, a bit for each of the `KINDS` that it has below the head rows. */
  readonly kinds: Uint8Array;
  /** For each merged range that spans rows: its first column, first row and last row. */
  readonly merges: readonly number[];
  /** Whether a row has more than one value. */
  readonly isTable: boolean;
  readonly hasUncalculated: boolean;
}

/** How much XML is scanned at a time, and how many bytes of records make a block. */
export interface Sizes {
  readonly piece: number;
  readonly block: number;
}

/** In the order of `Fault` there, from 1. */
const FAULTS = [
  'a cell lies outside the sheet',
  'the rows are out of order. Open and save it in a spreadsheet.',
  'a cell refers to a text that the workbook does not have'
];
const MAX_COLUMNS = 16_384;
const MAX_CELL_BYTES = 32e6;
/** The shortest cell can become a code of 255 digits. */
const MAX_GROWTH = 20;
const ISO_LAYOUTS = ['%F', ...['', '.%f', 'Z', '.%fZ'].map(end => `%FT%T${end}`)];

export class BookScanner {
  readonly machine = new Machine<SheetLoops>();

  constructor(
    private readonly book: Book,
    private readonly sizes: Sizes
  ) {
    this.machine.onOddValue = oddValueReaders(this.machine);
  }

  /** Read what all sheets share. */
  async prepare(name: string, trims: boolean): Promise<void> {
    const { book, machine } = this;
    const { loops } = machine;
    loops.setDateSystem(book.is1904);
    loops.setTextRules(trims, !book.keepsReturns);
    loops.setMarks('.'.charCodeAt(0), NO_BYTE);
    loops.setLayouts(machine.put(layoutBytes(ISO_LAYOUTS)));
    const shown = Uint16Array.from(await book.formats(), shownBy);

    const held: [start: number, stop: number][] = [];
    let size = 0;
    const rest = await this.feed(
      book.sharedStrings(),
      reason => new LiquerError(`${name}, in its shared texts: ${reason}`),
      (start, stop) => {
        const out = machine.allocate(stop - start);
        const cut = loops.scanStrings(start, stop, out);
        return [cut, Buffer.from(machine.bytes.subarray(out, loops.sheetOut.value))];
      },
      texts => {
        if ((size += texts.length) + loops.stringsRead.value * CELL_BYTES > MAX_HELD_BYTES)
          throw new LiquerError(`${name} has more than ${MAX_HELD_BYTES / 1e6} MB of shared texts`);
        const start = machine.put(texts);
        held.push([start, start + texts.length]);
      }
    );
    if (rest.includes('<')) throw new LiquerError(`${name}: its shared texts are cut short`);
    const count = loops.stringsRead.value;
    const strings = machine.allocate(count * CELL_BYTES);
    held.reduce((cell, [start, stop]) => loops.indexStrings(start, stop, cell), strings);
    loops.setLookups(strings, count, machine.put(new Uint8Array(shown.buffer)), shown.length);
  }

  /** The caller removes the result's records. `onStart` gets the first piece of a longer table. */
  async scan(
    index: number,
    name: string,
    headRows: number,
    onStart: (start: ScannedSheet) => void
  ): Promise<ScannedSheet> {
    const { machine } = this;
    const { loops } = machine;
    const kinds = machine.put(new Uint8Array(MAX_COLUMNS));
    const merges: number[] = [];
    const errorAtRow = (reason: string): LiquerError => {
      const line = loops.sheetRow.value;
      return new LiquerError(`${name}, row ${line}: ${reason}`).withFinding({
        code: 'bad-sheet-row',
        line
      });
    };
    const records = new RecordFile(name);
    const span = (): { margin: number; width: number } => {
      const margin = Math.min(loops.sheetMargin.value, loops.sheetWidth.value);
      return { margin, width: loops.sheetWidth.value - margin };
    };
    const soFar = (): ScannedSheet => {
      const { margin, width } = span();
      return {
        records,
        margin,
        width,
        kinds: Uint8Array.from(machine.slice(kinds + margin, width)),
        merges,
        isTable: Boolean(loops.hasWideRow.value),
        hasUncalculated: Boolean(loops.hasUncalculated.value)
      };
    };
    let hasStarted = false;
    const afterPiece = (): void => {
      if (hasStarted || !loops.hasWideRow.value || !loops.isInSheetData.value) return;
      hasStarted = true;
      onStart(soFar());
    };
    const scanPiece = (start: number, stop: number, fresh: number): [number, undefined] => {
      const ranges = machine.allocate(stop - start);
      const out = machine.allocate(stop - start + MAX_GROWTH * (fresh + 16));
      const cut = loops.scanSheet(start, stop, out, ranges);
      if (loops.sheetFault.value) throw errorAtRow(FAULTS[loops.sheetFault.value - 1]);
      if (loops.filledRows.value * span().width > MAX_CELLS)
        throw new LiquerError(`${name} spans more than ${MAX_CELLS / 1e6} million cells`);
      if (loops.lastRowStart.value)
        records.cut(records.size + loops.lastRowStart.value - out, this.sizes.block);
      records.append(machine.bytes.subarray(out, loops.sheetOut.value));
      for (let at = ranges; at < loops.mergesOut.value; at += 4)
        merges.push(machine.bytes.readInt32LE(at));
      return [cut, undefined];
    };
    try {
      loops.beginSheet(kinds, Math.min(headRows, 2 ** 31));
      await this.feed(this.book.sheet(index), errorAtRow, scanPiece, afterPiece);
      if (loops.isInSheetData.value) throw errorAtRow('the sheet is cut short');
    } catch (error) {
      records.remove();
      throw error;
    }
    return soFar();
  }

  /**
   * `scan` gets each piece after what it left of the one before, and says where it stopped. What it
   * allocates is taken back before `keep` gets its result. Gives what was left in the end.
   */
  private async feed<T>(
    xml: ReturnType<Book['sheet']>,
    errorFor: (reason: string) => LiquerError,
    scan: (start: number, stop: number, fresh: number) => [cut: number, result: T],
    keep?: (result: T) => void
  ): Promise<Buffer> {
    const { machine, sizes } = this;
    let rest = Buffer.alloc(0);
    for await (const bytes of xml) {
      currentScope().signal?.throwIfAborted();
      for (let from = 0; from < bytes.length; from += sizes.piece) {
        const piece = bytes.subarray(from, from + sizes.piece);
        const result = machine.borrowing(() => {
          const start = machine.allocate(rest.length + piece.length);
          const stop = start + rest.length + piece.length;
          machine.bytes.set(rest, start);
          machine.bytes.set(piece, start + rest.length);
          const [cut, found] = scan(start, stop, piece.length);
          if (!isUtf8(machine.bytes.subarray(start, cut)))
            throw errorFor('this or an earlier text is not valid UTF-8');
          rest = Buffer.from(machine.bytes.subarray(cut, stop));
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
