import { setImmediate as nextTurn } from 'node:timers/promises';
import { currentScope } from './scope';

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

const MAX_PACED_MS = 15;

/**
 * A function to await often in one long loop. It pauses by that loop's own clock, and throws if the
 * query was cancelled meanwhile.
 */
export function pacer(): () => Promise<void> | undefined {
  let since = performance.now();
  const pause = async (): Promise<void> => {
    await nextTurn();
    currentScope().signal?.throwIfAborted();
    since = performance.now();
  };
  return () => (performance.now() - since > MAX_PACED_MS ? pause() : undefined);
}
