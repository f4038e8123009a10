import { LiquerError } from '../../base/errors';
import type { Finding } from '../../base/finding';
import type { Log } from '../../runtime/log';
import { BadLines } from '../text/bad-lines';
import { NotUtf8 } from '../text/encoding';
import type { LineLimits, TableEnding } from './ending';
import type { DelimitedNotes } from './scanner';
import { faultAtLine } from './tokenizer';

/** Thrown where backslash escapes might explain a fault, so that read.ts tries again with them. */
export class RetryWithEscapes extends Error {}

/** Adds up the blocks' notes in order, so that each error and warning has its line in the file. */
export class LineTally {
  private shortRows = 0;
  private shortLine = 0;
  private longRows = 0;
  private longLine = 0;
  private readonly skipped = new BadLines();
  private strayQuoteLine = 0;
  private trimmedLine = 0;

  constructor(
    private readonly name: string,
    private line: number,
    private readonly ending: TableEnding,
    private readonly quotes: { mayRetryWithEscapes: boolean; refusesStrayQuotes: boolean }
  ) {}

  add(notes: DelimitedNotes): void {
    if (!notes.isUtf8) throw new NotUtf8();
    if (notes.mayEscape && this.quotes.mayRetryWithEscapes) throw new RetryWithEscapes();
    const inFile = (line: number): number => (line < 0 ? 0 : this.line + line);
    this.shortLine ||= inFile(notes.firstShortLine);
    this.longLine ||= inFile(notes.firstLongLine);
    this.strayQuoteLine ||= inFile(notes.firstStrayQuoteLine);
    this.trimmedLine ||= inFile(notes.firstTrimmedLine);
    this.skipped.add(notes.skippedRows, notes.skippedLines.map(inFile));
    this.ending.add(notes.landmarks, this.line);
    this.shortRows += notes.shortRows;
    this.longRows += notes.longRows;
    this.line += notes.lines;
    if (notes.fault) throw faultAtLine(this.name, this.line, notes.fault);
    if (this.strayQuoteLine && this.quotes.refusesStrayQuotes) {
      const [message, finding] = this.strayQuote;
      throw new LiquerError(message).withFinding(finding);
    }
  }

  /** The last line that was read. */
  get lastLine(): number {
    return this.line - 1;
  }

  report(log: Log, limits: LineLimits, widths?: readonly number[]): void {
    const { name, shortRows, shortLine, longRows, longLine } = this;
    this.skipped.report(name, log);
    const footer =
      shortRows > 0 &&
      this.ending.endsWith(shortLine, shortRows) &&
      `footer=${limits.lastLine - shortLine + 1}`;
    if (shortRows > 0 && !this.ending.accountsFor(shortLine, shortRows))
      log.warn(
        `${name}: ${shortRows} row(s) have fewer fields than the header, first on line ${shortLine}. The rest are missing values.` +
          (footer ? ` The option ${footer} leaves them out.` : ''),
        { code: 'short-rows', file: name, line: shortLine, ...(footer && { options: [footer] }) }
      );
    if (longRows > 0 && widths)
      log.warn(
        `${name}: ${longRows} line(s) go on past the ${widths.reduce((a, b) => a + b)} characters of the option widths, first line ${longLine}. That text was left out.`,
        { code: 'text-past-widths', file: name, line: longLine }
      );
    else if (longRows > 0)
      log.warn(
        `${name}: ${longRows} row(s) have a separator too many, first on line ${longLine}, so their values may be in the wrong columns. ` +
          'Quote a value that holds the separator, or add the option bad=skip.',
        { code: 'long-rows', file: name, line: longLine, options: ['bad=skip'] }
      );
    if (this.strayQuoteLine) log.warn(...this.strayQuote);
    if (this.trimmedLine)
      log.info(
        `${name}: spaces around values were dropped, first on line ${this.trimmedLine}. The option tidy=no keeps them.`,
        { code: 'trimmed-spaces', file: name, line: this.trimmedLine }
      );
  }

  private get strayQuote(): [message: string, finding: Finding] {
    const { name: file, strayQuoteLine: line } = this;
    return [
      `${file}, line ${line}: text follows a closing quote, so the quotes were kept.`,
      { code: 'stray-quote', file, line }
    ];
  }
}
