import type { Finding } from '../../base/finding';

/**
 * The progress of a job, or the condition of a store key. The names are those of the Python LiQuer.
 *
 * @example
 * const status: lq.Status = lq.submit('from data/stocks.csv').status; // submitted
 */
export type Status =
  | 'none'
  | 'submitted'
  | 'parent'
  | 'dependencies'
  | 'evaluation'
  | 'ready'
  | 'error'
  | 'expired'
  | 'recipe'
  | 'external'
  | 'side-effect';

let latest = { time: 0, text: '' };

/** @internal The time in ISO form. Many steps fall in one millisecond, and share the text. */
export function now(): string {
  const time = Date.now();
  if (time !== latest.time) latest = { time, text: new Date(time).toISOString() };
  return latest.text;
}

/** A line of a result's log. A warning has its finding's fields too, unless an older release wrote it. */
export interface LogEntry extends Partial<Finding> {
  readonly kind: 'info' | 'warning' | 'error';
  readonly message: string;
  /** The query that wrote it. */
  readonly origin: string;
  readonly timestamp: string;
  /** @internal For a warning that may yet end: its column's present names, and whether converting it would do. */
  readonly pending?: { readonly columns: readonly string[]; readonly isConvertible: boolean };
}

/**
 * What is known about a result. The names are those of the Python LiQuer, whose clients read them.
 *
 * @example
 * const metadata: lq.Metadata = (await lq.evaluate('from data/stocks.csv')).metadata;
 * console.log(metadata.type_identifier, metadata.sources); // dataframe ['data/stocks.csv']
 */
export interface Metadata {
  query: string;
  status: Status;
  type_identifier: string;
  mimetype: string;
  filename: string | null;
  extension: string | null;
  /** The latest message. */
  message: string;
  is_error: boolean;
  log: readonly LogEntry[];
  /** What sub-queries logged. */
  child_log: readonly LogEntry[];
  vars: Readonly<Record<string, unknown>>;
  /** The files, URLs and store keys that were read. */
  sources: readonly string[];
  direct_subqueries: readonly { query: string }[];
  progress_indicators: readonly { step: number; total_steps: number | null; message: string }[];
  data_characteristics: { type_identifier: string; description: string; [detail: string]: unknown };
  created: string;
  updated: string;
  [other: string]: unknown;
}
