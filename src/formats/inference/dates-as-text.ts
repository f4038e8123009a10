// Finds the formats in which `to_date` can read a text column of dates or periods.
import type { ReadOptions } from '../../dataframe/read-options';
import { formatWord } from '../../query/plain-words';
import { DATE_SPELLINGS, FIELDS, MONTHS, TIME_FORMATS, versionPatterns } from './dates';
import { shown, type Remark } from './remark';
import { matches, matchesAll, type Spelling } from './spelling';

type Order = ReadOptions['dates'];

interface DateFormat {
  readonly format: string;
  readonly order?: Order;
  /** Whether codes may look the same, so that other values with digits speak against it. */
  readonly isWeak?: boolean;
}

const WEEKDAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');
const anyOf = (names: string[]): string =>
  `(?:${names.flatMap(name => [name, name.toUpperCase(), name.toLowerCase()]).join('|')})`;
/** `to_date` takes any name of a month for `%b`. */
const PATTERNS: Readonly<Record<string, string>> = {
  ...FIELDS,
  '%b': `(?:${FIELDS['%b']}|${FIELDS['%B']}|${anyOf(['Sept'])})`,
  '%a': anyOf(WEEKDAYS.map(name => name.slice(0, 3))),
  '%A': anyOf(WEEKDAYS),
  '%Y': '(?:1[5-9]|2[01])\\d\\d',
  '%g': '\\d{3}',
  '%q': '[1-4]',
  '%z': '[-+]\\d\\d(?::?\\d\\d)?'
};

/** Periods such as 2021-01, 2021-Q1 and 2021-W05 are left out: they are standard, and sort rightly. */
const PERIODS = [
  ...[' ', '-', '/', '', ', ', '. '].map(gap => `%b${gap}%Y`),
  ...[' ', '-'].map(gap => `%Y${gap}%b`),
  ...['Q', 'q'].flatMap(mark => [
    ...[' ', '-', '/', ''].map(gap => `${mark}%q${gap}%Y`),
    ...['', ' '].flatMap(gap => [`%Y${gap}${mark}%q`, `%q${mark}${gap}%Y`])
  ])
];
const WEAK_PERIODS = [
  ...['-', ' ', '/', " '", ''].flatMap(gap => [`%b${gap}%y`, `Q%q${gap}%y`]),
  ...['/', '-', '.'].map(gap => `%m${gap}%Y`),
  '%qQ%y'
];
/** Days that the reader does not convert by itself. */
const OTHER_DAYS = [
  ...['%d%b%Y', '%d%b%y', '%d %b %y', '%d/%b/%Y', '%d/%b/%y', '%d. %b %Y', '%d %b, %Y'],
  ...['%Y-%b-%d', '%Y %b %d', '%b-%d-%Y', '%b. %d, %Y'],
  ...['%a', '%a,', '%A', '%A,'].flatMap(day =>
    ['%d %b %Y', '%b %d %Y', '%b %d, %Y'].map(date => `${day} ${date}`)
  )
];

