// Tells notes under a table from its own last rows.
import { FULL_ROWS, type RowSketch } from './landmarks';
import { looksNumeric } from './title';

const CAPTION = /^(?:(?:data )?sources?|(?:foot)?notes?|quellen?|fuentes?|fontes?|notas?) ?:/i;
/** A mark such as *, ¹, (a) or [1], followed by at least two words. */
const FOOTNOTE_MARK = /^(?:[*†‡©¹²³]+ ?|(?:\(\w\)|\[\w\]|\d\/|#) )\p{L}+\S* \S/u;

export const textOf = ({ cells }: RowSketch): string => cells.filter(Boolean).join(' ');
const follows = (row: RowSketch, above: RowSketch): boolean =>
  row.line === above.line + above.lines;

/**
 * The notes at the end of these rows: the nearly empty rows, from the first that is unlike the
 * data.
 * @param titles How many of the last rows stand where the next table's title is expected. They need
 *   less evidence.
 */
export function trailingNotes(rows: readonly RowSketch[], width: number, titles = 0): RowSketch[] {
  const isSparse = (row: RowSketch): boolean =>
    row.filled <= (width > 4 ? 2 : 1) || CAPTION.test(textOf(row));
  const end = rows.findLastIndex(row => !isSparse(row)) + 1;
  if (end === 0) return [];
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
