import { LiquerError } from '../../../base/errors';
import { didYouMean } from '../../../base/suggest';
import {
  binary,
  call,
  cast,
  choose,
  float,
  integer,
  literal,
  type Expression
} from '../../../plan/expression';
import type { Field } from '../../dataframe';
import {
  wallClockOperand,
  constantOf,
  booleanAsInteger,
  isNull,
  floatOperand,
  floatResult,
  result,
  timeOperand,
  integerOperand,
  requireConstant,
  refuseType
} from '../operands';
import { scalar, type Operations } from '../operation';
import type { Stages } from '../stages';
import { checkPattern } from './text';
import { meaning, microseconds } from '../../../plan/meaning';
import { isSpan } from '../../../plan/column';
import { calculateDurations, DAY_MS, shiftTime, onClockOf } from '../spans';
import { calculate } from '../operators';

/** The length of each unit. Months vary in length, so quarters and years are counted in months. */
const UNITS: Readonly<Record<string, { ms?: number; months?: number }>> = {
  second: { ms: 1000 },
  minute: { ms: 60_000 },
  hour: { ms: 3_600_000 },
  day: { ms: DAY_MS },
  week: { ms: 7 * DAY_MS },
  month: { months: 1 },
  quarter: { months: 3 },
  year: { months: 12 }
};
export const TIME_UNITS = Object.keys(UNITS);

function unitOf(field: Field): {
  name: string;
  isWholeDays: boolean;
  ms?: number;
  months?: number;
} {
  const given = requireConstant(field, "a unit such as 'day'");
  const name = given.toLowerCase().replace(/s$/, '');
  if (TIME_UNITS.includes(name))
    return { name, ...UNITS[name], isWholeDays: (UNITS[name].ms ?? DAY_MS) >= DAY_MS };
  throw new LiquerError(
    `Unknown unit '${given}'.${didYouMean(name, TIME_UNITS) || ` The units are ${TIME_UNITS.join(', ')}.`}`
  );
}

function startOf(given: Field, unit: { name: string; isWholeDays: boolean }): Field {
  const t = timeOperand(given);
  const start = call('date_trunc', literal(unit.name), wallClockOperand(t));
  return unit.isWholeDays || t.column.type === 'date'
    ? result('DATE', cast(start, 'DATE'))
    : startWithinDay(t, cast(start, 'TIMESTAMP'));
}

/**
 * The start of an hour, minute or second. When summer time ends, a local time occurs twice, so in a
 * zone the time since `start` is subtracted, and `start` itself is not converted.
 */
function startWithinDay(t: Field, start: Expression): Field {
  if (!t.column.zone) return onClockOf(t, start);
  const since = binary(call('epoch_us', wallClockOperand(t)), '-', call('epoch_us', start));
  return shiftTime(t, false, from =>
    call('subtract_interval', from, call('to_microseconds', since))
  );
}

function add(_: Stages, given: Field, count: Field, unitField: Field): Field {
  const [t, { ms, months, isWholeDays }] = [timeOperand(given), unitOf(unitField)];
  const later = shiftTime(t, isWholeDays, from =>
    months
      ? call(
          'add_months',
          from,
          binary(integerOperand(count), '*', literal(String(months), 'INTEGER'))
        )
      : call(
          'add_milliseconds',
          from,
          cast(
            call(
              'to_integer',
              call('round', binary(floatOperand(count, 'add()'), '*', float(ms!)))
            ),
            'BIGINT'
          )
        )
  );
  const isDay =
    t.column.type === 'date' && isWholeDays && booleanAsInteger(count).column.type === 'integer';
  return isDay ? result('DATE', cast(later.value, 'DATE')) : later;
}

function lengthIn(span: Field, unitField: Field): Field {
  const { ms, name } = unitOf(unitField);
  if (!isSpan(span.column))
    refuseType(
      'a duration or a time of day',
      span,
      ". Between two times, write elapsed(from, to, 'hour')."
    );
  if (!ms)
    throw new LiquerError(`A ${name} has no fixed length, so a duration cannot be counted in them`);
  return result('DOUBLE', binary(microseconds(span.value, span.column), '/', float(ms * 1000)));
}

