// Writes Parquet column chunks, each an optional dictionary page and one data page. Numbered fields
// and constants are those of parquet.thrift, in the repository apache/parquet-format.
import fs from 'node:fs';
import { integerFields, structField, varint } from './thrift';

export const [PLAIN, RLE, RLE_DICTIONARY] = [0, 3, 8];
const [DATA_PAGE, DICTIONARY_PAGE] = [0, 2];
const GATHERED_BYTES = 1 << 19;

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
  const size = sizeOf(parts);
  const offset = Number(Atomics.add(end, 0, BigInt(size)));
  // After a partial write, writing the rest either finishes or throws the reason.
  for (let done = fs.writevSync(descriptor, parts, offset); done < size;)
    done += fs.writeSync(descriptor, Buffer.concat(parts), done, size - done, offset + done);
  return offset;
}

const sizeOf = (parts: readonly ArrayLike<number>[]): number =>
  parts.reduce((sum, part) => sum + part.length, 0);

let gatheringBuffer: Buffer | undefined;
/** Chunks that wait to be written together. Their offsets count from the start of `bytes`. */
let gathered: { bytes: Buffer; length: number; chunks: { offset: number }[] } | undefined;

function flush(file: PageFile): void {
  const { bytes, length, chunks } = gathered!;
  const offset = length > 0 ? append(file, [bytes.subarray(0, length)]) : 0;
  for (const chunk of chunks.splice(0)) chunk.offset += offset;
  gathered!.length = 0;
}

/**
 * Writes the small chunks of `work` to `file` together, since a wide table has thousands in each row
 * group. Their offsets hold only once this returns.
 */
export function gatheringChunks<T>(file: PageFile, work: () => T): T {
  gathered = { bytes: (gatheringBuffer ??= Buffer.alloc(GATHERED_BYTES)), length: 0, chunks: [] };
  try {
    const result = work();
    flush(file);
    return result;
  } finally {
    gathered = undefined;
  }
}

/** A PageHeader: type and both sizes, and then the struct in `field`, which has only i32s. */
function pageHeader(type: number, size: number, field: number, inner: number[]): number[] {
  const bytes = integerFields([type, size, size], []);
  bytes.push(structField(field - 3));
  integerFields(inner, bytes).push(0, 0);
  return bytes;
}

export function writeChunk(
  file: PageFile,
  { rows, missing, present, values, dictionary, range }: ColumnPage
): Chunk {
  const isMixed = missing > 0 && missing < rows;
  // Definition levels use the RLE/bit-packing hybrid, where a run's header is twice its length,
  // plus 1 if it is bit-packed. So the bitmap is one bit-packed run, and equal levels are one RLE
  // run.
  const run = varint(isMixed ? 2 * present!.length + 1 : 2 * rows);
  const levels = isMixed ? present! : [Number(missing === 0)];
  const length = run.length + levels.length;
  const body = [
    [length & 255, (length >> 8) & 255, (length >> 16) & 255, length >> 24],
    run,
    levels
  ];
  const dictionaryPage = [];
  if (dictionary) {
    // A DictionaryPageHeader has num_values and encoding.
    dictionaryPage.push(
      pageHeader(DICTIONARY_PAGE, dictionary.values.length, 7, [dictionary.count, PLAIN]),
      dictionary.values
    );
    // The indexes' bit width, then one bit-packed run, which must hold a multiple of eight.
    const groups = Math.ceil((rows - missing) / 8);
    const padding = new Uint8Array(8 * groups * dictionary.codeSize - values.length);
    body.push(varint(2 * groups + 1, [8 * dictionary.codeSize]), values, padding);
  } else body.push(values);
  // A DataPageHeader has num_values, then the encodings of the values and of both kinds of level.
  const encodings = [rows, dictionary ? RLE_DICTIONARY : PLAIN, RLE, RLE];
  const parts = [...dictionaryPage, pageHeader(DATA_PAGE, sizeOf(body), 5, encodings), ...body];
  const size = sizeOf(parts);
  const chunk = { offset: 0, size, dictionarySize: sizeOf(dictionaryPage), missing, range };
  if (!gathered || size > GATHERED_BYTES / 8) {
    const views = parts.map(part => (Array.isArray(part) ? new Uint8Array(part) : part));
    chunk.offset = append(file, views);
    return chunk;
  }
  if (gathered.length + size > GATHERED_BYTES) flush(file);
  chunk.offset = gathered.length;
  gathered.chunks.push(chunk);
  for (const part of parts) {
    gathered.bytes.set(part, gathered.length);
    gathered.length += part.length;
  }
  return chunk;
}

/** A chunk with no values, which suits a column of any type. */
export function writeEmptyChunk(file: PageFile, rows: number): Chunk {
  return writeChunk(file, { rows, missing: rows, values: new Uint8Array() });
}
