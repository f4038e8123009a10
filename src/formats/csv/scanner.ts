import { isUtf8 } from 'node:buffer';
import {
  limitOf,
  type BlockJob,
  type BlockResult,
  type BlockScanner,
  type ScannerSetup
} from '../columns/blocks';
import { CELL_BYTES, ColumnEncoder } from '../columns/encoder';
import { Machine, NO_BYTE, PADDING, type Variable } from '../columns/wasm';
import { NAMED_LINES } from '../text/bad-lines';
import { LandmarkFinder, type Landmarks } from './landmarks';
import { FAULTS, MAX_RECORD_BYTES, type Dialect, type Line, type LineFault } from './tokenizer';

export interface DelimitedSettings {
  readonly dialect: Dialect;
  readonly width: number;
  /** Rows may end before the columns past these, which have no names. */
  readonly namedWidth: number;
  /** More than `width` if every row ends with a separator. */
  readonly maxFields: number;
  readonly skipsBad: boolean;
  /** The row of the header to look for among the rows. */
  readonly header: Line['cells'];
  /** The most rows in a row group. */
  readonly capacity: number;
  /** How much is read past a block at first, for its last record. */
  readonly overlap: number;
}

/** Lines count from 0 at the block's start, and -1 is none. */
export interface DelimitedNotes {
  readonly lines: number;
  readonly shortRows: number;
  readonly firstShortLine: number;
  readonly firstStrayQuoteLine: number;
  readonly firstTrimmedLine: number;
  /** Rows with too many fields, of which those past the header's are empty. */
  readonly longRows: number;
  readonly firstLongLine: number;
  readonly skippedRows: number;
  /** The first few. */
  readonly skippedLines: readonly number[];
  /** Something is amiss in the block, and it has a quote after a backslash. */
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
  Variable
> {
  setDialect(separator: number, isAligned: boolean, trims: boolean): void;
  setQuoting(quote: number, byBackslash: boolean): void;
  setAlignment(extents: number, hasComments: boolean): void;
  setShape(width: number, namedWidth: number, maxFields: number, skipsBad: boolean): void;
  skippedLine(index: number): number;
  beginRecords(start: number, end: number, endsFile: boolean, isTrial: boolean): void;
  splitRecords(limit: number, table: number, capacity: number): number;
}

/** As `Stop` there. */
const [AT_LIMIT, TABLE_IS_FULL, RECORD_IS_CUT, QUOTE_IS_OPEN, QUOTE_ENDS_IN_FIELD, WRONG_WIDTH] = [
  0, 1, 2, 3, 4, 5
];
const [LF, CR] = [10, 13];
const LINES_TRIED = 100;
const TRIAL_ROWS = 8;

/** Some of a file's bytes in the loops' memory. An address is a file offset plus `shift`. */
interface Window {
  readonly shift: number;
  readonly end: number;
  readonly endsFile: boolean;
}

/** Reads blocks of delimited text into typed columns. */
export class DelimitedScanner implements BlockScanner<DelimitedNotes> {
  private readonly wasm: Machine<DelimitedExports>;
  private readonly encoder: ColumnEncoder;
  private readonly table: number;

  constructor(private readonly setup: ScannerSetup<DelimitedSettings>) {
    const { dialect, width, namedWidth, maxFields, skipsBad, capacity } = setup.settings;
    this.wasm = new Machine(setup.loops);
    this.encoder = new ColumnEncoder(this.wasm, setup.output, setup.missingWords);
    this.table = this.wasm.allocate(capacity * (width + 1) * CELL_BYTES);
    const { wasm } = this;
    const { separator, quote, escapes = false, trims, alignment } = dialect;
    wasm.loops.setDialect(separator.charCodeAt(0), alignment !== undefined, trims);
    wasm.loops.setQuoting(quote ? quote.charCodeAt(0) : NO_BYTE, escapes);
    wasm.loops.setShape(width, namedWidth, maxFields, skipsBad);
    const extents =
      alignment?.extents && new Uint8Array(Int32Array.from(alignment.extents.flat()).buffer);
    wasm.loops.setAlignment(extents ? this.wasm.put(extents) : 0, alignment?.hasComments ?? false);
  }

  scan(job: BlockJob): BlockResult<DelimitedNotes> {
    for (let { overlap } = this.setup.settings; ; overlap *= 8) {
      const result = this.wasm.borrowing(() => this.scanWith(job, overlap));
      if (result) return result;
    }
  }

