// Picks and renames columns, from the words of a step.
import { LiquerError } from '../../base/errors';
import type { Log } from '../../runtime/log';
import type { DataFrame, Field } from '../dataframe';
import { fieldAt } from '../nested/paths';

/** The columns that words stand for: a name, a range `year:day`, or a pattern `*_time`. A column's own name wins. */
export function namesOf(
  frame: DataFrame,
  words: readonly string[],
  paths?: ReadonlyMap<string, Field>
): string[] {
  const all = frame.columns.map(column => column.name);
  const named = new Set<string>();
  return words.flatMap(word => {
    // A range or pattern skips columns that were already named, so `select id *` moves one to the
    // front.
    const names =
      frame.has(word) || paths?.has(word)
        ? [word]
        : expand(frame, all, word).filter(name => !named.has(name));
    names.forEach(name => named.add(name));
    return names;
  });
}

/** The columns that words stand for, and the fields of objects that they name. */
export async function select(
  frame: DataFrame,
  words: readonly string[],
  log: Log
): Promise<DataFrame> {
  const paths = new Map<string, Field>();
  for (const word of words) {
    const isRange = splitAtSign(word, ':', name => frame.has(name))?.every(name => frame.has(name));
    const field = !isRange && !word.includes('*') && (await fieldAt(frame, word, log));
    if (field) paths.set(word, field);
  }
  return frame.project(
    namesOf(frame, words, paths).map(name => paths.get(name) ?? frame.field(name))
  );
}

function expand(frame: DataFrame, all: readonly string[], word: string): string[] {
  const ends = splitAtSign(word, ':', name => frame.has(name));
  if (ends) {
    const [from, to] = ends.map(name => frame.indexOf(name));
    return from <= to ? all.slice(from, to + 1) : all.slice(to, from + 1).reverse();
  }
  if (!word.includes('*')) return [frame.column(word).name];
  const found = all.filter(name => matchesGlob(name, word.split('*')));
  if (found.length === 0) throw new LiquerError(`No column's name fits "${word}"`);
  return found;
}

/** Whether a name fits a pattern, which is given as the parts between its stars. */
function matchesGlob(name: string, parts: readonly string[]): boolean {
  if (!name.startsWith(parts[0])) return false;
  let at = parts[0].length;
  for (const part of parts.slice(1, -1)) {
    const found = name.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return name.slice(at).endsWith(parts.at(-1)!);
}

/**
 * Split a word in two at `sign`. Names may hold the sign too, so the first split whose left side
 * `isWanted` is preferred.
 */
export function splitAtSign(
  word: string,
  sign: string,
  isWanted: (left: string) => boolean
): [string, string] | undefined {
  const cuts = word.split('').flatMap((character, index) => (character === sign ? index : []));
  const cut = cuts.find(place => isWanted(word.slice(0, place))) ?? cuts[0];
  return cut === undefined ? undefined : [word.slice(0, cut), word.slice(cut + 1)];
}

const RENAME_USAGE = 'Write rename OLD NEW, or rename NEW=OLD with no spaces.';

/** The frame with new names, from words that are `OLD NEW` or `NEW=OLD`. */
export function rename(frame: DataFrame, words: readonly string[]): DataFrame {
  const columns = [...frame.columns];
  for (let at = 0; at < words.length;) {
    const word = words[at++];
    const isSpaced = /^(=|as|to)$/.test(words[at]) && words.length - at === 2;
    const sides = frame.has(word)
      ? undefined
      : splitAtSign(word, '=', left => frame.has(word.slice(left.length + 1)));
    const [name, old] = sides ?? [words[at++], word];
    if (name === undefined)
      throw new LiquerError(`rename needs a name after "${word}". ${RENAME_USAGE}`);
    if (sides ? frame.has(name) && !frame.has(old) : isSpaced) throw new LiquerError(RENAME_USAGE);
    const index = frame.indexOf(old);
    columns[index] = { ...columns[index], name };
  }
  return frame.derive(frame.plan, columns);
}
