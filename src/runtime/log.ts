// Logs that readers and commands write to: the interface, and some simple implementations.
import type { Finding } from '../base/finding';

/**
 * Where a reader or a command says what it guessed, and what the user should check.
 *
 * @example
 * const log: lq.Log = { info() {}, warn: message => console.error(message) };
 * const prices = await lq.DataFrame.read(lq.Content.fromFile('prices.csv'), { log });
 */
export interface Log {
  /** Note something that needs no action, such as a format that was detected. */
  info(message: string): void;
  /** @internal A message that names a file says so in `finding`. */
  info(message: string, finding?: Finding): void;
  /**
   * Report something that the user should check.
   *
   * @param options Reading options, each `name=value` or as in `header=5 footer=2`, of which one may settle the doubt.
   */
  warn(message: string, options?: readonly string[]): void;
  /** @internal Our own warnings all take this form. */
  warn(message: string, finding: Finding): void;
}

/** @internal The second argument of `warn`: a finding from our code, or reading options from a user's. */
export type WarningDetails = Finding | readonly string[] | undefined;

/** @internal */
export function findingFrom(details: WarningDetails): Finding {
  if (Array.isArray(details)) return { code: 'custom', options: details };
  // Anything else may come from a user's code, such as the index that `forEach` passes.
  return typeof (details as Finding | undefined)?.code === 'string'
    ? (details as Finding)
    : { code: 'custom' };
}

/** @internal */
export const SILENT: Log = { info() {}, warn() {} };

/** @internal For work that no query surrounds. */
export const TO_CONSOLE = {
  info() {},
  warn: (message: string) => console.error(`Warning: ${message}`)
} satisfies Log;

/** @internal Wraps a log that a user wrote, which expects reading options where we pass a finding. */
export function adaptUsersLog(log: Log): Log {
  return {
    info: (message: string) => log.info(message),
    warn: (message: string, details?: WarningDetails) =>
      log.warn(message, findingFrom(details).options)
  };
}

/** @internal */
export type HeldEntry =
  | { readonly kind: 'info'; readonly message: string; readonly finding?: Finding }
  | { readonly kind: 'warn'; readonly message: string; readonly finding: Finding };

/** @internal */
export function replay(entries: readonly HeldEntry[], log: Log): void {
  for (const entry of entries) {
    if (entry.kind === 'warn') log.warn(entry.message, entry.finding);
    else log.info(entry.message, entry.finding);
  }
}

/**
 * @internal The same message for another name of its file. A member of an archive is named as in
 * `data.zip (prices.csv)`, so only the start of its name changes.
 */
export function withFileRenamed(logged: HeldEntry, from: string, to: string): HeldEntry {
  const { message, finding } = logged;
  if (!finding?.file?.startsWith(from)) return logged;
  const renamed = (text: string): string => to + text.slice(from.length);
  return {
    ...logged,
    message: renamed(message),
    finding: { ...finding, file: renamed(finding.file) }
  };
}

/** @internal Keeps what an attempt logs, so that an attempt that fails and is retried logs nothing. */
export class HeldLog implements Log {
  readonly entries: HeldEntry[] = [];

  info(message: string, finding?: Finding): void {
    this.entries.push({ kind: 'info', message, finding });
  }

  warn(message: string, details?: WarningDetails): void {
    this.entries.push({ kind: 'warn', message, finding: findingFrom(details) });
  }

  passTo(log: Log): void {
    replay(this.entries, log);
  }
}
