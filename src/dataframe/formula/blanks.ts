// A column with no values, as in a file of headers alone, has the type text only by default. So a
// formula that refuses it is tried again, with that column in other types.
import { ArgumentError } from '../../base/errors';
import { columnOf } from '../../plan/column';
import { aggregate, cast, literal } from '../../plan/expression';
import { formulaTokens } from '../../query/formula-tokens';
import type { DataFrame, Field } from '../dataframe';
import { aggregatesOf } from '../verbs/group';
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

const namesIn = (source: string): string[] =>
  formulaTokens(source).flatMap(({ kind, text }) =>
    kind === 'word' || kind === 'quoted' ? text : []
  );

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

function* retyped(blanks: Blanks, [name, ...others]: readonly string[]): Generator<Blanks> {
  if (name === undefined) return yield blanks;
  for (const rest of retyped(blanks, others))
    for (const field of standInsFor(name)) yield new Map(rest).set(name, field);
}

/**
 * Run `work`. Where it refuses a type, the empty columns in that part of the formula are given other
 * types, and so on for each further part that fails. If nothing fits, the error is that of the
 * attempt that got furthest.
 */
export async function retryWithBlankColumns<T>(
  frame: DataFrame,
  source: string,
  work: (blanks: Blanks) => Promise<T>
): Promise<T> {
  let furthest: ArgumentError;
  try {
    return await work(new Map());
  } catch (error) {
    if (!isTypeError(error)) throw error;
    furthest = error;
  }
  const names = await blankColumns(frame, namesIn(source));
  if (names.length === 0) throw furthest;

  const attempts: Blanks[] = [new Map(names.map(name => [name, standInsFor(name)[0]]))];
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
      const named = namesIn(source.slice(start, end));
      const suspects = names.filter(name => named.includes(name));
      attempts.unshift(
        ...retyped(blanks, (suspects.length > 0 ? suspects : names).slice(-MAX_COMBINED))
      );
    }
  }
  throw furthest;
}
