// Picks and renames columns, from the words of a step.
import { ArgumentError, LiquerError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import { isMoment, isNumeric, type Column } from '../../plan/column';
import {
  COLUMN_KINDS,
  isColumnKind,
  matchesPattern,
  withoutCommas
} from '../../query/column-words';
import type { Log } from '../../runtime/log';
import type { DataFrame, Field } from '../dataframe';
import { fieldAt } from '../nested/paths';

const IS_OF_KIND: Record<(typeof COLUMN_KINDS)[number], (column: Column) => boolean> = {
  '@number': isNumeric,
  '@text': ({ type }) => type === 'text',
  '@time': isMoment,
  '@boolean': ({ type }) => type === 'boolean'
};

interface ListOptions {
  /** Whether a text that names no column is to be returned as it is, such as a path. */
  readonly isKept?: (text: string) => boolean;
  /** Whether the words may be kinds that no column has, and so stand for nothing. */
  readonly mayBeEmpty?: boolean;
  /** Columns that ranges, patterns and kinds skip, since the step uses them otherwise. */
  readonly except?: readonly string[];
}

/**
 * The columns that a step's words stand for. Each is a name, a range `year:day`, a pattern `*_time`
 * or a kind `@number`, and commas may stand between them. A column's own name wins.
 */
export function namesOf(
  frame: DataFrame,
  words: readonly string[],
  { isKept = () => false, mayBeEmpty, except = [] }: ListOptions = {}
): string[] {
  const named = new Set(except);
  const namesIn = (part: string): string[] => {
    // The others skip columns that were already named, so `select id *` moves one to the front.
    const names = frame.has(part)
      ? [frame.column(part).name]
      : isKept(part)
        ? [part]
        : expand(frame, part).filter(name => !named.has(name));
    names.forEach(name => named.add(name));
    return names;
  };
  const lists = words.flatMap(word => atWord(word, () => splitAtCommas(frame, word).map(namesIn)));
  if (lists.length > 0 && !mayBeEmpty && lists.every(names => names.length === 0))
    atWord(words[0], () => {
      throw noneFits(words.join(' '));
    });
  return lists.flat();
}

const noneFits = (text: string): LiquerError =>
  new LiquerError(
    text.includes('*') ? `No column's name fits "${text}"` : `No column fits "${text}"`
  ).withFinding({ code: 'no-column-fits' });

/** Run `work`, and point its error at this word of the step. */
export function atWord<T>(word: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof LiquerError)) throw error;
    throw new ArgumentError(error.message, word, { start: 0, end: word.length })
      .withFinding(error.finding)
      .wordedForUrl(error.inUrlForm ?? error.message);
  }
}

/** A word cut at its commas, except those that belong to a column's name. */
export function splitAtCommas(frame: DataFrame, word: string): string[] {
  if (!word.includes(',') || frame.has(word)) return [word];
  const withCommas = frame.columns.map(({ name }) => name).filter(name => name.includes(','));
  const isWhole = (text: string): boolean =>
    frame.has(text) ||
    isRange(frame, text) ||
    (text.includes('*') && withCommas.some(name => matchesPattern(name, text)));
  // A range has the commas of two names.
  const longest = 2 * withCommas.reduce((most, name) => Math.max(most, name.split(',').length), 0);
  const pieces = word.split(',');
  const parts: string[] = [];
  for (let at = 0, count; at < pieces.length; at += count) {
    const run = (length: number): string => pieces.slice(at, at + length).join(',');
    for (count = Math.max(1, longest); count > 1 && !isWhole(run(count));) count--;
    const part = isWhole(run(count)) ? run(count) : run(count).trim();
    if (part !== '') parts.push(part);
  }
  return parts;
}

const isRange = (frame: DataFrame, text: string): boolean =>
  splitAtSign(text, ':', name => frame.has(name))?.every(name => frame.has(name)) ?? false;

/** Whether a text can only be a path such as `a.b`, if it is anything. */
const mayBePath = (frame: DataFrame, text: string): boolean =>
  text.includes('.') && !text.includes('*') && !isRange(frame, text);

/** `namesOf`, for a step that looks paths up itself. */
export const namesOrPathsOf = (frame: DataFrame, words: readonly string[]): string[] =>
  namesOf(frame, words, { isKept: text => mayBePath(frame, text) });

/** The columns that words stand for, and the fields of objects that they name. */
export async function select(
  frame: DataFrame,
  words: readonly string[],
  log: Log
): Promise<DataFrame> {
  const paths = new Map<string, Field>();
  for (const part of words.flatMap(word => splitAtCommas(frame, word))) {
    const field = mayBePath(frame, part) && (await fieldAt(frame, part, log));
    if (field) paths.set(part, field);
  }
  const names = namesOf(frame, words, { isKept: text => paths.has(text) });
  return frame.project(names.map(name => paths.get(name) ?? frame.field(name)));
}

function expand(frame: DataFrame, part: string): string[] {
  const all = frame.columns.map(column => column.name);
  if (isColumnKind(part)) return frame.columns.filter(IS_OF_KIND[part]).map(column => column.name);
  const ends = splitAtSign(part, ':', name => frame.has(name));
  if (ends) {
    const [from, to] = ends.map(name => frame.indexOf(name));
    return from <= to ? all.slice(from, to + 1) : all.slice(to, from + 1).reverse();
  }
  if (part.includes('*')) {
    const found = all.filter(name => matchesPattern(name, part));
    if (found.length === 0) throw noneFits(part);
    return found;
  }
  if (!part.startsWith('@')) return [frame.column(part).name];
  const similar = didYouMean(part, [...all, ...COLUMN_KINDS]);
  throw new LiquerError(
    `No column "${part}".${similar} The kinds of column are ${COLUMN_KINDS.join(', ')}.`
  ).withFinding({ code: 'unknown-column', column: part });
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
export function rename(frame: DataFrame, given: readonly string[]): DataFrame {
  const words = withoutCommas(given, name => frame.has(name));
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
