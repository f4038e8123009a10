/** How far a running query has come. */
export interface Progress {
  /** The action that is running. */
  action?: string;
  message?: string;
  done?: number;
  total?: number;
}
