// Writes Parquet column chunks, each an optional dictionary page and one data page. Numbered fields
// and constants are those of parquet.thrift, in the repository apache/parquet-format.
import fs from 'node:fs';
import { encodeStruct, varint } from './thrift';

export const [PLAIN, RLE, RLE_DICTIONARY] = [0, 3, 8];
const [DATA_PAGE, DICTIONARY_PAGE] = [0, 2];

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

const sizeOf = (parts: readonly Uint8Array[]): number =>
  parts.reduce((sum, part) => sum + part.length, 0);

export function writeChunk(
  file: PageFile,
  { rows, missing, present, values, dictionary, range }: ColumnPage
): Chunk {
  const isMixed = missing > 0 && missing < rows;
  // Definition levels use the RLE/bit-packing hybrid, where a run's header is twice its length,
  // plus 1 if it is bit-packed. So the bitmap is one bit-packed run, and equal levels are one RLE
  // run.
  const definitionLevels = isMixed
    ? [Uint8Array.from(varint(2 * present!.length + 1)), present!]
    : [Uint8Array.of(...varint(2 * rows), Number(missing === 0))];
  const body = [
    new Uint8Array(Uint32Array.of(sizeOf(definitionLevels)).buffer),
    ...definitionLevels
  ];
  const dictionaryPage = [];
  if (dictionary) {
    const { length } = dictionary.values;
    dictionaryPage.push(
      // PageHeader: type, both sizes, and a DictionaryPageHeader of num_values and encoding.
      encodeStruct({
        1: DICTIONARY_PAGE,
        2: length,
        3: length,
        7: { 1: dictionary.count, 2: PLAIN }
      }),
      dictionary.values
    );
    // The indexes' bit width, then one bit-packed run, which must hold a multiple of eight.
    const groups = Math.ceil((rows - missing) / 8);
    const padding = new Uint8Array(8 * groups * dictionary.codeSize - values.length);
    body.push(Uint8Array.of(8 * dictionary.codeSize, ...varint(2 * groups + 1)), values, padding);
  } else body.push(values);
  // num_values, then the encodings of the values, definition levels and repetition levels.
  const dataPageHeader = { 1: rows, 2: dictionary ? RLE_DICTIONARY : PLAIN, 3: RLE, 4: RLE };
  const parts = [
    ...dictionaryPage,
    encodeStruct({ 1: DATA_PAGE, 2: sizeOf(body), 3: sizeOf(body), 5: dataPageHeader }),
    ...body
  ];
  return {
    offset: append(file, parts),
    size: sizeOf(parts),
    dictionarySize: sizeOf(dictionaryPage),
    missing,
    range
  };
}

/** A chunk with no values, which suits a column of any type. */
export function writeEmptyChunk(file: PageFile, rows: number): Chunk {
  return writeChunk(file, { rows, missing: rows, values: new Uint8Array() });
}
