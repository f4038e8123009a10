// Converts one column of a block's cells to values, and writes it as a Parquet column chunk.
// WebAssembly converts the usual spellings, and calls back to JavaScript for the rest.
import { matches, MISSING } from '../inference/spelling';
import { MISSING_IN_TEXT } from '../inference/missing-in-text';
import { layoutBytes, plainNumber, type Conversion } from './conversion';
import { writeChunk, writeEmptyChunk, type Chunk, type ColumnPage, type PageFile } from './pages';
import { NO_BYTE, type WasmInstance } from './wasm';

/** In the order of `Kind` and `Verdict` in assembly/convert.ts. */
const KINDS = ['integer', 'wide', 'float', 'boolean', 'date', 'timestamp'];
const [MISFIT, IS_MISSING, STORED] = [0, 1, 2];
export const CELL_BYTES = 8;
/** A block with more rows has short ones, which the processor fetches ahead by itself. */
const MAX_PREFETCHED_ROWS = 10_000;
/** The size of `decimalShapes` in assembly/numbers.ts. */
const SHAPE_BYTES = 128;
/** `MISSING_IN_TEXT` as `findWords` takes it: 16 slots of 4 bytes. Spare slots match no UTF-8. */
const WORD_TABLE = Buffer.from(
  MISSING_IN_TEXT.map(word => word.padEnd(4, '\0'))
    .join('')
    .padEnd(64, '\xff'),
  'latin1'
);

/** One column of a table of cells; see assembly/cells.ts. */
export interface Cells {
  readonly address: number;
  readonly rows: number;
  /** An upper bound on the bytes of all their text. */
  readonly textBytes: number;
  /** False if no text has a combining mark, so that normalizing can be skipped. */
  readonly mayNeedNormalizing: boolean;
}

export interface EncodedColumn {
  /** Undefined if a value did not fit the conversion. */
  readonly chunk?: Chunk;
  /** All cells were empty, so the chunk suits any conversion. */
  readonly isBlank?: boolean;
  /** What inference must be told of: values that did not fit, and words that may mean missing. */
  readonly evidence: readonly string[];
  /** A value could not be converted, which rules the spelling out even if its pattern matches. */
  readonly hasFailed?: boolean;
  /**
   * For floats, each count of whole digits that was seen, followed by its two words of
   * `decimalShapes` in assembly/numbers.ts.
   */
  readonly shapes?: readonly number[];
}

/** Converts columns of cells, and writes them as chunks of a Parquet file. */
export class ColumnEncoder {
  private readonly searches = new Map<string, RegExp>();

  constructor(
    private readonly wasm: WasmInstance,
    private readonly file: PageFile,
    /** The user's own words for a missing value. */
    private readonly missingWords: readonly string[]
  ) {}

  encode(cells: Cells, conversion: Conversion): EncodedColumn {
    const { wasm } = this;
    const { address, rows } = cells;
    return wasm.withTemporaryMemory(() => {
      for (const word of this.missingWords)
        wasm.exports.setWordMissing(
          address,
          rows,
          wasm.put(Buffer.from(word)),
          Buffer.byteLength(word)
        );
      const bits = wasm.allocate(rows / 8);
      const filled = wasm.exports.markPresent(address, rows, bits);
      if (filled === 0)
        return { chunk: writeEmptyChunk(this.file, rows), isBlank: true, evidence: [] };
      if (rows <= MAX_PREFETCHED_ROWS) wasm.exports.prefetch(address, rows);
      const grown =
        conversion.normalizesText && cells.mayNeedNormalizing ? this.normalize(cells) : 0;
      const out = wasm.allocate(16 * rows + cells.textBytes + grown);
      const odd = this.firstMismatches(cells, conversion.requiredPatterns, out);
      if (odd.length > 0) return { evidence: odd };

      const evidence: string[] = [];
      const shapes = wasm.exports.decimalShapes.value;
      wasm.bytes.fill(0, shapes, shapes + SHAPE_BYTES);
      const count = conversion.rules ? this.convert(cells, conversion, out, evidence) : filled;
      if (count < 0)
        return {
          evidence: [...evidence, ...this.firstMismatches(cells, [conversion.pattern!], out)],
          hasFailed: true
        };
      if (count < filled) wasm.exports.markPresent(address, rows, bits);
      if (count === 0) return { chunk: writeEmptyChunk(this.file, rows), evidence };
      const body = this.body(cells, conversion, out, count);
      const page = {
        rows,
        missing: rows - count,
        present: count < rows ? wasm.slice(bits, Math.ceil(rows / 8)) : undefined,
        values: body.values,
        dictionary: body.dictionary,
        range: body.range
      };
      const chunk = writeChunk(this.file, page);
      if (!conversion.rules) return { chunk, evidence: this.missingWordsIn(body) };
      return {
        chunk,
        evidence,
        shapes: conversion.rules.kind === 'float' ? this.shapes() : undefined
      };
    });
  }

