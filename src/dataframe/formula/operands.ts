// Each `…Operand` function reads an operand as the type that an operation needs, or throws an error
// that says why it cannot. The `…Result` functions wrap what an operation returns.
import { LiquerError } from '../../base/errors';
import { readDate } from '../../engine/commands/arguments';
import {
  columnOf,
  isNumeric,
  isTemporal,
  ZONED,
  type Column,
  isMoment,
  isSpan,
  textBackedColumn
} from '../../plan/column';
import { asText, cast, choose, literal, withoutNaN, type Expression } from '../../plan/expression';
import type { Field } from '../dataframe';
import { commonType, convertTo } from '../verbs/common-type';
import { requireNumbers } from '../verbs/group';
import { wallClock, meaning } from '../../plan/meaning';
import { hasIsoOffset, withIsoSeconds } from '../../plan/time-spellings';
import { parseTimeOrDuration } from '../verbs/compare';
import { wrongType } from '../findings';
import { counting } from '../verbs/counts';
import { finestUnit } from '../../plan/counts';

export const result = (sql: string, value: Expression): Field => ({
  column: columnOf('(result)', sql),
  value
});
export const floatResult = (value: Expression): Field => result('DOUBLE', withoutNaN(value));
export const booleanResult = (value: Expression): Field => result('BOOLEAN', value);

/** The constant `null`. Its type is text until an operation needs another. */
export const NULL: Field = result('VARCHAR', literal(null));
/**
 * Stands for a column with no values. Like `null` it takes any type, but it may be compared. The
 * two are told apart by identity.
 */
export const BLANK = literal(null);
export const isNull = ({ value }: Field): boolean => value === NULL.value || value === BLANK;

export function missingIf(test: Expression, { column, value }: Field): Field {
  return { column, value: choose(test, literal(null, column.sql), value) };
}

/** The text of an operand that is a constant. Otherwise undefined. */
export function constantOf({ value }: Field): string | undefined {
  return value.kind === 'literal' ? (value.text ?? undefined) : undefined;
}

export function refuseType(
  what: string,
  { column }: Field,
  hint = '',
  converter?: 'to_date'
): never {
  throw new LiquerError(
    `The formula needs ${what} where it has "${column.name}", which is ${column.type}${hint}`
  ).withFinding(wrongType(column, converter));
}

/** A boolean as 1 or 0, and `null` as a missing integer. Other fields are unchanged. */
export function booleanAsInteger(field: Field): Field {
  const { column, value } = field;
  if (isNull(field)) return result('BIGINT', literal(null, 'BIGINT'));
  return column.type === 'boolean'
    ? { column: columnOf(column.name, 'BIGINT'), value: cast(value, 'BIGINT') }
    : field;
}

export function floatOperand(given: Field, purpose = 'Arithmetic'): Expression {
  const field = booleanAsInteger(given);
  requireNumbers(field, purpose);
  const constant = constantOf(field);
  return constant ? literal(constant, 'DOUBLE') : convertTo(field, columnOf('', 'DOUBLE'));
}

export const textOperand = ({ column, value }: Field): Expression => asText(value, column);

export function conditionOperand(field: Field): Expression {
  if (isNull(field)) return literal(null, 'BOOLEAN');
  return field.column.type === 'boolean' ? field.value : refuseType('a condition', field);
}

export function integerOperand(given: Field): Expression {
  const field = isNull(given) ? booleanAsInteger(given) : given;
  return field.column.type === 'integer'
    ? cast(field.value, 'INTEGER')
    : refuseType('a whole number', field);
}

/** A position in a text or a list, from 1. A constant 0 is refused, since many languages count from there. */
export function positionOperand(field: Field): Expression {
  if (constantOf(field) === '0')
    throw new LiquerError('Places count from 1, so write 1 for the first');
  return integerOperand(field);
}

const TO_DATE_HINTS: Partial<Record<Column['type'], string>> = {
  text: '. Put to_date before this step.',
  integer: '. Put to_date before this step, with a format such as %Y%m%d, unix or serial.'
};

/** A date, timestamp or instant, or a text constant that spells one in ISO form. */
export function timeOperand(field: Field): Field {
  if (isMoment(field.column)) return field;
  if (isNull(field)) return result('TIMESTAMP', literal(null, 'TIMESTAMP'));
  const written = field.column.type === 'text' ? constantOf(field) : undefined;
  if (!written || !readDate(written))
    refuseType('a date', field, written ? '' : (TO_DATE_HINTS[field.column.type] ?? ''), 'to_date');
  const sql = written.length === 10 ? 'DATE' : hasIsoOffset(written) ? ZONED : 'TIMESTAMP';
  return result(sql, literal(withIsoSeconds(written), sql));
}

/** The local date and time, without its zone or offset. */
export function wallClockOperand(field: Field): Expression {
  const { value, column } = timeOperand(field);
  return wallClock(value, column);
}

/** `wallClockOperand`, which also accepts a time of day. */
export function timeOfDayOperand(field: Field): Expression {
  const { value, column } = field;
  return column.type === 'time' ? meaning(value, column) : wallClockOperand(field);
}

/** The text of an operand that must be a constant, such as a unit. `what` describes it in the error. */
export function requireConstant(field: Field, what: string): string {
  const constant = constantOf(field);
  if (constant !== undefined) return constant;
  throw new LiquerError(
    `The formula needs ${what}, written out, where it has "${field.column.name}"`
  );
}

export function requireConstantCount(field: Field, least: number, of = 'rows'): number {
  const count = Number(requireConstant(field, `a number of ${of}`));
  if (field.column.type === 'integer' && count >= least && count < 2 ** 31) return count;
  throw new LiquerError(
    `A number of ${of} must be a whole number from ${least} on, not ${field.column.name}`
  );
}

/**
 * Convert values to one type that holds them all. Beside dates, a text constant that spells a date
 * counts as one, and likewise for durations. Beside numbers, a boolean is 1 or 0, and beside
 * counts of a duration, a constant is such a count.
 */
export function inCommonType(given: readonly Field[]): { column: Column; values: Expression[] } {
  const [hasDates, hasNumbers] = [isTemporal, isNumeric].map(is =>
    given.some(field => is(field.column))
  );
  const hasInstants = given.some(field => field.column.type === 'instant');
  const spans = given.find(field => isSpan(field.column));
  const unit = finestUnit(given.map(field => field.column));
  const fields = given.map(field => {
    const constant = field.column.type === 'text' ? constantOf(field) : undefined;
    if (hasDates && readDate(constant ?? '')) return timeOperand(field);
    if (hasInstants && readDate(constant ?? '') && timeOperand(field).column.sql === ZONED)
      return { ...field, column: textBackedColumn(constant!, 'instant') };
    const span = constant && spans && parseTimeOrDuration(constant, spans.column);
    if (span) return span;
    if (unit && isNumeric(field.column) && constantOf(field)) return counting(field, unit);
    return hasNumbers && field.column.type === 'boolean' ? booleanAsInteger(field) : field;
  });
  const present = fields.filter(field => !isNull(field));
  const column = commonType(
    '(result)',
    (present.length > 0 ? present : fields).map(field => field.column)
  );
  return {
    column,
    values: fields.map(field =>
      isNull(field) ? literal(null, column.sql) : convertTo(field, column)
    )
  };
}
