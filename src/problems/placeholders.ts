// Texts such as N/A that stand for "no value".
import { MISSING } from '../formats/inference/spelling';
import { Recoding, type Counted, type Problem } from './problem';

const MARKS = String.raw`[-–—]+|\?+|\.+|_+`;
const WORDS = String.raw`(?i:n/a|n\.a\.?|null|\(null\)|\(blank\)|undefined|no data|missing)`;
/** What may be a placeholder: the readers' words, and more. It is a pattern for DuckDB. */
export const PLACEHOLDER = String.raw`\s*(?:${MISSING}|${WORDS}|${MARKS}|-1|-99+|)\s*`;

const REGION = /^(?:EU|EMEA|APAC|LATAM|AMER|EUW)$/i;

/** Whether a text that may be a placeholder is a value like the column's others. */
function isMeant(text: string, others: readonly string[], othersAreUnique: boolean): boolean {
  const mostly = (pattern: RegExp): boolean =>
    others.filter(other => pattern.test(other)).length > others.length / 2;
  // Namibia, or North America.
  if (text === 'NA' || text === 'na')
    return (
      mostly(text === 'NA' ? /^[A-Z]{2}$/ : /^[a-z]{2}$/) || others.some(one => REGION.test(one))
    );
  // Among categories, these are one more: no garage, or a missing person.
  if (/^(?:none|missing)$/i.test(text)) return !othersAreUnique;
  if (/^-\d/.test(text)) return others.some(other => /^-\d/.test(other)) || mostly(/^\d+$/);
  // The "-" beside a "+", or one of a text's punctuation marks.
  return /^[-.?_]/.test(text) && others.some(other => /^(?:\++|\+\/-|[,;!±])$/.test(other));
}

/**
 * @param others The column's other values, or a sample of them.
 * @param othersAreUnique Whether they are many and seldom repeat, as names do.
 */
export function placeholderProblem(
  column: string,
  candidates: readonly Counted[],
  others: readonly Counted[],
  othersAreUnique: boolean
): Problem | undefined {
  const texts = others.map(({ text }) => text.trim());
  const recoding = new Recoding('placeholder', column);
  for (const value of candidates)
    if (!isMeant(value.text.trim(), texts, othersAreUnique)) recoding.add(value, '');
  return recoding.problem;
}
