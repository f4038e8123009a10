// Splits a line whose columns are separated by runs of blanks. This serves the sample;
// assembly/aligned.ts reads the rows, and must follow the same rules.
import { closingQuote, unescaped, type Alignment, type Dialect } from '../tokenizer';

export const isCommentLine = (text: string): boolean => /^[ \t]*#/.test(text);

/** Each run of characters between spaces, with its place in code points. */
export function wordsWithPositions(text: string): { word: string; from: number; to: number }[] {
  let to = 0;
  return Array.from(
    text.trimEnd() === '' ? [] : text.replace(/(?<! ) +$/, '').matchAll(/( *)([^ ]+)/g),
    ([, gap, word]) => {
      const from = to + gap.length;
      to = from + [...word].length;
      return { word, from, to };
    }
  );
}

/** Split a fixed-width line by its columns' extents. Undefined if a word has no clear column. */
export function cellsByPosition(
  text: string,
  { extents, hasComments }: Alignment
): (string | null)[] | undefined {
  if (!extents || text.includes('\t')) return undefined;
  const cells = extents.map((): string | null => null);
  let [column, last, lastEnd] = [0, -1, 0];
  for (const { word, from, to } of wordsWithPositions(text)) {
    if (hasComments && word.startsWith('#')) return undefined;
    while (column < extents.length && extents[column][1] <= from) column++;
    if (extents[column + 1]?.[0] < to) return undefined;
    const isUnder = extents[column]?.[0] < to;
    if (isUnder && column !== last) cells[(last = column)] = word;
    // A text may run on past its column, but a number there may have been pushed out of the next.
    else if (last < 0 || from - lastEnd > 1 || (!isUnder && /^[+-9]/.test(word))) return undefined;
    else cells[last] += ` ${word}`;
    lastEnd = to;
  }
  return cells;
}

/** The words and quoted texts of a line. After `width` of them, a comment may follow. */
export function wordsOf(text: string, dialect: Dialect, width = -1): (string | null)[] {
  const cells: (string | null)[] = [];
  const word = /[^ \t]+/g;
  for (let found; (found = word.exec(text));) {
    const { index } = found;
    if (cells.length === width && dialect.alignment?.hasComments && text[index] === '#') break;
    const close = text[index] === dialect.quote ? closingQuote(text, index, dialect) : -1;
    if (close > 0 && /[ \t]/.test(text[close + 1] ?? ' ')) {
      cells.push(unescaped(text.slice(index + 1, close), dialect) || null);
      word.lastIndex = close + 1;
    } else cells.push(found[0]);
  }
  return cells;
}

/** Split by position if possible, else by words. The row is valid only if it has `width` cells. */
export function splitAligned(text: string, dialect: Dialect, width: number): (string | null)[] {
  return cellsByPosition(text, dialect.alignment!) ?? wordsOf(text, dialect, width);
}
