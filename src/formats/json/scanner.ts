// Reads one block of JSON rows with assembly/json.ts, on the main thread or a worker (thread.ts).
import type { TextRow } from '../../dataframe/database';
import {
  limitOf,
  type BlockJob,
  type BlockResult,
  type BlockScanner,
  type ScannerSetup
} from '../columns/blocks';
import type { Conversion } from '../columns/conversion';
import { CELL_BYTES, ColumnEncoder, type EncodedColumn } from '../columns/encoder';
import { writeEmptyChunk } from '../columns/pages';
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

export interface JsonSettings {
  /** The offset of the bracket that opens the list of rows. JSON lines have none. */
  readonly opening?: number;
  /** How much is read past a block at first, for its last row. */
  readonly overlap: number;
}

/** What a block reports besides its columns. */
export interface JsonNotes {
  /** In the order in which they first appear. */
  readonly keys: readonly KeySummary[];
  readonly fault?: JsonFault;
  readonly isUtf8: boolean;
}

type Source = Omit<ScannerSetup<JsonSettings>, 'output'>;
type Span = Omit<BlockJob, 'conversions'>;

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

/** Reads blocks of JSON rows into typed columns. Each block is one row group. */
export class JsonScanner implements BlockScanner<JsonNotes> {
  private readonly splitter: Splitter;
  private readonly encoder: ColumnEncoder;

  constructor(private readonly setup: ScannerSetup<JsonSettings>) {
    this.splitter = new Splitter(setup);
    this.encoder = new ColumnEncoder(this.splitter.wasm, setup.output, setup.missingWords);
  }

  scan(job: BlockJob): BlockResult<JsonNotes> {
    return this.splitter.split(job, block => {
      const { start, end, rows, notes } = block;
      if (rows === 0) return { start, end, groups: [], notes };
      const cells = this.splitter.wasm.allocate(rows * CELL_BYTES);
      const columns = job.conversions.map(
        conversion => conversion && this.encode(block, conversion, cells)
      );
      return { start, end, groups: [{ rows, columns }], notes };
    });
  }

  private encode(block: SplitBlock, conversion: Conversion, address: number): EncodedColumn {
    const { output, missingWords } = this.setup;
    const { rows } = block;
    const key = block.keys.get(conversion.key!);
    if (!key) return { chunk: writeEmptyChunk(output, rows), isBlank: true, evidence: [] };
    const normalizesFloats = conversion.rules?.kind !== 'float' || missingWords.length > 0;
    const textBytes = this.splitter.wasm.exports.gatherJsonKey(
      key.address,
      address,
      normalizesFloats
    );
    const mayNeedNormalizing = block.mayNeedNormalizing || (key.kinds & NESTED) !== 0;
    return this.encoder.encode({ address, rows, textBytes, mayNeedNormalizing }, conversion);
  }
}

/** Parses the rows between two offsets. Each row of `texts` is in the order of `notes.keys`. */
export function sampleRows(
  source: Source,
  start: number,
  limit: number
): { notes: JsonNotes; texts: TextRow[]; bytesPerRow: number } {
  const splitter = new Splitter(source);
  const { wasm } = splitter;
  return splitter.split({ start, startsRecord: true, limit }, ({ end, rows, notes, keys }) => {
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
    return { notes, texts, bytesPerRow: Math.max(1, end - start) / Math.max(1, rows) };
  });
}

/** Finds the rows of a block, and the values of each key. */
class Splitter {
  readonly wasm: JsonWasm;

  constructor(private readonly source: Source) {
    this.wasm = newJsonWasm(source.wasmModule);
  }

  /** The block is valid only while `use` runs. A block with a fault has no rows. */
  split<T extends object>(span: Span, use: (block: SplitBlock) => T): T {
    for (let { overlap } = this.source.settings; ; overlap *= 8) {
      const result = this.wasm.withTemporaryMemory(() => {
        const block = this.splitWith(span, Math.min(overlap, MAX_ROW_BYTES));
        return block && use(block);
      });
      if (result) return result;
    }
  }

  /**
   * Undefined if the last row reaches past the overlap, so that it must be tried with a larger one.
   */
  private splitWith(span: Span, overlap: number): SplitBlock | undefined {
    const { wasm } = this;
    const { opening } = this.source.settings;
    const from = span.start - Number(!span.startsRecord);
    const to = limitOf(span) + overlap;
    const window = readWindow(wasm, this.source, from, to);
    const { shift } = window;
    const limit = Math.min(limitOf(span) + shift, window.end);
    wasm.exports.beginJson(window.end, opening === undefined);
    const at = span.startsRecord ? from + shift : this.guessStart(from + shift, limit);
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
  private guessStart(before: number, limit: number): number {
    const { wasm } = this;
    const { bytes } = wasm;
    const { opening, overlap } = this.source.settings;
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
    const words = this.source.missingWords.map(word => Buffer.from(word));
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
