import type { FirstRows } from '../base/first-rows';

/** How far a running query has come. */
export interface Progress {
  /** The action that is running. */
  action?: string;
  message?: string;
  done?: number;
  total?: number;
  /** @internal It comes alone, and leaves the other fields as they were. */
  firstRows?: FirstRows;
}
