// Compares a column with a constant from a query. The constant arrives as text, and is read as the
// column's type.
import { DECIMAL_NUMBER, readBoolean, readDate } from '../../engine/commands/arguments';
import type { Log } from '../../runtime/log';
import { LiquerError } from '../../base/errors';
import {
  columnOf,
  isHeldAsText,
  isSpan,
  isTimeOrDuration,
  isTemporal,
  scaleOf,
  textBackedColumn,
  WIDE_INTEGER,
  ZONED,
  type Column
} from '../../plan/column';
import type { Field } from '../dataframe';
import {
  anyOf,
  asText,
  binary,
  call,
  cast,
  FALSE,
  isMissing,
  literal,
  not,
  TRUE
} from '../../plan/expression';
import type { Expression } from '../../plan/expression';
import { isEnum } from '../../plan/enums';
import {
  compareLabels,
  meaning,
  wallClock,
  durationOf,
  fromWallClock,
  microseconds
} from '../../plan/meaning';
import { hasIsoOffset, IN_QUERIES, withIsoOffset, withIsoSeconds } from '../../plan/time-spellings';
import { stepOn } from '../findings';
import { secondsOfClock } from '../../plan/counts';
import { nanoseconds, shownText } from '../../plan/shown';

export type Comparison = '=' | '<' | '<=' | '>' | '>=';

/** What a column holds, as an error says it. `inUrl` is for an example that a URL must escape. */
const HOLDS = {
  number: { plain: 'numbers' },
  boolean: { plain: 'true and false' },
  instant: { plain: 'dates such as 2024-01-31', inUrl: 'dates such as 2024~_01~_31' },
  time: { plain: 'times such as 14:30' },
  duration: { plain: 'durations such as 1:30:00 or 90 minutes' }
};
const isMomentText = (text: string): boolean =>
  IN_QUERIES.calendarPeriod.test(text) || Boolean(readDate(withIsoOffset(text)));

/** A test of a column against text from a query, which is read as the column's type. */
export function compare(field: Field, operator: Comparison, text: string): Expression {
  const { column, value } = field;
  if (text === '' && operator === '=') {
    return anyOf([
      isMissing(value),
      ...(isHeldAsText(column) ? [binary(value, '=', literal(''))] : [])
    ]);
  }
  if (isTemporal(column) || (column.type === 'instant' && isMomentText(text)))
    return compareTime(field, operator, text);
  if (isEnum(column.sql) && operator !== '=') return compareLabels(value, column, operator, text);
  const span = isSpan(column) && compareTimeOrDuration(field, operator, text);
  if (span) return span;
  if (
    (isTimeOrDuration(column) || column.type === 'instant') &&
    (operator !== '=' || !isHeldAsText(column))
  )
    refuse(column, text, column.type as keyof typeof HOLDS);
  switch (column.type) {
    case 'integer':
    case 'decimal':
      return compareExact(field, operator, text.trim());
    case 'float':
      if (!DECIMAL_NUMBER.test(text.trim()) && !/^-?inf(inity)?$/i.test(text))
        refuse(column, text, 'number');
      return binary(value, operator, literal(text, column.sql));
    case 'boolean': {
      const truth = readBoolean(text) ?? refuse(column, text, 'boolean');
      return binary(value, operator, truth ? TRUE : FALSE);
    }
    default: {
      const spellings = operator === '=' ? [...new Set([text, text.normalize()])] : [text];
      return anyOf(
        spellings.map(spelling => binary(asText(value, column), operator, literal(spelling)))
      );
    }
  }
}

/**
 * `compare` for `<` and `>`. It warns if a text column is compared with a number, since "9" sorts
 * after "100".
 */
export function compareOrder(
  field: Field,
  operator: Comparison,
  text: string,
  log: Log
): Expression {
  const { name, type } = field.column;
  if (type === 'text' && DECIMAL_NUMBER.test(text)) {
    log.warn(
      `"${name}" is text, so it was compared with ${text} letter by letter. Put to_number before this step to compare numbers.`,
      { code: 'compared-as-text', column: name, steps: [stepOn('to_number', name)] }
    );
  }
  return compare(field, operator, text);
}

