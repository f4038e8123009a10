// The "signals": an Int32Array that the socket thread shares with the thread that runs cells. It
// works while that thread is blocked, which a message would not. These constants are its indexes.

/** 1 from an interrupt until the main thread has handled it. rewrite.ts relies on the index 0. */
export const INTERRUPT_PENDING = 0;
/** Non-zero during a cell's first synchronous run, which SIGINT can break. New for each cell. */
export const BREAKABLE_RUN = 1;
/** Counts answers and interrupts. A cell that is blocked in `prompt` waits for this to change. */
export const INPUT_EVENTS = 2;
/** Counts the pieces of text that were read from descriptors 1 and 2. */
export const PIPED_WRITES = 3;

export function createSignals(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(16));
}

export class Interrupted extends Error {
  override name = 'Interrupted';

  constructor() {
    super('The cell was interrupted');
  }
}
