// Reads one block of JSON rows with assembly/json.ts, on the main thread or a worker (thread.ts).
import type { TextRow } from '../../dataframe/database';
import {
  limitOf,
  type Piece,
  type ScannerSetup,
  type SplitResult,
  type SplitRows,
  type SplitSettings,
  type Splitter
} from '../columns/blocks';
import { CELL_BYTES } from '../columns/encoder';
import type { OpenFile } from '../columns/wasm';
import {
  MAX_COLUMNS,
  MAX_ROW_BYTES,
  syntaxFault,
  TOO_LONG,
  TOO_WIDE,
  type JsonFault
} from './faults';
import {
  needsMoreBytes,
  isValidUtf8,
  newJsonWasm,
  readWindow,
  type JsonWasm,
  type Window
} from './wasm';
import { KINDS, NESTED, type KeySummary } from './schema';

export interface JsonSettings extends SplitSettings {
  /** The offset of the bracket that opens the list of rows. JSON lines have none. */
  readonly opening?: number;
}

/** What a block reports besides its columns. */
export interface JsonNotes {
  /** In the order in which they first appear. */
  readonly keys: readonly KeySummary[];
  readonly fault?: JsonFault;
  readonly isUtf8: boolean;
}

type Setup = Omit<ScannerSetup, 'output'>;
type Span = Omit<Piece<JsonSettings>, 'file' | 'source'>;

/** A block whose values lie in WebAssembly memory. `start` and `end` are offsets in the file. */
interface SplitBlock {
  readonly start: number;
  readonly end: number;
  readonly rows: number;
  readonly notes: JsonNotes;
  /** Each key's address, and its kinds of value. */
  readonly keys: ReadonlyMap<string, { address: number; kinds: number }>;
  /** Whether a text may have a combining mark, and so need Unicode normalization. */
  readonly mayNeedNormalizing: boolean;
}

const [LF, CR] = [10, 13];
/**
 * The parser keeps 16 bytes for each value, and a value with its comma takes at least two of text.
 */
const VALUE_BYTES_PER_BYTE = 8;
const EXPECTED_KEYS = 8000;
/**
 * Sampled texts are cut to this. No number or date is as long, and messages and previews show less.
 */
const SAMPLED_BYTES = 1000;

/** A file with more cells than this does not share a row group, since sparse rows could fill memory. */
const MAX_WAITING_CELLS = 1e6;

/** Parses the rows of a span. Each row of `texts` is in the order of `notes.keys`. */
export function sampleRows(
  setup: Setup,
  span: Span,
  file: OpenFile
): { notes: JsonNotes; texts: TextRow[]; bytesPerRow: number; end: number } {
  const splitter = new JsonSplitter(setup);
  const { wasm } = splitter;
  for (let { overlap } = span.settings; ; overlap *= 8) {
    const block = splitter.splitBlock(span, file, overlap);
    if (!block) continue;
    const { start, end, rows, notes, keys } = block;
    const cells = wasm.allocate(rows * CELL_BYTES);
    const texts = Array.from({ length: rows }, (): string[] => []);
    [...keys.values()].forEach(({ address }, column) => {
      wasm.exports.gatherJsonKey(address, cells, true);
      const cellWords = new Int32Array(wasm.bytes.buffer, cells, 2 * texts.length);
      for (let row = 0; row < texts.length; row++) {
        const length = Math.min(cellWords[2 * row + 1], SAMPLED_BYTES);
        if (length >= 0) texts[row][column] = wasm.text(cellWords[2 * row], length);
      }
    });
    return { notes, texts, end, bytesPerRow: Math.max(1, end - start) / Math.max(1, rows) };
  }
}

/** Finds the rows of a piece, and the values of each key. */
export class JsonSplitter implements Splitter<JsonSettings, JsonNotes> {
  readonly wasm: JsonWasm;

  constructor(private readonly setup: Setup) {
    this.wasm = newJsonWasm(setup.wasmModule);
  }

  split(
    piece: Piece<JsonSettings>,
    file: OpenFile,
    overlap: number,
    take: (rows: SplitRows) => void
  ): SplitResult<JsonNotes> | undefined {
    const { wasm } = this;
    const block = this.splitBlock(piece, file, overlap);
    if (!block) return undefined;
    const { start, end, rows, notes, keys } = block;
    const shared = wasm.allocate(rows * CELL_BYTES);
    const cellsOf: SplitRows['cellsOf'] = (conversion, mustLast) => {
      const key = keys.get(conversion.key!);
      if (!key) return undefined;
      const address = mustLast ? wasm.allocate(rows * CELL_BYTES) : shared;
      const normalizesFloats =
        conversion.rules?.kind !== 'float' || this.setup.missingWords.length > 0;
      const textBytes = wasm.exports.gatherJsonKey(key.address, address, normalizesFloats);
      const mayNeedNormalizing = block.mayNeedNormalizing || (key.kinds & NESTED) !== 0;
      return { address, rows, textBytes, mayNeedNormalizing };
    };
    if (rows > 0) take({ rows, isUrgent: rows * keys.size > MAX_WAITING_CELLS, cellsOf });
    return { start, end, notes };
  }

