// Tells a title above a table from the table's own first rows.
import type { Line } from './tokenizer';

const MAX_TITLE_LINES = 50;

export const filledCells = (line: Line): string[] => line.cells.filter(cell => cell !== null);
export const isEmpty = (line: Line): boolean =>
  !line.isQuotedEmpty && !line.fault && line.cells.every(cell => cell === null);
/** A loose test that passes numbers, dates and times in most spellings. */
export const looksNumeric = (cell: string | null): boolean =>
  /^[-+(]?\.?\d[\d.,:/ )eET+-]*$/.test(cell ?? '');
const isYear = (cell: string): boolean => /^(19|20)\d\d$/.test(cell);
/** Whether a cell could be a column's name. Years often are. */
export const isLabel = (cell: string): boolean => !looksNumeric(cell) || isYear(cell);
const isComment = (cells: string[]): boolean => /^#(\s|#|$)/.test(cells[0]);
const isCaption = (cells: string[]): boolean => cells[0].endsWith(':');
/** A cell's pattern of letters and digits: `AB-123` gives `a-9`. */
const shapeOf = (cell: string): string => cell.replace(/\p{L}+/gu, 'a').replace(/\d+/g, '9');

/**
 * The index of the header's first row among the first lines, or -1 if all are empty. It is the first
 * line that has anything, unless that and the next ones are clearly a title above a wider table.
 */
export function findHeader(lines: readonly Line[], depth = 1): number {
  const first = lines.findIndex(line => !isEmpty(line));
  if (first < 0) return first;
  const widest = Math.max(
    ...lines.slice(first, first + 2 * MAX_TITLE_LINES).map(line => filledCells(line).length)
  );
  for (let index = first + 1; index < Math.min(lines.length, first + MAX_TITLE_LINES); index++) {
    const isWide = filledCells(lines[index]).length >= Math.max(2, widest * 0.6);
    const below = lines.slice(index + 1, index + 30).filter(line => !isEmpty(line));
    if (isWide && isHeaderUnderTitle(lines.slice(first, index), lines[index], below))
      return topOfHeader(lines, index, depth);
  }
  return first;
}

/**
 * Move up from `found` to the top of a header of `depth` rows, whose upper rows may look like a
 * title.
 */
function topOfHeader(lines: readonly Line[], found: number, depth: number): number {
  let top = found;
  for (; top > 0 && top > found - depth + 1 && !isEmpty(lines[top - 1]); top--) {
    const last = lines[top + depth - 1];
    if (last && filledCells(last).every(isLabel) && !lines[top - 1].cells.slice(1).some(Boolean))
      break;
  }
  return top;
}

/**
 * Whether `header` is the table's header, so that the lines `above` are a title or comments. A
 * wrong yes would drop rows of data, so each case needs evidence.
 */
