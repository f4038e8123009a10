// Rows that all have more fields than the header: R's row names, or a separator at each one's end.
import { filledCells, isEmpty } from './title';
import type { Line } from './tokenizer';

const EXAMINED = 200;
const isDigits = (cell: string | null): boolean => /^-?\d+$/.test(cell ?? '');

/** Whether each row starts with a name that the header has no field for, as R's write.table has it. */
export function hasRowNames(header: Line, below: readonly Line[], separator: string): boolean {
  const rows = below.filter(line => !isEmpty(line)).slice(0, EXAMINED);
  const width = header.cells.length + 1;
  const whole = rows.filter(({ cells }) => cells.length === width);
  const labels = new Set(whole.map(({ cells }) => cells[0]));
  if (
    whole.length <= 0.9 * rows.length ||
    filledCells(header).length < width - 1 ||
    labels.has(null) ||
    labels.size < whole.length ||
    whole.every(({ cells }) => !cells.at(-1)?.trim())
  )
    return false;
  const areNumbered = whole.every(({ cells }, row) => cells[0] === String(row + 1));
  const areQuoted = header.startsQuoted && whole.every(line => line.startsQuoted);
  const startsWithId = /(^|[\W_])(id|no|nr)$/i.test(header.cells[0]!);
  // One row shows no habit, unless it has R's quotes and row number.
  if (whole.length === 1) return Boolean(areQuoted) && areNumbered && !startsWithId;
  if (areQuoted && areNumbered) return true;
  if (width < 3 && !areQuoted) return false;
  if (separator !== ',') return true;
  // A comma may as well stand inside a value of every row, as in 1,5 or Smith, J.
  if (startsWithId) return false;
  const splitsNumber = header.cells.some((_, column) =>
    whole.every(({ cells }) => isDigits(cells[column]) && isDigits(cells[column + 1]))
  );
  return Boolean(areQuoted) || areNumbered || (!splitsNumber && isTextOverNumbers(whole));
}

/**
 * Whether all fields after the first are numbers, so that no comma can have split a text in two.
 */
function isTextOverNumbers(rows: readonly Line[]): boolean {
  return rows.every(({ cells }) =>
    cells.slice(1).every(cell => /^(-?[\d.]|NA$|$)/.test(cell ?? ''))
  );
}

/** How many fields a row may have without a warning: over `width` if all rows end in separators. */
export function usualFields(below: readonly Line[], width: number): number {
  const counts = below.flatMap(line => (isEmpty(line) ? [] : line.cells.length));
  // The last line may lack its separator, and one row alone shows no habit.
  if (counts.length > 2 && counts.at(-1)! <= width) counts.pop();
  const whole = counts.filter(count => count >= width);
  return whole.length > 1 ? whole.reduce((a, b) => Math.min(a, b)) : width;
}
