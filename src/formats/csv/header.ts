import type { Log } from '../../runtime/log';
import { LiquerError } from '../../base/errors';
import { uniqueNames } from '../../plan/column';
import type { DataFrame } from '../../dataframe/dataframe';
import { aggregate, integer } from '../../plan/expression';
import { aggregatesOf } from '../../dataframe/verbs/group';
import { filled, findHeader, isEmpty, isFigure, isLabel, looksLikeData } from './title';
import type { ReadOptions } from '../../dataframe/read-options';
import { matches, MISSING } from '../inference/spelling';
import type { Line } from './tokenizer';

const MAX_COLUMNS = 10_000;

const isTotal = (cell: unknown): boolean =>
  /^(grand )?(totals?|sum|summe|gesamt):?$/i.test(String(cell));

/** Where a table's rows start, and what its columns are called. */
export interface Layout {
  /** The index of the first line of data. */
  readonly start: number;
  readonly names: string[];
  readonly unnamed: readonly boolean[];
}

/**
 * @param margin How many empty columns stand left of the cells. They count in made-up names.
 */
export function findLayout(
  lines: readonly Line[],
  { header: stated, headers: depth = 1 }: Pick<ReadOptions, 'header' | 'headers'>,
  name: string,
  log: Log,
  margin = 0
): Layout {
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
  if (broken) throw new LiquerError(`${name}, line ${broken.number}: ${broken.fault}`);
  if (rows.length < depth) throw new LiquerError(`${name} has too few lines for headers=${depth}`);
  if (stated === undefined) remarkOnTitle(lines.slice(0, index), lines[index], name, log);
  if (stated === undefined && depth === 1)
    remarkOnHeader(lines.slice(index, index + 30), name, log);
  const headers = joinedNames(rows, width);
  const names = uniqueNames([...Array(margin).fill(''), ...headers]).slice(margin);
  const repeated = names.filter(
    (unique, column) => headers[column] !== '' && unique !== headers[column]
  );
  if (repeated.length > 0)
    log.info(`${name}: repeated column names became ${repeated.join(', ')}.`);
  return { start: index + depth, names, unnamed: headers.map(text => text === '') };
}

/** A blank upper cell continues the one at its left, unless a row above starts a new group there. */
function joinedNames(rows: readonly Line[], width: number): string[] {
  let carried: string[] = [];
  return Array.from({ length: width }, (_, column) => {
    const own = rows.map(({ cells }) => cells[column]?.trim().normalize() ?? '');
    const first = own.findIndex(Boolean);
    carried = own.map((part, row) => (row < first ? (carried[row] ?? '') : part));
    return carried.filter(Boolean).join(' ');
  });
}

/** Say which lines above the header are left out. */
export function remarkOnTitle(above: readonly Line[], header: Line, name: string, log: Log): void {
  const skipped = above.filter(line => !isEmpty(line) && !/^sep=/.test(line.cells[0] ?? ''));
  if (skipped.length === 0) return;
  const [first, last] = [skipped[0], skipped.at(-1)!];
  const which = first === last ? `line ${first.number}` : `lines ${first.number} to ${last.number}`;
  const areComments = skipped.every(line => /^#(?!\w)/.test(line.cells[0] ?? ''));
  const mayBeHeader =
    !areComments && last.number === header.number - 1 && last.cells.slice(1).some(Boolean);
  log[areComments ? 'info' : 'warn'](
    `${name}: left out ${which} ("${filled(first)[0]?.slice(0, 60) ?? ''}"…) as ${areComments ? 'comments' : 'a title'}, ` +
      `and took line ${header.number} as the header. The option header=LINE names another` +
      (mayBeHeader ? ', and headers=2 joins two rows.' : '.'),
    [`header=${last.number}`]
  );
}

function remarkOnHeader([header, next, ...below]: readonly Line[], name: string, log: Log): void {
  if (looksLikeData(header, next))
    return log.warn(
      `${name}: the header has numbers where the rows do. If the file has no header, add the option header=none.`,
      ['header=none']
    );
  if (!next || below.length === 0 || !filled(next).every(isLabel)) return;
  const figures = next.cells.flatMap((cell, column) =>
    cell !== null && isFigure(below[0].cells[column]) && !isLabel(below[0].cells[column]!)
      ? column
      : []
  );
  const isUnclear = (column: number): boolean =>
    column > 0 && [null, header.cells[column - 1]].includes(header.cells[column]);
  const areUnits =
    figures.length > 1 &&
    figures.every(
      column => !isFigure(next.cells[column]) && !matches(MISSING, next.cells[column]!)
    );
  if (areUnits || figures.some(isUnclear))
    log.warn(
      `${name}: line ${next.number} looks like a second row of the header. If so, add the option headers=2.`,
      ['headers=2']
    );
  else if (2 * filled(header).length < filled(next).length && next.cells[0] !== null)
    log.warn(
      `${name}: line ${header.number} was taken as the header, though it names few columns. If it is a title, add the option header=${next.number}.`,
      [`header=${next.number}`]
    );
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
      `${name}: the last row is labelled "${label}" and was kept as data. The option footer=1 leaves it out.`,
      ['footer=1']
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
