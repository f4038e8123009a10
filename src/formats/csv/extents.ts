// Finds the places that a fixed-width table's columns keep to.
import { placedWords } from './aligned-line';

type Extent = [from: number, to: number];
const MAX_CHARACTERS = 20_000;

/** The stretches between the places at which every line is blank. */
function stretchesOf(lines: readonly string[]): Extent[] {
  const stretches: Extent[] = [];
  const isInked = new Uint8Array(MAX_CHARACTERS + 1);
  for (const line of lines) for (const { from, to } of placedWords(line)) isInked.fill(1, from, to);
  for (let from = 0, to; (from = isInked.indexOf(1, from)) >= 0; from = to)
    stretches.push([from, (to = isInked.indexOf(0, from))]);
  return stretches;
}

/** Nothing if the lines keep to no places, or leave a doubt. */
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
  const stretches = stretchesOf(lines);
  if (header === undefined) return stretches;
  const [named, used] = [stretchesOf([header]), stretchesOf(rows)];
  const overlaps = (others: Extent[], [from, to]: Extent): boolean =>
    others.some(other => other[0] < to && other[1] > from);
  // A stretch that lacks a name, or values, is a word of its neighbour if one space sets them apart.
  for (let index = 0; index < stretches.length; index++) {
    const stretch = stretches[index];
    const isNamed = overlaps(named, stretch);
    if (isNamed && overlaps(used, stretch)) continue;
    const [before, after] = [stretches[index - 1], stretches[index + 1]];
    const [joinsLeft, joinsRight] = [before?.[1] === stretch[0] - 1, after?.[0] === stretch[1] + 1];
    const labelsRows =
      index === 0 && !isNamed && rows.every(row => row.slice(...stretch).trim() !== '');
    if (labelsRows && (!joinsRight || rows.every(row => /^ *\d+ /.test(row)))) continue;
    if (joinsLeft && joinsRight && overlaps(named, after) && overlaps(used, after))
      return undefined;
    if (joinsLeft) before[1] = stretch[1];
    else if (joinsRight) after[0] = stretch[0];
    else if (isNamed) continue;
    else return undefined;
    stretches.splice(index--, 1);
  }
  return stretches;
}
