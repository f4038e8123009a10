// Lets a scan of many files take blocks from an earlier scan, so that a new file costs only itself.
import fs from 'node:fs';
import type { Content } from '../../runtime/content';
import { isCompatible, type Conversion } from './conversion';
import type { EncodedColumn } from './encoder';
import { append, writeEmptyChunk, type PageFile } from './pages';
import type { ScannedBlock } from './schedule';

/** Blocks of an earlier scan, with their files numbered as in this one. */
export interface ReusedBlocks<Notes> {
  readonly blocks: readonly ScannedBlock<Notes>[];
  /** The keys of that scan's columns. */
  readonly keys: readonly (string | undefined)[];
  /** The Parquet file that holds their chunks. */
  readonly data: Content;
}

/** Thrown if the other files change how a reused block must be read, so all must be read again. */
export class CannotReuse extends Error {}

/** The blocks under this scan's columns, with their chunks copied to `output`. */
export function copyBlocks<Notes>(
  { blocks, keys, data }: ReusedBlocks<Notes>,
  conversions: readonly Conversion[],
  output: PageFile
): ScannedBlock<Notes>[] {
  const oldIndexes = new Map(keys.map((key, index) => [key, index]));
  const newIndexes = new Map(conversions.map(({ key }, index) => [key, index]));
  const from = conversions.map(({ key }) => oldIndexes.get(key) ?? -1);
  const descriptor = fs.openSync(data.path(), 'r');
  let buffer = Buffer.alloc(0);
  const copy = (column: EncodedColumn): EncodedColumn => {
    const { offset, size } = column.chunk!;
    if (buffer.length < size) buffer = Buffer.allocUnsafe(2 * size);
    if (fs.readSync(descriptor, buffer, 0, size, offset) < size) throw new CannotReuse();
    const chunk = { ...column.chunk!, offset: append(output, [buffer.subarray(0, size)]) };
    return { ...column, chunk };
  };
  try {
    return blocks.map(block => ({
      ...block,
      written: from.map(index => block.written[index]),
      observations: block.observations.map(seen => ({
        ...seen,
        column: newIndexes.get(keys[seen.column])!
      })),
      groups: block.groups.map(group => ({
        ...group,
        columns: from.map((index, at) => {
          const column = group.columns[index];
          if (!column || column.isBlank)
            return { chunk: writeEmptyChunk(output, group.rows), isBlank: true, evidence: [] };
          if (!isCompatible(block.written[index]!, conversions[at])) throw new CannotReuse();
          return copy(column);
        })
      }))
    }));
  } finally {
    fs.closeSync(descriptor);
  }
}
