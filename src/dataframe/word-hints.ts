import type { Column } from '../plan/column';

/**
 * Advice for an unknown column name that looks like a habit from SQL, pandas or R, such as
 * `-price`. Otherwise empty.
 */
export function hintForWord(word: string, columns: readonly Column[]): string {
  const names = columns.map(column => column.name);
  const holder = columns.find(
    ({ name, type }) => /json|other/.test(type) && word.startsWith(`${name}.`)
  );
  if (holder)
    return ` If ${holder.name} holds objects, put flatten ${holder.name} before this step.`;
  const listed = word.split(',').filter(Boolean);
  if (word.includes(',') && listed.every(name => names.includes(name)))
    return ' One column goes here, with no comma.';
  const negated = /^(?:[-!](.+)|desc\((.+)\))$/.exec(word)?.slice(1).find(Boolean);
  if (negated && names.includes(negated))
    return ` Write sort ${negated} desc to reverse an order, or drop ${negated} to leave it out.`;
  if (/^\w+\(.*\)$/.test(word))
    return ` Only derive, filter and summarize take formulas. Put derive NAME = ${word} before this step.`;
  if (/^(DESC|ASC|descending|ascending(=.*)?)$/.test(word))
    return ' Write asc or desc after the column.';
  if (word === 'tolerance') return ' To limit the age of a match, write within="10 minutes".';
  return /^(by|on|using)(=|$)/.test(word) ? ' Name the columns with no word before them.' : '';
}
