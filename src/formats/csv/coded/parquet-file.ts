import fs from 'node:fs';
import { setImmediate as pause } from 'node:timers/promises';
import { PLAIN, RLE, RLE_DICTIONARY, type Pages } from './pages';
import type { ColumnBlock } from './scanner';
import { encodeStruct, type Struct } from './thrift';

const MAGIC = Buffer.from('PAR1');
const [OPTIONAL, UNCOMPRESSED] = [1, 0];

/** Write each block as a row group, emptying the list. Returns each column's count of missing values. */
export async function writeParquet(
  file: string,
  blocks: { columns: ColumnBlock[]; pages: Pages[] }[]
): Promise<number[]> {
  const columns = blocks[0].pages;
  const descriptor = fs.openSync(file, 'w');
  let offset = 0;
  const write = (parts: Uint8Array[]): void => {
    for (const part of parts) {
      fs.appendFileSync(descriptor, part);
      offset += part.length;
    }
  };
  const missing = columns.map(() => 0);

  const writeChunk = (column: Pages, cells: ColumnBlock, index: number): Struct => {
    const start = BigInt(offset);
    const isCoded = column.dictionary.length > 0;
    if (isCoded) write(column.dictionary);
    const dataStart = BigInt(offset);
    const page = column.page(cells);
    write(page.parts);
    missing[index] += page.missing;
    const size = BigInt(offset) - start;
    const details = {
      1: column.physical.type,
      2: [PLAIN, RLE, ...(isCoded ? [RLE_DICTIONARY] : [])],
      3: [`c${index}`],
      4: UNCOMPRESSED,
      5: BigInt(cells.length),
      6: size,
      7: size,
      9: dataStart,
      11: isCoded ? start : undefined,
      12: { 3: BigInt(page.missing) }
    };
    return { 2: start, 3: details };
  };

  try {
    write([MAGIC]);
    const groups: Struct[] = [];
    let total = 0n;
    for (; blocks.length > 0; await pause()) {
      const block = blocks.shift()!;
      const [rows, start] = [BigInt(block.columns[0].length), offset];
      const chunks = block.columns.map((cells, at) => writeChunk(block.pages[at], cells, at));
      groups.push({ 1: chunks, 2: BigInt(offset - start), 3: rows });
      total += rows;
    }
    const fields = columns.map(({ physical }, index) => ({
      1: physical.type,
      3: OPTIONAL,
      4: `c${index}`,
      ...physical.meaning
    }));
    const schema = [{ 4: 'rows', 5: columns.length }, ...fields];
    const footer = encodeStruct({ 1: 1, 2: schema, 3: total, 4: groups });
    write([footer, Buffer.from(Uint32Array.of(footer.length).buffer), MAGIC]);
    return missing;
  } finally {
    fs.closeSync(descriptor);
  }
}
