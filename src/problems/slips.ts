// Rare values that are a typing slip from a common one. With no dictionary, the evidence is the
// kind of slip, the counts, and whether the column has other rare values.
import { rowsOf, type Counted } from './problem';
import { folded } from './spelling';

const MIN_LETTERS = 5;
const WORD = new RegExp(`(?<![\\p{L}\\d])[a-z]{${MIN_LETTERS - 1},30}(?![\\p{L}\\d])`, 'gu');
const KEYBOARD = ['qwertyuiop', 'asdfghjkl', 'zxcvbnm'];
/** Endings that one vowel turns into another real word: nitrate, alkene, Hansen, woman. */
const TELLING_ENDING = /(?:[aeiy][tnd]e|s[eo]n|m[ae]n)s?$/;
/** Roman numerals, sizes such as XXXXL, and DNA. */
const NO_WORD = /^(?:[ivxl]+|[acgtu]+)$/;
/** People's names have real neighbours, such as Johnson and Johnston, unless they are long. */
const MIN_PERSON_LETTERS = 10;
const PERSON = /(?:first|last|given|family|sur|fore|full).?name|^name$|author|person/i;

/** Whether one edit of a kind that seldom makes another real word turns `word` into `typed`. */
function isSlip(typed: string, word: string, isMuchRarer: boolean): boolean {
  let at = 0;
  while (at < word.length && typed[at] === word[at]) at++;
  // Gambia and Zambia, typical and atypical.
  if (at === 0 || NO_WORD.test(word)) return false;
  const restIs = (inTyped: number, inWord: number): boolean =>
    typed.slice(at + inTyped) === word.slice(at + inWord);
  // A last letter makes a plural, an adjective or another name: Daniela, Indian, Mario.
  const isLast = at >= word.length - 1;
  if (restIs(1, 0)) return typed[at] === typed[at - 1] || (at < word.length && word.length > 5);
  if (restIs(0, 1))
    return (
      word[at] === word[at - 1] ||
      (word.length > 5 && (!isLast || (word.length > 6 && /[^aens]/.test(word[at]))))
    );
  if (restIs(2, 2) && typed[at] === word[at + 1] && typed[at + 1] === word[at]) return true;
  if (!restIs(1, 1) || isLast || word.length <= MIN_LETTERS) return false;
  const pair = typed[at] + word[at];
  if (/^[aeiouy]+$/.test(pair)) {
    // These vowels sound alike where they are not stressed, unlike those of micro and macro.
    const soundsAlike = /^[aeiy]+$/.test(pair) && at > 1 && word.length > 6;
    return isMuchRarer && soundsAlike && !(at >= word.length - 4 && TELLING_ENDING.test(word));
  }
  // A consonant for a vowel seldom leaves a long word that can be spoken.
  if (/[aeiou]/.test(word[at]) && isMuchRarer && word.length > 6) return true;
  return KEYBOARD.some(row => row.includes(pair) || row.includes(word[at] + typed[at]));
}

/**
 * Each long word of a text, under keys that it shares with the texts that differ by one edit of that
 * word. Looking these up spares comparing every pair of values.
 */
function* neighbourKeys(text: string): Generator<[key: string, word: string]> {
  const lower = folded(text);
  for (const { 0: word, index } of lower.matchAll(WORD)) {
    const rest = `${lower.slice(0, index)}\0${lower.slice(index + word.length)}\0`;
    for (let at = 1; at <= word.length; at++)
      yield [rest + word.slice(0, at) + word.slice(at + 1), word];
  }
}

/**
 * Move each rare group of spellings into the common one that it is a slip from.
 * @param groups All of a column's values, as `groupSpellings` gives them.
 */
export function withSlipsMerged(column: string, groups: Counted[][]): Counted[][] {
  const sizes = new Map(groups.map(group => [group, rowsOf(group)]));
  const rare = groups.filter(group => sizes.get(group)! <= 2);
  const common = groups.filter(group => sizes.get(group)! >= 4);
  if (rare.length > 3 * common.length + 3) return groups;
  const largest = Math.max(...sizes.values());
  const suspects = groups.filter(group => sizes.get(group)! <= Math.max(2, largest / 50));
  if (suspects.length === 0) return groups;

  const minLetters = PERSON.test(column) ? MIN_PERSON_LETTERS : MIN_LETTERS;
  const index = new Map<string, [group: Counted[], word: string][]>();
  for (const group of common)
    for (const [key, word] of neighbourKeys(group[0].text))
      if (word.length >= minLetters && !index.get(key)?.push([group, word]))
        index.set(key, [[group, word]]);
  const targets = new Map<Counted[], Counted[]>();
  for (const group of suspects) {
    const size = sizes.get(group)!;
    const found = new Set<Counted[]>();
    for (const [key, typed] of neighbourKeys(group[0].text))
      for (const [other, word] of index.get(key) ?? []) {
        const ratio = sizes.get(other)! / size;
        if (ratio >= (size <= 2 ? 4 : 50) && typed !== word && isSlip(typed, word, ratio >= 20))
          found.add(other);
      }
    if (found.size === 1) targets.set(group, [...found][0]);
  }
  // Where many rare values are real, as among towns, one that is near a common one may be too.
  const unexplained = rare.filter(group => !targets.has(group)).length;
  if (targets.size === 0 || unexplained > Math.max(2, common.length / 4)) return groups;
  const merged = new Map(groups.map(group => [group, [...group]]));
  for (const [group, target] of targets) {
    if (targets.has(target)) continue;
    merged.get(target)!.push(...group);
    merged.delete(group);
  }
  // The larger counts may show further slips, which the same fix must mend.
  return withSlipsMerged(column, [...merged.values()]);
}