function isHeaderUnderTitle(above: readonly Line[], header: Line, below: readonly Line[]): boolean {
  if (above.some(line => line.fault)) return false;
  const names = filledCells(header);
  const lines = above.filter(line => filledCells(line).length > 0);
  const titles = lines.map(filledCells);
  const areNarrowComments = lines.every(
    line => isComment(filledCells(line)) && line.cells.length < names.length
  );
  if (
    areNarrowComments &&
    !isComment(names) &&
    !names[0].startsWith('#') &&
    below[0]?.cells.length === header.cells.length
  )
    return true;
  if (!names.every(isLabel) || names.every(name => name.startsWith('#'))) return false;
  if ((isComment(names) && names[0] !== '#') || isCaption(names)) return false;
  const hasGap = isEmpty(above.at(-1)!);
  const valuesOf = (column: number): string[] => below.flatMap(line => line.cells[column] ?? []);
  const headsNumbers = header.cells.some((name, column) => {
    const values = valuesOf(column);
    if (name === null || 2 * values.filter(looksNumeric).length <= values.length) return false;
    return !looksNumeric(name) || !values.some(isYear);
  });
  const isRemark = (cells: string[]): boolean =>
    (isComment(cells) && (cells[0] !== '#' || cells.length < names.length)) ||
    (isCaption(cells) && (hasGap || headsNumbers || cells.length < names.length));
  if (titles.every(isRemark)) return true;
  const widestTitle = Math.max(...titles.map(cells => (isRemark(cells) ? 1 : cells.length)));
  if (widestTitle >= names.length)
    return hasGap && headsNumbers && widestTitle === 2 && !titles[0].every(isLabel);
  // A first line with too few fields cannot head these rows.
  const isNarrow = lines[0].cells.length < names.length;
  const wellFilled = below.filter(line => filledCells(line).length > widestTitle);
  const headsRows = 2 * wellFilled.length > below.length;
  // What follows a table of its own is a footer, or a second table.
  if (isTable(lines) || (lines.length > 1 && !headsNumbers && !headsRows)) return false;
  if (hasGap && (isNarrow || headsNumbers)) return true;

  // Rows that look like those further down are data, however sparse.
  const isData = ({ cells }: Line): boolean =>
    cells.every(
      (cell, column) =>
        cell === null || valuesOf(column).some(value => shapeOf(value) === shapeOf(cell))
    );
  // If this header recurs below, the rows that they resemble may be a second table's title instead.
  const recurs = below.some(({ cells }) =>
    cells.every((cell, column) => cell === header.cells[column])
  );
  if (lines.length > 1 && lines.slice(1).every(isData) && !(headsNumbers && (isNarrow || recurs)))
    return false;
  const isPadded = names.length > 2 && !isNarrow && lines[0].cells.at(-1) === null;
  if (headsNumbers) return isPadded || widestTitle <= Math.max(1, names.length / 2);

  // With no numbers to go by, require distinct names for all columns, above well-filled rows.
  const areNames =
    new Set(names).size === names.length &&
    header.cells.every((name, column) =>
      name === null ? valuesOf(column).length === 0 : !valuesOf(column).includes(name)
    );
  if (!areNames || !headsRows) return false;
  const isProse = /\S \S/.test(titles[0][0]);
  return hasGap
    ? lines.length === 1 || isProse
    : widestTitle === 1 && names.length > 2 && (isProse || isNarrow);
}

/** A table that stands above the one that is read, by its lines. */
export interface TableAbove {
  /** Its header, and the first line after its rows. */
  readonly from: number;
  readonly end: number;
  readonly nextHeader: number;
}

/** The first table among the lines above `header`, if they are more than a title. */
export function findTableAbove(above: readonly Line[], header: Line): TableAbove | undefined {
  for (const [index, top] of above.entries()) {
    const names = filledCells(top);
    if (names.length < 2 || !names.every(isLabel) || isCaption(names) || /^#/.test(names[0]))
      continue;
    const rest = [...above.slice(index + 1), header];
    // It ends at an empty line, or else at the next table's title or header.
    let count = rest.findIndex(
      (line, at) => isEmpty(line) || line.number > (rest[at - 1] ?? top).number + 1
    );
    if (count < 0)
      count = rest.findLastIndex(line => line !== header && line.cells.slice(1).some(Boolean)) + 1;
    const rows = rest.slice(0, count);
    // Two columns may be a list of settings, unless one holds figures of one shape.
    const hasFigures = top.cells.some((name, column) => {
      const shapes = new Set(rows.flatMap(({ cells }) => cells[column] ?? []).map(shapeOf));
      return name !== null && shapes.size === 1 && /9/.test([...shapes][0]) && !/\d/.test(name);
    });
    const full = rows.filter(row => filledCells(row).length >= Math.min(3, names.length));
    if (names.length > 2 ? full.length > (hasFigures ? 0 : 1) : full.length > 1 && hasFigures)
      return { from: top.number, end: rest[count].number, nextHeader: header.number };
  }
  return undefined;
}

/** Whether several names head a column of numbers. */
function isTable([first, ...rows]: readonly Line[]): boolean {
  const names = filledCells(first);
  if (rows.length < 2 || names.length < 2 || !names.every(isLabel) || isCaption(names))
    return false;
  return first.cells.some((_, column) => rows.every(({ cells }) => looksNumeric(cells[column])));
}

/**
 * Whether a would-be header has numbers, not all of them years, wherever the next line has numbers.
 */
export function looksLikeData(header: Line, next = header): boolean {
  const aboveNumbers = header.cells.filter((_, column) => looksNumeric(next.cells[column]));
  return aboveNumbers.every(looksNumeric) && aboveNumbers.some(cell => !isYear(cell!));
}