function elapsed(stages: Stages, first: Field, second: Field, unitField: Field): Field {
  const areCounts = first.column.perSecond && second.column.perSecond;
  const span = (areCounts ? calculate : calculateDurations)(second, '-', first);
  if (span && isSpan(span.column)) return lengthIn(span, unitField);
  const { ms, months } = unitOf(unitField);
  const [from, to] = [first, second]
    .map(timeOperand)
    .map(({ value, column }) => cast(meaning(value, column), 'TIMESTAMP'));
  const between = (a: Expression, b: Expression): Expression =>
    cast(binary(call('epoch_us', b), '-', call('epoch_us', a)), 'DOUBLE');
  if (!months) return result('DOUBLE', binary(between(from, to), '/', float(ms! * 1000)));
  // Whole units, and then the part of the next one that has passed.
  const monthOf = (t: Expression): Expression =>
    binary(binary(call('year', t), '*', integer(12)), '+', call('month', t));
  const after = (units: Expression): Expression =>
    call(
      'add_months',
      from,
      cast(call('to_integer', binary(units, '*', float(months))), 'INTEGER')
    );
  const apart = cast(binary(monthOf(to), '-', monthOf(from)), 'DOUBLE');
  const estimate = stages.reusable(call('floor', binary(apart, '/', float(months))), 1);
  const units = stages.reusable(
    choose(binary(after(estimate), '>', to), binary(estimate, '-', float(1)), estimate),
    1
  );
  const [last, next] = [after(units), after(binary(units, '+', float(1)))];
  return floatResult(binary(units, '+', binary(between(last, to), '/', between(last, next))));
}

function dateOf(stages: Stages, x: Field): Field {
  if (x.column.type !== 'text' || isNull(x) || constantOf(x) !== undefined)
    return startOf(x, { name: 'day', isWholeDays: true });
  // DuckDB alone would read 01/02/03 as a day of the year 1.
  const iso = call(
    'regexp_group',
    x.value,
    literal(String.raw`^\s*(\d{4}-\d\d?-\d\d?)(?:[T\s]|$)`),
    literal('1', 'INTEGER')
  );
  const value = cast(iso, 'DATE', true);
  stages.checkConversion(x, value, 'dates such as 2024-01-31');
  return result('DATE', value);
}

export const DURATION_FUNCTIONS: Operations = {
  elapsed: scalar(
    'duration unit',
    'How many units a duration has, or a time of day since midnight.',
    (_, span, unit) => lengthIn(span, unit)
  )
};

export const TIME_FUNCTIONS: Operations = {
  date: scalar('t', 'The day of a time, or of a text such as 2024-01-31.', dateOf),
  month_start: scalar('t', 'The first day of the month.', (_, t) =>
    startOf(t, { name: 'month', isWholeDays: true })
  ),
  start_of: scalar(
    't unit',
    "The start of the 'hour', 'day', 'month' or other unit. Weeks start on Monday.",
    (_, t, unit) => startOf(t, unitOf(unit))
  ),
  add: scalar('t n unit', "A time n units later. Adding months never passes a month's end.", add),
  elapsed: scalar(
    'from to unit',
    'How many units lie between two times, with the fraction.',
    elapsed
  ),
  format: scalar(
    't pattern',
    "A time as text, in a strftime pattern such as '%Y-%m'.",
    (stages, t, pattern) => {
      const codes = requireConstant(pattern, "a pattern such as '%Y-%m'");
      if (!codes.includes('%'))
        throw new LiquerError(
          `'${codes}' has no code with a %. Write a pattern such as '%Y-%m-%d'.`
        );
      if (
        (t.column.type === 'instant' || t.column.zone) &&
        /%[zZ]/.test(codes.replaceAll('%%', ''))
      )
        throw new LiquerError(
          `format() cannot write the offsets of "${t.column.name}". text() keeps them.`
        ).withFinding({ code: 'offsets-not-formatted', column: t.column.name });
      checkPattern(
        stages,
        call('strftime', literal('2000-01-01', 'TIMESTAMP'), literal(codes)),
        `'${codes}' is not a pattern for times`
      );
      return result('VARCHAR', call('strftime', wallClockOperand(t), literal(codes)));
    }
  )
};
