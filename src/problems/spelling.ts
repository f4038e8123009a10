// Values that differ only in case, spaces, accents or punctuation.
import { call, literal, type Expression } from '../plan/expression';
import { commonestFirst, type Counted } from './problem';

/** The punctuation that may mean nothing. Signs such as + # < % * and ? always mean something. */
const MARKS = String.raw`\-\s.,;:!'"_/()‐-―‘’“”´` + '`\u00a0\u200b\u202f\ufeff';

/** For DuckDB: a key that all texts share which `keyOf` would put together, and some more. */
export const roughKey = (text: Expression): Expression =>
  call(
    'regexp_replace',
    // Spaces go first, since the pattern is far quicker where it does not match.
    call('replace', call('lower', call('strip_accents', text)), literal(' '), literal('')),
    literal(`[${MARKS}]+`),
    literal(''),
    literal('g')
  );

const RUN_OF_MARKS = new RegExp(`[${MARKS}]+`, 'g');
const ADDRESS = /^\S+@\S+$|^www\.\S+$/i;
const PATH = /^(?:\w+:\/|[.\\]*\/)\S+$/;

/** In lower case and without accents. Other scripts' marks make other letters, so they stay. */
export function folded(text: string): string {
  const lower = text.trim().toLowerCase();
  if (!/[^ -~]/.test(lower)) return lower;
  return lower.normalize('NFD').replace(/(?<=[a-zα-ω])[\u0300-\u036f]+/g, '');
}

/** What of a run of spaces and punctuation has a meaning, between these two characters. */
function meaningOf(run: string, before: string, after: string): string {
  const marks = run.replace(/[\s\u200b]/g, '').replace(/[‐-―]/g, '-');
  const [followsDigit, leadsDigit] = [/\d/.test(before), /\d/.test(after)];
  // 1.5, 1-5, 1 5 and 15 all differ.
  if (followsDigit && leadsDigit) return marks || ' ';
  // The items of a list: D;B is not Db.
  if (marks.includes(';') && after) return ';';
  // A sign, or a decimal point.
  if (leadsDigit && (before ? /[\s(][-‐-―.]$/.test(run) : marks)) return marks;
  // Feet and inches, or the end of an interval.
  if (followsDigit && /^['"’”)]/.test(run) && !after) return marks;
  // The grade A-, or the note A'.
  return !after && /^[-']$/.test(marks) ? marks : '';
}

/** Texts with one key are spellings of one value. */
function keyOf(text: string): string {
  const lower = folded(text);
  if (/^[a-z ]*$/.test(lower)) return lower.replaceAll(' ', '');
  if (PATH.test(lower) || !/\p{L}/u.test(lower)) return text.trim();
  if (ADDRESS.test(lower)) return lower;
  return lower.replace(RUN_OF_MARKS, (run, at: number) =>
    meaningOf(run, lower[at - 1] ?? '', lower[at + run.length] ?? '')
  );
}

/** Units and symbols that another one differs from only in case. */
const CASED =
  /(?<![A-Za-z])(?:[mM](?:Wh?|V|A|J|Pa|Hz|g|m|N|eV|Ω)|[KMGT][bB](?:ps)?|[mnuµ][mM]|m[sS]|Nm)(?![A-Za-z])/g;

/** Whether spellings are different things after all: mW and MW, or the genotypes Aa and AA. */
function differByCase(spellings: readonly Counted[]): boolean {
  const units = spellings.flatMap(({ text }) => text.match(CASED)?.join() ?? []);
  return new Set(units).size > 1 || spellings.every(({ text }) => /^([a-z])\1+$/i.test(text));
}

/**
 * What a column holds. In `ids` such as "dQw4w9", case and punctuation count. Among many `names`,
 * Newcastle and New Castle are two places. `prose` has no spellings to agree on.
 */
type Content = 'ids' | 'prose' | 'names' | 'categories';

const MIN_NAMES = 150;
const SENTENCE = /(?:\S+\s+){7}\S/;

/** @param sample Some of the column's `distinct` values. */
export function contentOf(sample: readonly Counted[], distinct: number, rows: number): Content {
  const count = (test: (text: string) => boolean): number =>
    sample.filter(({ text }) => test(text)).length;
  const ids = count(text => /^[\w+/=-]+$/.test(text) && /[a-z][^a-z]*[A-Z]/.test(text));
  if (ids >= 10 && ids > sample.length / 3) return 'ids';
  const isVaried = distinct > rows / 4;
  if (isVaried && count(text => SENTENCE.test(text)) > sample.length / 3) return 'prose';
  return distinct >= (isVaried ? MIN_NAMES / 3 : MIN_NAMES) ? 'names' : 'categories';
}

/** The words of a text, with initials as one word. */
const wordsOf = (text: string): string =>
  (
    folded(text)
      .replace(/['’`´]/g, '')
      .match(/[\p{L}\p{M}]+/gu) ?? []
  )
    .join(' ')
    .replace(/(?<=(?:^| )\S) (?=\S(?: |$))/g, '');

/** Decides between spellings that are equally common. */
const tidiness = ({ text }: Counted): number =>
  (/^\s|\s$|\s\s|[^\S ]/.test(text) ? 0 : 4) +
  (/^\p{Lu}.*\p{Ll}/u.test(text) ? 2 : 0) +
  (/[^ -~]/.test(text) ? 1 : 0);

function groupBy(values: readonly Counted[], key: (text: string) => string): Counted[][] {
  const groups = new Map<string, Counted[]>();
  for (const value of values) {
    const own = key(value.text);
    if (!groups.get(own)?.push(value)) groups.set(own, [value]);
  }
  return [...groups.values()];
}

/** The values in groups that each spell one thing, with the commonest spelling first. */
export function groupSpellings(values: readonly Counted[], content: Content): Counted[][] {
  return groupBy(values, content === 'ids' ? text => text.trim() : keyOf).flatMap(group => {
    if (group.length === 1) return [group];
    group.sort((a, b) => b.rows - a.rows || tidiness(b) - tidiness(a) || commonestFirst(a, b));
    if (differByCase(group)) return group.map(value => [value]);
    const isClear = group[0].rows >= 50 * group[1].rows;
    return content === 'names' && !isClear ? groupBy(group, wordsOf) : [group];
  });
}
