/** Places in an Int32Array that the socket thread shares with the thread that runs cells. */
export const INTERRUPT_PENDING = 0;
/** Non-zero while a cell is in a stretch that a SIGINT can break; a new number for each. */
export const BREAKABLE_STRETCH = 1;

export function createSignals(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(8));
}

export class Interrupted extends Error {
  override name = 'Interrupted';

  constructor() {
    super('The cell was interrupted');
  }
}
