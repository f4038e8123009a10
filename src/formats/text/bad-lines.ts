import type { Log } from '../../runtime/log';

/** How many skipped lines a warning lists. It must equal the constant in assembly/delimited.ts. */
export const NAMED_LINES = 10;

/** Counts the rows that `bad=skip` leaves out, and lists the lines of the first few. */
export class BadLines {
  private count = 0;
  private readonly lines: number[] = [];

  add(count: number, lines: readonly number[]): void {
    this.count += count;
    this.lines.push(...lines.slice(0, NAMED_LINES - this.lines.length));
  }

  report(name: string, log: Log): void {
    const { count, lines } = this;
    if (count === 0) return;
    const named = lines.map(line => `line ${line}`).join(', ');
    log.warn(
      `${name}: left out ${count} bad row(s): ${named}${count > lines.length ? ' and more' : ''}.`,
      { code: 'skipped-rows', file: name, line: lines[0] }
    );
  }
}
