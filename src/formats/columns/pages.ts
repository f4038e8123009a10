// Writes Parquet column chunks, each an optional dictionary page and one data page. Numbered fields
// and constants are those of parquet.thrift, in the repository apache/parquet-format.
import fs from 'node:fs';
import { ByteWriter, varintSize } from './thrift';

export const [PLAIN, RLE, RLE_DICTIONARY] = [0, 3, 8];
const [DATA_PAGE, DICTIONARY_PAGE] = [0, 2];
const MAX_PENDING_BYTES = 1 << 19;

/** A Parquet file that any thread may append to. `end` holds its length, in shared memory. */
export interface PageFile {
  readonly descriptor: number;
  readonly end: BigInt64Array;
}

/** Where one column of one row group lies in the file. */
export interface Chunk {
  readonly offset: number;
  readonly size: number;
  /** The size of the dictionary page that it starts with, or 0. */
  readonly dictionarySize: number;
  readonly missing: number;
  /**
   * The minimum and maximum of integers, dates and times. DuckDB uses it to skip row groups, and to
   * group faster.
   */
  readonly range?: readonly [bigint, bigint];
}

export interface ColumnPage {
  readonly rows: number;
  readonly missing: number;
  /** A bit for each row that has a value. Needed only if some are missing, and not all. */
  readonly present?: Uint8Array;
  /** The values that are present, in the PLAIN encoding, or their indexes in the dictionary. */
  readonly values: Uint8Array;
  /** `codeSize` is the size of an index, in bytes. */
  readonly dictionary?: {
    readonly values: Uint8Array;
    readonly count: number;
    readonly codeSize: number;
  };
  readonly range?: Chunk['range'];
}

/** Reserve space at the file's end and write the parts there. Returns their offset. */
export function append({ descriptor, end }: PageFile, parts: readonly Uint8Array[]): number {
  const size = parts.reduce((sum, part) => sum + part.length, 0);
  const offset = Number(Atomics.add(end, 0, BigInt(size)));
  // After a partial write, writing the rest either finishes or throws the reason.
  for (let done = fs.writevSync(descriptor, parts, offset); done < size;)
    done += fs.writeSync(descriptor, Buffer.concat(parts), done, size - done, offset + done);
  return offset;
}

/** Chunks that wait to be written in one go. Until then, their offsets count from the first. */
class PendingChunks extends ByteWriter {
  readonly chunks: { offset: number }[] = [];
  /** What comes before the bytes from `start` on. Large parts are not copied, so they cannot wait. */
  readonly parts: Uint8Array[] = [];
  private start = 0;
  private uncopied = 0;

  get size(): number {
    return this.length + this.uncopied;
  }

  add(part: Uint8Array): void {
    if (part.length <= MAX_PENDING_BYTES / 8) return this.put(part, 0, part.length);
    this.parts.push(this.bytes.subarray(this.start, this.length), part);
    this.start = this.length;
    this.uncopied += part.length;
  }

  /** The start of a PageHeader: type, both sizes, and the struct in `field` up to its encoding. */
  startPage(type: number, size: number, field: number, values: number, encoding: number): void {
    this.nextInteger(type);
    this.nextInteger(size);
    this.nextInteger(size);
    this.startStruct(field - 3);
    this.nextInteger(values);
    this.nextInteger(encoding);
  }

  flush(file: PageFile): void {
    try {
      if (this.size === 0) return;
      const offset = append(file, [...this.parts, this.bytes.subarray(this.start, this.length)]);
      for (const chunk of this.chunks) chunk.offset += offset;
    } finally {
      this.clear();
    }
  }

  clear(): void {
    this.length = this.start = this.uncopied = this.chunks.length = this.parts.length = 0;
  }
}

const pending = new PendingChunks();
let isGathering = false;

/**
 * Writes the small chunks of `work` to `file` together, since a wide table has thousands in each row
 * group. Their offsets hold only once this returns.
 */
export function gatheringChunks<T>(file: PageFile, work: () => T): T {
  isGathering = true;
  try {
    const result = work();
    pending.flush(file);
    return result;
  } finally {
    isGathering = false;
    pending.clear();
  }
}

export function writeChunk(file: PageFile, page: ColumnPage): Chunk {
  const { dictionary, missing, range } = page;
  const offset = pending.size;
  if (dictionary) {
    pending.startPage(DICTIONARY_PAGE, dictionary.values.length, 7, dictionary.count, PLAIN);
    pending.zeros(2);
    pending.add(dictionary.values);
  }
  const dictionarySize = pending.size - offset;
  addDataPage(page);
  const chunk = { offset, size: pending.size - offset, dictionarySize, missing, range };
  pending.chunks.push(chunk);
  if (!isGathering || pending.parts.length > 0 || pending.size > MAX_PENDING_BYTES)
    pending.flush(file);
  return chunk;
}

function addDataPage({ rows, missing, present, values, dictionary }: ColumnPage): void {
  const isMixed = missing > 0 && missing < rows;
  // Definition levels use the RLE/bit-packing hybrid, where a run's header is twice its length,
  // plus 1 if it is bit-packed. So the bitmap is one bit-packed run, and equal levels are one RLE
  // run.
  const run = isMixed ? 2 * present!.length + 1 : 2 * rows;
  const levelsSize = varintSize(run) + (isMixed ? present!.length : 1);
  // Indexes are their bit width, then one bit-packed run, which must hold a multiple of eight.
  const groups = (rows - missing + 7) >> 3;
  const valuesSize = dictionary ? 8 * groups * dictionary.codeSize : values.length;
  const size = 4 + levelsSize + (dictionary ? 1 + varintSize(2 * groups + 1) : 0) + valuesSize;
  pending.startPage(DATA_PAGE, size, 5, rows, dictionary ? RLE_DICTIONARY : PLAIN);
  // The encodings of the definition and repetition levels, and the ends of both structs.
  pending.nextInteger(RLE);
  pending.nextInteger(RLE);
  pending.zeros(2);
  for (let shift = 0; shift < 32; shift += 8) pending.byte((levelsSize >> shift) & 255);
  pending.varint(run);
  if (isMixed) pending.add(present!);
  else pending.byte(Number(missing === 0));
  if (dictionary) {
    pending.byte(8 * dictionary.codeSize);
    pending.varint(2 * groups + 1);
  }
  pending.add(values);
  pending.zeros(valuesSize - values.length);
}

/** A chunk with no values, which suits a column of any type. */
export function writeEmptyChunk(file: PageFile, rows: number): Chunk {
  return writeChunk(file, { rows, missing: rows, values: new Uint8Array() });
}
