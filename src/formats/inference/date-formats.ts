// The formats of dates and periods that are recognized in text, and which of them read a set of
// values. `to_date`, the readers' warning and `problems` all decide by these.
import type { ReadOptions } from '../../dataframe/read-options';
import { isWeekday, monthOf } from './calendar-names';
import { DATE_SPELLINGS, FIELDS, TIME_FORMATS } from './dates';

export type Order = ReadOptions['dates'];

interface DateFormat {
  readonly format: string;
  readonly order?: Order;
  /** Whether codes may look the same, so that other values with digits speak against it. */
  readonly isWeak?: boolean;
  /** Whether it is a period that sorts rightly as text, such as 2021-01. */
  readonly isStandard?: boolean;
  /** Whether it is a mere number, such as 2021, unless the user says that the column has dates. */
  readonly isNumber?: boolean;
}

const PATTERNS: Readonly<Record<string, string>> = {
  ...FIELDS,
  '%b': String.raw`(?<month>[\p{L}\p{M}]{2,})\.?`,
  '%a': String.raw`(?<weekday>\p{L}{2,4})\.?`,
  '%A': String.raw`(?<weekday>\p{L}{5,})\.?`,
  '%Y': String.raw`(?:1[5-9]|2[01])\d\d`,
  '%G': String.raw`(?:19|20)\d\d`,
  '%V': String.raw`(?:0[1-9]|[1-4]\d|5[0-3])`,
  '%F': String.raw`[1-9]\d{3}-${FIELDS['%m']}-${FIELDS['%d']}`,
  '%0H': String.raw`(?:[01]\d|2[0-3])`,
  '%th': `${FIELDS['%d']}(?:st|nd|rd|th|er|ST|ND|RD|TH)?`,
  '%g': String.raw`\d{3}`,
  '%n': String.raw`\d{7,9}`,
  '%q': '[1-4]',
  '%z': String.raw`[-+]\d\d(?::?\d\d)?`
};

const PERIODS = [
  ...[' ', '-', '/', '', ', ', ' de '].map(gap => `%b${gap}%Y`),
  ...[' ', '-', '/', '. '].map(gap => `%Y${gap}%b`),
  ...['%b %Y г.', '%b %Y р.', '%YM%m'],
  ...['Q', 'q'].flatMap(mark => [
    ...[' ', '-', '/', ''].map(gap => `${mark}%q${gap}%Y`),
    ...['', ' ', '/'].flatMap(gap => [`%Y${gap}${mark}%q`, `%q${mark}${gap}%Y`])
  ])
];
const WEAK_FORMATS = [
  ...['-', ' ', '/', " '", "'", ''].flatMap(gap => [`%b${gap}%y`, `Q%q${gap}%y`]),
  ...['/', '-', '.'].map(gap => `%m${gap}%Y`),
  ...['%qQ%y', '%Y%m%d']
];
/** A year range such as 2010-11 looks like the first two. */
const STANDARD_PERIODS = ['%Y-%m', '%Y/%m', '%Y-Q%q', '%Y-q%q', '%Y-M%m', '%G-W%V', '%GW%V'];
/** pandas makes floats of integers with gaps. */
const NUMBERS = ['%Y', '%Y%m', '%Y%m%d%H%M', '%Y%m%d%H%M%S', '%Y%m%d.0', '%Y%m.0', '%Y.0'];
/** Days that the reader does not convert by itself. */
const OTHER_DAYS = [
  ...['%d%b%Y', '%d%b%y', '%d %b %y', '%d/%b/%Y', '%d/%b/%y', '%d. %b %Y', '%d. %b %y'],
  ...['%d.%b.%Y', '%d.%b %Y', '%d %b, %Y', '%d de %b de %Y', '%d of %b %Y'],
  ...['%d %b %Y г.', '%d %b %Y р.', '%d %b %Y r.', '%Y. %b %d.', '%Y. %m. %d.'],
  ...['%Y-%b-%d', '%Y %b %d', '%b-%d-%Y', '%b/%d/%Y', '%b %d,%Y'],
  ...['%a', '%a,', '%A', '%A,'].flatMap(day =>
    ['%d %b %Y', '%b %d %Y', '%b %d, %Y', '%d. %b %Y', '%d de %b de %Y'].map(
      date => `${day} ${date}`
    )
  )
];
const OTHER_TIMES = [
  ...['T', ' '].flatMap(gap =>
    ['%z', ':%S.%f', ':%S.%fZ', ':%S%z', ':%S.%f%z', ':%S.%n', ':%S.%nZ', ':%S %z', ':%S UTC'].map(
      end => `%Y-%m-%d${gap}%H:%M${end}`
    )
  ),
  ...['T%H%M%S', 'T%H%M%SZ', ' %H%M%S', '_%H%M%S', ' %H:%M', ' %H:%M:%S'].map(
    time => `%Y%m%d${time}`
  ),
  // Those of mail, HTTP, ctime and web servers' logs.
  ...['%a, %d %b %Y %H:%M:%S %z', '%a, %d %b %Y %H:%M:%S GMT', '%a %b %d %H:%M:%S %Y'],
  ...['%a %b %d %H:%M:%S %z %Y', '%d/%b/%Y:%H:%M:%S %z', '%d%b%Y:%H:%M:%S']
];

