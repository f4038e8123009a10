// Finds a table's header and names its columns, with a warning for each doubt. Sheets use it too.
import type { Log } from '../../runtime/log';
import { LiquerError } from '../../base/errors';
import { uniqueNames } from '../../plan/column';
import type { DataFrame } from '../../dataframe/dataframe';
import { aggregate, integer } from '../../plan/expression';
import { aggregatesOf } from '../../dataframe/verbs/group';
import {
  filledCells,
  findHeader,
  isEmpty,
  looksNumeric,
  isLabel,
  looksLikeData,
  findTableAbove,
  type TableAbove
} from './title';
import type { ReadOptions } from '../../dataframe/read-options';
import { matches, MISSING } from '../inference/spelling';
import { checkNameCount, givenNames } from '../given-names';
import { faultAtLine, type Line } from './tokenizer';

const MAX_COLUMNS = 10_000;

/** Where a table's rows start, and what its columns are called. */
export interface Layout {
  /** The index of the first line of data. */
  readonly start: number;
  readonly names: string[];
  /** For each column, whether its header is blank, so that its name is made up. */
  readonly unnamed: readonly boolean[];
  /**
   * For spotting a repeat further down. Undefined if there is no header, or data could look like
   * it.
   */
  readonly header?: {
    /** Its rows, including one above or below that was not used but seems to belong to it. */
    readonly rows: readonly Line[];
    /** The fullest of those rows, which the scanner looks for among the data. */
    readonly rowToMatch: Line;
    /** How many lines with text stand above them. */
    readonly titles: number;
  };
  /** The first row of data, if a warning says that it may belong to the header. */
  readonly secondRow?: Line;
  /** Another table among the lines that are left out. ending.ts warns of it, once it can count lines. */
  readonly tableAbove?: TableAbove;
}

/**
 * @param margin How many empty columns stand left of the cells. They count in made-up names.
 */
export function findLayout(
  lines: readonly Line[],
  options: Pick<ReadOptions, 'header' | 'headers' | 'breaks' | 'names'>,
  name: string,
  log: Log,
  margin = 0
): Layout {
  const { header: stated, headers: depth = 1 } = options;
  const index = stated ? lines.findIndex(line => line.number === stated) : findHeader(lines, depth);
  if (index < 0)
    throw new LiquerError(
      stated ? `${name} has no line ${stated} near its start` : `${name} is empty`
    );
  const rows = stated === 0 ? lines : lines.slice(index, index + depth);
  const width = rows.reduce((most, line) => Math.max(most, line.cells.length), 0);
  if (width > MAX_COLUMNS)
    throw new LiquerError(`${name} has ${width} columns; the limit is ${MAX_COLUMNS}`);
  if (stated === 0) {
    const names = Array.from({ length: width }, (_, column) => `column${margin + column + 1}`);
    return { start: 0, names, unnamed: names.map(() => false) };
  }
  const broken = rows.find(line => line.fault);
  if (broken) throw faultAtLine(name, broken.number, broken.fault!);
  if (rows.length < depth) throw new LiquerError(`${name} has too few lines for headers=${depth}`);
  const joinsNext = (at: number): boolean =>
    !options.headers && at >= 0 && hasSecondRow(lines.slice(at, at + 3));
  const upperRow = !stated && isUpperRow(lines[index - 1]) && joinsNext(index - 1);
  const secondRow = joinsNext(index) ? lines[index + 1] : undefined;
  const tableAbove =
    stated || upperRow ? undefined : findTableAbove(lines.slice(0, index), lines[index]);
  if (!stated && !tableAbove)
    remarkOnTitle(lines.slice(0, index), lines[index], name, log, upperRow);
  if (secondRow) {
    const option = `${index > 0 && !stated ? `header=${rows[0].number} ` : ''}headers=2`;
    log.warn(
      `${name}: line ${secondRow.number} looks like a second row of the header. If so, add ${option}; if not, headers=1.`,
      { code: 'second-header-row', file: name, line: secondRow.number, options: [option] }
    );
  } else if (!stated && depth === 1) remarkOnHeader(lines.slice(index, index + 4), name, log);
  const headers = withBreaks(
    joinedNames(rows, width),
    options.breaks ?? (options.names && 'keep'),
    name,
    log
  );
  const names = uniqueNames([...Array(margin).fill(''), ...headers]).slice(margin);
  const repeated = names.filter(
    (unique, column) => headers[column] !== '' && unique !== headers[column]
  );
  if (repeated.length > 0)
    log.info(`${name}: repeated column names became ${repeated.join(', ')}.`, {
      code: 'repeated-names',
      file: name
    });
  const top = index - Number(upperRow);
  const rowToMatch = rows.reduce((a, b) =>
    filledCells(b).length >= filledCells(a).length ? b : a
  );
  const header = {
    rows: lines.slice(top, index + depth + Number(secondRow !== undefined)),
    rowToMatch,
    titles: lines.slice(0, top).filter(line => !isEmpty(line)).length
  };
  return {
    start: index + depth,
    names,
    unnamed: headers.map(text => text === ''),
    header: isUnlikeData(rowToMatch, lines[index + depth]) ? header : undefined,
    secondRow,
    tableAbove
  };
}

/**
 * Whether no row of data could equal the header by chance, as it could in a single column of words.
 */
function isUnlikeData(header: Line, next = header): boolean {
  const names = filledCells(header);
  if (names.every(looksNumeric) || looksLikeData(header, next)) return false;
  return names.length > 1 || looksNumeric(next.cells[header.cells.indexOf(names[0])]);
}

const onOneLine = (name: string): string =>
  name.replace(/\s+/g, gap => (/[\r\n]/.test(gap) ? ' ' : gap));

/**
 * Apply the option `breaks`. A name with a line break is hard to type, so warn if it is not set.
 */
