// Warns of rows that were read as data but may not be: a second table, footnotes, or a row of
// totals.
import type { ReadOptions } from '../../dataframe/read-options';
import type { Log } from '../../runtime/log';
import { findFooter, textOf, totalLabel, type Footer } from './footnotes';
import type { Layout } from './header';
import { MAX_ROWS, LOCATED_REPEATS, type Landmarks, type RowSketch } from './landmarks';
import { filledCells } from './title';

/** Where one table ends and the next begins, as a repeated header shows. */
interface TableBoundary {
  /**
   * The last rows before the header, and those of them that are totals, notes or the next table's
   * title.
   */
  readonly rows: readonly RowSketch[];
  readonly footer: Footer;
  /** The next header's first line, and its number of rows. */
  readonly line: number;
  readonly depth: number;
}

/** What a reader knows of its file's lines, once it has read them. */
export interface LineLimits {
  /** The last line that is not empty, from which the option `footer` counts. */
  readonly lastLine: number;
  /** The last line that the option `header` can reach. */
  readonly lastHeader?: number;
}

/** Collects each block's landmarks, in order, and reports on how the table ends. */
export class TableEnding {
  /** The last rows since the latest header. */
  private rows: RowSketch[] = [];
  private readonly boundaries: TableBoundary[] = [];
  private repeats = 0;
  private knownFooter?: Footer;

  constructor(
    private readonly name: string,
    private readonly layout: Layout,
    private readonly options: ReadOptions
  ) {}

  /**
   * @param firstLine The number in the file of the block's first line, which its scanner calls 0.
   */
  add({ rows, repeats }: Landmarks, firstLine = 0): void {
    for (const sketch of rows) {
      const row = { ...sketch, line: firstLine + sketch.line };
      if (!row.isHeader) this.rows.push(row);
      else if (this.boundaries.length < LOCATED_REPEATS) this.boundaries.push(this.boundaryAt(row));
    }
    this.rows = this.rows.slice(-MAX_ROWS);
    this.repeats += repeats;
    this.knownFooter = undefined;
  }

  /**
   * The texts in rows that get a warning as notes or headers. A column that stays text because of
   * them needs no warning of its own.
   */
  get nonDataTexts(): Set<string | null> {
    const { header, secondRow } = this.layout;
    const rows = [
      ...this.footers.flatMap(({ notes }) => notes),
      secondRow,
      ...(this.repeats > 0 ? header!.rows : [])
    ];
    // A total's figures are spelt like the data, so they are not why a column stays text.
    const labels = this.footers
      .flatMap(({ totals }) => totals.flatMap(row => row.cells))
      .filter(cell => !/\d/.test(cell ?? ''));
    return new Set([...rows.flatMap(row => row?.cells ?? []), ...labels]);
  }

  /** Whether `count` short rows, the first of them on `line`, may all be totals or notes. */
  accountsFor(line: number, count: number): boolean {
    const rows = this.footers.flatMap(footer => footer.rows);
    return (
      rows.filter(row => row.line >= line).length >= count && rows.some(row => row.line === line)
    );
  }

  /** Whether the table's last `count` rows start on `line`, and no other footer is offered. */
  endsWith(line: number, count: number): boolean {
    return this.rows.at(-count)?.line === line && this.footer.rows.length === 0;
  }

  report(log: Log, limits: LineLimits): void {
    if (this.layout.tableAbove) this.reportTableAbove(log, limits);
    if (this.repeats > 0) return this.reportRepeats(log, limits);
    const { rows, totals, notes } = this.footer;
    if (rows.length === 0) return;
    const [{ line }] = rows;
    const option = `footer=${limits.lastLine - line + 1}`;
    const [first] = totals.length > 0 ? totals : notes;
    const text = textOf(first).replace(/\s+/g, ' ').slice(0, 60);
    const kinds = [totals.length > 0 && 'a total', notes.length > 0 && 'footnotes'].filter(Boolean);
    log.warn(
      rows.length === 1 && totals.length === 1
        ? `${this.name}: the last row is labelled "${totalLabel(first)}" and was kept as data. The option ${option} leaves it out.`
        : `${this.name}: from line ${line} on ("${text}"…), the rows look like ${kinds.join(' and ')}, and were kept as data. The option ${option} leaves them out.`,
      {
        code: notes.length > 0 ? 'footnotes' : 'total-row',
        file: this.name,
        line,
        options: [option]
      }
    );
  }

  /** The totals and notes under the last table. */
  private get footer(): Footer {
    return (this.knownFooter ??= findFooter(this.rows, this.layout.names.length));
  }

  private get footers(): Footer[] {
    return [...this.boundaries.map(boundary => boundary.footer), this.footer];
  }

  private reportTableAbove(log: Log, { lastLine }: LineLimits): void {
    const { from, end, nextHeader } = this.layout.tableAbove!;
    const options = [`header=${from} footer=${lastLine - end + 1}`, `header=${nextHeader}`];
    log.warn(
      `${this.name} seems to hold two tables. The first table, from line ${from}, was left out, and line ${nextHeader} was taken as the header. ` +
        `Read the first with ${options[0]}, or the second with ${options[1]}.`,
      { code: 'table-left-out', file: this.name, line: from, options }
    );
  }

  private boundaryAt(repeat: RowSketch): TableBoundary {
    const { rows: header, rowToMatch: sought, titles } = this.layout.header!;
    const { rows } = this;
    let [line, depth] = [repeat.line, header.length];
    // The header's upper rows may name other things this time, or be left out.
    const uppers = header.slice(0, header.indexOf(sought)).reverse();
    for (const upper of uppers) {
      if (filledCells(upper).length === 0) line--;
      else if (rows.at(-1)?.filled === filledCells(upper).length) line = rows.pop()!.line;
      else depth--;
    }
    this.rows = [];
    return { rows, footer: findFooter(rows, this.layout.names.length, titles), line, depth };
  }

  private reportRepeats(log: Log, { lastLine, lastHeader = Infinity }: LineLimits): void {
    const { name, repeats, options } = this;
    const { rows: header } = this.layout.header!;
    const [boundary, next] = this.boundaries;
    // The options that read one table alone, from its header's `line` to just before line `end`.
    const reading = (line: number | undefined, depth: number, end: number | undefined): string => {
      const footer = end === undefined ? options.footer : lastLine - end + 1;
      return [
        line && `header=${line}`,
        (depth > 1 || options.headers) && `headers=${depth}`,
        footer && `footer=${footer}`
      ]
        .filter(Boolean)
        .join(' ');
    };
    const endOf = ({ footer, line }: TableBoundary): number => footer.rows[0]?.line ?? line;
    const top = header[0].number;
    const first =
      boundary.rows.length > 0 &&
      reading(top > 1 ? top : undefined, header.length, endOf(boundary));
    const second =
      (next?.rows ?? this.rows).length > 0 &&
      boundary.line <= lastHeader &&
      reading(boundary.line, boundary.depth, next ? endOf(next) : this.footer.rows[0]?.line);
    const offers = [first && `the first with ${first}`, second && `the second with ${second}`];
    log.warn(
      `${name}: the header repeats at line ${boundary.line}${repeats > 1 ? ` and ${repeats - 1} more time(s)` : ''}: ` +
        'a second table may start there. All rows were kept as one table, so numbers may have become text.' +
        (first || second ? ` Read ${offers.filter(Boolean).join(', or ')}.` : ''),
      {
        code: 'repeated-header',
        file: name,
        line: boundary.line,
        options: [first, second].filter(offer => offer !== false)
      }
    );
  }
}
