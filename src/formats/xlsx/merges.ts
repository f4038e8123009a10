import { setImmediate as pause } from 'node:timers/promises';
import { currentScope } from '../../runtime/scope';
import type { WasmInstance } from '../columns/wasm';
import { RecordCursor, type RecordFile } from './records';
import type { ScannedSheet } from './scan';

/**
 * Copies a sheet's records to `filled`, and gives each merged range's value to the rows below its
 * first. Ranges that start above `firstRow` belong to the title or the header, and an empty row stays
 * empty. Gives whether any value was repeated.
 */
export async function fillMerged(
  { records, merges }: ScannedSheet,
  firstRow: number,
  wasm: WasmInstance,
  filled: RecordFile
): Promise<boolean> {
  // Indexes into `merges`, sorted so that the range that starts first is popped first.
  const starts = Array.from({ length: merges.length / 3 }, (_, index) => 3 * index)
    .filter(at => merges[at + 1] >= firstRow)
    .sort((a, b) => merges[b + 1] - merges[a + 1]);
  /**
   * Both by column: the last row of a range that starts in this row, and the ranges being filled.
   */
  const starting = new Map<number, number>();
  const open = new Map<number, { lastRow: number; record: Buffer }>();
  let hasFilled = false;
  for (let block = 0; block < records.blocks; block++, await pause()) {
    currentScope().signal?.throwIfAborted();
    const bytes = records.read(block);
    const parts: Buffer[] = [];
    let [row, copied] = [0, 0];
    for (const cursor = new RecordCursor(bytes, wasm); cursor.next();) {
      if (cursor.row !== row) {
        row = cursor.row;
        if (starting.size > 0) starting.clear();
        while (starts.length > 0 && merges[starts.at(-1)! + 1] <= row) {
          const at = starts.pop()!;
          if (merges[at + 1] === row) starting.set(merges[at], merges[at + 2]);
        }
        for (const [column, { lastRow }] of open) if (lastRow < row) open.delete(column);
        if (open.size > 0) {
          // They go first, so that a cell's own value wins.
          const repeated = [...open.values()].map(
            ({ record }) => (record.writeUInt32LE(row), record)
          );
          parts.push(bytes.subarray(copied, cursor.start), Buffer.concat(repeated));
          [copied, hasFilled] = [cursor.start, true];
        }
      }
      const lastRow = starting.get(cursor.column);
      if (lastRow) open.set(cursor.column, { lastRow, record: cursor.sharedCopy() });
    }
    filled.startBlock(filled.size, 1);
    filled.append(Buffer.concat([...parts, bytes.subarray(copied)]));
  }
  return hasFilled;
}