  private shapes(): number[] {
    const { bytes, exports } = this.wasm;
    const start = exports.decimalShapes.value;
    const shapes = [];
    for (let at = 0; at < SHAPE_BYTES; at += 8) {
      const read = bytes.readInt32LE(start + at);
      if (read !== 0) shapes.push(at / 8, read, bytes.readInt32LE(start + at + 4));
    }
    return shapes;
  }

  private missingWordsIn({ values, dictionary }: PageBody): string[] {
    const { byteOffset, length } = dictionary?.values ?? values;
    const found = this.wasm.exports.findWords(byteOffset, length, this.wasm.put(WORD_TABLE));
    return MISSING_IN_TEXT.filter((_, index) => found & (1 << index));
  }

  /** Point cells with combining marks at copies in NFC. Returns the bytes that the copies take. */
  private normalize({ address, rows }: Cells): number {
    const { wasm } = this;
    let size = 0;
    for (let row = 0; (row = wasm.exports.nextCombiningMark(address, row, rows)) < rows; row++) {
      const cell = address + row * CELL_BYTES;
      const text = Buffer.from(wasm.cell(cell)!.normalize());
      const start = wasm.put(text);
      wasm.bytes.writeUInt32LE(start, cell);
      wasm.bytes.writeInt32LE(text.length, cell + 4);
      size += text.length;
    }
    return size;
  }

  /** For each pattern, the first value that neither matches it nor means missing. */
  private firstMismatches(
    { address, rows }: Cells,
    patterns: readonly string[],
    out: number
  ): string[] {
    if (patterns.length === 0) return [];
    const joined = this.wasm.text(out, this.wasm.exports.joinTexts(address, rows, out));
    return patterns.flatMap(pattern => {
      if (!this.searches.has(pattern))
        this.searches.set(pattern, new RegExp(`\0(?!(?:${pattern}|${MISSING})(?:\0|$))([^\0]*)`));
      return this.searches.get(pattern)!.exec(joined)?.[1] ?? [];
    });
  }

  /**
   * Like `convert`, for types that are held as text: it only checks each value against the pattern.
   */
  private checkTexts(
    { address, rows }: Cells,
    pattern: string,
    out: number,
    evidence: string[]
  ): number {
    const { wasm } = this;
    const joined = wasm.text(out, wasm.exports.joinTexts(address, rows, out));
    for (const [, word] of joined.matchAll(
      new RegExp(`\0(?!(?:${pattern})(?:\0|$))([^\0]*)`, 'g')
    )) {
      if (evidence.includes(word)) continue;
      evidence.push(word);
      if (!matches(MISSING, word)) return -1;
      wasm.exports.setWordMissing(address, rows, wasm.put(Buffer.from(word)), word.length);
    }
    return wasm.exports.markPresent(address, rows, out);
  }

