// What the log says about each column's type.
import { formatWord } from '../../query/plain-words';
import type { Log } from '../../runtime/log';
import type { ReadOptions } from '../../dataframe/read-options';
import { presentValues, type ColumnEvidence, type ColumnReading } from './inference';
import { datesAsText } from './dates-as-text';
import { MISSING_IN_TEXT } from './missing-in-text';
import { numbersAsText } from './numbers-as-text';
import { matches, MISSING, SPREADSHEET_ERROR } from './spelling';

const EXAMINED = 200;
/** Beside these words, "None" is the lowest step of a scale, and not a missing value. */
const SEVERITY_WORD = /^(?:low|medium|high|minor|major|mild|moderate|severe|some|partial|full)$/i;
/** Two-digit years that are read as far in the future, where the last century is as likely. */
const LATE_YEAR = { last: /^\d+\D\d+\D[4-6]\d/, first: /^[4-6]\d/ };

/** Say what was guessed about a column, and where its type may not be what the user expects. */
export function remarkOn(
  evidence: ColumnEvidence,
  reading: ColumnReading,
  options: ReadOptions,
  log: Log,
  nonDataTexts?: ReadonlySet<string | null>
): void {
  const { name } = evidence;
  const { spelling, warning } = reading;
  if (warning)
    log.warn(warning.message, { code: warning.code, column: name, options: warning.options });
  if (!spelling) {
    // Advice for this column would hide the real cause: rows that are not data.
    if (nonDataTexts?.size && [...evidence.values].some(value => nonDataTexts.has(value))) return;
    if (!warning) remarkOnText(evidence, options, log);
    remarkOnMissingWords(evidence, log);
    return;
  }
  const lateYear = LATE_YEAR[spelling.order === 'ymd' ? 'first' : 'last'];
  const isDoubtful =
    spelling.isDoubtful ||
    (spelling.needsOrder && [...evidence.values].some(value => lateYear.test(value)));
  if (spelling.note)
    log[isDoubtful ? 'warn' : 'info'](`Column "${name}" has ${spelling.note}.`, {
      code: 'unusual-spelling',
      column: name
    });
  const missing = [...evidence.values].filter(value => matches(MISSING, value));
  if (missing.length > 0) {
    const kind = missing.some(value => SPREADSHEET_ERROR.test(value)) ? 'warn' : 'info';
    log[kind](`Column "${name}": ${missing.join(', ')} read as missing.`, {
      code: 'read-as-missing',
      column: name
    });
  }
  remarkOnSerialDates(name, presentValues(evidence), log);
}

function remarkOnMissingWords({ name, values }: ColumnEvidence, log: Log): void {
  const isScale = values.has('None') && [...values].some(value => SEVERITY_WORD.test(value));
  const words = MISSING_IN_TEXT.filter(word => values.has(word) && !(isScale && word === 'None'));
  if (words.length === 0) return;
  log.warn(
    `Column "${name}" is text, so ${words.map(word => `"${word}"`).join(', ')} was kept as a value. ` +
      `If it means none, add the option ${words.map(word => `missing=${word}`).join(' ')}; if not, text=COLUMN.`,
    {
      code: 'missing-word-in-text',
      column: name,
      options: [...words.map(word => `missing=${word}`), `text=${name}`]
    }
  );
}

/** Warn of floats such as 1.234 that may all be integers, with a point as their thousands mark. */
export function remarkOnPoints({ name, values }: ColumnEvidence, log: Log): void {
  const marked = [...values].filter(value => /\d\.\d/.test(value));
  if (marked.length > 0 && marked.every(value => /^-?[1-9]\d{0,2}\.\d{3}$/.test(value)))
    log.warn(
      `Column "${name}": in the text "${marked[0]}", the point was taken as the decimal mark. If that is wrong, add the option decimal=comma.`,
      { code: 'point-in-text-cell', column: name, options: ['decimal=comma'] }
    );
}

export function remarkOnSerialDates(name: string, values: readonly string[], log: Log): void {
  if (
    /(\b|_)date(\b|_)/i.test(name) &&
    values.length > 0 &&
    values.every(value => /^[2-5]\d{4}(\.\d+)?$/.test(value))
  ) {
    log.warn(
      `Column "${name}" holds numbers that look like a spreadsheet's serial dates. The step "to_date COLUMN serial" converts them.`,
      { code: 'serial-dates', column: name, steps: [`to_date ${formatWord(name)} serial`] }
    );
  }
}

/** Warn of a text column that is mostly numbers or dates. */
function remarkOnText(evidence: ColumnEvidence, { dates }: ReadOptions, log: Log): void {
  const { name, candidates } = evidence;
  const present = presentValues(evidence).filter(value => !value.startsWith('#'));
  // The values that ruled a type out were added last.
  const values =
    present.length > EXAMINED ? [...present.slice(0, EXAMINED), ...present.slice(-20)] : present;
  const asDates = datesAsText(name, values, dates, candidates);
  if (asDates?.isStandard) return;
  const remark = asDates ?? numbersAsText(name, values);
  if (remark) log.warn(remark.message, remark.finding);
}
