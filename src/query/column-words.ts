// The words of a list of columns, as far as they can be read without a table.
// dataframe/verbs/names.ts finds the columns that they stand for.

export const COLUMN_KINDS = ['@number', '@text', '@time', '@boolean'] as const;

type ColumnKind = (typeof COLUMN_KINDS)[number];

export const isColumnKind = (word: string): word is ColumnKind =>
  COLUMN_KINDS.some(kind => kind === word);

/** The words of `rename`, without the commas between its pairs. `isColumn` tells one that is part of a name. */
export function withoutCommas(
  words: readonly string[],
  isColumn: (name: string) => boolean
): string[] {
  const keeps = (word: string): boolean => isColumn(word) || isColumn(word.replace(/^[^=]*=/, ''));
  return words.flatMap((word, at) =>
    at === words.length - 1 || !word.endsWith(',') || keeps(word) ? word : word.slice(0, -1) || []
  );
}

/** Whether a name fits a pattern in which each `*` stands for any text. */
export function matchesPattern(name: string, pattern: string): boolean {
  const parts = pattern.split('*');
  if (parts.length === 1) return name === pattern;
  if (!name.startsWith(parts[0])) return false;
  let at = parts[0].length;
  for (const part of parts.slice(1, -1)) {
    const found = name.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return name.slice(at).endsWith(parts.at(-1)!);
}

/** Whether the words may stand for this column. Only the table can rule out a range or a kind. */
export function mayName(words: readonly string[], name: string): boolean {
  const fits = (part: string): boolean =>
    matchesPattern(name, part) || part.includes(':') || isColumnKind(part);
  return words.some(word => [word, word.replace(/,$/, ''), ...word.split(',')].some(fits));
}
