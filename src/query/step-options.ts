// The `name=value` words among a step's columns, as in `fill=0`. Commands and their forms both use this.

/**
 * Splits a step's words into its options, wherever they stand, and the others. A word that looks
 * like an option is none if the table has a column of that name.
 */
export function splitOptions(
  given: readonly string[],
  isColumn: (word: string) => boolean
): { words: string[]; options: [name: string, value: string][] } {
  const split = { words: [] as string[], options: [] as [string, string][] };
  for (const word of given) {
    const [, name, value] = /^([a-z_]+)=(.*)$/s.exec(word) ?? [];
    if (name === undefined || isColumn(word)) split.words.push(word);
    else split.options.push([name, value]);
  }
  return split;
}

/** The option of `sort` that orders text as a dictionary does. */
export const NATURAL_ORDER = 'order=natural';
