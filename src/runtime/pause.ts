import { setImmediate as nextTurn } from 'node:timers/promises';

const MAX_BUSY_MS = 50;

let busySince: number | undefined;

/**
 * Await this in a loop that never waits for anything else. It lets the event loop turn if that has
 * not for a while, so that interrupts and other work are not held up.
 */
export function pauseIfBusy(): Promise<void> | undefined {
  if (busySince === undefined) {
    busySince = performance.now();
    void nextTurn().then(() => (busySince = undefined));
  }
  return performance.now() - busySince > MAX_BUSY_MS ? nextTurn() : undefined;
}
