import type { Environment, Host } from './host';

export interface OutputOptions {
  readonly host: Host;
  readonly environment: Environment;
  readonly isTrusted: boolean;
  /** Take the parent's height, instead of a height of its own. */
  readonly fills?: boolean;
  /** Hand a click's action on, instead of running it and showing the query. */
  readonly onAction?: (action: string) => void;
}
