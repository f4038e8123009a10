import { setImmediate as pause } from 'node:timers/promises';
import { LiquerError } from '../../base/errors';
import type { Log } from '../../runtime/log';
import { currentScope } from '../../runtime/scope';
import type { WasmInstance } from '../columns/wasm';
import { RecordCursor } from './records';
import type { ScannedSheet } from './scan';

/** The number of the last row that has anything. */
export function lastRowOf({ records }: ScannedSheet, wasm: WasmInstance): number {
  let row = 0;
  for (const cursor = new RecordCursor(records.read(records.blocks - 1), wasm); cursor.next();)
    row = cursor.row;
  return row;
}

/**
 * For the option `footer`: drops that many rows, counted up from the last filled one. The columns'
 * kinds are collected again, so that the dropped rows do not affect types.
 */
export async function withoutFooter(
  sheet: ScannedSheet,
  footer: number,
  headRows: number,
  { name, wasm, log }: { name: string; wasm: WasmInstance; log: Log }
): Promise<ScannedSheet> {
  const { records, margin } = sheet;
  const lastRow = lastRowOf(sheet, wasm);
  const kinds = new Uint8Array(sheet.width);
  let [row, filled] = [0, 0];
  for (let block = 0; block < records.blocks; block++, await pause()) {
    currentScope().signal?.throwIfAborted();
    for (const cursor = new RecordCursor(records.read(block), wasm); cursor.next();) {
      if (cursor.row > lastRow - footer) {
        if (filled === 0) throw new LiquerError(`${name}: footer=${footer} leaves no rows`);
        log.info(`${name}: the rows from ${cursor.row} on were left out as a footer.`, {
          code: 'footer-left-out',
          file: name,
          line: cursor.row
        });
        records.truncate(block, cursor.start);
        return { ...sheet, kinds };
      }
      if (cursor.row !== row) [row, filled] = [cursor.row, filled + 1];
      if (filled > headRows) kinds[cursor.column - margin] |= cursor.kindBits;
    }
  }
  return sheet;
}
