// The operators of formulas: arithmetic, comparisons, `in`, `||` and logic.
import { LiquerError } from '../../base/errors';
import {
  isNumeric,
  isTemporal,
  WIDE_INTEGER,
  ZONED,
  type Column,
  isMoment,
  isSpan
} from '../../plan/column';
import {
  allOf,
  anyOf,
  binary,
  builtin,
  call,
  cast,
  FALSE,
  isMissing,
  literal,
  not,
  type Expression,
  type Operator
} from '../../plan/expression';
import type { Field } from '../dataframe';
import {
  asInLists,
  compare,
  compareOrder,
  type Comparison,
  parseTimeOrDuration
} from '../verbs/compare';
import {
  inCommonType,
  constantOf,
  booleanAsInteger,
  isNull,
  NULL,
  floatOperand,
  floatResult,
  refuseType,
  result,
  booleanResult,
  textOperand,
  timeOperand,
  conditionOperand,
  integerOperand
} from './operands';
import { collectionKindsIn, hasMember, isCollection, joinLists } from './lists';
import { scalar, type Operation, type Operations } from './operation';
import type { Stages } from './stages';
import { normalizeTimes } from '../verbs/common-type';
import { calculateDurations } from './spans';
import { wrongType } from '../findings';
import { counting, inFinestUnit } from '../verbs/counts';
import { meaning } from '../../plan/meaning';
import { unitAfter } from '../../plan/counts';

/**
 * Remove an operand's own check for NaN. NaN passes through arithmetic, so one check of the final
 * result will do.
 */
function unwrapNaNCheck(value: Expression): Expression {
  return value.kind === 'call' && value.name === 'without_nan' ? value.values[0] : value;
}

/** Arithmetic on numbers, dates and durations. Integers stay exact, except under `/`. */
export function calculate(left: Field, operator: Operator, right: Field): Field {
  const isOfDates = operator === '-' && [left, right].some(side => side.column.type === 'date');
  const [a, b] = [left, right].map(side =>
    isOfDates && side.column.type === 'text' && constantOf(side)
      ? timeOperand(side)
      : booleanAsInteger(side)
  );
  const ofSpans = calculateDurations(a, operator, b);
  if (ofSpans) return ofSpans;
  const types = `${a.column.type} ${operator} ${b.column.type}`;
  if (types === 'date - date') return result('BIGINT', binary(a.value, '-', b.value));
  if (operator === '-' && isMoment(a.column) && isMoment(b.column)) {
    const times = [a, b].map(({ value, column }) => cast(meaning(value, column), 'TIMESTAMP'));
    return result('INTERVAL', builtin('{1} - {2}', ...times));
  }
  if (/^date [-+] integer$/.test(types))
    return result('DATE', binary(a.value, operator, integerOperand(b)));
  if (types === 'integer + date') return calculate(b, '+', a);
  if (types === 'text + text')
    throw new LiquerError(
      `+ needs numbers, but "${a.column.name}" is text. Join texts with ||, or put to_number before this step.`
    ).withFinding(wrongType(a.column, 'to_number'));
  if (isMoment(a.column) && /[-+]/.test(operator)) {
    throw new LiquerError(
      `"${a.column.name}" is ${a.column.type === 'instant' ? 'an' : 'a'} ${a.column.type}. Use elapsed(from, to, 'hour') for the time between two, and add(t, n, 'hour') to move one.`
    ).withFinding(wrongType(a.column));
  }
  const [x, y] = inFinestUnit([a, b]);
  const unit = unitAfter(x.column, operator, y.column, Number(constantOf(a) ?? constantOf(b)));
  return counting(calculateNumbers(x, operator, y), unit);
}

function calculateNumbers(a: Field, operator: Operator, b: Field): Field {
  if (operator === '/' || a.column.type !== 'integer' || b.column.type !== 'integer')
    return floatResult(
      binary(unwrapNaNCheck(floatOperand(a)), operator, unwrapNaNCheck(floatOperand(b)))
    );
  return result(
    WIDE_INTEGER,
    cast(binary(cast(a.value, 'HUGEINT'), operator, cast(b.value, 'HUGEINT')), WIDE_INTEGER)
  );
}

/** The operator to use when the two sides are swapped. */
const MIRRORED: Record<Comparison, Comparison> = {
  '=': '=',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<='
};

export function comparison(stages: Stages, a: Field, operator: Comparison, b: Field): Expression {
  if (a.value === NULL.value || b.value === NULL.value)
    throw new LiquerError('Nothing compares with null. Write "is null" or "is not null".');
  if (isNull(a) || isNull(b)) return literal(null, 'BOOLEAN');
  // Unlike the text '2024-01-31', which stands for the whole day, a typed date is its midnight.
  const isMidnight = b.column.type === 'date' && a.column.type !== 'date';
  const written = isTemporal(b.column) && !isMoment(a.column) ? undefined : constantOf(b);
  const constant = written && isMidnight ? `${written} 00:00:00` : written;
  if (constant !== undefined) {
    if (a.column.type === 'boolean' && isNumeric(b.column))
      return compare(booleanAsInteger(a), operator, constant);
    const isNumberOrder = operator !== '=' && b.column.type !== 'text';
    return isNumberOrder
      ? compareOrder(a, operator, constant, stages.logUnlessEmpty(a))
      : compare(a, operator, constant);
  }
  if (constantOf(a) !== undefined && constantOf(b) === undefined)
    return comparison(stages, b, MIRRORED[operator], a);
  const { values } = comparable(stages, inFinestUnit([a, b]));
  return binary(values[0], operator, values[1]);
}

