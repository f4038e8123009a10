// Shell-like patterns. They are not made into regular expressions, which many stars would stall.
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

/** The places in `parts` that a path may be at, given that `**` may stand for nothing. */
export function skipAnyDepth(parts: readonly string[], positions: readonly number[]): number[] {
  const all = new Set(positions);
  for (const position of all) if (parts[position] === ANY_DEPTH) all.add(position + 1);
  return [...all];
}

/** Where a path is in `parts` after one more name. At `parts.length`, it has matched. */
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

function matchesCharacter(token: string, letter: string): boolean {
  const [, negated, set] = /^\[([!^]?)(.+)\]$/su.exec(token) ?? [];
  if (set === undefined) return token === '?' || token === letter;
  const ranges = [...set.matchAll(/(.)(?:-(.))?/gsu)];
  return ranges.some(([, from, to = from]) => from <= letter && letter <= to) !== Boolean(negated);
}
