// Reads the start of a file, to find its dialect, its header and a sample of rows.
import { LiquerError } from '../../base/errors';
import { uniqueNames } from '../../plan/column';
import type { ReadOptions } from '../../dataframe/read-options';
import type { Content } from '../../runtime/content';
import { SILENT, type Log } from '../../runtime/log';
import { endOf } from '../growing';
import { SAMPLE_ROWS, type TextSample } from '../inference/evidence';
import type { AlignedTable } from './aligned/layout';
import { findDialect } from './dialect';
import { footerStart } from './footer';
import { findLayout, namedLayout, remarkOnTitle, type Layout } from './header';
import { hasRowNames, usualFields } from './row-names';
import { findTableAbove } from './title';
import { faultAtLine, FAULTS, Tokenizer, type Dialect, type Line } from './tokenizer';
import { fixedDialect, fixedLines, isRule } from './aligned/widths';

const SAMPLE_BYTES = 64 << 10;
export const MAX_SAMPLE_BYTES = 40 << 20;
/**
 * Pairs of lines and bytes. The sample grows until, for each pair, it has reached one of the two.
 */
const WANTED = [
  [200, 256 << 10],
  [5, MAX_SAMPLE_BYTES]
];
const [LF, CR] = [10, 13];

/** What a file's first lines show. */
interface FileSample {
  readonly dialect: Dialect;
  readonly layout: Layout;
  readonly sample: TextSample;
  /** The number and the offset of the line after the header. */
  readonly firstLine: number;
  readonly start: number;
  /** Where the footer starts, or the file ends. */
  readonly end: number;
  readonly maxFields: number;
  readonly bytesPerRow: number;
}

export function sampleFile(
  content: Content,
  usual: string,
  options: ReadOptions,
  log: Log
): FileSample {
  const end = options.footer ? footerStart(content, options.footer, log) : endOf(content);
  const headOf = (size: number): Buffer => {
    const { buffer, byteOffset, length } = content.head(Math.min(size, end));
    return Buffer.from(buffer, byteOffset, length);
  };
  // With no header, the widest of these lines says how many columns there are.
  let size = options.header === 0 ? 4 * SAMPLE_BYTES : SAMPLE_BYTES;
  let head = headOf(size);
  const lacksLines = ([lines, most]: readonly number[]): boolean =>
    size < most && offsetOfLine(head, lines + (options.header ?? 0)) === head.length;
  while (head.length === size && WANTED.some(lacksLines)) head = headOf((size *= 4));
  const text = head.toString();
  if (
    /^\s*<(!doctype|html|\?xml|(table|div|style|meta|head|body)[\s>])/i.test(text.slice(0, 100))
  ) {
    throw new LiquerError(
      `${content.name} is a web page or XML, not a table of delimited text. To read a web page's table, add format=xls.`
    ).withFinding({ code: 'markup-not-csv', file: content.name });
  }
  if ((text.slice(0, 1000).match(/[\0-\x08\x0e-\x1a]/g)?.length ?? 0) > 30) {
    throw new LiquerError(`${content.name} is a binary file, not a table of delimited text`);
  }
  const isWhole = end <= head.length;
  const wholeLines = isWhole
    ? text
    : text.slice(0, Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1);
  const { dialect, aligned } = options.widths
    ? { dialect: fixedDialect(options), aligned: undefined }
    : findDialect(wholeLines || text, usual, options, content, log);
  const found = options.widths
    ? fixedStart(wholeLines || text, dialect, options, content.name, log)
    : aligned
      ? alignedStart(aligned, options, content.name, log)
      : delimitedStart(text, isWhole, dialect, options, content.name, log);
  const { rows, nextLine } = found;
  const layout = namedLayout(found.layout, options, content.name, log);
  const width = layout.names.length;
  const maxFields = usualFields(rows, width);
  // A row that is skipped must not bear on the types.
  const isKept = ({ cells }: Line): boolean =>
    aligned
      ? cells.length === width
      : options.bad !== 'skip' ||
        (cells.length <= maxFields && !cells.slice(width).some(cell => cell?.trim()));
  const sample = {
    columns: layout.names.map(name => ({ name })),
    sample: rows
      .slice(0, SAMPLE_ROWS)
      .filter(isKept)
      .map(line => line.cells),
    separator: dialect.separator,
    normalizesText: dialect.trims,
    options
  };
  const firstLine = rows[0]?.number ?? nextLine;
  const start = firstLine === 1 && text.startsWith('\ufeff') ? 3 : offsetOfLine(head, firstLine);
  return {
    dialect,
    layout,
    sample,
    firstLine,
    start,
    end,
    maxFields,
    bytesPerRow:
      Math.max(1, head.length - start) / Math.max(1, aligned ? nextLine - firstLine : rows.length)
  };
}

