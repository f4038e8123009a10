/**
 * How times, durations and instants may be written. A file's column is recognized by strict
 * patterns, one for each spelling. A value typed in a query is read more loosely, since its column
 * already says what it should be. meaning.ts turns text of either kind into DuckDB's own types.
 *
 * The patterns that are strings may also run in DuckDB, so they must be valid RE2.
 */

const SIXTY = String.raw`[0-5]\d`;
const HOUR = String.raw`(?:[01]?\d|2[0-3])`;
const PADDED_HOUR = String.raw`(?:[01]\d|2[0-3])`;
const SECONDS = String.raw`${SIXTY}(?:\.\d{1,9})?`;
const PADDED_CLOCK = `${PADDED_HOUR}:${SIXTY}(?::${SECONDS})?`;
/** What comes before AM or PM. */
const TWELVE_HOUR_CLOCK = `(?:0?[1-9]|1[0-2]):${SIXTY}(?::${SIXTY})? ?`;

const LEAP_YEAR = String.raw`(?:\d\d(?:0[48]|[2468][048]|[13579][26])|(?:[02468][048]|[13579][26])00)`;
/** YYYY-MM-DD, for the days that exist. */
const VALID_DATE =
  String.raw`(?:\d{4}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)` +
  `|${LEAP_YEAR}-02-29)`;

const COUNT = String.raw`\d{1,6}`;
const H_MM_SS = `${COUNT}:${SIXTY}:${SECONDS}`;
const DAYS = `-?${COUNT} days?`;
const [ISO_H, ISO_M, ISO_S] = [`${COUNT}H`, `${COUNT}M`, String.raw`${COUNT}(?:\.\d{1,6})?S`];
const ISO_TIME = `T(?:${ISO_H}(?:${ISO_M})?(?:${ISO_S})?|${ISO_M}(?:${ISO_S})?|${ISO_S})`;

/** The spellings of a file's column. Each pattern is to be matched against a whole value. */
export const IN_FILES = {
  /** 2024-01-31 14:30 +0100 */
  instant: `${VALID_DATE}[T ]${PADDED_CLOCK}(?:Z| UTC| ?[-+]${PADDED_HOUR}(?::?${SIXTY})?)`,
  /** 9:05:30 */
  timeWithSeconds: `${HOUR}:${SIXTY}:${SECONDS}`,
  /** 9:05 */
  timeWithoutSeconds: `${HOUR}:${SIXTY}`,
  /** 09:05 or 09:05:30 */
  paddedTime: PADDED_CLOCK,
  /** 9:05 PM */
  twelveHourTime: `${TWELVE_HOUR_CLOCK}(?:[AP]M|[ap]m)`,
  /** 36:00:00, or Python's "1 day, 2:00:00" */
  duration: `-?${H_MM_SS}|${DAYS}(?:,? [-+]?${H_MM_SS})?`,
  /** 3 days */
  days: DAYS,
  /** 36:15 */
  hoursAndMinutes: String.raw`-?\d{1,3}:${SIXTY}`,
  /** 4:07.5 */
  minutesAndSeconds: String.raw`-?\d{1,3}:${SECONDS}`,
  /** 59:30 or 1:02:10 */
  optionalHours: String.raw`-?(?:${H_MM_SS}|\d{1,3}:${SECONDS})`,
  /** ISO 8601's P1DT2H */
  isoDuration: `P(?:${COUNT}D|(?:${COUNT}D)?${ISO_TIME})`,
  /** P3D */
  isoDays: `P${COUNT}D`
};

const ANY_SECONDS = String.raw`${SIXTY}(?:\.\d+)?`;
const H_MM = `${COUNT}:${SIXTY}(?::${ANY_SECONDS})?`;
const AMOUNT = String.raw`-?\d{1,9}(?:\.\d+)? ?(?:week|day|hour|min|minute|sec|second|millisecond|mon|month|year)s?`;
const ISO_DURATION = String.raw`P(?:\d+D|(?:\d+D)?T(?:\d+(?:\.\d+)?[HMS])+)`;

/** The spellings of a value in a query. */
export const IN_QUERIES = {
  /** 2024, 2024-01 or 2024-01-31 */
  calendarPeriod: /^\d{4}(-\d\d){0,2}$/,
  /** 9:05 or 9:05:30.5 */
  time: new RegExp(`^${HOUR}:${SIXTY}(?::${ANY_SECONDS})?$`),
  /** 9:05 pm */
  twelveHourTime: new RegExp(`^${TWELVE_HOUR_CLOCK}[AP]M$`, 'i'),
  /** 4:07.5, where the fraction shows that the last part is seconds */
  minutesAndSeconds: new RegExp(String.raw`^-?\d+:${SIXTY}\.\d+$`),
  /** 1:30:00, "1 hour 30 minutes" or PT90M */
  duration: new RegExp(
    `^(?:-?${H_MM}|${AMOUNT}(?: ${AMOUNT})*(?:,? [-+]?${H_MM})?|${ISO_DURATION})$`
  )
};

/** The offset that ends an instant, in any of its spellings. */
export const OFFSET = String.raw`\s*(Z|UTC|[-+]\d\d(:?\d\d)?)$`;

/** A date and time with its offset as Z or +01:00, where it had " UTC", " +0100" or "+01". */
export const withIsoOffset = (text: string): string =>
  text
    .replace(/ UTC$/, 'Z')
    .replace(
      /(?<=:[\d.]+) ?([-+]\d\d):?(\d\d)?$/,
      (_, hours, minutes = '00') => `${hours}:${minutes}`
    );

export const hasIsoOffset = (iso: string): boolean => /(Z|[-+]\d\d:\d\d)$/.test(iso);

/** An ISO date and time with `:00` added if it has no seconds, which DuckDB needs before an offset. */
export const withIsoSeconds = (iso: string): string =>
  iso.replace(/^(.{11}\d\d:\d\d)(?!:)/, '$1:00');
