import type { Log } from '../../runtime/log';
import { LiquerError } from '../../base/errors';
import { uniqueNames } from '../../plan/column';
import type { DataFrame } from '../../dataframe/dataframe';
import { aggregate, integer } from '../../plan/expression';
import { aggregatesOf } from '../../dataframe/verbs/group';
import type { Line } from './tokenizer';

const MAX_TITLE_LINES = 50;
const MAX_COLUMNS = 10_000;

const filled = (line: Line): string[] => line.cells.filter(cell => cell !== null);
export const isEmpty = (line: Line): boolean =>
  !line.isQuotedEmpty && line.cells.every(cell => cell === null);
const isFigure = (cell: string | null): boolean => /^[-+(]?\d[\d.,:/ )eET+-]*$/.test(cell ?? '');
const isTotal = (cell: unknown): boolean =>
  /^(grand )?(totals?|sum|summe|gesamt):?$/i.test(String(cell));
const isYear = (cell: string): boolean => /^(19|20)\d\d$/.test(cell);
const isLabel = (cell: string): boolean => !isFigure(cell) || isYear(cell);

/**
 * The index of the header among the first lines, or -1 if all are empty. It is the first line
 * that has anything, unless that and the next ones look like a title above a wider table.
 */
export function findHeader(lines: readonly Line[]): number {
  const first = lines.findIndex(line => !isEmpty(line));
  const widest = Math.max(
    0,
    ...lines.slice(first, first + 2 * MAX_TITLE_LINES).map(line => filled(line).length)
  );
  for (
    let index = first + 1;
    first >= 0 && index < Math.min(lines.length, first + MAX_TITLE_LINES);
    index++
  ) {
    const isWide = filled(lines[index]).length >= Math.max(2, widest * 0.6);
    if (
      isWide &&
      isTitled(lines.slice(first, index), lines[index], lines.slice(index + 1, index + 30))
    )
      return index;
  }
  return first;
}

function isTitled(above: readonly Line[], header: Line, below: readonly Line[]): boolean {
  const names = filled(header);
  const titles = above.filter(line => !isEmpty(line)).map(filled);
  if (!names.every(isLabel) || names.every(name => name.startsWith('#'))) return false;
  const isRemark = (cells: string[]): boolean => /^#(\s|#|$)|:$/.test(cells[0]);
  if (isRemark(names) && names[0] !== '#') return false;
  if (titles.every(isRemark)) return true;
  const hasGap = isEmpty(above[above.length - 1]);
  const headsFigures = header.cells.some(
    (name, column) =>
      name !== null &&
      below.some(line => isFigure(line.cells[column])) &&
      (!isFigure(name) || !below.some(line => isYear(line.cells[column] ?? '')))
  );
  const widestTitle = Math.max(...titles.map(cells => (isRemark(cells) ? 1 : cells.length)));
  if (hasGap && widestTitle < names.length) return true;
  if (hasGap) return headsFigures && widestTitle === 2 && !titles[0].every(isLabel);
  const isPadded =
    names.length > 2 && above[0].cells.length >= names.length && above[0].cells.at(-1) === null;
  if (isPadded && (widestTitle === 1 || (headsFigures && widestTitle < names.length))) return true;
  return headsFigures && widestTitle <= Math.max(1, names.length / 2);
}

function looksLikeData(header: Line, next = header): boolean {
  const aboveFigures = header.cells.filter((_, column) => isFigure(next.cells[column]));
  return aboveFigures.every(isFigure) && aboveFigures.some(cell => !isYear(cell!));
}

/** Where a table's rows start, and what its columns are called. */
export interface Layout {
  /** The index of the first line of data. */
  readonly start: number;
  readonly names: string[];
  readonly unnamed: readonly boolean[];
}

/** @param stated The header's line number, or 0 for none. */
export function findLayout(
  lines: readonly Line[],
  stated: number | undefined,
  name: string,
  log: Log
): Layout {
  const index = stated ? lines.findIndex(line => line.number === stated) : findHeader(lines);
  if (index < 0)
    throw new LiquerError(
      stated ? `${name} has no line ${stated} near its start` : `${name} is empty`
    );
  const width =
    stated === 0
      ? lines.reduce((most, line) => Math.max(most, line.cells.length), 0)
      : lines[index].cells.length;
  if (width > MAX_COLUMNS)
    throw new LiquerError(`${name} has ${width} columns; the limit is ${MAX_COLUMNS}`);
  if (stated === 0) {
    const names = Array.from({ length: width }, (_, column) => `column${column + 1}`);
    return { start: 0, names, unnamed: names.map(() => false) };
  }
  const header = lines[index];
  const skipped = lines
    .slice(0, index)
    .filter(line => !isEmpty(line) && !/^sep=/.test(line.cells[0] ?? ''));
  if (stated === undefined && skipped.length > 0) {
    log[
      skipped.every(line => filled(line).length === 1) && isEmpty(lines[index - 1])
        ? 'info'
        : 'warn'
    ](
      `${name}: line ${header.number} was taken as the header, and the lines above it ("${filled(skipped[0])[0].slice(0, 60)}"…) ` +
        'as a title. The option header=LINE names another.'
    );
  }
  if (stated === undefined && looksLikeData(header, lines[index + 1])) {
    log.warn(
      `${name}: the header has numbers where the rows do. If the file has no header, add the option header=none.`
    );
  }
  const headers = header.cells.map(cell => cell?.trim().normalize() ?? '');
  const names = uniqueNames(headers);
  const repeated = names.filter(
    (unique, column) => headers[column] !== '' && unique !== headers[column]
  );
  if (repeated.length > 0)
    log.info(`${name}: repeated column names became ${repeated.join(', ')}.`);
  return { start: index + 1, names, unnamed: headers.map(text => text === '') };
}

/** How many of the last row's first cells may hold a label such as "Total". */
export const LABEL_CELLS = 10;

/** Drop columns with neither name nor values, and point out a row of totals. */
export async function finishTable(
  frame: DataFrame,
  { unnamed }: Layout,
  lastRow: Line['cells'],
  name: string,
  log: Log
): Promise<DataFrame> {
  const label = lastRow.slice(0, LABEL_CELLS).find(isTotal);
  if (label && (await frame.count()) > 1)
    log.warn(
      `${name}: the last row is labelled "${label}" and was kept as data. The step "head -1" leaves it out.`
    );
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
