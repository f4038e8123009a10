// What the log says about each column's type.
import { formatWord } from '../../query/plain-words';
import type { Log } from '../../runtime/log';
import { fitsAny, presentValues, type ColumnEvidence, type ColumnReading } from './inference';
import { DATE_SPELLINGS, mayBeDate } from './dates';
import { MISSING_IN_TEXT } from './missing-in-text';
import { mayBeNumber, NUMBER_SPELLINGS } from './numbers';
import { matches, MISSING, SPREADSHEET_ERROR } from './spelling';

const EXAMINED = 200;
/** Beside these words, "None" is the lowest step of a scale, and not a missing value. */
const SEVERITY_WORD = /^(?:low|medium|high|minor|major|mild|moderate|severe|some|partial|full)$/i;
const WITH_UNIT = /^[$€£¥₹] ?-?[\d.,]+$|^-?[\d.,]+(?: ?[%$€£¥₹°]\p{L}?| [\p{L}/²³]{1,5})$/u;

/** Say what was guessed about a column, and where its type may not be what the user expects. */
export function remarkOn(
  evidence: ColumnEvidence,
  reading: ColumnReading,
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
    if (!warning) remarkOnText(evidence, log);
    remarkOnMissingWords(evidence, log);
    return;
  }
  if (spelling.note)
    log[spelling.isDoubtful ? 'warn' : 'info'](`Column "${name}" has ${spelling.note}.`, {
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

/** Warn of a text column that is mostly numbers or dates, unless it seems to hold codes. */
function remarkOnText(evidence: ColumnEvidence, log: Log): void {
  const column = evidence.name;
  const warn = (code: string, command: string, reason: string): void =>
    log.warn(`Column "${column}" is text: ${reason}`, {
      code,
      column,
      steps: [`${command} ${formatWord(column)}`]
    });
  const present = presentValues(evidence).filter(value => !value.startsWith('#'));
  // The values that ruled a type out were added last.
  const values =
    present.length > EXAMINED ? [...present.slice(0, EXAMINED), ...present.slice(-20)] : present;
  // Leading zeros, telephone numbers and IP addresses are meant to be text.
  if (values.length === 0 || values.some(value => /^(0\d+|\+\d+|\d+(\.\d+){3})$/.test(value)))
    return;
  for (const [spellings, mayFit, what, fix, code] of [
    [NUMBER_SPELLINGS, mayBeNumber, 'number', 'to_number', 'numbers-as-text'],
    [DATE_SPELLINGS, mayBeDate, 'date', 'to_date', 'dates-as-text']
  ] as const) {
    const odd = values.filter(value => !mayFit(value) || !fitsAny(spellings, value));
    if (odd.length === 0)
      return warn(
        code,
        fix,
        `its ${what}s are stored as text, or spelt in ways that do not agree. ${fix} converts them.`
      );
    if (odd.length <= values.length / 2)
      return warn(
        code,
        fix,
        `"${odd[0].slice(0, 60)}" is not a ${what}. ${fix} converts what it can.`
      );
  }
  const withUnit = values.filter(value => WITH_UNIT.test(value));
  const rest = values.filter(value => !WITH_UNIT.test(value));
  if (withUnit.length > 0 && rest.every(value => fitsAny(NUMBER_SPELLINGS, value))) {
    warn(
      'numbers-with-units',
      'to_number',
      `values like "${withUnit[0]}" have a unit or sign. to_number drops it.`
    );
  }
}
