// While many files are read as one table, a further column says which file each row came from.
import { columnOf } from '../../plan/column';
import type { FileRun } from './blocks';
import { writeChunk, type Chunk, type PageFile } from './pages';

/** The position of a row's file. No header or statement can spell this name. */
export const FILE_NUMBER = columnOf('\0file', 'BIGINT');

export function writeFileNumbers(output: PageFile, runs: readonly FileRun[], rows: number): Chunk {
  const numbers = BigInt64Array.from(runs, ([file]) => BigInt(file));
  const codes = runs.length > 256 ? new Uint16Array(rows) : new Uint8Array(rows);
  let at = 0;
  runs.forEach(([, count], code) => codes.fill(code, at, (at += count)));
  return writeChunk(output, {
    rows,
    missing: 0,
    values: new Uint8Array(codes.buffer),
    dictionary: {
      values: new Uint8Array(numbers.buffer),
      count: runs.length,
      codeSize: codes.BYTES_PER_ELEMENT
    },
    range: [numbers[0], numbers.at(-1)!]
  });
}