/** The opposite of a test. Unlike SQL's NOT, it is true where the test's result is missing. */
export function negate(test: Expression): Expression {
  return not(call('coalesce', test, FALSE));
}

/** Looks in the text that a table shows, and also in a duration's count. */
export function contains({ column, value }: Field, text: string): Expression {
  const isIn = (whole: Expression): Expression =>
    call('contains', call('lower', whole), call('lower', literal(text.normalize())));
  const isShown = isIn(shownText(value, column));
  return column.perSecond ? anyOf([isShown, isIn(asText(value, column))]) : isShown;
}

function refuse(column: Column, text: string, kind: keyof typeof HOLDS): never {
  const { plain, inUrl = plain }: { plain: string; inUrl?: string } = HOLDS[kind];
  const message = (holds: string): string =>
    `The column "${column.name}" holds ${holds}, and "${text}" is not one`;
  throw new WrongTypeError(message(plain))
    .wordedForUrl(message(inUrl))
    .withFinding({ code: 'wrong-value', column: column.name });
}

class WrongTypeError extends LiquerError {}

/**
 * `compare` for `=`. A value of the wrong type gives a warning and matches no row, as in the Python
 * LiQuer.
 */
export function equals(field: Field, text: string, log: Log): Expression {
  try {
    return compare(field, '=', text);
  } catch (error) {
    if (!(error instanceof WrongTypeError)) throw error;
    log.warn(`${error.message}, so it equals no row.`, {
      code: 'equals-nothing',
      column: field.column.name
    });
    return FALSE;
  }
}

/** Up to this many values, testing each costs less than the sort that a long IN list needs. */
const MAX_TESTED_VALUES = 20;

/** Whether a column `equals` any of the texts. */
export function equalsAny(field: Field, texts: readonly string[], log: Log): Expression {
  const tests = texts.map(text => equals(field, text, log));
  if (tests.length <= MAX_TESTED_VALUES) return anyOf(tests);
  const { lists, others } = asInLists(tests);
  return anyOf([...lists, ...others]);
}

type InList = Extract<Expression, { kind: 'in' }>;

/**
 * Of alternative tests, merges those of one value against constants into an IN list, which the
 * database checks in one lookup.
 */
export function asInLists(tests: readonly Expression[]): { lists: InList[]; others: Expression[] } {
  const lists = new Map<string, InList & { list: Expression[] }>();
  const others = tests.flatMap(alternativesOf).filter(each => {
    const [value, constant] = each.kind === 'binary' && each.operator === '=' ? each.operands : [];
    if (constant?.kind !== 'literal') return true;
    // One constant of a wider type would have every row cast to it.
    const key = JSON.stringify([value, constant.sql]);
    if (!lists.has(key)) lists.set(key, { kind: 'in', value, list: [] });
    lists.get(key)!.list.push(constant);
    return false;
  });
  return { lists: [...lists.values()], others };
}

/** A test split at its ORs. */
export function alternativesOf(node: Expression): Expression[] {
  return node.kind === 'binary' && node.operator === 'OR'
    ? node.operands.flatMap(alternativesOf)
    : [node];
}

const MAX_DIGITS = 38;

/**
 * Compare integers or decimals with a number, without floats, which confuse integers past 2^53. The
 * number is rounded down to the column's scale and the operator adjusted, so that for integers `x <
 * 7.5` becomes `x <= 7`.
 */
