// Loads the WebAssembly that is built from assembly/, and manages an instance's memory.
import fs from 'node:fs';
import path from 'node:path';

/**
 * The exports of assembly/index.ts that formats share; each is described in assembly/. Addresses
 * are numbers, and globals are read through `value`.
 */
interface CommonExports {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): void };
  readonly heapStart: WasmGlobal;

  setWordMissing(cells: number, rows: number, word: number, length: number): void;
  prefetch(cells: number, rows: number): number;
  joinTexts(cells: number, rows: number, out: number): number;
  hasCombiningMark(start: number, length: number): number;
  nextCombiningMark(cells: number, row: number, rows: number): number;

  setMarks(decimal: number, thousands: number): void;
  readonly decimalShapes: WasmGlobal;
  setLayouts(at: number): void;
  convert(kind: number, cells: number, rows: number, out: number): number;

  markPresent(cells: number, rows: number, out: number): number;
  findRange(values: number, count: number): void;
  readonly least: WasmGlobal<bigint>;
  readonly most: WasmGlobal<bigint>;
  narrow(values: number, count: number, base: bigint, size: number, out: number): void;
  writeSequence(first: bigint, count: number, size: number, out: number): void;
  packBits(values: number, count: number, out: number): void;
  plainTexts(cells: number, rows: number, out: number): number;
  dictionaryEncode(cells: number, rows: number, words: number, codes: number): number;
  findWords(texts: number, size: number, words: number): number;
  readonly dictionaryBytes: WasmGlobal;
}

/** A file's descriptor, or all its bytes. */
export type OpenFile = number | Uint8Array;

export interface WasmGlobal<T = number> {
  readonly value: T;
}

/** Node's types leave it out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: object };
};

/** The path goes by way of the package's root, so that it also holds when tests run from src/. */
export const LIB_FOLDER = path.join(__dirname, '..', '..', '..', 'lib');
/** Stands for "no such character" where WebAssembly takes a byte. */
export const NO_BYTE = 256;
/** Spare bytes after each allocation, since SIMD code reads and writes past the end of its data. */
export const PADDING = 192;
const PAGE_BYTES = 1 << 16;
const MAX_SPARE_BYTES = 32 << 20;

let compiled: object | undefined;
/** An instance that was released. Its memory is freed with the next garbage collection. */
let spare: WeakRef<WasmInstance> | undefined;

/** The compiled module. Threads share it, so that V8 optimizes it once. */
export function compiledModule(): object {
  return (compiled ??= new WebAssembly.Module(
    fs.readFileSync(path.join(LIB_FOLDER, 'scanner.wasm'))
  ));
}

/**
 * A WebAssembly instance, with a bump allocator for its memory. `More` declares the further exports
 * that one format uses.
 */
export class WasmInstance<More = unknown> {
  readonly exports: CommonExports & More;
  /** Called by `convert` for a cell that its fast path refuses. Returns a `Verdict`. */
  onOddCell?: (start: number, length: number, out: number) => number;
  /** Called for what a sheet's cell spells in an unusual way; see assembly/sheet-values.ts. */
  onOddValue?: Record<'number' | 'moment', (text: string, out: number) => number>;
  /** Called to spell a JSON value that WebAssembly cannot; see assembly/json-text.ts. */
  onOddJson?: (text: string) => string;
  private top: number;
  private view: Buffer = Buffer.alloc(0);

  constructor(module: object = compiledModule()) {
    const imports = {
      convert: {
        oddCell: (start: number, length: number, out: number) => this.onOddCell!(start, length, out)
      },
      'sheet-values': {
        oddNumber: (start: number, length: number, out: number) =>
          this.onOddValue!.number(this.text(start, length), out),
        oddMoment: (start: number, length: number, out: number) =>
          this.onOddValue!.moment(this.text(start, length), out)
      },
      'json-text': {
        allocate: (size: number) => this.allocate(size),
        respell: (start: number, length: number, out: number) =>
          this.bytes.write(this.onOddJson!(this.text(start, length)), out)
      },
      numbers: {
        powerOfFive: (exponent: number, at: number) => this.writePowerOfFive(exponent, at)
      }
    };
    this.exports = new WebAssembly.Instance(module, imports).exports as CommonExports & More;
    this.top = this.exports.heapStart.value + PADDING;
  }

  /** A released instance, if there is one. Making a new one takes longer than reading a small file. */
  static borrow<More>(): WasmInstance<More> {
    const wasm = spare?.deref() ?? new WasmInstance();
    spare = undefined;
    return wasm as WasmInstance<More>;
  }

  /** Frees all allocations, and offers the instance to `borrow`. It must not be used again. */
  release(): void {
    this.top = this.exports.heapStart.value + PADDING;
    spare = new WeakRef(this);
  }

  /** All of the memory. It is replaced when the memory grows, so do not keep it. */
  get bytes(): Buffer {
    // Growing the memory detaches the old buffer, whose length then reads as 0.
    if (this.view.length === 0) this.view = Buffer.from(this.exports.memory.buffer);
    return this.view;
  }

  slice(start: number, length: number): Buffer {
    return this.bytes.subarray(start, start + length);
  }

  text(start: number, length: number): string {
    return this.bytes.toString('utf8', start, start + length);
  }

  /** The text of a cell; see assembly/cells.ts. */
  cell(address: number, maxBytes = Infinity): string | null {
    const length = Math.min(maxBytes, this.bytes.readInt32LE(address + 4));
    return length < 0 ? null : this.text(this.bytes.readUInt32LE(address), length);
  }

  /** The address of `size` bytes, aligned to 16. They are not cleared. */
  allocate(size: number): number {
    const start = Math.ceil(this.top / 16) * 16;
    this.top = start + size + PADDING;
    const { byteLength } = this.exports.memory.buffer;
    if (this.top <= byteLength) return start;
    // In large steps, since V8 may collect garbage at each. Pages that are not used cost nothing.
    const step = Math.max(this.top - byteLength, Math.min(byteLength / 2, MAX_SPARE_BYTES));
    this.exports.memory.grow(Math.ceil(step / PAGE_BYTES));
    return start;
  }

  /** Copy bytes in, and return their address. */
  put(bytes: Uint8Array): number {
    const start = this.allocate(bytes.length);
    this.bytes.set(bytes, start);
    return start;
  }

  /** Copies part of a file in. It is shorter than `size` only where the file ends. */
  read(file: OpenFile, from: number, size: number): { address: number; length: number } {
    const address = this.allocate(Math.max(0, size));
    if (typeof file !== 'number') {
      const part = file.subarray(from, from + Math.max(0, size));
      this.bytes.set(part, address);
      return { address, length: part.length };
    }
    let length = 0;
    for (let more = 1; length < size && more > 0; length += more)
      more = fs.readSync(file, this.bytes, address + length, size - length, from + length);
    return { address, length };
  }

  /** Run some work, and then free what it allocated. */
  withTemporaryMemory<T>(work: () => T): T {
    const { top } = this;
    try {
      return work();
    } finally {
      this.top = top;
    }
  }

  /** The top 128 bits of a power of five, which `nearestFloat` in assembly/numbers.ts asks for. */
  private writePowerOfFive(exponent: number, at: number): void {
    const power = 5n ** BigInt(Math.abs(exponent));
    const size = BigInt(power.toString(2).length);
    const bits = exponent < 0 ? (1n << (size + 127n)) / power : (power << 128n) >> size;
    this.bytes.writeBigUInt64LE(BigInt.asUintN(64, bits), at);
    this.bytes.writeBigUInt64LE(bits >> 64n, at + 8);
  }
}
