// Finds the range of character positions, or extent, of each column of a fixed-width table.
import { wordsWithPositions } from './line';
import { looksNumeric } from '../title';

type Extent = [from: number, to: number];
const MAX_CHARACTERS = 20_000;

/** Positions count code points. */
const slice = (line: string, from: number, to: number): string =>
  [...line].slice(from, to).join('');
const isFilled = (line: string, at: number): boolean => slice(line, at, at + 1).trim() !== '';

/** The ranges of positions at which at least one line is not blank. */
function occupiedExtents(lines: readonly string[]): Extent[] {
  const extents: Extent[] = [];
  const isOccupied = new Uint8Array(MAX_CHARACTERS + 1);
  for (const line of lines)
    for (const { from, to } of wordsWithPositions(line)) isOccupied.fill(1, from, to);
  for (let from = 0, to; (from = isOccupied.indexOf(1, from)) >= 0; from = to)
    extents.push([from, (to = isOccupied.indexOf(0, from))]);
  return extents;
}

/** Each column's extent. Undefined if the lines are not fixed-width, or are ambiguous. */
export function findExtents(
  header: string | undefined,
  rows: readonly string[]
): Extent[] | undefined {
  const lines = header === undefined ? rows : [header, ...rows];
  if (
    lines.some(line => line.length > MAX_CHARACTERS || line.includes('\t')) ||
    !lines.some(line => /^ |\S {2,}\S/.test(line))
  )
    return undefined;
  const extents = occupiedExtents(lines);
  if (header === undefined) return extents;
  const [named, used] = [occupiedExtents([header]), occupiedExtents(rows)];
  const overlaps = (others: Extent[], [from, to]: Extent): boolean =>
    others.some(other => other[0] < to && other[1] > from);
  // An extent with no name, or no values, is part of its neighbour if only one space separates
  // them.
  for (let index = 0; index < extents.length; index++) {
    const extent = extents[index];
    const isNamed = overlaps(named, extent);
    if (isNamed && overlaps(used, extent)) continue;
    const [before, after] = [extents[index - 1], extents[index + 1]];
    let joinsLeft = before?.[1] === extent[0] - 1;
    const joinsRight = after?.[0] === extent[1] + 1;
    const labelsRows =
      index === 0 && !isNamed && rows.every(row => row.slice(...extent).trim() !== '');
    if (labelsRows && (!joinsRight || rows.every(row => /^ *\d+ /.test(row)))) continue;
    if (joinsLeft && joinsRight && overlaps(named, after) && overlaps(used, after)) {
      // It belongs to the side that each line's text runs on to. If both, it ends the left one,
      // provided that the right one's values all start in one place, or are numbers after a word.
      const users = lines.filter(line => slice(line, ...extent).trim() !== '');
      joinsLeft = users.every(line => isFilled(line, extent[0] - 2));
      const runsRight = users.every(line => isFilled(line, after[0]));
      const isFlushLeft = lines.every(
        line => isFilled(line, after[0]) || slice(line, ...after).trim() === ''
      );
      const precedesNumbers =
        rows.every(row => looksNumeric(slice(row, ...after).trim() || '0')) &&
        users.every(line => /\p{L}/u.test(slice(line, ...extent)));
      if (joinsLeft ? runsRight && !isFlushLeft && !precedesNumbers : !runsRight) return undefined;
    }
    if (joinsLeft) before[1] = extent[1];
    else if (joinsRight) after[0] = extent[0];
    else if (isNamed) continue;
    else return undefined;
    extents.splice(index--, 1);
  }
  return extents;
}
