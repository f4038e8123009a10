import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const BYTES_PER_COLLECTION = 128e6;
const DELAY_MS = 250;

let bytesSinceCollection = 0;
let gc: (() => void) | undefined;

/**
 * Count a new table or scratch file. These are freed when their small handles are collected, and
 * V8, which cannot see their size, might wait for hours.
 */
export function noteOutsideHeap(bytes: number): void {
  if ((bytesSinceCollection += bytes) < BYTES_PER_COLLECTION) return;
  bytesSinceCollection = 0;
  if (!gc) {
    setFlagsFromString('--expose-gc');
    gc = runInNewContext('gc') as () => void;
    setFlagsFromString('--no-expose-gc');
  }
  // A little later, so that it does not hold up the first use of what was just made.
  setTimeout(gc, DELAY_MS).unref();
}