function compareExact({ column, value }: Field, operator: Comparison, text: string): Expression {
  if (!DECIMAL_NUMBER.test(text)) refuse(column, text, 'number');
  const scale = scaleOf(column);
  const [mantissa, exponent = '0'] = text.toLowerCase().split('e');
  const [whole, fraction = ''] = mantissa.split('.');
  const shift = Math.max(-1000, Math.min(1000, scale - fraction.length + Number(exponent)));
  const digits = BigInt((whole + fraction).replace('+', '')) * 10n ** BigInt(Math.max(shift, 0));
  const divisor = 10n ** BigInt(Math.max(-shift, 0));
  const exact = digits % divisor === 0n;
  const floor = digits / divisor - (!exact && digits < 0n ? 1n : 0n);
  const magnitude = String(floor < 0n ? -floor : floor);
  if (magnitude.length > MAX_DIGITS) {
    return operator.startsWith(floor < 0n ? '>' : '<') ? not(isMissing(value)) : FALSE;
  }
  if (!exact && operator === '=') return FALSE;
  const padded = magnitude.padStart(scale + 1, '0');
  const point = padded.length - scale;
  const bound =
    (floor < 0n ? '-' : '') + padded.slice(0, point) + (scale ? `.${padded.slice(point)}` : '');
  const sql = scale === 0 && magnitude.length < 19 ? 'BIGINT' : `DECIMAL(${MAX_DIGITS},${scale})`;
  const rounded = operator.startsWith('<') ? '<=' : '>';
  return binary(value, exact ? operator : rounded, literal(bound, sql));
}

/** A value as coarse as a day, a month or a year stands for all of that period. */
function compareTime({ column, value }: Field, operator: Comparison, text: string): Expression {
  const instant = meaning(value, column);
  const period = IN_QUERIES.calendarPeriod.test(text)
    ? ['year', 'month', 'day'][text.split('-').length - 1]
    : '';
  const iso = period ? `${text}-01-01`.slice(0, 10) : withIsoOffset(text);
  if (readDate(iso)) {
    if (period) {
      const local = wallClock(value, column);
      const start = period === 'day' ? local : call('date_trunc', literal(period), local);
      return binary(cast(start, 'DATE'), operator, literal(iso, 'DATE'));
    }
    const withSeconds = withIsoSeconds(iso);
    const hasOffset = hasIsoOffset(iso);
    if (column.zone && !hasOffset)
      return binary(instant, operator, fromWallClock(literal(withSeconds, 'TIMESTAMP'), column));
    const zoned = column.sql === ZONED || column.type === 'instant' || hasOffset;
    const precise = column.sql === 'TIMESTAMP_NS' ? column.sql : 'TIMESTAMP';
    return binary(instant, operator, literal(withSeconds, zoned ? ZONED : precise));
  }
  if (!column.spelt || !new RegExp(`^(?:${column.spelt.pattern})$`, 'i').test(text)) {
    refuse(column, text, 'instant');
  }
  return binary(value, operator, call('strptime', literal(text), literal(column.spelt.format)));
}

/**
 * Parse a constant as a time of day or a duration. `like`, the column that it is used with, decides
 * what `9:05` means. Undefined if it is neither.
 */
export function parseTimeOrDuration(text: string, like: Column): Field | undefined {
  const isOfMinutes = IN_QUERIES.minutesAndSeconds.test(text);
  const hasMinutesFirst = isOfMinutes || like.hasMinutesFirst;
  const isClock =
    IN_QUERIES.twelveHourTime.test(text) || (like.type === 'time' && IN_QUERIES.time.test(text));
  if (!isClock && !isOfMinutes && !IN_QUERIES.duration.test(text)) return undefined;
  const column = { ...textBackedColumn(text, isClock ? 'time' : 'duration'), hasMinutesFirst };
  return { column, value: literal(text) };
}

/** A time of day, a duration or a count of its units, as DuckDB's interval. */
export function asInterval({ column, value }: Field): Expression {
  return column.type === 'duration'
    ? meaning(value, column)
    : durationOf(microseconds(value, column));
}

function compareTimeOrDuration(
  field: Field,
  operator: Comparison,
  text: string
): Expression | undefined {
  const { column, value } = field;
  if (column.type === 'time' && IN_QUERIES.time.test(text))
    return binary(meaning(value, column), operator, literal(text, 'TIME'));
  // An interval would round nanoseconds.
  const seconds = column.perSecond && secondsOfClock(text);
  if (seconds) {
    const exact = {
      column: columnOf(column.name, WIDE_INTEGER),
      value: nanoseconds(value, column)
    };
    return compareExact(exact, operator, `${seconds}e9`);
  }
  const other = parseTimeOrDuration(text, column);
  return other && binary(asInterval(field), operator, asInterval(other));
}
