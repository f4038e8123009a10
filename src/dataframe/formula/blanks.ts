// A column with no values, as in a file of headers alone, has the type text only by default. So a
// formula that refuses it is tried again, with that column in other types.
import { ArgumentError } from '../../base/errors';
import type { Span } from '../../base/position';
import { columnOf, isNumeric } from '../../plan/column';
import { aggregate, cast, literal } from '../../plan/expression';
import { isPlaceholder } from '../../query/formula-items';
import { formulaTokens } from '../../query/formula-tokens';
import type { DataFrame, Field } from '../dataframe';
import { aggregatesOf } from '../verbs/group';
import type { Result } from './items';
import { BLANK } from './operands';

/** What stands for each column that has no values, by name. */
export type Blanks = ReadonlyMap<string, Field>;

const TYPES = ['BIGINT', 'DATE', 'TIMESTAMP', 'INTERVAL', 'BOOLEAN', 'VARCHAR[]'];
/** Only this many columns of one failed call are tried in every combination of types. */
const MAX_COMBINED = 3;

/** `BLANK` suits any one operation, but the result of `lag(a)` must have a type for the next. */
const standInsFor = (name: string): Field[] => [
  { column: columnOf(name, 'VARCHAR'), value: BLANK },
  ...TYPES.map(sql => ({ column: columnOf(name, sql), value: cast(literal(null, sql), sql) }))
];

const isTypeError = (error: unknown): error is ArgumentError =>
  error instanceof ArgumentError && ['unexpected-text', 'wrong-type'].includes(error.finding.code);

/** The columns that each name in a part of the text stands for: one, or for `_` all of its `each`. */
function columnsIn(source: string, { start, end }: Span, results: readonly Result[]): string[][] {
  const groups = new Map<unknown, string[]>();
  for (const token of formulaTokens(source.slice(start, end))) {
    const at = start + token.start;
    const own = isPlaceholder(token)
      ? results.filter(({ formula }) => formula.start <= at && at < formula.end)
      : [];
    if (own[0]?.subject !== undefined)
      groups.set(
        own[0].formula,
        own.map(({ subject }) => subject!)
      );
    else if (token.kind === 'word' || token.kind === 'quoted') groups.set(token.text, [token.text]);
  }
  return [...groups.values()];
}

/** Those of these columns that are text and have no values. */
export async function blankColumns(frame: DataFrame, names: readonly string[]): Promise<string[]> {
  const texts = [...new Set(names)].filter(
    name => frame.has(name) && frame.column(name).type === 'text'
  );
  if (texts.length === 0) return [];
  const counts = await aggregatesOf(
    frame,
    texts.map(name => aggregate('count', [frame.field(name).value]))
  );
  return texts.filter((_, index) => Number(counts[index]) === 0);
}

const asBlanks = (names: readonly string[]): Blanks =>
  new Map(names.map(name => [name, standInsFor(name)[0]]));

/**
 * The columns of an `each`, if some hold numbers. Empty ones then count as blank from the start,
 * or `each q1:q9 = coalesce(_, 0)` would fill a question that nobody answered with the text "0".
 */
function subjectsBesideNumbers(frame: DataFrame, results: readonly Result[]): string[] {
  const subjects = results.flatMap(({ subject }) => subject ?? []);
  return subjects.some(name => isNumeric(frame.column(name))) ? subjects : [];
}

/** The columns of one group take the same type, or the attempts would grow with their number. */
function* retyped(blanks: Blanks, [group, ...others]: readonly string[][]): Generator<Blanks> {
  if (group === undefined) return yield blanks;
  const standIns = group.map(standInsFor);
  for (const rest of retyped(blanks, others))
    for (const type of standIns[0].keys())
      yield new Map([...rest, ...group.map((name, at) => [name, standIns[at][type]] as const)]);
}

/**
 * Run `work`. Where it refuses a type, the empty columns in that part of the formula are given other
 * types, and so on for each further part that fails. If nothing fits, the error is that of the
 * attempt that got furthest.
 */
export async function retryWithBlankColumns<T>(
  frame: DataFrame,
  source: string,
  work: (blanks: Blanks) => Promise<T>,
  results: readonly Result[] = []
): Promise<T> {
  let furthest: ArgumentError;
  try {
    return await work(asBlanks(await blankColumns(frame, subjectsBesideNumbers(frame, results))));
  } catch (error) {
    if (!isTypeError(error)) throw error;
    furthest = error;
  }
  const whole = { start: 0, end: source.length };
  const names = await blankColumns(frame, columnsIn(source, whole, results).flat());
  if (names.length === 0) throw furthest;
  const blank = new Set(names);
  const blanksIn = (part: Span): string[][] =>
    columnsIn(source, part, results)
      .map(group => group.filter(name => blank.has(name)))
      .filter(group => group.length > 0);

  const attempts: Blanks[] = [asBlanks(names)];
  const failedParts = new Set<string>();
  for (let blanks; (blanks = attempts.shift());) {
    try {
      return await work(blanks);
    } catch (error) {
      if (!(error instanceof ArgumentError)) throw error;
      const { start, end } = error.span;
      if (failedParts.size === 0 || end > furthest.span.end) furthest = error;
      if (failedParts.has(`${start} ${end}`)) continue;
      failedParts.add(`${start} ${end}`);
      // A part that names none may use an earlier result of `summarize`.
      const suspects = blanksIn(error.span);
      attempts.unshift(
        ...retyped(blanks, (suspects.length > 0 ? suspects : blanksIn(whole)).slice(-MAX_COMBINED))
      );
    }
  }
  throw furthest;
}