  /**
   * Undefined if the last row reaches past the overlap, so that it must be tried with a larger one.
   * A block with a fault has no rows.
   */
  splitBlock(span: Span, file: OpenFile, wanted: number): SplitBlock | undefined {
    const { wasm } = this;
    const { opening } = span.settings;
    const overlap = Math.min(wanted, MAX_ROW_BYTES);
    const from = span.start - Number(!span.startsRecord);
    const to = limitOf(span) + overlap;
    const window = readWindow(wasm, { descriptor: file, size: span.size }, from, to);
    const { shift } = window;
    const limit = Math.min(limitOf(span) + shift, window.end);
    wasm.exports.beginJson(window.end, opening === undefined);
    const at = span.startsRecord
      ? from + shift
      : this.guessStart(from + shift, limit, span.settings);
    const start = at - shift;
    const failed = (fault?: JsonFault): SplitBlock => {
      const notes = { keys: [], fault, isUtf8: fault !== undefined };
      return { start, end: start, rows: 0, notes, keys: new Map(), mayNeedNormalizing: false };
    };
    // Check before splitting, which decodes escapes in place and leaves stray bytes behind.
    if (!isValidUtf8(wasm, at, window)) return failed();

    wasm.exports.beginJson(window.end, opening === undefined);
    wasm.exports.beginKeys(EXPECTED_KEYS);
    wasm.exports.beginJsonRows(
      wasm.allocate((window.end - at) * VALUE_BYTES_PER_BYTE),
      MAX_COLUMNS
    );
    const end =
      opening === undefined
        ? wasm.exports.splitJsonLines(at, limit)
        : wasm.exports.splitJsonList(at, limit, start === opening);
    if (wasm.exports.jsonKeyCount.value > MAX_COLUMNS)
      return failed({ offset: start, ...TOO_WIDE });
    if (end === 0 ? needsMoreBytes(wasm, window) : end >= window.end && !window.endsFile)
      return overlap < MAX_ROW_BYTES ? undefined : failed({ offset: limitOf(span), ...TOO_LONG });
    if (end === 0) return failed(syntaxFault(wasm, window));
    return {
      start,
      end: end - shift,
      rows: wasm.exports.jsonRows.value,
      ...this.summarizeKeys(at, window)
    };
  }

  /** Where the first row after the byte at `before` starts. In a list, that is a guess. */
  private guessStart(before: number, limit: number, { opening, overlap }: JsonSettings): number {
    const { wasm } = this;
    const { bytes } = wasm;
    let at = before;
    if (opening !== undefined) return wasm.exports.guessJsonItem(at, limit, overlap);
    while (at < limit && bytes[at] !== LF && bytes[at] !== CR) at++;
    return wasm.exports.skipBlankLines(at);
  }

  /**
   * Blanks the words that mean "missing", and lists each key with its kinds of value and examples.
   */
  private summarizeKeys(
    start: number,
    window: Window
  ): Pick<SplitBlock, 'notes' | 'keys' | 'mayNeedNormalizing'> {
    const { wasm } = this;
    const words = this.setup.missingWords.map(word => Buffer.from(word));
    const places = words.map(word => wasm.put(word));
    const cells = wasm.allocate(KINDS.length * CELL_BYTES);
    const keys = new Map<string, { address: number; kinds: number }>();
    const found: KeySummary[] = [];
    for (let address = 0; (address = wasm.exports.nextKey(address)) !== 0;) {
      words.forEach((word, index) =>
        wasm.exports.blankJsonWord(address, places[index], word.length)
      );
      const [key, kinds] = [wasm.cell(address)!, wasm.exports.surveyJsonKey(address, cells)];
      const examples = KINDS.flatMap((_, kind) =>
        kinds & (1 << kind) ? wasm.cell(cells + kind * CELL_BYTES, SAMPLED_BYTES)! : []
      );
      keys.set(key, { address, kinds });
      found.push({ key, kinds, examples });
    }
    const mayNeedNormalizing = wasm.exports.hasCombiningMark(start, window.end - start) !== 0;
    return { notes: { keys: found, isUtf8: true }, keys, mayNeedNormalizing };
  }
}
