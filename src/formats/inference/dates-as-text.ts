// The finding for a text column of dates or periods, with the step that converts it.
import { formatWord } from '../../query/plain-words';
import { isEnglishMonth, monthOf } from './calendar-names';
import { readingsOf, type Order, type Reading } from './date-formats';
import { versionPatterns } from './dates';
import { shown, type Remark } from './remark';
import { matches, matchesAll, type Spelling } from './spelling';

export const toDateStep = (column: string, format: string): string =>
  `to_date ${formatWord(column)} ${formatWord(format)}`;

/** The readings that convert the most values. There are several if the order is open. */
function bestReadings(values: readonly string[], stated: Order): Reading[] {
  const readings = readingsOf(values, { stated });
  const fewest = Math.min(...readings.map(({ odd }) => odd.length));
  const best = readings.filter(({ odd }) => odd.length === fewest);
  const preferred = best.find(({ order }) => order === stated);
  return preferred ? [preferred] : best;
}

/** Whether all have one short word that is a month only in another language, as in "Gen 10" or "PRO-2021". */
function shareOneWord(dates: readonly string[]): boolean {
  const words = new Set(
    dates.map(date => /^(\p{L}+)\W*\d+$|^\d+\W*(\p{L}+)$/u.exec(date)?.slice(1).join(''))
  );
  const [word] = words;
  return (
    words.size === 1 && word?.length === 3 && !isEnglishMonth(word) && monthOf(word) !== undefined
  );
}

/** Whether values such as 1.2.10 or 10.4.12 are more likely versions than dates. */
function areVersions(column: string, values: readonly string[]): boolean {
  const patterns = versionPatterns(column);
  const dotted = values.filter(value => /^\d+\.\d+\.\d+$/.test(value));
  if (patterns.length === 0 || dotted.length === 0) return false;
  const sharesMajor = new Set(dotted.map(value => parseInt(value))).size === 1;
  return (
    dotted.every(value => matches(patterns[0], value)) ||
    (sharesMajor && dotted.some(value => /^[1-9]\d?\.[1-9]\.\d\d$/.test(value)))
  );
}

/**
 * The finding for a text column whose distinct values are mostly dates or periods. `isStandard` says
 * that they are periods such as 2021-01, which sort rightly as text.
 * @param order The option `dates`, if it was given.
 * @param spellings Those that a reader would try on the column, if it comes from a file.
 */
export function datesAsText(
  column: string,
  values: readonly string[],
  order?: Order,
  spellings: readonly Spelling[] = []
): (Remark & { readonly isStandard?: boolean }) | undefined {
  const readings = bestReadings(values, order);
  const [{ formats, odd }] = readings;
  if (formats.length === 0 || odd.length > values.length / 2) return undefined;
  const isWeak = formats.every(one => one.isWeak);
  if (isWeak && (odd.some(value => /\d/.test(value)) || areVersions(column, values)))
    return undefined;
  const others = new Set(odd);
  const dates = values.filter(value => !others.has(value));
  if (shareOneWord(dates)) return undefined;

  const steps = [...new Set(readings.map(({ format }) => toDateStep(column, format)))];
  const start = `Column "${column}" is text:`;
  const options = spellings
    .filter(spelling => !order && spelling.needsOrder && matchesAll(spelling, values))
    .map(spelling => `dates=${spelling.order}`);
  if (options.length > 0)
    return {
      message: `${start} values like ${shown(dates[0])} may be dates with two-digit years. If so, add the option ${options.join(' or ')}.`,
      finding: { code: 'ambiguous-dates', column, options, steps }
    };
  const reason =
    odd.length > 0
      ? `${shown(odd[0])} is not a date. The others are converted by`
      : `values like ${shown(dates[0])} ${isWeak ? 'may be' : 'are'} dates or periods. They are converted by`;
  return {
    message: `${start} ${reason} the step ${steps.join(', or by ')}`,
    finding: { code: 'dates-as-text', column, steps },
    isStandard: formats.every(one => one.isStandard)
  };
}
