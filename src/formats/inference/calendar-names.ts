// The names of months and weekdays in European languages, as Intl gives them.
import { MONTHS } from './dates';

/** Croatian is left out: it has the Polish and Czech names, for other months. */
const LOCALES = 'en de de-AT fr es it pt nl sv da nb fi pl cs sk hu ro el ru uk tr ca'.split(' ');
const WEEKDAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');

/** Without case or accents, which files often lack. */
const folded = (word: string): string => word.normalize('NFD').replace(/\p{M}/gu, '').toUpperCase();

/** Each name also stands for its first three letters, unless those could mean something else. */
function positionsOf(
  names: readonly (readonly [string, number])[]
): Map<string, number | undefined> {
  const cutTo = (length: number): Map<string, number | undefined> => {
    const positions = new Map<string, number | undefined>();
    for (const [name, position] of names) {
      const key = folded(name).slice(0, length);
      const isDisputed = positions.has(key) && positions.get(key) !== position;
      positions.set(key, isDisputed ? undefined : position);
    }
    return positions;
  };
  return new Map([...cutTo(3), ...cutTo(Infinity)]);
}

function* namesOf(
  field: 'month' | 'weekday',
  dates: readonly number[],
  styles: readonly Intl.DateTimeFormatOptions[]
): Generator<[string, number]> {
  for (const locale of LOCALES)
    for (const style of styles) {
      const format = new Intl.DateTimeFormat(locale, { ...style, timeZone: 'UTC' });
      for (const [position, date] of dates.entries()) {
        const { value = '' } = format.formatToParts(date).find(part => part.type === field) ?? {};
        // Catalan has "de gener", and some languages have only a number.
        const name = value.match(/\p{L}{2,}/gu)?.at(field === 'month' ? -1 : 0);
        if (name) yield [name, position];
      }
    }
}

/** The position of the English name that starts with these three letters or more, or else -1. */
const positionAmong = (names: readonly string[], word: string): number =>
  word.length < 3 ? -1 : names.findIndex(name => name.toLowerCase().startsWith(word.toLowerCase()));

export const isEnglishMonth = (word: string): boolean => positionAmong(MONTHS, word) >= 0;

// Asking Intl takes a while, so it waits for a word that is not English.
let otherMonths: Map<string, number | undefined> | undefined;
let otherWeekdays: Set<string> | undefined;

/** The month that a word names, from 0. */
export function monthOf(word: string): number | undefined {
  if (isEnglishMonth(word)) return positionAmong(MONTHS, word);
  otherMonths ??= positionsOf([
    // Spreadsheets and keyboards without umlauts write these.
    ['Mrz', 2],
    ['Maerz', 2],
    ...namesOf(
      'month',
      MONTHS.map((_, month) => Date.UTC(2024, month, 15)),
      // A name may change beside a day, as in "3 marca".
      [
        { month: 'long', year: 'numeric' },
        { month: 'long', day: 'numeric' },
        { month: 'short' },
        { month: 'short', day: 'numeric' }
      ]
    )
  ]);
  return otherMonths.get(folded(word));
}

export function isWeekday(word: string): boolean {
  if (positionAmong(WEEKDAYS, word) >= 0) return true;
  const days = WEEKDAYS.map((_, day) => Date.UTC(2024, 0, 1 + day));
  const styles = [{ weekday: 'long' }, { weekday: 'short' }] as const;
  otherWeekdays ??= new Set([...namesOf('weekday', days, styles)].map(([name]) => folded(name)));
  return otherWeekdays.has(folded(word));
}
