import { LiquerError } from '../../base/errors';

export interface Dialect {
  readonly separator: string;
  /** Empty if the file has no quoting. */
  readonly quote: string;
  /** Whether to drop spaces around values that are not quoted. */
  readonly trims: boolean;
}

/** A record of a delimited file, or a row of a sheet. Empty cells are `null`. */
export interface Line {
  /** Where it starts, from 1. */
  readonly number: number;
  readonly cells: readonly (string | null)[];
  /** A lone `""`: a missing value of a one-column file, not an empty line. */
  readonly isQuotedEmpty?: boolean;
  /** Text follows a closing quote, so the quotes were kept as part of the value. */
  readonly hasStrayQuote?: boolean;
}

export const MAX_RECORD_BYTES = 32 << 20;
export const FAULTS = {
  tooLong: 'the record is longer than 32 MB; is a quote left open?',
  openQuote: 'a quote is opened and never closed',
  earlyQuote: 'a quote is opened and not closed at the end of a field',
  tooWide: (fields: number, width: number): string =>
    `${fields} fields, but the header has ${width}. ` +
    'Quote a value that holds the separator, or add the option separator=CHARACTER or header=LINE.'
};
const [LF, CR, SPACE] = [10, 13, 32];

/** Splits a file's first lines, to find its dialect and header. assembly/delimited.ts reads the rows by the same rules. */
export class Tokenizer {
  private rest = '';
  private number = 1;

  constructor(
    private readonly dialect: Dialect,
    private readonly name: string
  ) {}

  get nextLine(): number {
    return this.number;
  }

  /** The records that `piece` completes. With `isLast`, all that remain. */
  push(piece: string, isLast: boolean): Line[] {
    const text =
      this.rest + (this.number === 1 && !this.rest ? piece.replace(/^\ufeff/, '') : piece);
    const lines: Line[] = [];
    let at = 0;
    for (let end; at < text.length && (end = this.record(text, at, isLast, lines)) >= 0;) at = end;
    this.rest = text.slice(at);
    this.checkLength(this.rest.length);
    return lines;
  }

  private checkLength(length: number): void {
    if (length > MAX_RECORD_BYTES) this.fail(FAULTS.tooLong);
  }

  private fail(problem: string): never {
    throw new LiquerError(`${this.name}, line ${this.number}: ${problem}`);
  }

  /** Add the record that starts at `at`. Returns where the next one starts, or -1 if it is cut off. */
  private record(text: string, at: number, isLast: boolean, lines: Line[]): number {
    const separator = this.dialect.separator.charCodeAt(0);
    const quote = this.dialect.quote.charCodeAt(0);
    const cells: (string | null)[] = [];
    const first = at;
    let breaks = 0;
    let isQuoted: boolean;
    let hasStrayQuote = false;
    for (;;) {
      const start = at;
      while (text.charCodeAt(at) === SPACE && separator !== SPACE) at++;
      const open = at;
      isQuoted = text.charCodeAt(open) === quote;
      const close = isQuoted ? this.closingQuote(text, open) : open - 1;
      if (isQuoted && close < 0) return isLast ? this.fail(FAULTS.openQuote) : -1;
      for (at = close + 1; at < text.length; at++) {
        const code = text.charCodeAt(at);
        if (code === separator || code === LF || code === CR) break;
      }
      if (!isLast && at >= text.length - (text.charCodeAt(at) === CR ? 1 : 0)) return -1;

      const inside = isQuoted ? text.slice(open + 1, close) : '';
      const innerBreaks = isQuoted ? (inside.match(/\r\n?|\n/g)?.length ?? 0) : 0;
      breaks += innerBreaks;
      if (isQuoted && /^[ \t]*$/.test(text.slice(close + 1, at))) {
        cells.push(inside.replaceAll(this.dialect.quote.repeat(2), this.dialect.quote) || null);
      } else {
        if (innerBreaks > 0) this.fail(FAULTS.earlyQuote);
        hasStrayQuote ||= isQuoted;
        cells.push(this.plain(text, this.dialect.trims ? open : start, at) || null);
      }
      if (text.charCodeAt(at++) !== separator) break;
    }
    this.checkLength(at - first);
    const isQuotedEmpty = isQuoted && cells.length === 1 && cells[0] === null;
    lines.push({ number: this.number, cells, isQuotedEmpty, hasStrayQuote });
    this.number += breaks + 1;
    return text.charCodeAt(at - 1) === CR && text.charCodeAt(at) === LF ? at + 1 : at;
  }

  private closingQuote(text: string, open: number): number {
    const { quote } = this.dialect;
    let close = text.indexOf(quote, open + 1);
    while (close >= 0 && text[close + 1] === quote) close = text.indexOf(quote, close + 2);
    return close;
  }

  private plain(text: string, start: number, end: number): string {
    while (this.dialect.trims && end > start && text.charCodeAt(end - 1) === SPACE) end--;
    return text.slice(start, end);
  }
}
