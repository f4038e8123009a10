// Tells totals and notes under a table from its own last rows.
import { FULL_ROWS, type RowSketch } from './landmarks';
import { looksNumeric } from './title';

const CAPTION = /^(?:(?:data )?sources?|(?:foot)?notes?|quellen?|fuentes?|fontes?|notas?) ?:/i;
const TOTAL =
  /^(?:(?:grand |sub-?)?totals?|total g[eé]n[eé]ral|totale|totaal|sum|(?:gesamt)?summe|(?:ins)?gesamt):?$/i;
/** A mark such as *, ¹, (a) or [1], followed by at least two words. */
const FOOTNOTE_MARK = /^(?:[*†‡©¹²³]+ ?|(?:\(\w\)|\[\w\]|\d\/|#) )\p{L}+\S* \S/u;

export const textOf = ({ cells }: RowSketch): string => cells.filter(Boolean).join(' ');
const follows = (row: RowSketch, above: RowSketch): boolean =>
  row.line === above.line + above.lines;

const isNearlyEmpty = (row: RowSketch, width: number): boolean =>
  row.filled <= (width > 4 ? 2 : 1) || CAPTION.test(textOf(row));
/** A line such as `---`, or a heading such as `Notes`. */
const isDivider = (row: RowSketch): boolean =>
  /^[-=_*–— ]{2,}$/.test(textOf(row)) || CAPTION.test(`${textOf(row)}:`);
const isProse = (row: RowSketch): boolean =>
  /\p{L}\S* \S+ \S/u.test(row.cells.find(Boolean) ?? '') && !row.cells.slice(1).some(looksNumeric);

export const totalLabel = ({ cells }: RowSketch): string | undefined =>
  cells.find(cell => TOTAL.test(cell ?? '')) ?? undefined;

/** The last rows of a table that are not data: all of them in order, and those of each kind. */
export interface Footer {
  readonly rows: readonly RowSketch[];
  readonly totals: readonly RowSketch[];
  readonly notes: readonly RowSketch[];
}

/**
 * Find all that should be left out at the end of these rows, so that one option does it.
 * @param titles How many of the last rows stand where the next table's title is expected. They need
 *   less evidence.
 */
export function findFooter(rows: readonly RowSketch[], width: number, titles = 0): Footer {
  const notes = trailingNotes(rows, width, titles);
  let start = rows.length - notes.length;
  // Under a total, less shows that a row is a note.
  const isRemark = (row: RowSketch): boolean =>
    isDivider(row) ||
    (row.filled < width && isProse(row)) ||
    (notes.length > 0 && isNearlyEmpty(row, width));
  const last = rows.findLastIndex(
    (row, index) => index < start && (totalLabel(row) || !isRemark(row))
  );
  // A label that recurs among the data is a category, unless it ends the file.
  const isTotal = (index: number): boolean => {
    const label = index > 0 && totalLabel(rows[index]);
    const recurs = rows.slice(0, index).some(row => totalLabel(row) === label);
    return Boolean(label) && (!recurs || index === rows.length - 1);
  };
  if (isTotal(last)) start = last;
  while (start > 1 && start < rows.length && (isDivider(rows[start - 1]) || isTotal(start - 1)))
    start--;
  const footer = rows.slice(start);
  const totals = footer.filter(totalLabel);
  return { rows: footer, totals, notes: footer.filter(row => !totals.includes(row)) };
}

/**
 * The notes at the end of these rows: the nearly empty rows, from the first that is unlike the
 * data.
 */
function trailingNotes(rows: readonly RowSketch[], width: number, titles: number): RowSketch[] {
  const isSparse = (row: RowSketch): boolean => isNearlyEmpty(row, width);
  const end = rows.findLastIndex(row => !isSparse(row)) + 1;
  if (end === 0 || end === rows.length) return [];
  const body = rows.slice(Math.max(0, end - FULL_ROWS), end);
  const isDense = !body.some(isSparse);
  const isUnbroken = body.slice(1).every((row, index) => follows(row, body[index]));
  const isNote = (row: RowSketch, index: number): boolean => {
    const column = row.cells.findIndex(Boolean);
    const text = textOf(row);
    const values = body.flatMap(({ cells }) => cells[column] ?? []);
    if (
      [CAPTION, FOOTNOTE_MARK].some(
        sign => sign.test(text) && !values.some(value => sign.test(value))
      )
    )
      return true;
    if (!isDense || !/\p{L}/u.test(text)) return false;
    if (index >= rows.length - titles || (isUnbroken && !follows(row, rows[index - 1])))
      return true;
    if (column < 0 || values.length === 0) return false;
    const own = row.cells[column]!;
    const words = (value: string): number => value.split(/\s+/).length;
    return values.every(looksNumeric)
      ? words(own) > 1 && /\p{L}{3}/u.test(own)
      : words(own) > 4 + 2 * Math.max(...values.map(words));
  };
  const first = rows.findIndex((row, index) => index >= end && isNote(row, index));
  return first < 0 ? [] : rows.slice(first);
}