const FORMATS: readonly DateFormat[] = [
  ...DATE_SPELLINGS.flatMap(({ column, order, needsOrder }) => {
    const format = column.spelt?.format ?? column.format;
    return format && !format.includes('%B') ? { format, order, isWeak: needsOrder } : [];
  }),
  ...[
    ...['T', ' '].flatMap(gap =>
      ['.%f', '.%fZ', '%z', '.%f%z'].map(end => `%Y-%m-%d${gap}%H:%M:%S${end}`)
    ),
    ...TIME_FORMATS.flatMap(time => OTHER_DAYS.map(day => day + time)),
    ...PERIODS
  ].map(format => ({ format })),
  ...WEAK_PERIODS.map(format => ({ format, isWeak: true }))
];
/** Every format has a digit beside a mark or a letter, and none is longer than this. */
const MAY_BE_DATE = /^(?=.*\d\d)(?=.*\D)[A-Za-z\d][A-Za-z\d ,.:/'+-]{3,44}$/;

const patternOf = (format: string): string =>
  // Releases are numbered like 2024.1.5.
  format.replace('%Y.%m.%d', '%Y.%0m.%0d').replace(/%0?.|\./g, field => PATTERNS[field]);
const PATTERN_OF = new Map(FORMATS.map(({ format }) => [format, patternOf(format)]));

/** Values of one shape fit the same few formats, which spares trying hundreds on each. */
const shapeOf = (text: string): string => text.replace(/[A-Za-z\d]+/g, '_');
const BY_SHAPE = new Map<string, DateFormat[]>();
for (const one of FORMATS)
  for (const offset of one.format.includes('%z') ? ['+0', '-0', '+0:0', '-0:0'] : ['']) {
    const shape = shapeOf(one.format.replace('%z', offset).replaceAll('%', ''));
    BY_SHAPE.set(shape, [...(BY_SHAPE.get(shape) ?? []), one]);
  }

/** Formats that together read a column in one order of day and month, and the values they leave. */
interface Reading {
  readonly formats: readonly DateFormat[];
  readonly odd: readonly string[];
}

/** Take the format that reads most of the values, and so on with the rest. */
function cover(fitting: ReadonlyMap<string, readonly DateFormat[]>, order: Order): Reading {
  const formats: DateFormat[] = [];
  for (let odd = [...fitting.keys()]; ;) {
    const counts = new Map<DateFormat, number>();
    for (const one of odd.flatMap(value => fitting.get(value)!))
      if ((one.order ?? order) === order) counts.set(one, (counts.get(one) ?? 0) + 1);
    const best = [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
    if (!best) return { formats, odd };
    formats.push(best);
    odd = odd.filter(value => !fitting.get(value)!.includes(best));
  }
}

/** The readings that convert the most values. There are several if the order is open. */
function bestReadings(values: readonly string[], stated: Order): Reading[] {
  const fitting = new Map(
    values.map(value => {
      const formats = (MAY_BE_DATE.test(value) && BY_SHAPE.get(shapeOf(value))) || [];
      return [value, formats.filter(({ format }) => matches(PATTERN_OF.get(format)!, value))];
    })
  );
  const orders = ['dmy', 'mdy', 'ymd'] as const;
  const readings = orders.map(order => cover(fitting, order));
  const fewest = Math.min(...readings.map(({ odd }) => odd.length));
  const preferred = stated && readings[orders.indexOf(stated)];
  if (preferred && preferred.odd.length === fewest) return [preferred];
  const best = readings.filter(({ odd }) => odd.length === fewest);
  // A reader takes 01/02/24 to end in its year, and so does this where it can.
  const isUsual = best.some(({ formats }) => formats.some(one => one.order && !one.isWeak));
  return isUsual ? best.filter(({ formats }) => !formats.some(one => one.order === 'ymd')) : best;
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
 * The finding for a text column whose distinct values are mostly dates or periods.
 * @param order The option `dates`, if it was given.
 * @param spellings Those that a reader would try on the column, if it comes from a file.
 */
export function datesAsText(
  column: string,
  values: readonly string[],
  order?: Order,
  spellings: readonly Spelling[] = []
): Remark | undefined {
  const readings = bestReadings(values, order);
  const [{ formats, odd }] = readings;
  if (formats.length === 0 || odd.length > values.length / 2) return undefined;
  const isWeak = formats.every(one => one.isWeak);
  if (isWeak && (odd.some(value => /\d/.test(value)) || areVersions(column, values)))
    return undefined;

  const dates = values.filter(value => !odd.includes(value));
  const hasLongNames = dates.some(value =>
    MONTHS.some(name => name !== 'May' && value.includes(name))
  );
  const steps = [
    ...new Set(
      readings.map(reading => {
        const format = reading.formats.map(one => one.format).join(' or ');
        const words = [column, hasLongNames ? format.replaceAll('%b', '%B') : format];
        return `to_date ${words.map(formatWord).join(' ')}`;
      })
    )
  ];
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
    finding: { code: 'dates-as-text', column, steps }
  };
}
