// Splits delimited text in JavaScript. It follows RFC 4180, but takes any separator and line
// ending, spaces around values, and backslash escapes.
import { LiquerError } from '../../base/errors';
import type { Finding } from '../../base/finding';

export interface Dialect {
  readonly separator: string;
  /** Empty if the file has no quoting. */
  readonly quote: string;
  /** Whether to drop spaces around values that are not quoted. */
  readonly trims: boolean;
  /** Whether a backslash inside quotes escapes a quote or a backslash. */
  readonly escapes?: boolean;
  /** Set for columns that are aligned with blanks. aligned/line.ts then splits the lines. */
  readonly alignment?: Alignment;
}

/** How to split lines whose columns are separated by runs of blanks. */
export interface Alignment {
  /**
   * For a fixed-width table, the position of each column's first character and the one after its
   * last.
   */
  readonly extents?: readonly (readonly [number, number])[];
  readonly hasComments: boolean;
  /** Whether the user gave the extents. Lines are then cut there, even inside a word. */
  readonly isStated?: boolean;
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
  readonly startsQuoted?: boolean;
  /**
   * Set if a quote is not closed properly. The record then has no cells, and ends with that line.
   */
  readonly fault?: LineFault;
}

/** What is wrong with a record. It is plain data, since workers send it to the main thread. */
export interface LineFault extends Pick<Finding, 'code' | 'options'> {
  readonly text: string;
}

export const MAX_RECORD_BYTES = 32 << 20;
const ROW_ADVICE = 'The option bad=skip leaves such rows out, and footer=N the last lines.';
const QUOTE_ADVICE = `If quotes are ordinary characters here, add the option quote=none. ${ROW_ADVICE}`;
export const FAULTS = {
  tooLong: {
    code: 'record-too-long',
    text: 'the record is longer than 32 MB; is a quote left open?'
  },
  openQuote: {
    code: 'unclosed-quote',
    text: `a quote is opened and never closed. ${QUOTE_ADVICE}`,
    options: ['bad=skip', 'quote=none']
  },
  earlyQuote: {
    code: 'misplaced-quote',
    text: `a quote is opened and not closed at the end of a field. ${QUOTE_ADVICE}`,
    options: ['bad=skip', 'quote=none']
  },
  tooWide: (fields: number, width: number): LineFault => ({
    code: 'too-many-fields',
    text:
      `${fields} fields, but the header has ${width}. ` +
      `Quote a value that holds the separator, or add the option separator=CHARACTER or header=LINE. ${ROW_ADVICE}`,
    options: ['bad=skip']
  }),
  misaligned: (fields: number, width: number): LineFault => ({
    code: 'misaligned-row',
    text: `${fields} value(s) for ${width} columns, and the spaces do not show which belongs where. If spaces separate nothing, add the option separator=CHARACTER. ${ROW_ADVICE}`,
    options: ['bad=skip']
  })
};

export function faultAtLine(
  file: string,
  line: number,
  { text, ...finding }: LineFault
): LiquerError {
  return new LiquerError(`${file}, line ${line}: ${text}`).withFinding({ ...finding, file, line });
}

const [LF, CR, SPACE] = [10, 13, 32];

/** The index of the quote that closes the one at `open`, or -1. */
export function closingQuote(text: string, open: number, { quote, escapes }: Dialect): number {
  for (let at = open + 1; at < text.length; at++) {
    const character = text[at];
    if (character !== quote && !(escapes && character === '\\')) continue;
    if (text[at + 1] === quote || text[at + 1] === character) at++;
    else if (character === quote) return at;
  }
  return -1;
}

export function unescaped(inside: string, { quote, escapes }: Dialect): string {
  if (!escapes) return inside.replaceAll(quote + quote, () => quote);
  const mark = `\\x${quote.charCodeAt(0).toString(16)}`;
  return inside.replace(new RegExp(`[\\\\${mark}]${mark}|\\\\\\\\`, 'g'), pair => pair[1]);
}

/**
 * Splits a file's first lines, to find its dialect and header. assembly/delimited.ts reads the
 * rows, and must follow the same rules.
 */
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
    if (length > MAX_RECORD_BYTES) throw faultAtLine(this.name, this.number, FAULTS.tooLong);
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
    let startsQuoted = false;
    const broken = (fault: LineFault, from: number): number => {
      const lineEnd = /\r\n?|\n|$/g;
      lineEnd.lastIndex = from;
      const { index, 0: ending } = lineEnd.exec(text)!;
      lines.push({ number: this.number, cells: [], fault });
      this.number += breaks + 1;
      return index + ending.length;
    };
    for (;;) {
      const start = at;
      while (text.charCodeAt(at) === SPACE && separator !== SPACE) at++;
      const open = at;
      isQuoted = text.charCodeAt(open) === quote;
      const close = isQuoted ? closingQuote(text, open, this.dialect) : open - 1;
      if (start === first) startsQuoted = isQuoted;
      if (isQuoted && close < 0) return isLast ? broken(FAULTS.openQuote, open) : -1;
      for (at = close + 1; at < text.length; at++) {
        const code = text.charCodeAt(at);
        if (code === separator || code === LF || code === CR) break;
      }
      if (!isLast && at >= text.length - (text.charCodeAt(at) === CR ? 1 : 0)) return -1;

      const inside = isQuoted ? text.slice(open + 1, close) : '';
      const innerBreaks = isQuoted ? (inside.match(/\r\n?|\n/g)?.length ?? 0) : 0;
      if (isQuoted && /^[ \t]*$/.test(text.slice(close + 1, at))) {
        breaks += innerBreaks;
        cells.push(unescaped(inside, this.dialect) || null);
      } else {
        if (innerBreaks > 0) return broken(FAULTS.earlyQuote, open);
        hasStrayQuote ||= isQuoted;
        cells.push(this.plain(text, this.dialect.trims ? open : start, at) || null);
      }
      if (text.charCodeAt(at++) !== separator) break;
    }
    this.checkLength(at - first);
    const isQuotedEmpty = isQuoted && cells.length === 1 && cells[0] === null;
    lines.push({ number: this.number, cells, isQuotedEmpty, hasStrayQuote, startsQuoted });
    this.number += breaks + 1;
    return text.charCodeAt(at - 1) === CR && text.charCodeAt(at) === LF ? at + 1 : at;
  }

  private plain(text: string, start: number, end: number): string {
    while (this.dialect.trims && end > start && text.charCodeAt(end - 1) === SPACE) end--;
    return text.slice(start, end);
  }
}
