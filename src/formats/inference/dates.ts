// The spellings of dates and timestamps: ISO 8601 first, and then those given by strptime formats.
import { columnOf, ZONED, textBackedColumn } from '../../plan/column';
import { call, cast, choose, isMissing, literal, type Expression } from '../../plan/expression';
import type { Spelling } from './spelling';
import { CLOCK_SPELLINGS } from './clocks';

const DAY = '(?:0?[1-9]|[12]\\d|3[01])';
const MONTH = '(?:0?[1-9]|1[0-2])';
export const MONTHS =
  'January February March April May June July August September October November December'.split(
    ' '
  );
const inAnyCase = (names: string[]): string =>
  `(?:${names.flatMap(name => [name, name.toUpperCase(), name.toLowerCase()]).join('|')})`;

/** The pattern of each strptime field. `%0m` and `%0d` are our own, and require two digits. */
export const FIELDS: Readonly<Record<string, string>> = {
  '%Y': '[12]\\d{3}',
  '%y': '\\d\\d',
  '%m': MONTH,
  '%d': DAY,
  '%0m': '(?:0[1-9]|1[0-2])',
  '%0d': '(?:0[1-9]|[12]\\d|3[01])',
  '%b': inAnyCase(MONTHS.map(name => name.slice(0, 3))),
  '%B': inAnyCase(MONTHS),
  '%H': '(?:[01]?\\d|2[0-3])',
  '%I': MONTH,
  '%M': '[0-5]\\d',
  '%S': '[0-5]\\d',
  '%f': '\\d{1,6}',
  '%p': '(?:[AP]M|[ap]m)',
  '.': '\\.'
};

const ISO_DAY = '\\d{4}-\\d\\d-\\d\\d';
const ISO_TIME = '[T ](?:[01]\\d|2[0-3]):\\d\\d:\\d\\d(?:\\.\\d{1,6})?';

/** How every spelling of a date starts. */
const DATE_START = /^(?:\d{1,4}[-/. ](?:\d\d?|[a-z]{3,9})[-/. ]\d|[a-z]{3,9} \d\d?,? \d{4})/i;

export const mayBeDate = (value: string): boolean => DATE_START.test(value);

const dateContaining = (marks: string) => (value: string) =>
  mayBeDate(value) && [...marks].every(mark => value.includes(mark));

/** Layouts of an ISO day, then a space or a T, then hours, minutes and each of these endings. */
const withGaps = (...times: string[]): string[] =>
  [' ', 'T'].flatMap(gap => times.map(time => `%F${gap}%0H:%M${time}`));

function iso(pattern: string, sql: string, layouts: string[], format?: string): Spelling {
  const convert = (text: Expression): Expression => {
    // DuckDB wants seconds before a zone.
    const zoneless = sql === ZONED ? call('rtrim', text, literal('Z')) : text;
    return cast(zoneless, sql, true);
  };
  return {
    column: { ...columnOf('', sql), format },
    pattern,
    rules: { kind: sql === 'DATE' ? 'date' : 'timestamp', layouts },
    mayMatch: dateContaining(format ? '-:' : '-'),
    convert
  };
}

/** Timestamps that are all written one way are written back that way. */
const ISO_TIMESTAMPS = ['', 'Z'].flatMap(zone => {
  const sql = zone ? ZONED : 'TIMESTAMP';
  const uniform = [' ', 'T'].flatMap(gap =>
    [
      [':\\d\\d', ':%S'],
      [':\\d\\d\\.\\d{3}', ':%S.%g'],
      [':\\d\\d\\.\\d{6}', ':%S.%f'],
      ['', '']
    ].map(([seconds, format]) =>
      iso(
        `${ISO_DAY}${gap}(?:[01]\\d|2[0-3]):\\d\\d${seconds}${zone}`,
        sql,
        [`%F${gap}%0H:%M${format.replace('%f', '%6f').replace('%g', '%3f')}${zone}`],
        `%Y-%m-%d${gap}%H:%M${format}${zone}`
      )
    )
  );
  return [
    ...uniform,
    iso(
      zone ? `${ISO_DAY}${ISO_TIME}Z` : `${ISO_DAY}(?:${ISO_TIME}|[T ]\\d\\d:\\d\\d)?`,
      sql,
      zone ? withGaps(':%SZ', ':%S.%fZ') : ['%F', ...withGaps('', ':%S', ':%S.%f')]
    )
  ];
});