function allFormats(): DateFormat[] {
  const ofReader = DATE_SPELLINGS.flatMap(({ column, order, needsOrder }) => {
    const format = column.spelt?.format ?? column.format;
    return format && !format.includes('%B') ? { format, order, isWeak: needsOrder } : [];
  });
  const otherDays: DateFormat[] = [
    ...OTHER_DAYS.map(format => ({ format })),
    { format: '%d. %m. %Y', order: 'dmy' }
  ];
  const withTimes = (days: DateFormat[], times: string[]): DateFormat[] =>
    times.flatMap(time => days.map(day => ({ ...day, format: day.format + time })));
  return [
    ...ofReader,
    ...withTimes(otherDays, TIME_FORMATS),
    ...withTimes(
      [...ofReader, ...otherDays].filter(({ format }) => !format.includes(':')),
      [...TIME_FORMATS.slice(1).map(time => `,${time}`), ' %I:%M%p']
    ),
    ...[...OTHER_TIMES, ...PERIODS].map(format => ({ format })),
    ...WEAK_FORMATS.map(format => ({ format, isWeak: true })),
    ...STANDARD_PERIODS.map(format => ({ format, isWeak: true, isStandard: true })),
    ...NUMBERS.map(format => ({ format, isWeak: true, isNumber: true })),
    { format: '%d%m%Y', order: 'dmy', isWeak: true, isNumber: true },
    { format: '%m%d%Y', order: 'mdy', isWeak: true, isNumber: true }
  ];
}

