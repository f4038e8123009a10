// Values and names that the URL form cuts at a "-", or whose quotes it keeps.
import type { DataFrame } from '../../dataframe/dataframe';
import { compare, contains } from '../../dataframe/verbs/compare';
import { distinct } from '../../dataframe/verbs/order';
import { DECIMAL_NUMBER, readDate } from '../../engine/commands/arguments';
import type { Trap } from '../../engine/evaluation/traps';
import { isNumeric, isTemporal, type Column } from '../../plan/column';
import { anyOf } from '../../plan/expression';
import { leavesOf } from '../../plan/walk';
import type { Word } from './word';

/** The most arguments that are tried as one value with dashes. A UUID has five. */
const MAX_PIECES = 8;
/** Limits both the texts in one look-up, and the look-ups remembered for a dataframe. */
const MAX_LOOKUPS = 400;
const QUOTED = /^(["'])(.*)\1$/s;

const REASONS = {
  minus: 'In the URL form, "--" makes an empty argument, and no minus sign.',
  dash: (text: string) => `In the URL form, "-" ends an argument, so ${text} was cut into pieces.`,
  quotes: (text: string) => `In the URL form, quotes are part of the text, so ${text} kept them.`
};

/** What was looked up in a dataframe, so that a cached query does not read its input again. */
const lookups = new WeakMap<DataFrame, Map<string, ReadonlySet<string>>>();

/** A quick test that spares most actions a look at their input. */
export function mayHaveValueTrap(words: readonly Word[]): boolean {
  return words.some(
    ({ role, text }, at) =>
      role !== 'code' && role !== 'other' && (QUOTED.test(text) || at < words.length - 1)
  );
}

/**
 * Walks the arguments, and rejoins each run that names one column or spells one value of the column
 * before it, such as `2015-01-01`. It also drops quotes that the data does not have.
 */
export async function valueTrap(
  words: readonly Word[],
  frame: DataFrame | undefined
): Promise<Trap | undefined> {
  if (!frame) return undefined;
  const named = (name: string): Column | undefined =>
    frame.columns.find(column => column.name === name);
  const texts = words.map(({ text }) => text);
  const meant: string[] = [];
  const reasons = new Set<string>();
  let column: Column | undefined;
  let knownValues: ReadonlySet<string> | undefined;

  for (let at = 0; at < words.length;) {
    const { role, text } = words[at];
    const runs = runsAt(texts, at);
    let run: string[] | undefined;
    if (role === 'column') {
      run = runs.find(pieces => named(pieces.join('-')) && !pieces.every(named));
      column = named(run?.join('-') ?? text);
      knownValues = undefined;
    } else if (role === 'value' && column) {
      const rest = texts.slice(at);
      const doubtful = rest.length > 1 && (words[at + 1].role === 'value' || !named(rest[1]));
      if (column.type === 'text' && (doubtful || QUOTED.test(text)))
        knownValues ??= await valuesAmong(frame, column, rest);
      run = runs.find(pieces => isOneValue(pieces, column!, knownValues));
    }
    let value = run?.join('-') ?? text;
    if (run)
      reasons.add(
        run[0] === '' ? REASONS.minus : REASONS.dash(`"${QUOTED.exec(value)?.[2] ?? value}"`)
      );
    const bare = QUOTED.exec(value)?.[2];
    const hasStrayQuotes =
      role === 'name' ||
      (role === 'value' && !knownValues?.has(value)) ||
      (role === 'column' && !column && named(bare ?? '')) ||
      (role === 'part' &&
        bare !== undefined &&
        column &&
        !(await isPartOfAny(frame, column, value)));
    if (bare !== undefined && hasStrayQuotes) {
      reasons.add(REASONS.quotes(value));
      value = bare;
      if (role === 'column') column = named(bare);
    }
    meant.push(value);
    at += run?.length ?? 1;
  }
  if (reasons.size === 0) return undefined;
  return { code: 'url-value', reason: [...reasons].slice(0, 2).join(' '), meant };
}

/** The runs of two or more arguments that start at a position, longest first. */
function runsAt(texts: readonly string[], at: number): string[][] {
  const longest = Math.min(MAX_PIECES, texts.length - at);
  return Array.from({ length: longest - 1 }, (_, index) => texts.slice(at, at + longest - index));
}

/**
 * Whether the pieces, joined by "-", are more likely one value of the column than several.
 * `knownValues` are texts that the column is known to hold.
 */
function isOneValue(
  pieces: readonly string[],
  column: Column,
  knownValues?: ReadonlySet<string>
): boolean {
  const whole = pieces.join('-');
  if (pieces.every(piece => knownValues?.has(piece))) return false;
  if (knownValues?.has(whole)) return true;
  const isInQuotes = QUOTED.test(whole) && !whole.slice(1, -1).includes(whole[0]);
  if (isInQuotes) return true;
  if (isNumeric(column)) return DECIMAL_NUMBER.test(whole) || /^-inf(inity)?$/i.test(whole);
  if (readDate(whole)) return true;
  if (!isTemporal(column)) return false;
  const { spelt } = column;
  return (
    /^\d{4}-\d\d$/.test(whole) ||
    (spelt !== undefined && new RegExp(`^(?:${spelt.pattern})$`, 'i').test(whole))
  );
}

/** Which of the texts, and of their runs, a column holds. */
function valuesAmong(
  frame: DataFrame,
  column: Column,
  texts: readonly string[]
): Promise<ReadonlySet<string>> {
  const candidates = texts
    .flatMap((text, at) => [text, ...runsAt(texts, at).map(pieces => pieces.join('-'))])
    .slice(0, MAX_LOOKUPS);
  return cachedLookup(frame, ['=', column.name, ...texts], async () => {
    const field = frame.field(column.name);
    const rows = frame
      .filter(anyOf(candidates.map(text => compare(field, '=', text))))
      .project([field]);
    return (await distinct(rows, []).rows()).map(row => row[column.name] ?? '');
  });
}

async function isPartOfAny(frame: DataFrame, column: Column, part: string): Promise<boolean> {
  const found = await cachedLookup(frame, ['in', column.name, part], async () =>
    (await frame
      .filter(contains(frame.field(column.name), part))
      .slice(0, 1)
      .count()) > 0
      ? [part]
      : []
  );
  return found.has(part);
}

/** Runs `find` once for each dataframe and `question`. A remote table is never asked. */
async function cachedLookup(
  frame: DataFrame,
  question: string[],
  find: () => Promise<string[]>
): Promise<ReadonlySet<string>> {
  // Advice is not worth a request to a database.
  if (leavesOf(frame.plan).some(leaf => leaf.kind === 'source')) return new Set();
  const answers = lookups.get(frame) ?? new Map<string, ReadonlySet<string>>();
  const key = JSON.stringify(question);
  const answer = answers.get(key) ?? new Set(await find());
  if (answers.size >= MAX_LOOKUPS) answers.clear();
  lookups.set(frame, answers.set(key, answer));
  return answer;
}