/** A table's header, the rows of the sample, and the number of the line after them. */
interface TableStart {
  readonly layout: Layout;
  readonly rows: readonly Line[];
  readonly nextLine: number;
}

function delimitedStart(
  text: string,
  isWhole: boolean,
  dialect: Dialect,
  options: ReadOptions,
  name: string,
  log: Log
): TableStart {
  const tokenizer = new Tokenizer(dialect, name);
  const lines = tokenizer.push(text, isWhole);
  const layout = findLayout(lines, options, name, log);
  const [header, rows] = [lines[layout.start - 1], lines.slice(layout.start)];
  const start = { layout, rows, nextLine: tokenizer.nextLine };
  if (header?.cells.length !== layout.names.length || !hasRowNames(header, rows, dialect.separator))
    return start;
  const names = uniqueNames(['', ...layout.names]);
  log[header.startsQuoted ? 'info' : 'warn'](
    `${name}: the header on line ${header.number} is one field short, so each row's first field was taken as its name, in the column "${names[0]}". ` +
      'The option header=none reads the lines as they stand.',
    {
      code: 'row-names',
      file: name,
      line: header.number,
      ...(!header.startsQuoted && { options: ['header=none'] })
    }
  );
  return { ...start, layout: { ...layout, names, unnamed: [true, ...layout.unnamed] } };
}

function fixedStart(
  text: string,
  dialect: Dialect,
  options: ReadOptions,
  name: string,
  log: Log
): TableStart {
  const { lines: all, nextLine } = fixedLines(text, dialect);
  const lines = options.header === 0 ? all : all.filter(line => !isRule(line));
  const layout = findLayout(lines, options, name, log);
  return { layout, rows: lines.slice(layout.start), nextLine };
}

function alignedStart(
  { title, header, rows, width, nextLine }: AlignedTable,
  options: ReadOptions,
  name: string,
  log: Log
): TableStart {
  if (!header) {
    if (options.header !== 0)
      log.warn(
        `${name} seems to have no header, so its columns were numbered, and line ${rows[0].number} is its first row. The option header=LINE names one, and header=none confirms it.`,
        {
          code: 'no-header',
          file: name,
          line: rows[0].number,
          options: [`header=${rows[0].number}`, 'header=none']
        }
      );
    const widest = { number: 1, cells: Array<string>(width).fill('') };
    return { layout: findLayout([widest], { header: 0 }, name, SILENT), rows, nextLine };
  }
  const split = title.map(line => ({ ...line, cells: line.cells[0]!.split(/\s{2,}|\t/) }));
  const tableAbove = options.header ? undefined : findTableAbove(split, header);
  if (!options.header && !tableAbove) remarkOnTitle(title, header, name, log);
  const lines = [header, ...rows];
  const layout = findLayout(lines, { ...options, header: header.number }, name, log);
  const odd = lines.slice(0, layout.start).find(line => line.cells.length !== width);
  if (odd) throw faultAtLine(name, odd.number, FAULTS.misaligned(odd.cells.length, width));
  return { layout: { ...layout, tableAbove }, rows: lines.slice(layout.start), nextLine };
}

/** Where a line, counted from 1, starts. The end, if there is no such line. */
function offsetOfLine(bytes: Buffer, number: number): number {
  let at = 0;
  for (let line = 1; line < number && at < bytes.length; at++)
    if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) line++;
  return at;
}