/** Every format has two digits in a row, and none is longer than this. */
const MAY_BE_DATE = /^(?=.*\d\d)[\p{L}\d][\p{L}\p{M}\d ,.:/'+_-]{3,59}$/u;

const compiled = new Map<string, RegExp>();

function patternOf(format: string): RegExp {
  if (!compiled.has(format)) {
    const layout = format
      .replace(/^%Y-%m-%d/, '%F')
      // Releases are numbered like 2024.1.5, and without marks only their widths tell fields apart.
      .replace(/^%Y\.%m\.%d|^%Y[-/]%m$|(?:%[YmdHMS]){2,}/g, run => run.replace(/%([mdH])/g, '%0$1'))
      .replace(/%d(?=[ ,].*%b)|(?<=%b )%d/, '%th');
    const pattern = layout.replace(/%th|%0?.|\./g, field => PATTERNS[field]);
    compiled.set(format, new RegExp(`^${pattern}$`, 'u'));
  }
  return compiled.get(format)!;
}

function fits({ format }: DateFormat, value: string): boolean {
  const match = patternOf(format).exec(value);
  const { month, weekday } = match?.groups ?? {};
  return !!match && (!month || monthOf(month) !== undefined) && (!weekday || isWeekday(weekday));
}

/** Values of one shape fit the same few formats, which spares trying hundreds on each. */
const shapeOf = (text: string): string =>
  text.replace(/(?<=\p{L})\./gu, '').replace(/[\p{L}\p{M}\d]+/gu, '_');
let formatsByShape: Map<string, DateFormat[]> | undefined;

function formatsLike(value: string): DateFormat[] {
  if (!MAY_BE_DATE.test(value)) return [];
  if (!formatsByShape) {
    formatsByShape = new Map();
    for (const one of allFormats())
      for (const offset of one.format.includes('%z') ? ['+0', '-0', '+0:0', '-0:0'] : ['']) {
        const example = one.format.replace('%z', offset).replace('%b', 'a').replace(/%./g, '0');
        const shape = shapeOf(example);
        formatsByShape.set(shape, [...(formatsByShape.get(shape) ?? []), one]);
      }
  }
  return formatsByShape.get(shapeOf(value)) ?? [];
}

/** Formats that together read a column in one order of day and month, and the values they leave. */
export interface Reading {
  readonly order: Order;
  readonly formats: readonly DateFormat[];
  /** All of them, as `to_date` takes them. */
  readonly format: string;
  readonly odd: readonly string[];
}

/** Take the format that reads most of the values, and so on with the rest. */
function cover(fitting: ReadonlyMap<string, readonly DateFormat[]>, order: Order): Reading {
  const formats: DateFormat[] = [];
  const texts: string[] = [];
  for (let odd = [...fitting.keys()]; ;) {
    const counts = new Map<DateFormat, number>();
    for (const one of odd.flatMap(value => fitting.get(value)!))
      if ((one.order ?? order) === order && !(one.isNumber && formats.length > 0))
        counts.set(one, (counts.get(one) ?? 0) + 1);
    const best = [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
    if (!best) return { order, formats, format: texts.join(' or '), odd };
    const isRead = (value: string): boolean => fitting.get(value)!.includes(best);
    const hasLongName = (value: string): boolean =>
      isRead(value) && patternOf(best.format).exec(spaced(value))!.groups!.month.length > 3;
    const isLong = best.format.includes('%b') && odd.some(hasLongName);
    formats.push(best);
    texts.push(isLong ? best.format.replace('%b', '%B') : best.format);
    odd = odd.filter(value => !isRead(value));
  }
}

/** As `to_date` sees it, which skips spaces at the ends and takes several for one. */
const spaced = (value: string): string =>
  value.replace(/[ \u00a0\u202f]+/g, ' ').replace(/^ | $/g, '');

/**
 * Whether dates such as 15.03.24 may start with their year. It is rare, except with dashes. Years
 * vary less than days do, so the counts of different first and last numbers tell most.
 */
function mayStartWithYear(
  values: readonly string[],
  yearFirst: Reading,
  others: Reading[]
): boolean {
  const parts = values.flatMap(value => [...value.matchAll(/^ *(\d\d)([-/.])\d\d?\2(\d\d?)\b/g)]);
  const [firsts, lasts] = [1, 3].map(group => new Set(parts.map(found => found[group])).size);
  const left = Math.min(...others.map(({ odd }) => odd.length)) - yearFirst.odd.length;
  // One slip such as 32.03.24 must not turn all the days into years.
  if (left > 0) return firsts <= 2 * lasts || left > parts.length / 2;
  return parts[0]?.[2] === '-' ? firsts <= lasts : 2 * firsts < lasts;
}

/**
 * How to read these distinct values in each plausible order of day, month and year.
 * @param stated An order that the user gave, which is plausible for that reason.
 * @param areDates Whether the user said so, and numbers such as 2021 count.
 */
export function readingsOf(
  values: readonly string[],
  { stated, areDates }: { stated?: Order; areDates?: boolean }
): Reading[] {
  const fitting = new Map(
    values.map(value => {
      const text = spaced(value);
      const formats = formatsLike(text).filter(one => areDates || !one.isNumber);
      return [value, formats.filter(one => fits(one, text))];
    })
  );
  const [yearFirst, ...others] = (['ymd', 'dmy', 'mdy'] as const).map(order =>
    cover(fitting, order)
  );
  const isPlausible = stated === 'ymd' || mayStartWithYear(values, yearFirst, others);
  return isPlausible ? [...others, yearFirst] : others;
}