/** An offset would be lost in a timestamp, so these keep their text. */
const WITH_OFFSETS: Spelling = {
  column: textBackedColumn('', 'instant'),
  pattern: `${ISO_DAY}${ISO_TIME}(?:Z|[-+]\\d\\d(?::?\\d\\d)?)`,
  mayMatch: dateContaining('-:'),
  rules: { kind: 'instant', layouts: withGaps(':%S%z', ':%S.%f%z') },
  convert: text => choose(isMissing(cast(text, ZONED, true)), literal(null), text)
};

export const ISO_SPELLINGS: readonly Spelling[] = [
  iso(ISO_DAY, 'DATE', ['%F']),
  ...ISO_TIMESTAMPS,
  WITH_OFFSETS,
  ...CLOCK_SPELLINGS
];

const DAY_FORMATS: readonly (readonly [string, Spelling['order']?])[] = [
  ['%Y/%m/%d'],
  ['%Y.%m.%d'],
  ['%Y-%m-%d'],
  ...['/', '.', '-'].flatMap(gap => [
    [`%d${gap}%m${gap}%Y`, 'dmy'] as const,
    [`%m${gap}%d${gap}%Y`, 'mdy'] as const
  ]),
  ['%d/%m/%y', 'dmy'],
  ['%m/%d/%y', 'mdy'],
  ...['%b', '%B'].flatMap(month =>
    [`%d ${month} %Y`, `%d-${month}-%Y`, `%d-${month}-%y`, `${month} %d %Y`, `${month} %d, %Y`].map(
      format => [format] as const
    )
  )
];
/** Three short numbers could be in any order, or be no date, so the user must name the order. */
const SHORT_FORMATS = [
  ...['.', '-'].flatMap(gap => [
    [`%d${gap}%m${gap}%y`, 'dmy'] as const,
    [`%m${gap}%d${gap}%y`, 'mdy'] as const
  ]),
  ...['/', '.', '-'].map(gap => [`%y${gap}%m${gap}%d`, 'ymd'] as const)
];
export const TIME_FORMATS = [
  '',
  ' %H:%M',
  ' %H:%M:%S',
  ' %H:%M:%S.%f',
  ' %I:%M %p',
  ' %I:%M:%S %p'
];

function strptimeSpelling(format: string, order: Spelling['order']): Spelling {
  // Releases are numbered like 2024.1.5.
  const layout = format.replace('%Y.%m.%d', '%Y.%0m.%0d');
  const pattern = layout.replace(/%0?.|\./g, field => FIELDS[field]);
  const sql = format.includes(':') ? 'TIMESTAMP' : 'DATE';
  const isShort = format.includes('%y');
  return {
    column: {
      ...columnOf('', sql),
      spelt: { pattern: format.replace(/%.|\./g, field => FIELDS[field]), format }
    },
    pattern,
    mayMatch: dateContaining(format.replace(/%./g, '')),
    convert: text => cast(call('try_strptime', text, literal(format)), sql),
    rules: { kind: sql === 'DATE' ? 'date' : 'timestamp', layouts: [layout] },
    order,
    note: `dates written ${format}${isShort ? ', with two-digit years taken as 1969 to 2068' : ''}`,
    isDoubtful: isShort
  };
}

/** The patterns of versions, such as 1.2.10, in a column of this name. */
export function versionPatterns(column: string): string[] {
  if (/version|release|firmware|(?:\b|_)(?:ver|build)(?:\b|_)/i.test(column)) return ['[\\d.]+'];
  return /dat[eu]|day|month|monat|fecha/i.test(column) ? [] : [`[1-9]\\.(?:[1-9]|1[0-2])\\.\\d\\d`];
}

export const DATE_SPELLINGS: readonly Spelling[] = [
  ...ISO_SPELLINGS,
  ...TIME_FORMATS.flatMap(time =>
    DAY_FORMATS.map(([day, order]) => strptimeSpelling(day + time, order))
  ),
  ...TIME_FORMATS.flatMap(time =>
    SHORT_FORMATS.map(([day, order]) => ({
      ...strptimeSpelling(day + time, order),
      needsOrder: true,
      isDoubtful: false,
      codes: (_: string, column: string) => versionPatterns(column)
    }))
  )
];
