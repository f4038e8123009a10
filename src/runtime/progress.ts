import type { FirstRows } from '../base/first-rows';

/**
 * How far a running query has come.
 *
 * @example
 * await lq.evaluate('df_from-big.csv/sort-price', {
 *   onProgress: ({ message, done, total }) => console.log(message, done, total)
 * });
 */
export interface Progress {
  /** The action that is running. */
  action?: string;
  /** What it is doing, such as "Reading files". */
  message?: string;
  /** The work done so far, in the unit of `total`: bytes or files, for example. */
  done?: number;
  /** Left out when it is not known. */
  total?: number;
  /**
   * @internal A preview of a file being read. A report with this has no other fields, and the last
   * report's still hold.
   */
  firstRows?: FirstRows;
}
