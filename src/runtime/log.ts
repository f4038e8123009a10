/** Where a reader says what it guessed, and what the user should check. */
export interface Log {
  info(message: string): void;
  warn(message: string): void;
}

/** @internal */
export const SILENT: Log = { info() {}, warn() {} };

/** @internal For work that no query surrounds. */
export const TO_CONSOLE: Log = { info() {}, warn: message => console.error(`Warning: ${message}`) };

/** @internal Keeps what an attempt logs, until it is known to have worked. */
export class HeldLog implements Log {
  readonly entries: [keyof Log, string][] = [];

  info(message: string): void {
    this.entries.push(['info', message]);
  }

  warn(message: string): void {
    this.entries.push(['warn', message]);
  }

  passTo(log: Log): void {
    this.entries.forEach(([kind, message]) => log[kind](message));
  }
}
