// Finds where the files of one table contradict each other, or may.
import type { DataFrame } from '../../dataframe/dataframe';
import type { ReadOptions } from '../../dataframe/read-options';
import { aggregatesOf } from '../../dataframe/verbs/group';
import { aggregate, isMissing, not } from '../../plan/expression';
import type { Content } from '../../runtime/content';
import type { Log } from '../../runtime/log';
import { FILE_NUMBER } from '../columns/file-numbers';
import type { ScanResult } from '../columns/load';
import { DATE_SPELLINGS, mayBeDate } from '../inference/dates';
import { fitsAny, presentValues } from '../inference/inference';
import { mayBeNumber, NUMBER_SPELLINGS } from '../inference/numbers';

/** The columns that stay text only because no one spelling fits all their numbers, or dates. */
export function conflictsIn({ evidence, readings }: ScanResult): string[] {
  return evidence.flatMap((column, index) => {
    const { spelling, requiredPatterns } = readings[index];
    if (spelling || requiredPatterns || column.candidates.length === 0) return [];
    const values = presentValues(column);
    const isConflict =
      values.every(value => mayBeNumber(value) && fitsAny(NUMBER_SPELLINGS, value)) ||
      values.every(value => mayBeDate(value) && fitsAny(DATE_SPELLINGS, value));
    return isConflict ? column.name : [];
  });
}

export function warnOfConflicts(columns: readonly string[], log: Log): void {
  for (const column of columns)
    log.warn(
      `Column "${column}" is spelt in different ways in different files, so each file was typed by its own values alone. Check values such as 1.500 or 01/02/2024, which can be read in two ways.`,
      { code: 'files-disagree', column }
    );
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
  readings.forEach(({ spelling, warning }, index) => {
    const mark = spelling?.rules.thousands;
    if (warning || (mark !== '.' && mark !== ',')) return;
    const column = evidence[index].name;
    log.warn(
      `Column "${column}": "1${mark}500" would be 1500 in every file, though the files differ in their separators. If they differ in their decimal marks too, read them apart and concat them; if not, add the option decimal=${mark === '.' ? 'comma' : 'point'}.`,
      { code: 'mixed-separators', column, options: [`decimal=${mark === '.' ? 'comma' : 'point'}`] }
    );
  });
}

/** Warn of columns whose names differ only in case, if they take turns from file to file. */
export async function warnOfCase(
  frame: DataFrame,
  contents: readonly Content[],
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
    if (oneFile === null || otherFile === null || oneFile === otherFile) continue;
    log.warn(
      `Column "${name}" of ${contents[Number(otherFile)].name} and "${first}" of ${contents[Number(oneFile)].name} differ only in case. They are two columns, each missing in the other's rows. The function coalesce makes one of them.`,
      { code: 'names-differ-in-case', column: first }
    );
  }
}
