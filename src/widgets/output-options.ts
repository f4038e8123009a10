import type { Environment, Host } from './host';

export interface OutputOptions {
  readonly host: Host;
  readonly environment: Environment;
  readonly isTrusted: boolean;
  /** Take the parent's height, and leave it to the parent to show the query. */
  readonly fills?: boolean;
  /** Goes in the line under the output: the query, and what can be done with it. */
  readonly queryLine?: HTMLElement;
}