  /** Write the values to `out`. Returns their count, or -1 at the first cell that does not fit. */
  private convert(cells: Cells, conversion: Conversion, out: number, evidence: string[]): number {
    const { address, rows } = cells;
    const { wasm } = this;
    const { kind, decimal = '.', thousands, layouts } = conversion.rules!;
    if (kind === 'spelt') return this.checkTexts(cells, conversion.pattern!, out, evidence);
    if (layouts) wasm.exports.setLayouts(wasm.put(layoutBytes(layouts)));
    else wasm.exports.setMarks(decimal.charCodeAt(0), thousands?.charCodeAt(0) ?? NO_BYTE);
    wasm.onOddCell = (start, length, to) => {
      const text = wasm.text(start, length);
      const number =
        kind === 'integer' || kind === 'float' ? plainNumber(text, conversion) : undefined;
      if (number !== undefined && this.store(number, kind === 'float', to)) return STORED;
      if (!evidence.includes(text)) evidence.push(text);
      return matches(MISSING, text) ? IS_MISSING : MISFIT;
    };
    return wasm.exports.convert(
      KINDS.indexOf(kind === 'instant' ? 'timestamp' : kind),
      address,
      rows,
      out
    );
  }

  /** Returns false for an integer that does not fit in 64 bits. */
  private store(number: string, isFloat: boolean, at: number): boolean {
    if (isFloat) this.wasm.bytes.writeDoubleLE(Number(number), at);
    else if (BigInt.asIntN(64, BigInt(number)) !== BigInt(number)) return false;
    else this.wasm.bytes.writeBigInt64LE(BigInt(number), at);
    return true;
  }

  private body(cells: Cells, { rules }: Conversion, out: number, count: number): PageBody {
    const { wasm } = this;
    switch (rules?.kind) {
      case undefined:
      case 'instant':
      case 'spelt':
        return textPage(wasm, cells, out, count);
      case 'float':
      case 'wide':
        return { values: wasm.slice(out, count * (rules.kind === 'wide' ? 16 : 8)) };
      case 'boolean':
        wasm.exports.packBits(out, count, out);
        return { values: wasm.slice(out, Math.ceil(count / 8)) };
      default:
        return wholeNumberPage(wasm, out, count, rules!.kind === 'date' ? 4 : 8);
    }
  }
}

export type PageBody = Pick<ColumnPage, 'values' | 'dictionary' | 'range'>;

/** Encode `count` texts, with a dictionary if few enough are distinct. */
export function textPage(
  wasm: WasmInstance,
  { address, rows }: Pick<Cells, 'address' | 'rows'>,
  out: number,
  count: number
): PageBody {
  const codes = wasm.allocate(2 * rows);
  const different = wasm.exports.dictionaryEncode(address, rows, out, codes);
  if (different < 0)
    return { values: wasm.slice(out, wasm.exports.plainTexts(address, rows, out)) };
  const codeSize = different <= 256 ? 1 : 2;
  const dictionary = {
    values: wasm.slice(out, wasm.exports.dictionaryBytes.value),
    count: different,
    codeSize
  };
  return { values: wasm.slice(codes, count * codeSize), dictionary };
}

/**
 * Encode 64-bit integers in `size` bytes each. If they lie close together, the dictionary lists
 * their whole range, so that a value's index is a subtraction and needs no hashing.
 */
export function wholeNumberPage(
  wasm: WasmInstance,
  values: number,
  count: number,
  size: number
): PageBody {
  wasm.exports.findRange(values, count);
  const range = [wasm.exports.least.value, wasm.exports.most.value] as const;
  const span = Number(range[1] - range[0]) + 1;
  if (span > Math.min(1 << 16, count / 2)) {
    if (size < 8) wasm.exports.narrow(values, count, 0n, size, values);
    return { values: wasm.slice(values, count * size), range };
  }
  const [words, codeSize] = [wasm.allocate(span * size), span <= 256 ? 1 : 2];
  wasm.exports.writeSequence(range[0], span, size, words);
  wasm.exports.narrow(values, count, range[0], codeSize, values);
  return {
    values: wasm.slice(values, count * codeSize),
    dictionary: { values: wasm.slice(words, span * size), count: span, codeSize },
    range
  };
}
