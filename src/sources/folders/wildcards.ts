// Matches shell-like patterns. They are not made into regular expressions, which backtrack badly on
// many stars. A pattern is a list of `parts`, one for each name in a path. Since `**` matches any
// number of names, a path can be at several `positions` in that list at once.
import { isData } from './listing';

export const WILDCARD = /[*?]|\[[^/]+\]/;
export const ANY_DEPTH = '**';

/** A path cut before its first part that has a wildcard. `folder` is empty or ends in a slash. */
export function splitPattern(location: string): { folder: string; parts: string[] } {
  const cut = location.lastIndexOf('/', location.search(WILDCARD)) + 1;
  const parts = location
    .slice(cut)
    .replace(/\/$/, `/${ANY_DEPTH}`)
    .split(/\/+/)
    .flatMap(part => (/^\*\*[^*]/.test(part) ? [ANY_DEPTH, part.slice(1)] : part));
  return {
    folder: location.slice(0, cut),
    parts: parts.at(-1) === ANY_DEPTH ? [...parts, '*'] : parts
  };
}

/** `positions`, and those just after any `**` among them, since `**` may match no name at all. */
export function skipAnyDepth(parts: readonly string[], positions: readonly number[]): number[] {
  const all = new Set(positions);
  for (const position of all) if (parts[position] === ANY_DEPTH) all.add(position + 1);
  return [...all];
}

/** The positions after one more name of a path. The position `parts.length` means a full match. */
export function positionsAfter(
  parts: readonly string[],
  positions: readonly number[],
  name: string
): number[] {
  const next = positions.flatMap(position => {
    const part = parts[position];
    // Hidden names and markers match only a part that starts as they do.
    if (part === undefined || (!isData(name) && part[0] !== name[0])) return [];
    return part === ANY_DEPTH ? position : matchesName(part, name) ? position + 1 : [];
  });
  return skipAnyDepth(parts, next);
}

export function matchesPath(parts: readonly string[], path: string): boolean {
  return path
    .split('/')
    .reduce((positions, name) => positionsAfter(parts, positions, name), skipAnyDepth(parts, [0]))
    .includes(parts.length);
}

/**
 * Match one name against one part. On a mismatch, the last `*` takes one more letter and we go on
 * from there.
 */
function matchesName(part: string, name: string): boolean {
  const tokens = part.match(/\[[!^]?[^\]]+\]|./gsu) ?? [];
  const letters = [...name];
  let [token, letter, star, resume] = [0, 0, -1, 0];
  while (letter < letters.length) {
    if (tokens[token] === '*') [star, resume] = [token++, letter];
    else if (token < tokens.length && matchesCharacter(tokens[token], letters[letter]))
      [token, letter] = [token + 1, letter + 1];
    else if (star < 0) return false;
    else [token, letter] = [star + 1, ++resume];
  }
  return tokens.slice(token).every(rest => rest === '*');
}

/** `token` is a letter, `?`, or a set such as `[a-z]` or `[!0-9]`. */
function matchesCharacter(token: string, letter: string): boolean {
  const [, negated, set] = /^\[([!^]?)(.+)\]$/su.exec(token) ?? [];
  if (set === undefined) return token === '?' || token === letter;
  const ranges = [...set.matchAll(/(.)(?:-(.))?/gsu)];
  return ranges.some(([, from, to = from]) => from <= letter && letter <= to) !== Boolean(negated);
}