  /** Nothing if the last record reaches past the overlap. */
  private scanWith(job: BlockJob, overlap: number): BlockResult<DelimitedNotes> | undefined {
    const { wasm } = this;
    const { capacity, width, dialect, header } = this.setup.settings;
    const from = job.start - Number(!job.startsRecord);
    const window = this.read(from, limitOf(job) + Math.min(overlap, MAX_RECORD_BYTES + 2));
    const limit = Math.min(limitOf(job) + window.shift, window.end);
    const start = job.startsRecord
      ? from + window.shift
      : this.guessStart(window, from + window.shift, limit);
    wasm.loops.beginRecords(start, window.end, window.endsFile, false);
    // Checked now, since undoing quotes leaves stray bytes. The last record may go on past the limit.
    const checked = wasm.bytes.subarray(
      start,
      window.endsFile ? window.end : lastBreak(wasm.bytes, start, window.end)
    );
    const isValidUtf8 = isUtf8(checked);
    const mayCompose = wasm.loops.hasLooseMark(start, checked.length) !== 0;
    const groups = [];
    const finder = new LandmarkFinder(wasm, { address: this.table, capacity, width }, header);
    let stop = TABLE_IS_FULL;
    while (stop === TABLE_IS_FULL && isValidUtf8) {
      stop = wasm.loops.splitRecords(limit, this.table, capacity);
      if (stop === RECORD_IS_CUT && overlap <= MAX_RECORD_BYTES) return undefined;
      const rows = wasm.loops.rows.value;
      if (rows === 0 || stop > TABLE_IS_FULL) continue;
      finder.look(rows);
      const cells = { rows, textBytes: window.end - start, mayCompose };
      const columns = job.conversions.map(
        (conversion, index) =>
          conversion &&
          this.encoder.encode(
            { ...cells, address: this.table + index * capacity * CELL_BYTES },
            conversion
          )
      );
      groups.push({ rows, columns });
    }
    const fault = {
      [RECORD_IS_CUT]: FAULTS.tooLong,
      [QUOTE_IS_OPEN]: FAULTS.openQuote,
      [QUOTE_ENDS_IN_FIELD]: FAULTS.earlyQuote,
      [WRONG_WIDTH]: FAULTS[dialect.alignment ? 'misaligned' : 'tooWide'](
        wasm.loops.fields.value,
        width
      )
    }[stop];
    const skippedRows = wasm.loops.skippedRows.value;
    const hasProblem =
      fault !== undefined || skippedRows > 0 || wasm.loops.firstStrayQuoteLine.value >= 0;
    const notes = {
      lines: wasm.loops.lines.value,
      shortRows: wasm.loops.shortRows.value,
      firstShortLine: wasm.loops.firstShortLine.value,
      firstStrayQuoteLine: wasm.loops.firstStrayQuoteLine.value,
      firstTrimmedLine: wasm.loops.firstTrimmedLine.value,
      longRows: wasm.loops.longRows.value,
      firstLongLine: wasm.loops.firstLongLine.value,
      skippedRows,
      skippedLines: Array.from({ length: Math.min(skippedRows, NAMED_LINES) }, (_, index) =>
        wasm.loops.skippedLine(index)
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
      end: wasm.loops.position.value - window.shift,
      groups,
      notes
    };
  }

  private read(from: number, to: number): Window {
    const { descriptor, size } = this.setup;
    const wanted = Math.max(0, Math.min(to, size) - from);
    const { address, length } = this.wasm.read(descriptor, from, wanted);
    this.wasm.bytes.fill(LF, address + length, address + length + PADDING);
    return {
      shift: address - from,
      end: address + length,
      endsFile: to >= size || length < wanted
    };
  }

  /** A line may start inside quotes, so take the first from which whole rows follow. */
  private guessStart(window: Window, before: number, limit: number): number {
    const { wasm } = this;
    const { bytes } = wasm;
    const after = (from: number): number => {
      let at = from;
      while (bytes[at] !== LF && bytes[at] !== CR) at++;
      return Math.min(window.end, at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1));
    };
    const first = after(before);
    if (this.setup.settings.dialect.alignment) return first;
    let fallback;
    for (let [at, tried] = [first, 0]; at < limit && tried < LINES_TRIED; at = after(at), tried++) {
      wasm.loops.beginRecords(at, window.end, window.endsFile, true);
      const stop = wasm.loops.splitRecords(
        window.end,
        this.table,
        Math.min(TRIAL_ROWS, this.setup.settings.capacity)
      );
      if (
        stop > RECORD_IS_CUT ||
        (stop !== AT_LIMIT && wasm.loops.rows.value === 0) ||
        wasm.loops.firstStrayQuoteLine.value >= 0
      )
        continue;
      // A short row is the rest of a quoted text if its line holds a quote that nothing opened.
      const startsInsideQuotes =
        wasm.loops.firstShortLine.value === 0 &&
        bytes
          .subarray(at, Math.min(window.end, at + 4096))
          .includes(this.setup.settings.dialect.quote || '\0');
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
