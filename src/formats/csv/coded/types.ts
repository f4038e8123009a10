import type { Log } from '../../../runtime/log';
import type { Column } from '../../../plan/column';
import { guessReadings, typeRows, type TextSource } from '../../inference/typing';
import { IrregularFileError, numberIn } from './cells';
import type { ScanResult } from './scanner';

export type TypingInput = Omit<TextSource, 'select'>;

export interface TypedColumns {
  readonly columns: readonly Column[];
  /** For each coded column, the value that each text stands for. */
  readonly values: readonly (Map<string | null, unknown> | undefined)[];
}

/** In the sample. Past this, a column has too many values to give each a code. */
const MOST_DISTINCT_SHARE = 0.9;
/** Below this share of short numbers, the inner loop would leave too many to JavaScript. */
const LEAST_SHORT_SHARE = 0.8;
/** At each end of the sample. */
const ROWS_GUESSED = 150;
const NUMBERS_COMPARED = 50;

/** The decimal mark of each column that is to be read as numbers. */
export function marksOf(source: TypingInput): (string | undefined)[] {
  // The inner loop would take a word such as -999 for a number.
  if (source.options.missing?.some(word => /\d/.test(word))) throw new IrregularFileError();
  // A few rows will do, since `typeValues` checks the guess.
  const sample = [...source.sample.slice(0, ROWS_GUESSED), ...source.sample.slice(-ROWS_GUESSED)];
  return guessReadings({ ...source, sample }).map(({ spelling, premises }, index) => {
    const cells = source.sample.flatMap(row => row[index] ?? []);
    const mark = spelling?.decimal ?? '.';
    if (/BIGINT|DOUBLE/.test(spelling?.column.sql ?? '') && !premises) {
      const short = new RegExp(`^-?[\\d${mark}]{1,15}$`);
      if (cells.filter(cell => short.test(cell)).length > cells.length * LEAST_SHORT_SHARE)
        return mark;
    }
    if (new Set(cells).size > source.sample.length * MOST_DISTINCT_SHARE)
      throw new IrregularFileError();
    return undefined;
  });
}

/** Types each different value once, by the rules of every other reader. */
export async function typeValues(
  threads: readonly ScanResult[],
  marks: readonly (string | undefined)[],
  source: TypingInput,
  log: Log
): Promise<TypedColumns> {
  const texts = marks.map((mark, index) => {
    const sampled = source.sample
      .slice(0, mark ? NUMBERS_COMPARED : 0)
      .map(row => row[index] ?? null);
    return [...new Set([...threads.flatMap(({ values }) => values[index]), ...sampled])];
  });
  const length = Math.max(...texts.map(column => column.length));
  const rows = Array.from({ length }, (_, row) => texts.map(column => column[row]));
  const frame = await typeRows([rows], source, log);
  const typed = await frame.run();
  const values = marks.map((mark, index) => {
    const pairs = texts[index].map((text, row) => [text, typed[row][index]] as const);
    if (!mark) return new Map(pairs);
    // A late cell may have shown that the marks mean something else.
    const agree = pairs.every(
      ([text, value]) => value === null || Number(value) === numberIn(text!, mark)
    );
    if (!agree || !/^(BIGINT|DOUBLE)$/.test(frame.columns[index].sql))
      throw new IrregularFileError();
    return undefined;
  });
  return { columns: frame.columns, values };
}
