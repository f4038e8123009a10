// Changes a column's type, for `to_date` and `to_text`, and puts a column in a frame.
import { LiquerError } from '../../base/errors';
import { columnOf, isHeldAsText, isMoment } from '../../plan/column';
import type { Log } from '../../runtime/log';
import type { DataFrame, Field } from '../dataframe';
import {
  allOf,
  asText,
  binary,
  call,
  cast,
  choose,
  float,
  isMissing,
  literal,
  type Expression
} from '../../plan/expression';
import { parsed } from '../../plan/parsed';
import { shownText } from '../../plan/shown';

/** The fields with `field` in place of the one of that name, or added at the end. */
export function replacing(fields: readonly Field[], field: Field): Field[] {
  const index = fields.findIndex(({ column }) => column.name === field.column.name);
  return index < 0 ? [...fields, field] : fields.with(index, field);
}

export function withField(frame: DataFrame, field: Field): DataFrame {
  return frame.project(replacing(frame.fields, field));
}

/** How many values of a field a conversion loses, and one of them. */
export async function findLosses(
  frame: DataFrame,
  field: Field,
  converted: Expression
): Promise<{ count: number; example: string } | undefined> {
  // One test, not two: every row is then converted, so the values can be kept for the result.
  const lost = frame.filter(binary(isMissing(field.value), '<', isMissing(converted)));
  const count = await lost.count();
  if (count === 0) return undefined;
  const [[example]] = await lost.project([field]).slice(0, 1).asText().run();
  return { count, example: String(example) };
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

/** Dates from text in a `strptime` format, from a spreadsheet's day numbers, or from Unix times. */
export function toDate({ column, value }: Field, given: string): Field {
  const text = asText(value, column);
  const format = given === '%s' ? 'unix' : given;
  const isEpochFormat = Object.hasOwn(EPOCH_FORMATS, format);
  if (!isEpochFormat && !format.includes('%'))
    throw new LiquerError(
      `"${format}" is no format for dates. Write one such as %d/%m/%Y, or unix, unix_ms or serial.`
    ).withFinding({ code: 'bad-date-format', column: column.name });
  const moment = isEpochFormat
    ? fromEpoch(text, EPOCH_FORMATS[format])
    : call(
        'coalesce',
        ...format
          .split(' or ')
          .flatMap(one => readingsOf(text, one))
          .map(requireFourDigitYear)
      );
  const hasTime = isEpochFormat
    ? format !== 'serial' || column.type !== 'integer'
    : /%-?[HIMScTXfgn]/.test(format.replaceAll('%%', ''));
  const sql = hasTime ? 'TIMESTAMP' : 'DATE';
  return { column: columnOf(column.name, sql), value: parsed('time', cast(moment, sql)) };
}

/** Matches a month's name, with its first three letters as group 1. */
const LONG_MONTH = String.raw`(?i)(jan|feb|mar|apr|jun|jul|aug|sep|oct|nov|dec)(?:r?uary|ch|il|e|y|ust|t?ember|t|ober)`;

/**
 * The ways to read a text in one format. Beyond DuckDB's `strptime`, `%q` is a quarter, and `%b` and
 * `%B` each take short and long names, since lists mix "Jan", "June" and "Sept".
 */
function readingsOf(text: Expression, format: string): Expression[] {
  const has = (field: RegExp): boolean => field.test(format.replaceAll('%%', ''));
  const replaced = (field: RegExp, by: string): string =>
    format.replace(/%./g, found => (field.test(found) ? by : found));
  const read = (from: Expression, as: string): Expression =>
    call('try_strptime', from, literal(as));
  if (has(/%q/))
    return [1, 2, 3, 4].map(quarter =>
      read(
        call('concat', text, literal(` ${3 * quarter - 2}`)),
        `${replaced(/%q/, String(quarter))} %m`
      )
    );
  if (!has(/%[bB]/)) return [read(text, format)];
  const short = call('regexp_replace', text, literal(LONG_MONTH), literal('\\1'));
  return [read(text, format), read(short, replaced(/%B/, '%b'))];
}

const ISO_DATE = '%Y-%m-%d';

/**
 * `toDate` for a column that may hold dates already, because its reader converted it. A format that
 * fits them all, as the file spelt them or as they are shown, reads them anew, which can swap day
 * and month. Any other format leaves them as they are.
 */
export async function readDates(
  frame: DataFrame,
  field: Field,
  format: string,
  log: Log
): Promise<Field> {
  const { column, value } = field;
  const converted = toDate(field, format);
  if (!isMoment(column)) return converted;
  const unchanged = { column, value: cast(value, column.sql) };
  const spelt = column.spelt?.format;
  if ([ISO_DATE, spelt, '%s', ...Object.keys(EPOCH_FORMATS)].includes(format)) return unchanged;
  const asInFile = spelt ? [toDate({ column: { ...column, format: spelt }, value }, format)] : [];
  for (const reading of [...asInFile, converted])
    if (!(await findLosses(frame, field, reading.value))) return reading;
  log.warn(
    `"${column.name}" already holds dates${spelt ? `, read as ${spelt}` : ''}. They were left as they are, since ${format} does not fit them all.`,
    { code: 'already-dates', column: column.name }
  );
  return unchanged;
}

/** Missing for a year before 1000, since `%Y` would read the "24" of 01/02/24 as the year 24. */
function requireFourDigitYear(moment: Expression): Expression {
  return choose(
    binary(call('year', moment), '>=', float(1000)),
    moment,
    literal(null, 'TIMESTAMP')
  );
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
