// Drives assembly/delimited.ts over one block of a file. It runs on the main thread and on workers.
import { isUtf8 } from 'node:buffer';
import {
  limitOf,
  type Piece,
  type SplitResult,
  type SplitRows,
  type SplitSettings,
  type Splitter
} from '../columns/blocks';
import { CELL_BYTES } from '../columns/encoder';
import { WasmInstance, NO_BYTE, PADDING, type OpenFile, type WasmGlobal } from '../columns/wasm';
import { NAMED_LINES } from '../text/bad-lines';
import { LandmarkFinder, type Landmarks } from './landmarks';
import { FAULTS, MAX_RECORD_BYTES, type Dialect, type Line, type LineFault } from './tokenizer';

export interface DelimitedSettings extends SplitSettings {
  readonly dialect: Dialect;
  readonly names: readonly string[];
  /**
   * The count of columns up to the last named one. Only a row with fewer fields counts as short.
   */
  readonly namedWidth: number;
  /** More than there are names if every row ends with a separator. */
  readonly maxFields: number;
  readonly skipsBad: boolean;
  /** The row of the header to look for among the rows. */
  readonly header: Line['cells'];
  /** The most rows in a row group. */
  readonly capacity: number;
}

/** What a block showed besides its values. Lines count from 0 at its start, and -1 means none. */
export interface DelimitedNotes {
  readonly lines: number;
  readonly shortRows: number;
  readonly firstShortLine: number;
  readonly firstStrayQuoteLine: number;
  readonly firstTrimmedLine: number;
  /** Rows with too many fields, where the extra ones are empty, or with text past the stated widths. */
  readonly longRows: number;
  readonly firstLongLine: number;
  readonly skippedRows: number;
  /** The lines of the first few skipped rows. */
  readonly skippedLines: readonly number[];
  /** The block has a bad row or a stray quote, and also a quote after a backslash. */
  readonly mayEscape: boolean;
  /** What is wrong with the record that follows `lines`. */
  readonly fault?: LineFault;
  readonly isUtf8: boolean;
  readonly landmarks: Landmarks;
}

/** What assembly/delimited.ts exports. */
interface DelimitedExports extends Record<
  | 'position'
  | 'rows'
  | 'lines'
  | 'shortRows'
  | 'firstShortLine'
  | 'firstStrayQuoteLine'
  | 'firstTrimmedLine'
  | 'longRows'
  | 'firstLongLine'
  | 'skippedRows'
  | 'fields',
  WasmGlobal
> {
  setDialect(separator: number, isAligned: boolean, trims: boolean): void;
  setQuoting(quote: number, byBackslash: boolean): void;
  setAlignment(extents: number, hasComments: boolean, isStated: boolean): void;
  setShape(width: number, namedWidth: number, maxFields: number, skipsBad: boolean): void;
  skippedLine(index: number): number;
  beginRecords(start: number, end: number, endsFile: boolean, isTrial: boolean): void;
  splitRecords(limit: number, table: number, capacity: number): number;
}

/** The values of `Stop` in assembly/delimited.ts. */
const [AT_LIMIT, TABLE_IS_FULL, RECORD_IS_CUT, QUOTE_IS_OPEN, QUOTE_ENDS_IN_FIELD, WRONG_WIDTH] = [
  0, 1, 2, 3, 4, 5
];
const [LF, CR] = [10, 13];
/**
 * To guess a block's start, up to this many lines are tried, by splitting `TRIAL_ROWS` from each.
 */
const LINES_TRIED = 100;
const TRIAL_ROWS = 8;

/** Part of a file, copied into WebAssembly memory. An address is a file offset plus `shift`. */
interface Window {
  readonly shift: number;
  readonly end: number;
  readonly endsFile: boolean;
}

/** Splits pieces of delimited text into cells. */
export class DelimitedSplitter implements Splitter<DelimitedSettings, DelimitedNotes> {
  readonly wasm: WasmInstance<DelimitedExports>;
  /** Those of the piece in hand, and the address of its table of cells. */
  private settings!: DelimitedSettings;
  private table = 0;

  constructor(wasmModule: object) {
    this.wasm = new WasmInstance(wasmModule);
  }

  private begin(settings: DelimitedSettings): void {
    const { dialect, names, namedWidth, maxFields, skipsBad, capacity } = settings;
    const width = names.length;
    const { wasm } = this;
    this.settings = settings;
    this.table = wasm.allocate(capacity * (width + 1) * CELL_BYTES);
    const { separator, quote, escapes = false, trims, alignment } = dialect;
    wasm.exports.setDialect(separator.charCodeAt(0), alignment !== undefined, trims);
    wasm.exports.setQuoting(quote ? quote.charCodeAt(0) : NO_BYTE, escapes);
    wasm.exports.setShape(width, namedWidth, maxFields, skipsBad);
    const extents =
      alignment?.extents && new Uint8Array(Int32Array.from(alignment.extents.flat()).buffer);
    wasm.exports.setAlignment(
      extents ? this.wasm.put(extents) : 0,
      alignment?.hasComments ?? false,
      alignment?.isStated ?? false
    );
  }

