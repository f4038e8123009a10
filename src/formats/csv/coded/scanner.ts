import fs from 'node:fs';
import path from 'node:path';
import type { Dialect } from '../tokenizer';
import { CellReader, IrregularFileError } from './cells';

/** What the threads that read one file share. */
export interface ScanTask {
  readonly descriptor: number;
  /** Where the rows start and end. */
  readonly start: number;
  readonly end: number;
  readonly dialect: Dialect;
  /** By column, the decimal mark if it is read as numbers. */
  readonly marks: readonly (string | undefined)[];
  /** The number of the next block that no thread has taken. */
  readonly taken: Int32Array;
}

/** One column of a block of rows: codes, or numbers in which NaN is missing. */
export type ColumnBlock = Uint8Array | Uint16Array | Float64Array;

/** What one thread has read. Its codes are its own. */
export interface ScanResult {
  readonly values: (string | null)[][];
  readonly blocks: { readonly index: number; readonly columns: ColumnBlock[] }[];
}

/** What assembly/rows.ts exports. */
interface WasmExports {
  readonly memory: { readonly buffer: ArrayBuffer };
  allocate(size: number): number;
  start(columns: number, quote: number, trims: boolean, seed: number): void;
  setColumn(index: number, stop: number, mark: number, cells: number): void;
  readRows(start: number, limit: number, held: number): number;
  narrow(cells: number, rows: number): void;
}

/** Node's types leave it out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: WasmExports };
};

export const BLOCK_BYTES = 6 << 20;
/** Read at a time. No line may be longer. */
const PIECE_BYTES = 1 << 17;
const PADDING = 32;
/** Over all columns: half of the loop's slots, and what their text may take. */
const MOST = { cells: 1 << 17, bytes: 8e6 };
const LF = 10;

/** Named from the package's root, so that it is found from the source too. */
export const BUILT = path.join(__dirname, '..', '..', '..', '..', 'lib');
let compiled: object | undefined;

/** Takes blocks of a file in turn, and reads them into columns. */
export class Scanner {
  readonly scanned: ScanResult;
  private readonly loop: WasmExports;
  private readonly input: number;
  private readonly outputs: number[];

  constructor(private readonly task: ScanTask) {
    const { dialect, marks } = task;
    const last = marks.length - 1;
    const readers = marks.map((mark, index) => new CellReader(dialect, index === last, mark));
    const met = { cells: 0, bytes: 0 };
    const rows = {
      newCode: (column: number, start: number, end: number): number => {
        if (++met.cells > MOST.cells || (met.bytes += end - start) > MOST.bytes)
          throw new IrregularFileError();
        return readers[column].code(this.bytes(start, end - start));
      },
      otherNumber: (column: number, start: number, end: number): number =>
        readers[column].number(this.bytes(start, end - start))
    };
    compiled ??= new WebAssembly.Module(fs.readFileSync(path.join(BUILT, 'rows.wasm')));
    const loop = (this.loop = new WebAssembly.Instance(compiled, { rows }).exports);
    const quote = dialect.quote ? dialect.quote.charCodeAt(0) : -1;
    loop.start(marks.length, quote, dialect.trims, Math.random() * 2 ** 31);
    this.input = loop.allocate(PIECE_BYTES + PADDING);
    const mostRows = Math.ceil((BLOCK_BYTES + PIECE_BYTES) / marks.length) + 2;
    this.outputs = marks.map((mark, index) => {
      const cells = loop.allocate(mostRows * (mark ? 8 : 2) + PADDING);
      const stop = index === last ? LF : dialect.separator.charCodeAt(0);
      loop.setColumn(index, stop, mark?.charCodeAt(0) ?? 0, cells);
      return cells;
    });
    this.scanned = { values: readers.map(reader => reader.values), blocks: [] };
  }

  /** Returns false when no block is left. A cut inside a quoted value fails the rows before it. */
  readBlock(): boolean {
    const { task } = this;
    const index = Atomics.add(task.taken, 0, 1);
    const from = task.start + index * BLOCK_BYTES;
    if (from >= task.end) return false;
    const end = this.nextLine(from + BLOCK_BYTES);
    let rows = 0;
    for (let at = index === 0 ? from : this.nextLine(from); at < end;) {
      const { piece, size } = this.load(at, end);
      const length = at + size === end ? size + 1 : piece.lastIndexOf(LF, size - 1) + 1;
      piece.write(`${task.dialect.quote}${task.dialect.separator}\n`, length);
      rows = this.loop.readRows(this.input, this.input + length, rows);
      if (length === 0 || rows < 0) throw new IrregularFileError();
      at += length;
    }
    if (rows > 0) this.scanned.blocks.push({ index, columns: this.columns(rows) });
    return true;
  }

  /** A piece of the file, with a line end added. */
  private load(from: number, end: number): { piece: Buffer; size: number } {
    const size = Math.min(PIECE_BYTES, end - from);
    const piece = this.bytes(this.input, size + PADDING);
    if (fs.readSync(this.task.descriptor, piece, 0, size, from) < size)
      throw new IrregularFileError();
    piece[size] = LF;
    return { piece, size };
  }

  private nextLine(from: number): number {
    const { end } = this.task;
    if (from >= end) return end;
    const found = this.load(from, end).piece.indexOf(LF);
    if (found === PIECE_BYTES) throw new IrregularFileError();
    return Math.min(end, from + found + 1);
  }

  private columns(rows: number): ColumnBlock[] {
    const { buffer } = this.loop.memory;
    return this.outputs.map((cells, index) => {
      if (this.task.marks[index]) return new Float64Array(buffer, cells, rows).slice();
      if (this.scanned.values[index].length > 256)
        return new Uint16Array(buffer, cells, rows).slice();
      this.loop.narrow(cells, rows);
      return new Uint8Array(buffer, cells, rows).slice();
    });
  }

  /** Valid until the loop's memory next grows. */
  private bytes(start: number, length: number): Buffer {
    return Buffer.from(this.loop.memory.buffer, start, length);
  }
}
