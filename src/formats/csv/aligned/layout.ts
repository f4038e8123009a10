// Recognises a table whose columns are separated by runs of blanks, and finds its header.
import type { ReadOptions } from '../../../dataframe/read-options';
import { DATE_SPELLINGS } from '../../inference/dates';
import { fitsAny } from '../../inference/inference';
import { cellsByPosition, isCommentLine, splitAligned, wordsOf } from './line';
import { findExtents } from './extents';
import { hasRowNames } from '../row-names';
import { looksNumeric, isLabel, looksLikeData } from '../title';
import type { Dialect, Line } from '../tokenizer';

const EXAMINED_ROWS = 2000;
const MAX_TITLE_LINES = 20;
/** The time and the start of the request, in a web server's Common Log Format. */
const ACCESS_LOG = / \[\d\d\/\w{3}\/\d{4}(?::\d\d){3} [-+]\d{4}\] "/;

interface TextLine {
  readonly number: number;
  readonly text: string;
}

export interface AlignedTable {
  readonly dialect: Dialect;
  /** The lines that are left out above it. */
  readonly title: readonly Line[];
  readonly header?: Line;
  /** Its first rows, as far as they were examined. */
  readonly rows: readonly Line[];
  readonly width: number;
  /** The share of the rows that have `width` cells, from 0 to 1. */
  readonly regularity: number;
  /** How many of the columns hold numbers. */
  readonly numberColumns: number;
  /** Whether wide gaps or comments show that this is a table, and not one column of phrases. */
  readonly isLaidOut: boolean;
  /** The number of the line after the sample. */
  readonly nextLine: number;
}

const isHorizontalRule = ({ text }: TextLine): boolean =>
  /^[-=+_ \t]+$/.test(text) && /[-=_]{2}/.test(text);
const hasWideGap = (text: string): boolean => /\S(?: {2}|\t| \t)/.test(text.trimEnd());
const isNumber = (cell: string | null): boolean =>
  looksNumeric(cell) || /^[-+]?(na|nan|inf)$/i.test(cell ?? 'na');

/**
 * The likeliest reading of these lines as an aligned table. The caller judges if it is good enough.
 */
export function readAligned(
  text: string,
  base: Dialect,
  options: ReadOptions
): AlignedTable | undefined {
  const all = text.replace(/^\ufeff/, '').split(/\r\n?|\n/);
  const nextLine = all.length + Number(all.at(-1) !== '');
  const lines = all
    .map((text, index) => ({ number: index + 1, text }))
    .filter(line => /[^ \t]/.test(line.text));
  const hasComments =
    lines.some(({ text }, index) =>
      index === 0 ? isCommentLine(text) : /^\s*#(\s|#|$)/.test(text)
    ) ||
    lines
      .slice(1, 50)
      .every(
        ({ text }) => isCommentLine(text) || wordsOf(text.split(' #')[0], base).every(isNumber)
      );
  const dialect = { ...base, separator: ' ', alignment: { hasComments } };
  // The indexes of the lines at which the table could start.
  const starts = lines.flatMap((line, index) => {
    if (options.header) return line.number === options.header ? index : [];
    return (hasComments && isCommentLine(line.text)) || isHorizontalRule(line) ? [] : index;
  });
  if (starts.length === 0) return undefined;
  const from = (start: number, rows: number): AlignedTable => ({
    ...tableFrom(lines.slice(0, start), lines.slice(start, start + rows), dialect, options),
    nextLine
  });
  const first = from(starts[0], 30);
  const isRegular = (table: AlignedTable): boolean => table.regularity > 0.8 && table.width > 1;
  const isUnderTitle = (start: number): boolean => {
    const table = from(start, 30);
    const hasGap =
      lines[start - 1].number < lines[start].number - 1 || isHorizontalRule(lines[start - 1]);
    // A line that is as wide as the table is part of it.
    if (
      !hasGap &&
      table.width === first.width &&
      first.header?.number === lines[starts[0]].number &&
      isRegular(first)
    )
      return false;
    const isHeaded =
      table.header?.number === lines[start].number &&
      table.header.cells.every(cell => isLabel(cell ?? ''));
    return (
      isRegular(table) &&
      isHeaded &&
      table.rows.length > 0 &&
      (table.numberColumns > 0 || (hasGap && table.isLaidOut))
    );
  };
  const isSettled = options.header !== undefined || (isRegular(first) && first.numberColumns > 0);
  const start = isSettled ? undefined : starts.slice(1, MAX_TITLE_LINES).find(isUnderTitle);
  return from(start ?? starts[0], EXAMINED_ROWS);
}

