/** For a word in a column's place that SQL, pandas or R would take. Empty if it is no such word. */
export function hintForWord(word: string, names: readonly string[]): string {
  const listed = word.split(',').filter(Boolean);
  if (word.includes(',') && listed.every(name => names.includes(name)))
    return ' Put spaces between columns, not commas.';
  const negated = /^(?:[-!](.+)|desc\((.+)\))$/.exec(word)?.slice(1).find(Boolean);
  if (negated && names.includes(negated))
    return ` Write sort ${negated} desc to reverse an order, or drop ${negated} to leave it out.`;
  if (/^\w+\(.*\)$/.test(word))
    return ` Only derive, filter and summarize take formulas. Put derive NAME = ${word} before this step.`;
  if (/^(DESC|ASC|descending|ascending(=.*)?)$/.test(word))
    return ' Write asc or desc after the column.';
  return /^(by|on|using)(=|$)/.test(word) ? ' Name the columns with no word before them.' : '';
}
