import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const BYTES_PER_COLLECTION = 128e6;
const DELAY_MS = 250;

let bytesSinceCollection = 0;
let gc: (() => void) | undefined;

/**
 * Report the size of a new DuckDB table or scratch file, and force a garbage collection every so
 * often. Each is freed when its small JavaScript handle is collected. V8 sees only the handle, so
 * left to itself it might wait for hours.
 */
export function noteOutsideHeap(bytes: number): void {
  if ((bytesSinceCollection += bytes) < BYTES_PER_COLLECTION) return;
  bytesSinceCollection = 0;
  // A little later, so that it does not hold up the first use of what was just made.
  setTimeout(collectGarbage, DELAY_MS).unref();
}

export function collectGarbage(): void {
  if (!gc) {
    // This gets gc() without a flag on Node's command line, and without making it a global.
    setFlagsFromString('--expose-gc');
    gc = runInNewContext('gc') as () => void;
    setFlagsFromString('--no-expose-gc');
  }
  gc();
}
