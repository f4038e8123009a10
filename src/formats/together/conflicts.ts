// Finds where the files of one table contradict each other, or may.
import type { DataFrame } from '../../dataframe/dataframe';
import { nameOfCharacter, type ReadOptions } from '../../dataframe/read-options';
import { aggregatesOf } from '../../dataframe/verbs/group';
import { aggregate, isMissing, not } from '../../plan/expression';
import type { Content } from '../../runtime/content';
import type { Log } from '../../runtime/log';
import { FILE_NUMBER } from '../columns/file-numbers';
import type { ScanResult } from '../columns/load';
import { DATE_SPELLINGS, mayBeDate } from '../inference/dates';
import { fitsAny, presentValues, type ColumnReading } from '../inference/inference';
import { mayBeNumber, NUMBER_SPELLINGS } from '../inference/numbers';

/** A column that stays text only because no one spelling fits all its numbers, or dates. */
interface Conflict {
  readonly column: string;
  /** The reading option that the files disagree on. */
  readonly option: 'decimal' | 'dates';
}

export function conflictsIn({ evidence, readings }: ScanResult): Conflict[] {
  return evidence.flatMap((column, index): Conflict[] => {
    const { spelling, requiredPatterns } = readings[index];
    if (spelling || requiredPatterns || column.candidates.length === 0) return [];
    const values = presentValues(column);
    if (values.every(value => mayBeNumber(value) && fitsAny(NUMBER_SPELLINGS, value)))
      return [{ column: column.name, option: 'decimal' }];
    if (values.every(value => mayBeDate(value) && fitsAny(DATE_SPELLINGS, value)))
      return [{ column: column.name, option: 'dates' }];
    return [];
  });
}

/** The decimal mark that a column's numbers were read with, if they have a point or a comma. */
function markOf({ spelling }: ColumnReading): ReadOptions['decimal'] {
  const { kind, thousands } = spelling?.rules ?? {};
  return kind === 'float' || thousands === '.' || thousands === ',' ? spelling!.decimal : undefined;
}

const orderOf = ({ spelling }: ColumnReading): ReadOptions['dates'] => spelling?.order;

/** The one value in a list, apart from undefined. */
function onlyOf<T>(values: readonly T[]): T | undefined {
  const distinct = new Set(values.filter(value => value !== undefined));
  return distinct.size === 1 ? [...distinct][0] : undefined;
}

/**
 * The decimal mark and the order of dates that all the files' values show, as options for reading
 * each file apart. An option is left out where it would also decide a column that is in doubt.
 */
export function agreedOptions(scan: ScanResult): Pick<ReadOptions, Conflict['option']> {
  const { readings } = scan;
  const conflicts = conflictsIn(scan);
  const isAgreed = (option: Conflict['option'], doubt: string): boolean =>
    conflicts.every(conflict => conflict.option !== option) &&
    readings.every(({ warning }) => warning?.code !== doubt);
  return {
    decimal: isAgreed('decimal', 'list-or-number') ? onlyOf(readings.map(markOf)) : undefined,
    dates: isAgreed('dates', 'ambiguous-dates') ? onlyOf(readings.map(orderOf)) : undefined
  };
}

/** Warn of the columns that were typed file by file, with the `agreedOptions`. */
export function warnOfConflicts(
  columns: readonly string[],
  scan: ScanResult,
  options: ReadOptions,
  log: Log
): void {
  const { decimal = options.decimal, dates = options.dates } = agreedOptions(scan);
  const bearsOnOthers = scan.readings.some(
    reading => (!decimal && markOf(reading)) || (!dates && orderOf(reading))
  );
  for (const column of columns)
    log.warn(
      `Column "${column}" is spelt in different ways in different files, so ${bearsOnOthers ? 'it and other columns were' : 'it was'} typed by each file's own values. Check values such as 1.500 or 01/02/2024, which can be read in two ways.`,
      { code: 'files-disagree', column: bearsOnOthers ? undefined : column }
    );
  if (!decimal) return;
  // The files' readers were given the mark, so they do not know that it may be a guess.
  scan.readings.forEach(({ spelling, warning }, index) => {
    if (!spelling || !warning) return;
    const { message, ...finding } = warning;
    log.warn(message, { ...finding, column: scan.evidence[index].name });
  });
  warnOfSeparators(scan, options, log);
}

/**
 * Files with semicolons and files without often come from different countries. Then 1.500 in one
 * may not mean what it would in the other, although one spelling fits both.
 */
export function warnOfSeparators(
  { schema, readings, evidence }: ScanResult,
  options: ReadOptions,
  log: Log
): void {
  const { separators = [] } = schema;
  if (options.decimal || separators.length < 2 || !separators.includes(';')) return;
  const marks = readings.map(markOf);
  const hasDecimalComma = marks.includes(',');
  // The option holds for all columns, so it is no help if they differ.
  const isUniform = onlyOf(marks) !== undefined;
  marks.forEach((mark, index) => {
    if (!mark || (!hasDecimalComma && readings[index].spelling!.rules.thousands !== ',')) return;
    const column = evidence[index].name;
    const word = nameOfCharacter(mark);
    log.warn(
      `Column "${column}" was read with a decimal ${word} in every file, though the files differ in their separators. Check values such as 1.500 or 1,500. If the files differ in their decimal marks too, read them apart and concat them${isUniform ? `; if not, add the option decimal=${word}` : ''}.`,
      { code: 'mixed-separators', column, options: isUniform ? [`decimal=${word}`] : undefined }
    );
  });
}

/** Warn of columns whose names differ only in case, if they take turns from file to file. */
export async function warnOfCase(
  frame: DataFrame,
  contents: readonly Pick<Content, 'name'>[],
  log: Log
): Promise<void> {
  const firsts = new Map<string, string>();
  for (const { name } of frame.columns) {
    const first = firsts.get(name.toLowerCase());
    if (first === undefined) {
      firsts.set(name.toLowerCase(), name);
      continue;
    }
    const [one, other] = [first, name].map(each => not(isMissing(frame.field(each).value)));
    const file = frame.field(FILE_NUMBER.name).value;
    const [oneFile, otherFile] = await aggregatesOf(
      frame,
      [one, other].map(isPresent => aggregate('min', [file], isPresent))
    );
    if (oneFile === otherFile) continue;
    const described = (column: string, at: unknown): string =>
      `"${column}"${at === null ? ', which is empty,' : ` of ${contents[Number(at)].name}`}`;
    log.warn(
      `Column ${described(name, otherFile)} and ${described(first, oneFile)} differ only in case. They are two columns, each missing in the other's rows. The function coalesce makes one of them.`,
      // It names no column, since a query that uses either one needs it.
      { code: 'names-differ-in-case' }
    );
  }
}
