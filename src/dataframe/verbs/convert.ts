// Changes a column's type, for `to_date` and `to_text`, and puts a column in a frame.
import { LiquerError } from '../../base/errors';
import { columnOf, isHeldAsText } from '../../plan/column';
import type { DataFrame, Field } from '../dataframe';
import {
  aggregate,
  allOf,
  asText,
  binary,
  call,
  cast,
  choose,
  float,
  integer,
  isMissing,
  literal,
  type Expression
} from '../../plan/expression';
import { parsed } from '../../plan/parsed';
import { shownText } from '../../plan/shown';
import { aggregatesOf } from './group';

/** The fields with each of `added` in place of the one of its name, or at the end. */
export function replacing(fields: readonly Field[], ...added: Field[]): Field[] {
  return [...new Map([...fields, ...added].map(field => [field.column.name, field])).values()];
}

interface Losses {
  readonly count: number;
  readonly example: string;
}

/** How many values of a field a conversion loses, and the first of them. */
export async function findLosses(
  frame: DataFrame,
  field: Field,
  converted: Expression
): Promise<Losses | undefined> {
  // One test, not two: every row is then converted, so the values can be kept for the result.
  const lost = frame.filter(binary(isMissing(field.value), '<', isMissing(converted)));
  const count = await lost.count();
  if (count === 0) return undefined;
  const [[example]] = await lost.project([field]).slice(0, 1).asText().run();
  return { count, example: String(example) };
}

/** `findLosses` for any number of conversions, in one scan. Of several, an example is the smallest. */
export async function findAllLosses(
  frame: DataFrame,
  conversions: readonly (readonly [Field, Expression])[]
): Promise<(Losses | undefined)[]> {
  if (conversions.length <= 1)
    return Promise.all(conversions.map(conversion => findLosses(frame, ...conversion)));
  // Not aggregates with filters, for each of which DuckDB would copy all the other columns.
  const lost = frame.project(
    conversions.map(([{ column, value }, converted], index) => ({
      column: columnOf(String(index), 'VARCHAR'),
      value: choose(isMissing(converted), asText(value, column), literal(null))
    }))
  );
  const found = await aggregatesOf(
    lost,
    lost.fields.flatMap(({ value }) => [aggregate('count', [value]), aggregate('min', [value])])
  );
  return conversions.map((_, index) => {
    const count = Number(found[2 * index]);
    return count > 0 ? { count, example: String(found[2 * index + 1]) } : undefined;
  });
}

/**
 * Formats in which a time is a number: that number at the start of 1970, and the milliseconds in
 * its unit. `serial` is a spreadsheet's day number.
 */
const EPOCH_FORMATS: Readonly<Record<string, readonly [zero: number, ms: number]>> = {
  serial: [25_569, 86_400_000],
  unix: [0, 1000],
  unix_ms: [0, 1]
};
/**
 * The years 1 to 9999, in milliseconds. A number outside them must be in another unit, and becomes
 * missing.
 */
const MS_RANGE = [-62_135_596_800_000, 253_402_300_800_000];

function fromEpoch(text: Expression, [zero, unit]: readonly [number, number]): Expression {
  const ms = binary(binary(cast(text, 'DOUBLE', true), '-', float(zero)), '*', float(unit));
  const fits = allOf([binary(ms, '>=', float(MS_RANGE[0])), binary(ms, '<', float(MS_RANGE[1]))]);
  return call('from_epoch_ms', cast(choose(fits, ms, literal(null, 'DOUBLE')), 'BIGINT', true));
}

interface DateRules {
  /** Words that `%b` and `%B` take besides their own, each with its month's short English name. */
  readonly months?: ReadonlyMap<string, string>;
  /** Whether a format of digits alone needs them all. Otherwise %Y%m%d reads 202111 as 1 January. */
  readonly isExact?: boolean;
}

export const isEpochFormat = (format: string): boolean =>
  format === '%s' || Object.hasOwn(EPOCH_FORMATS, format);

/** Dates from text in a `strptime` format, from a spreadsheet's day numbers, or from Unix times. */
export function toDate({ column, value }: Field, given: string, rules: DateRules = {}): Field {
  const text = asText(value, column);
  const format = given === '%s' ? 'unix' : given;
  const isEpoch = isEpochFormat(format);
  if (!isEpoch && !format.includes('%'))
    throw new LiquerError(
      `"${format}" is no format for dates. Write one such as %d/%m/%Y, or unix, unix_ms or serial.`
    ).withFinding({ code: 'bad-date-format', column: column.name });
  const moment = isEpoch
    ? fromEpoch(text, EPOCH_FORMATS[format])
    : call(
        'coalesce',
        ...format
          .split(' or ')
          .flatMap(one => readingsOf(text, one, { isExact: format.includes(' or '), ...rules }))
          .map(requireFourDigitYear)
      );
  const hasTime = isEpoch
    ? format !== 'serial' || column.type !== 'integer'
    : /%-?[HIMScTXfgn]/.test(format.replaceAll('%%', ''));
  const sql = hasTime ? 'TIMESTAMP' : 'DATE';
  return { column: columnOf(column.name, sql), value: parsed('time', cast(moment, sql)) };
}

