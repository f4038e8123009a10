/** Where a reader says what it guessed, and what the user should check. */
export interface Log {
  info(message: string): void;
  /** @param options Reading options, each `name=value` or as in `header=5 footer=2`, of which one may settle the doubt. */
  warn(message: string, options?: readonly string[]): void;
}

/** @internal */
export const SILENT: Log = { info() {}, warn() {} };

/** @internal For work that no query surrounds. */
export const TO_CONSOLE = {
  info() {},
  warn: (message: string) => console.error(`Warning: ${message}`)
} satisfies Log;

/** @internal Keeps what an attempt logs, until it is known to have worked. */
export class HeldLog implements Log {
  readonly entries: [keyof Log, string, (readonly string[])?][] = [];

  info(message: string): void {
    this.entries.push(['info', message]);
  }

  warn(message: string, options?: readonly string[]): void {
    this.entries.push(options ? ['warn', message, options] : ['warn', message]);
  }

  passTo(log: Log): void {
    this.entries.forEach(([kind, message, options]) => log[kind](message, options));
  }
}