  split(
    piece: Piece<DelimitedSettings>,
    file: OpenFile,
    overlap: number,
    take: (rows: SplitRows) => void
  ): SplitResult<DelimitedNotes> | undefined {
    this.begin(piece.settings);
    const { wasm, table } = this;
    const { capacity, names, dialect, header } = piece.settings;
    const width = names.length;
    const indexes = new Map(names.map((name, index) => [name, index]));
    // When guessing, start a byte early, to see whether a line break comes just before the block.
    const from = piece.start - Number(!piece.startsRecord);
    const to = limitOf(piece) + Math.min(overlap, MAX_RECORD_BYTES + 2);
    const window = this.read(file, piece.size, from, to);
    const limit = Math.min(limitOf(piece) + window.shift, window.end);
    const start = piece.startsRecord
      ? from + window.shift
      : this.guessStart(window, from + window.shift, limit);
    wasm.exports.beginRecords(start, window.end, window.endsFile, false);
    // Validate before splitting, since unescaping in place leaves stray bytes. Go past the limit,
    // as the last record may.
    const checked = wasm.bytes.subarray(
      start,
      window.endsFile ? window.end : lastBreak(wasm.bytes, start, window.end)
    );
    const isValidUtf8 = isUtf8(checked);
    const mayNeedNormalizing = wasm.exports.hasCombiningMark(start, checked.length) !== 0;
    const finder = new LandmarkFinder(wasm, { address: this.table, capacity, width }, header);
    let stop = TABLE_IS_FULL;
    while (stop === TABLE_IS_FULL && isValidUtf8) {
      stop = wasm.exports.splitRecords(limit, this.table, capacity);
      if (stop === RECORD_IS_CUT && overlap <= MAX_RECORD_BYTES) return undefined;
      const rows = wasm.exports.rows.value;
      if (rows === 0 || stop > TABLE_IS_FULL) continue;
      finder.look(rows);
      const textBytes = window.end - start;
      take({
        rows,
        isUrgent: stop === TABLE_IS_FULL,
        cellsOf({ key }) {
          const index = indexes.get(key!);
          if (index === undefined) return undefined;
          const address = table + index * capacity * CELL_BYTES;
          return { address, rows, textBytes, mayNeedNormalizing };
        }
      });
    }
    const fault = {
      [RECORD_IS_CUT]: FAULTS.tooLong,
      [QUOTE_IS_OPEN]: FAULTS.openQuote,
      [QUOTE_ENDS_IN_FIELD]: FAULTS.earlyQuote,
      [WRONG_WIDTH]: FAULTS[dialect.alignment ? 'misaligned' : 'tooWide'](
        wasm.exports.fields.value,
        width
      )
    }[stop];
    const skippedRows = wasm.exports.skippedRows.value;
    const hasProblem =
      fault !== undefined || skippedRows > 0 || wasm.exports.firstStrayQuoteLine.value >= 0;
    const notes = {
      lines: wasm.exports.lines.value,
      shortRows: wasm.exports.shortRows.value,
      firstShortLine: wasm.exports.firstShortLine.value,
      firstStrayQuoteLine: wasm.exports.firstStrayQuoteLine.value,
      firstTrimmedLine: wasm.exports.firstTrimmedLine.value,
      longRows: wasm.exports.longRows.value,
      firstLongLine: wasm.exports.firstLongLine.value,
      skippedRows,
      skippedLines: Array.from({ length: Math.min(skippedRows, NAMED_LINES) }, (_, index) =>
        wasm.exports.skippedLine(index)
      ),
      mayEscape:
        hasProblem &&
        dialect.quote !== '' &&
        wasm.bytes.subarray(start, window.end).includes(`\\${dialect.quote}`),
      fault,
      isUtf8: isValidUtf8,
      landmarks: finder.found
    };
    return {
      start: start - window.shift,
      end: wasm.exports.position.value - window.shift,
      notes
    };
  }

  private read(file: OpenFile, size: number, from: number, to: number): Window {
    const wanted = Math.max(0, Math.min(to, size) - from);
    const { address, length } = this.wasm.read(file, from, wanted);
    // Line feeds after the end stop every search for a field's end, with no check of bounds.
    this.wasm.bytes.fill(LF, address + length, address + length + PADDING);
    return {
      shift: address - from,
      end: address + length,
      endsFile: to >= size || length < wanted
    };
  }

  /**
   * Guess where a block's first record starts. A line may begin inside a quoted value, so take the
   * first line from which valid rows follow. columns/schedule.ts checks the guess later.
   */
  private guessStart(window: Window, before: number, limit: number): number {
    const { wasm } = this;
    const { bytes } = wasm;
    const after = (from: number): number => {
      let at = from;
      while (bytes[at] !== LF && bytes[at] !== CR) at++;
      return Math.min(window.end, at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1));
    };
    const first = after(before);
    if (this.settings.dialect.alignment) return first;
    let fallback;
    for (let [at, tried] = [first, 0]; at < limit && tried < LINES_TRIED; at = after(at), tried++) {
      wasm.exports.beginRecords(at, window.end, window.endsFile, true);
      const stop = wasm.exports.splitRecords(
        window.end,
        this.table,
        Math.min(TRIAL_ROWS, this.settings.capacity)
      );
      if (
        stop > RECORD_IS_CUT ||
        (stop !== AT_LIMIT && wasm.exports.rows.value === 0) ||
        wasm.exports.firstStrayQuoteLine.value >= 0
      )
        continue;
      // A short first row with a quote nearby is probably the tail of a quoted value.
      const startsInsideQuotes =
        wasm.exports.firstShortLine.value === 0 &&
        bytes
          .subarray(at, Math.min(window.end, at + 4096))
          .includes(this.settings.dialect.quote || '\0');
      if (!startsInsideQuotes) return at;
      fallback ??= at;
    }
    return fallback ?? first;
  }
}

function lastBreak(bytes: Buffer, start: number, end: number): number {
  let at = end;
  while (at > start && bytes[at - 1] !== LF && bytes[at - 1] !== CR) at--;
  return at;
}