/**
 * `inCommonType` for values that are to be compared. Times are parsed, and types that have only
 * text in common are refused, since text would order them wrongly.
 */
export function comparable(
  stages: Stages,
  fields: readonly Field[]
): { column: Column; values: Expression[] } {
  const hasTimes = fields.some(field => isMoment(field.column));
  const spans = fields.find(field => isSpan(field.column));
  const read = fields.map(field => {
    if (isNull(field)) return field;
    return hasTimes
      ? asInstant(stages, field)
      : (spans && parseTimeOrDuration(constantOf(field) ?? '', spans.column)) || field;
  });
  const meant = normalizeTimes(read.filter(field => !isNull(field)));
  const sides = read.map(field => (isNull(field) ? field : meant.shift()!));
  const found = inCommonType(sides);
  const types = sides.map(side => (isNull(side) ? undefined : side.column.type));
  const first = types.findIndex(Boolean);
  const other = types.findIndex(type => type && type !== types[first]);
  if (found.column.type === 'text' && other >= 0) {
    const [a, b] = [fields[first], fields[other]];
    const hint = isMoment(a.column) ? ". A date goes in quotes, as in '2024-01-31'." : '';
    throw new LiquerError(
      `Cannot compare "${a.column.name}" (${a.column.type}) with "${b.column.name}" (${b.column.type})${hint}`
    ).withFinding(wrongType((b.column.type === 'text' ? b : a).column));
  }
  return found;
}

/** Text that is compared with a date is read as one. */
function asInstant(stages: Stages, field: Field): Field {
  const { column, value } = field;
  if (column.type !== 'text') return field;
  if (constantOf(field)) return timeOperand(field);
  const read = cast(value, ZONED, true);
  stages.checkConversion(field, read, 'dates such as 2024-01-31');
  return result(ZONED, read);
}

/**
 * `x in (a, b)`. A missing x matches only a list that holds null, so `not in` keeps its row, as in
 * pandas and dplyr.
 */
function isIn(stages: Stages, given: Field, ...list: Field[]): Field | Promise<Field> {
  if (list.length === 1 && isCollection(list[0]) && !isCollection(given))
    return isInList(stages, given, list[0]);
  const field = { ...given, value: stages.reusable(given.value, 4) };
  const { lists, others } = asInLists(
    list.map(item =>
      item.value === NULL.value ? isMissing(field.value) : comparison(stages, field, '=', item)
    )
  );
  const found = lists.map(each => allOf([not(isMissing(each.value)), each]));
  if (others.length > 0) found.push(call('coalesce', anyOf(others), anyOf([])));
  return booleanResult(found.length === 1 ? found[0] : anyOf(found));
}

async function isInList(stages: Stages, x: Field, list: Field): Promise<Field> {
  if (isNull(list)) return booleanResult(FALSE);
  if (!isCollection(list) && (await collectionKindsIn(stages, list)).length === 0)
    refuseType('a list', list, '. Write x in (1, 2) for several values, or contains(text, part).');
  return booleanResult(call('coalesce', hasMember(stages, list, x), FALSE));
}

const binaryOperator = (apply: Operation['apply']): Operation => scalar('a b', '', apply);
const comparing = (operator: Comparison): Operation =>
  binaryOperator((stages, a, b) => booleanResult(comparison(stages, a, operator, b)));
const unequal = binaryOperator((stages, a, b) => booleanResult(not(comparison(stages, a, '=', b))));

export const COMPARISONS: Operations = {
  ...Object.fromEntries(
    (['=', '<', '<=', '>', '>='] as const).map(sign => [sign, comparing(sign)])
  ),
  '==': comparing('='),
  '!=': unequal,
  '<>': unequal,
  in: scalar('x values…?', '', isIn),
  between: scalar('x low high', '', (stages, x, low, high) =>
    booleanResult(allOf([comparison(stages, x, '>=', low), comparison(stages, x, '<=', high)]))
  )
};

export const OPERATORS: Operations = {
  ...COMPARISONS,
  ...Object.fromEntries(
    (['+', '-', '*', '/', '%'] as const).map(sign => [
      sign,
      binaryOperator((_, a, b) => calculate(a, sign, b))
    ])
  ),
  '^': binaryOperator((_, a, b) => floatResult(call('pow', floatOperand(a), floatOperand(b)))),
  '||': binaryOperator(
    async (stages, a, b) =>
      (await joinLists(stages, a, b)) ??
      result('VARCHAR', binary(textOperand(a), '||', textOperand(b)))
  ),
  'in list': binaryOperator(isInList),
  and: binaryOperator((_, a, b) =>
    booleanResult(binary(conditionOperand(a), 'AND', conditionOperand(b)))
  ),
  or: binaryOperator((_, a, b) =>
    booleanResult(binary(conditionOperand(a), 'OR', conditionOperand(b)))
  ),
  not: scalar('test', '', (_, a) => booleanResult(not(conditionOperand(a))))
};