/** The ways to read a text in one format. Beyond DuckDB's `strptime`, `%q` is a quarter. */
function readingsOf(
  text: Expression,
  format: string,
  { months, isExact }: DateRules
): Expression[] {
  const read = (from: Expression, as: string): Expression =>
    call('try_strptime', from, literal(as));
  if (/%q/.test(format.replaceAll('%%', '')))
    return [1, 2, 3, 4].map(quarter =>
      read(
        call('concat', text, literal(` ${3 * quarter - 2}`)),
        `${format.replace(/%./g, field => (field === '%q' ? String(quarter) : field))} %m`
      )
    );
  if (isExact && /^(%[YmdHMS])+$/.test(format)) {
    const digits = integer(format.replace('%Y', 'YYYY').length);
    const isWhole = binary(
      call('strlen', call('replace', text, literal(' '), literal(''))),
      '=',
      digits
    );
    return [choose(isWhole, read(text, format), literal(null, 'TIMESTAMP'))];
  }
  // Web pages and browsers write spaces that do not break.
  const spaced = format.includes(' ')
    ? call('regexp_replace', text, literal('[\u00a0\u202f]'), literal(' '), literal('g'))
    : text;
  if (months?.size && /%[bB]/.test(format))
    return [read(text, format), read(...inEnglish(spaced, format, months))];
  return [...new Set([text, spaced])].map(from => read(from, format));
}

/**
 * A text and its format with the short English name of the month, and without a leading weekday, the
 * ending of "3rd", or the point after a word.
 */
function inEnglish(
  text: Expression,
  format: string,
  months: ReadonlyMap<string, string>
): [Expression, string] {
  const hasWeekday = /^%[aA]/.test(format);
  const unwanted = String.raw`${hasWeekday ? String.raw`^\s*\pL+\.?,?\s*|` : ''}(\pL)\.|(\d)(?i:st|nd|rd|th|er)\b`;
  const bare = call('regexp_replace', text, literal(unwanted), literal('\\1\\2'), literal('g'));
  // The last name counts, since "mar." is also a Tuesday.
  const named = String.raw`${hasWeekday ? '^.*' : ''}(?:^|\PL)(${[...months.keys()].join('|')})(?:\PL|$)`;
  const word = call('regexp_extract', text, literal(named), literal('1', 'INTEGER'));
  const listOf = (words: Iterable<string>): Expression =>
    call('list_value', ...[...words].map(one => literal(one)));
  const position = call('list_position', listOf(months.keys()), word);
  return [
    call('replace', bare, word, call('list_extract', listOf(months.values()), position)),
    format
      .replace(/^%[aA]\.?,? */, '')
      .replace(
        /%[bB]\.?|%.|(\p{L})\./gu,
        (found, letter?: string) => letter ?? (/%[bB]/.test(found) ? '%b' : found)
      )
  ];
}

/** Missing for a year before 1000, since `%Y` would read the "24" of 01/02/24 as the year 24. */
function requireFourDigitYear(moment: Expression): Expression {
  return call('from_year_1000', moment);
}

/** Text is cast too: the cast tells plan/lineage.ts that the user chose this type. */
export function toText({ column, value }: Field): Field {
  const text = asText(value, column);
  const isText = text === value && value.kind !== 'literal';
  return { column: columnOf(column.name, 'VARCHAR'), value: isText ? cast(text, 'VARCHAR') : text };
}

/** The frame with durations and zoned times as the text that a table shows. */
export function asShown(frame: DataFrame): DataFrame {
  return frame.project(
    frame.fields.map(({ column, value }) =>
      column.zone || column.perSecond
        ? { column: columnOf(column.name, 'VARCHAR'), value: shownText(value, column) }
        : { column, value }
    )
  );
}

const FORMULA_START = String.raw`^([=+\-@\t\r])`;

/** Put `'` before text and names that a spreadsheet would run as a formula. */
export function spreadsheetSafe(frame: DataFrame): DataFrame {
  return frame.project(
    frame.fields.map(({ column, value }) => ({
      column: { ...column, name: column.name.replace(new RegExp(FORMULA_START), "'$1") },
      value: isHeldAsText(column)
        ? call('regexp_replace', value, literal(FORMULA_START), literal("'\\1"))
        : value
    }))
  );
}