/**
 * Read a table that starts at `first`. It is fixed-width if all its lines keep to the same extents;
 * otherwise each word is a cell.
 */
function tableFrom(
  above: readonly TextLine[],
  [first, ...rest]: readonly TextLine[],
  plain: Dialect,
  options: ReadOptions,
  startsWithData = false
): Omit<AlignedTable, 'nextLine'> {
  const { hasComments } = plain.alignment!;
  const asWords = ({ number, text }: TextLine): Line => ({
    number,
    cells: wordsOf(hasComments ? text.replace(/(?<=\S)[ \t]+# .*/, '') : text, plain),
    startsQuoted: text.trimStart()[0] === plain.quote
  });
  const below = rest.filter(
    (line, index) =>
      !(hasComments && isCommentLine(line.text)) && !(index === 0 && isHorizontalRule(line))
  );
  const hasNoHeader =
    options.header === 0 ||
    startsWithData ||
    (!options.header && ACCESS_LOG.test(first.text)) ||
    (!options.header &&
      asWords(first).cells.length === asWords(below[0] ?? first).cells.length &&
      looksLikeData(asWords(first), below[0] && asWords(below[0])));
  const body = hasNoHeader ? [first, ...below] : below;
  const words = body.map(asWords);
  const isInComment = !hasNoHeader && hasComments && isCommentLine(first.text);
  const headerText = isInComment ? first.text.replace('#', ' ') : first.text;
  let header = hasNoHeader ? undefined : asWords({ ...first, text: headerText });
  const usual = commonest(words.map(line => line.cells.length));

  const texts = body.map(({ text }) => (hasComments ? text.replace(/(?<=\S) +# .*/, '') : text));
  const hasQuotes =
    plain.quote !== '' &&
    texts
      .slice(0, 50)
      .some(
        text =>
          ` ${text}`.includes(` ${plain.quote}`) &&
          wordsOf(text, plain).join(' ') !== text.trim().split(/ +/).join(' ')
      );
  const alignment = {
    hasComments,
    extents: hasQuotes ? undefined : findExtents(header && headerText, texts)
  };
  const names = header && cellsByPosition(headerText, { ...alignment, hasComments: false });
  const cells = texts.map(text => cellsByPosition(text, alignment));
  // Two numbers in one cell show that the lines only happen to leave the same places blank.
  const joinsNumbers = cells.some(row =>
    row?.some(cell => /^[-+]?[\d.]+(e[-+]?\d+)? [-+]?[\d.]+(e[-+]?\d+)?$/i.test(cell ?? ''))
  );
  const isWordPerName = words.every(line => line.cells.length === header?.cells.length);
  const isFixedWidth =
    alignment.extents !== undefined &&
    alignment.extents.length > 1 &&
    (!header || names !== undefined) &&
    cells.every(Boolean) &&
    !joinsNumbers &&
    !(
      isWordPerName &&
      alignment.extents.length !== usual &&
      cells.some(row =>
        row!.some(cell => cell?.includes(' ') && cell.split(' ').some(looksNumeric))
      )
    );

  if (header && isFixedWidth) header = { ...header, cells: names! };
  else if (header && header.cells.length !== usual) {
    const named = namesIn(headerText, usual);
    if (named) header = { ...header, cells: named };
    else if (
      hasRowNames(header, words, ' ') &&
      (header.startsQuoted ||
        words.every(line => line.cells.slice(1).every(isNumber)) ||
        words.every((line, row) => line.cells[0] === String(row + 1)))
    )
      header = { ...header, cells: [null, ...header.cells] };
  }
  const width = isFixedWidth ? alignment.extents!.length : (header?.cells.length ?? usual);
  if (hasNoHeader && options.header !== 0) header = headerInComment(above, width);

  const dialect = isFixedWidth ? { ...plain, alignment: alignment } : plain;
  const rows = body.map(({ number, text }) => ({
    number,
    cells: splitAligned(text, dialect, width)
  }));
  // With blank cells or spaces in values, a first line of data can pass for a header until the
  // columns are known. So check again.
  const named = header?.cells.map(cell => (/^[-+]?(nan|inf)$/i.test(cell ?? '') ? '0' : cell));
  if (
    named &&
    !hasNoHeader &&
    !options.header &&
    looksLikeData({ number: 0, cells: named }, rows[0])
  )
    return tableFrom(above, [first, ...rest], plain, options, true);
  const fitting = rows.filter(row => row.cells.length === width);
  const data = fitting.slice((options.headers ?? 1) - 1);
  const holdsNumbers = (column: number): boolean =>
    data.filter(row => isNumber(row.cells[column])).length > 0.8 * data.length &&
    data.some(row => looksNumeric(row.cells[column]));
  const areDates = body.slice(0, 20).every(({ text }) => fitsAny(DATE_SPELLINGS, text.trim()));
  return {
    dialect,
    title: above
      .filter(line => line.number !== header?.number && !isHorizontalRule(line))
      .map(({ number, text }) => ({ number, cells: [text.trim()] })),
    header,
    rows,
    width,
    regularity: fitting.length / Math.max(1, rows.length),
    numberColumns: areDates
      ? 0
      : Array.from({ length: width }, (_, column) => column).filter(holdsNumbers).length,
    isLaidOut:
      (hasWideGap(first.text) &&
        (isFixedWidth || 2 * texts.filter(hasWideGap).length >= texts.length) &&
        texts.length > 0) ||
      (hasNoHeader && above.some(line => isCommentLine(line.text)))
  };
}

function commonest(counts: readonly number[]): number {
  const times = new Map<number, number>();
  for (const count of counts) times.set(count, (times.get(count) ?? 0) + 1);
  return [...times].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 0;
}

/**
 * Split a header into exactly `width` names, if wide gaps, commas or blanks do so. The last pattern
 * keeps a unit with its name, as in `mass (kg)`.
 */
function namesIn(text: string, width: number): string[] | undefined {
  return [/\s{2,}|\t/, /,\s*/, /\s+/, /\s+(?![\s[(])/]
    .map(gap => text.trim().split(gap))
    .find(names => names.length === width);
}

/** NumPy and gnuplot put the names in one of the last comments. */
function headerInComment(above: readonly TextLine[], width: number): Line | undefined {
  const isName = (cell: string): boolean =>
    /\p{L}/u.test(cell) && !looksNumeric(cell) && !/:$|=/.test(cell);
  const found = above.slice(-3).flatMap(({ number, text }) => {
    const bare = text.replace(/^\s*#+\s*(?:(?:columns|fields):)?/i, '');
    const cells = isCommentLine(text) ? namesIn(bare, width) : undefined;
    return cells?.every(isName) && !cells.every(cell => /^[[(]/.test(cell))
      ? { number, cells }
      : [];
  });
  const isSentence = ({ cells }: Line): boolean =>
    /^[A-Z][a-z]*( [a-z]{2,})+\.?$/.test(cells.join(' '));
  return found.findLast(line => !isSentence(line)) ?? found.at(-1);
}
