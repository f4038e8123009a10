/** Places in an Int32Array that the socket thread shares with the thread that runs cells. */
export const INTERRUPT_PENDING = 0;
/** Non-zero while a cell is in a stretch that a SIGINT can break; a new number for each. */
export const BREAKABLE_RUN = 1;
/** Counts answers to a prompt, and interrupts: what a cell that has asked must wake for. */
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