function withBreaks(
  names: string[],
  breaks: ReadOptions['breaks'],
  file: string,
  log: Log
): string[] {
  if (breaks === 'space') return names.map(onOneLine);
  const broken = names.find(name => /[\r\n]/.test(name));
  if (broken !== undefined && !breaks)
    log.warn(
      `${file}: names such as "${onOneLine(broken)}" hold a line break, which is hard to type. For a space, add the option breaks=space; if not, breaks=keep.`,
      { code: 'line-break-in-name', file, options: ['breaks=space'] }
    );
  return names;
}

/**
 * Join a header's rows into one name for each column. A blank upper cell repeats the one at its
 * left, as a merged cell would, unless a row above starts a new group there.
 */
function joinedNames(rows: readonly Line[], width: number): string[] {
  let carried: string[] = [];
  return Array.from({ length: width }, (_, column) => {
    const own = rows.map(({ cells }) => cells[column]?.trim().normalize() ?? '');
    const first = own.findIndex(Boolean);
    carried = own.map((part, row) => (row < first ? (carried[row] ?? '') : part));
    return carried.filter(Boolean).join(' ');
  });
}

/**
 * Say which lines above the header are left out.
 * @param endsInHeader Whether the last of them seems to be the header's upper row.
 */
export function remarkOnTitle(
  above: readonly Line[],
  header: Line,
  name: string,
  log: Log,
  endsInHeader = false
): void {
  const skipped = above.filter(line => !isEmpty(line) && !/^sep=/.test(line.cells[0] ?? ''));
  if (skipped.length === 0) return;
  const [first, last] = [skipped[0], skipped.at(-1)!];
  const which = first === last ? `line ${first.number}` : `lines ${first.number} to ${last.number}`;
  const areComments = skipped.every(line => /^#(?!\w)/.test(line.cells[0] ?? ''));
  const option = `header=${last.number}${endsInHeader ? ' headers=2' : ''}`;
  const place = { file: name, line: first.number };
  log[areComments ? 'info' : 'warn'](
    `${name}: left out ${which} ("${filledCells(first)[0]?.slice(0, 60) ?? ''}"…) as ${areComments ? 'comments' : 'a title'}, ` +
      `and took line ${header.number} as the header. The option header=LINE names another` +
      (endsInHeader ? `, and ${option} joins it with the row above.` : '.'),
    areComments
      ? { code: 'comment-lines', ...place }
      : { code: 'title-lines', ...place, options: [option] }
  );
}

/**
 * Whether a line could be a header's upper row: it is no comment or caption, and unlike a title it
 * has text past the first column.
 */
const isUpperRow = (line: Line | undefined): boolean =>
  line !== undefined &&
  line.cells.slice(1).some(Boolean) &&
  !/^#(?!\w)|:$/.test(filledCells(line)[0]);

/**
 * Whether `next` continues the header: it stands above numbers, and has their units, or names
 * columns whose header is blank or repeated.
 */
function hasSecondRow([header, next, ...below]: readonly Line[]): boolean {
  if (below.length === 0 || !filledCells(next).every(isLabel) || looksLikeData(header, next))
    return false;
  if (next.cells.every((cell, column) => cell === header.cells[column])) return false;
  const numberColumns = next.cells.flatMap((cell, column) =>
    cell !== null && looksNumeric(below[0].cells[column]) && !isLabel(below[0].cells[column]!)
      ? column
      : []
  );
  const isUnclear = (column: number): boolean =>
    column > 0 && [null, header.cells[column - 1]].includes(header.cells[column]);
  const areUnits =
    numberColumns.length > 1 &&
    numberColumns.every(
      column => !looksNumeric(next.cells[column]) && !matches(MISSING, next.cells[column]!)
    );
  return areUnits || numberColumns.some(isUnclear);
}

/** Warn if the line that was taken as the header looks like data, or like a title. */
function remarkOnHeader([header, next, ...below]: readonly Line[], name: string, log: Log): void {
  if (looksLikeData(header, next))
    return log.warn(
      `${name}: the header has numbers where the rows do. If the file has no header, add the option header=none.`,
      { code: 'maybe-no-header', file: name, line: header.number, options: ['header=none'] }
    );
  if (below.length === 0 || !filledCells(next).every(isLabel)) return;
  const option = `header=${next.number}${hasSecondRow([next, ...below]) ? ' headers=2' : ''}`;
  if (2 * filledCells(header).length < filledCells(next).length && next.cells[0] !== null)
    log.warn(
      `${name}: line ${header.number} was taken as the header, though it names few columns. If it is a title, add the option ${option}.`,
      { code: 'maybe-title', file: name, line: header.number, options: [option] }
    );
}

/** The layout under the option `names`. A column that is given a name is kept, even if it is empty. */
export function namedLayout(layout: Layout, options: ReadOptions, file: string, log: Log): Layout {
  const { names, unnamed } = layout;
  if (!options.names) return layout;
  checkNameCount(names, options, file, log, unnamed.lastIndexOf(false) + 1);
  return {
    ...layout,
    names: givenNames(names, options),
    unnamed: unnamed.map((is, column) => is && !options.names![column])
  };
}

/** Drop columns with neither name nor values. */
export async function finishTable(
  frame: DataFrame,
  { unnamed }: Pick<Layout, 'unnamed'>
): Promise<DataFrame> {
  if (!unnamed.includes(true)) return frame;
  const counts = await aggregatesOf(
    frame,
    frame.fields.map(({ value }, column) =>
      unnamed[column] ? aggregate('count', [value]) : integer(1)
    )
  );
  const kept = frame.fields.filter((_, column) => Number(counts[column]) > 0);
  return kept.length === unnamed.length ? frame : frame.project(kept);
}
