// Gives types to columns of text that a step has made, by the rules for a file's columns.
import type { Finding } from '../../base/finding';
import type { TextRow } from '../../dataframe/database';
import type { DataFrame } from '../../dataframe/dataframe';
import type { ReadOptions } from '../../dataframe/read-options';
import type { TextType, TypeFinder } from '../../dataframe/verbs/cleaning/text-types';
import { groupAll } from '../../dataframe/verbs/group';
import { stackColumns } from '../../dataframe/verbs/reshape';
import { columnOf, type Column } from '../../plan/column';
import {
  aggregate,
  at,
  call,
  choose,
  FALSE,
  literal,
  withoutNaN,
  type Expression
} from '../../plan/expression';
import { findingFrom, SILENT, type Log, type WarningDetails } from '../../runtime/log';
import { warnOfMergedPair } from '../columns/merged-codes';
import { finishColumns, gatherEvidence, SAMPLE_ROWS } from './evidence';
import { ALL_SPELLINGS, chooseReadings, type ColumnReading } from './inference';
import { MISSING, type Spelling } from './spelling';
import { misfitTest, withMisfits, withoutWords } from './typing';

const MAX_SAMPLE_CELLS = 50_000;

/** Types as a reader with these options gives them, and its warnings. */
export function typesAsInFiles(options: ReadOptions, log: Log): TypeFinder {
  const ownLog: Log = {
    info: (message: string, finding?: Finding) => log.info(message, finding),
    // A finding's options would be offered for the step that reads the file.
    warn: (message: string, details?: WarningDetails) =>
      log.warn(message, { ...findingFrom(details), options: undefined })
  };
  return async (texts, distinct) => {
    const types = await findTypes(texts, distinct, ALL_SPELLINGS, options, ownLog);
    for (const [index, { column }] of types.entries())
      if (column.type === 'float') await warnOfMergedPair(distinct, index, ownLog);
    return types;
  };
}

/** Types for standard spellings only, such as 1234.5 and 2024-01-31, which need no guess. */
export const standardTypes: TypeFinder = (texts, distinct) => {
  const standard = ALL_SPELLINGS.filter(spelling => !spelling.note);
  return findTypes(texts, distinct, standard, {}, SILENT);
};

/** Guesses from the first rows, and again while some value does not fit. No value is converted yet. */
async function findTypes(
  texts: DataFrame,
  distinct: DataFrame,
  candidates: readonly Spelling[],
  options: ReadOptions,
  log: Log
): Promise<TextType[]> {
  const rows = Math.min(SAMPLE_ROWS, Math.ceil(MAX_SAMPLE_CELLS / texts.columns.length));
  const source = {
    columns: texts.columns.map(({ name }) => ({ name, candidates })),
    sample: (await texts.slice(0, rows).run()) as TextRow[],
    options,
    normalizesText: false
  };
  const evidence = gatherEvidence(source);
  for (;;) {
    const readings = chooseReadings(evidence, source);
    const misfits = await findMisfits(distinct, readings, options);
    if (misfits.length === 0)
      return finishColumns(source, evidence, readings, log).map((column, index) => ({
        column,
        convert: text => converted(withoutWords(text, options.missing), readings[index])
      }));
    for (const [index, examples] of misfits)
      evidence[index] = withMisfits(evidence[index], readings[index], examples);
  }
}

/**
 * The position of each column that has values that do not fit its reading, and two of those. The
 * columns are stacked, since DuckDB would compile a pattern again for each column that it tests.
 */
async function findMisfits(
  texts: DataFrame,
  readings: readonly ColumnReading[],
  { missing }: ReadOptions
): Promise<[number, string[]][]> {
  const [label, text] = [at(0), at(1)];
  /** Each different test, with the start of the labels of the columns that it is for. */
  const kinds = new Map<string, { start: string; test: Expression }>();
  const labelled = readings.flatMap((reading, index) => {
    const test = misfitTest(reading, text);
    if (!test) return [];
    const key = JSON.stringify(test);
    if (!kinds.has(key)) kinds.set(key, { start: `${kinds.size}:`, test });
    return [[kinds.get(key)!.start + index, withoutWords(at(index), missing)] as const];
  });
  if (labelled.length === 0) return [];
  const isMisfit = [...kinds.values()].reduce(
    (rest, { start, test }) => choose(call('starts_with', label, literal(start)), test, rest),
    FALSE
  );
  const asText = (name: string): Column => columnOf(name, 'VARCHAR');
  const cells = stackColumns(texts, [], labelled, [asText('label'), asText('text')]);
  const extremes = (['min', 'max'] as const).map(name => ({
    column: asText(name),
    value: aggregate(name, [text])
  }));
  const found = await groupAll(cells.filter(isMisfit), [cells.fields[0]], extremes).run();
  return (found as string[][]).map(([name, ...examples]) => [Number(name.split(':')[1]), examples]);
}

/** The value of a text that fits the reading, or is a word for a missing value. */
function converted(text: Expression, { spelling }: ColumnReading): Expression {
  if (!spelling) return text;
  const { type, sql } = spelling.column;
  // A number's conversion leaves such a word missing by itself, which spares the pattern.
  if (type === 'integer') return spelling.convert(text);
  if (type === 'float') return withoutNaN(spelling.convert(text));
  const isMissing = call('regexp_full_match', text, literal(MISSING));
  return choose(isMissing, literal(null, sql), spelling.convert(text));
}
