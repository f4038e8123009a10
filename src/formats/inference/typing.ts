// Gives types to rows that come from JavaScript, by converting their text in DuckDB.
import type { Log } from '../../runtime/log';
import { expressionSql } from '../../dialects/duckdb/expressions';
import { columnList } from '../../dialects/duckdb/quoting';
import { execute, Table, type TextRow } from '../../dataframe/database';
import { DatabaseError, errorTag } from '../../dataframe/database-errors';
import { DataFrame } from '../../dataframe/dataframe';
import {
  aggregate,
  allOf,
  anyOf,
  at,
  binary,
  call,
  cast,
  choose,
  isMissing,
  literal,
  not,
  withoutNaN
} from '../../plan/expression';
import type { Expression } from '../../plan/expression';
import { gatherEvidence, finishColumns, staysText, type TextSample } from './evidence';
import { chooseReadings, type ColumnEvidence, type ColumnReading } from './inference';
import { MISSING } from './spelling';
import { orderedSelect } from '../../dialects/order';

/** Rows of text in the database, on their way to having types. */
interface TextSource extends TextSample {
  /** A SELECT of text columns c0, c1…. */
  readonly select: string;
}

const MISFIT = 'misfit';

/**
 * Guess each column's type from a sample, then convert all rows with a check. A value that does
 * not fit joins the evidence and rules the guess out, and the conversion runs again.
 */
async function typeColumns(given: TextSource, log: Log): Promise<DataFrame> {
  const source = withoutMissingWords(given);
  const evidence = gatherEvidence(source);
  for (;;) {
    const readings = chooseReadings(evidence, source);
    const converted = readings.map((reading, index) => conversion(source, reading, index));
    const values = converted.map(value => expressionSql(value)).join(', ');
    const select = `SELECT * FROM (SELECT ${values} FROM (${source.select})) AS t(${columnList(converted.length)})`;
    try {
      const table = await Table.fromQuery(select, converted.length);
      return DataFrame.ofTable(table, finishColumns(source, evidence, readings, log));
    } catch (error) {
      const isMisfit = error instanceof DatabaseError && error.finding.code === MISFIT;
      if (!isMisfit || !(await learnFromMisfits(source, evidence, readings))) throw error;
    }
  }
}

/** The text, or a missing value if it is one of the words. */
export function withoutWords(text: Expression, words: readonly string[] = []): Expression {
  const list = words.map(word => literal(word));
  return list.length > 0 ? choose({ kind: 'in', value: text, list }, literal(null), text) : text;
}

function withoutMissingWords(source: TextSource): TextSource {
  const { missing } = source.options;
  if (!missing) return source;
  const values = source.columns.map((_, index) => withoutWords(at(index), missing));
  return {
    ...source,
    select: orderedSelect(values.map(expressionSql), [], `(${source.select})`).text
  };
}

/** `typeColumns` for rows that pass through JavaScript. */
export async function typeRows(
  batches: Iterable<readonly TextRow[]> | AsyncIterable<readonly TextRow[]>,
  source: TextSample,
  log: Log
): Promise<DataFrame> {
  const staged = await Table.fromText(batches, source.columns.length);
  try {
    return await typeColumns({ ...source, select: `SELECT * FROM ${staged.name}` }, log);
  } finally {
    await staged.discard();
  }
}

const matching = (text: Expression, pattern: string): Expression =>
  call('regexp_full_match', text, literal(pattern));

function patternsOf({ spelling, requiredPatterns }: ColumnReading): readonly string[] {
  return requiredPatterns ?? (spelling ? [spelling.pattern] : []);
}

/**
 * Combining accents, Hangul vowels and finals, and kana voicing marks, which NFC joins to a letter.
 */
const COMBINING = '[\u0300-\u036f\u1160-\u11ff\u3099\u309a]';

/** One column's conversion. It raises the error `MISFIT` at a value that does not fit. */
function conversion(source: TextSource, reading: ColumnReading, index: number): Expression {
  const text = at(index);
  const hint = source.columns[index];
  if (staysText(source, hint)) return text;
  if (hint.declared)
    return hint.declared === 'DOUBLE'
      ? withoutNaN(cast(text, 'DOUBLE'))
      : cast(text, hint.declared);
  const patterns = patternsOf(reading);
  if (patterns.length === 0) {
    if (!source.normalizesText) return text;
    // Most text is ASCII, which its length shows far sooner than a pattern does.
    const isAscii = binary(call('strlen', text), '=', call('length', text));
    const isApart = call('regexp_matches', text, literal(COMBINING));
    return choose(isAscii, text, choose(isApart, call('nfc_normalize', text), text));
  }
  const { spelling } = reading;
  const fail = call('error', literal(`${errorTag(MISFIT)}A value does not fit its column`));
  const value = spelling ? call('coalesce', spelling.convert(text), fail) : text;
  const absent = spelling ? literal(null, spelling.column.sql) : text;
  const fits = allOf(patterns.map(pattern => matching(text, pattern)));
  return choose(
    fits,
    value,
    choose(anyOf([isMissing(text), matching(text, MISSING)]), absent, fail)
  );
}

/** Whether a text is a value that rules the reading out. Undefined if none can. */
export function misfitTest(reading: ColumnReading, text: Expression): Expression | undefined {
  const { spelling } = reading;
  const patterns = patternsOf(reading);
  if (patterns.length === 0) return undefined;
  const fits = allOf(patterns.map(pattern => matching(text, pattern)));
  const converts = spelling ? choose(fits, not(isMissing(spelling.convert(text))), fits) : fits;
  return allOf([not(converts), not(matching(text, MISSING))]);
}

/** A column's evidence, with values that do not fit its reading. */
export function withMisfits(
  column: ColumnEvidence,
  { spelling }: ColumnReading,
  examples: readonly string[]
): ColumnEvidence {
  // A value that is already known matched the pattern, so it is the conversion that failed.
  const hasFailed = examples.every(value => column.values.has(value));
  const candidates = column.candidates.filter(
    other => !hasFailed || (spelling && other !== spelling)
  );
  return { ...column, candidates, values: new Set([...column.values, ...examples]) };
}

/** Add values that do not fit to each column's evidence. Returns whether any were found. */
async function learnFromMisfits(
  source: TextSource,
  evidence: ColumnEvidence[],
  readings: ColumnReading[]
): Promise<boolean> {
  const tests = readings.map((reading, index) => misfitTest(reading, at(index)));
  const checked = tests.flatMap((test, index) => (test ? [index] : []));
  const extremes = checked.flatMap(index =>
    (['min', 'max'] as const).map(name => expressionSql(aggregate(name, [at(index)], tests[index])))
  );
  const [found] = await execute(`SELECT ${extremes.join(', ')} FROM (${source.select})`);
  checked.forEach((index, position) => {
    const examples = found.slice(2 * position, 2 * position + 2) as (string | null)[];
    if (examples[0] !== null)
      evidence[index] = withMisfits(evidence[index], readings[index], examples as string[]);
  });
  return found.some(value => value !== null);
}
