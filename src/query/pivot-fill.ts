// The optional last word of a `pivot` step, as in `fill=0`. The command and its form both use this.
const FILL = 'fill=';

/** The word that makes `pivot` put `value` in its empty cells. */
export const fillWord = (value: string): string => FILL + value;

/**
 * Splits the words after a pivot's statistic into its keys and its fill value. A last word that
 * starts with `fill=` is still a key if the table has a column of that name.
 */
export function splitFill(
  words: readonly string[],
  hasColumn: (name: string) => boolean
): { keys: string[]; fill?: string } {
  const last = words.at(-1) ?? '';
  return last.startsWith(FILL) && !hasColumn(last)
    ? { keys: words.slice(0, -1), fill: last.slice(FILL.length) }
    : { keys: [...words] };
}
