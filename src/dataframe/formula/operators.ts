import { LiquerError } from '../../base/errors';
import { WIDE_INTEGER, ZONED } from '../../plan/column';
import {
  allOf,
  anyOf,
  binary,
  call,
  cast,
  isMissing,
  not,
  sortable,
  type Expression,
  type Operator
} from '../../plan/expression';
import type { Field } from '../dataframe';
import { compare, inOrder, type Comparison } from '../verbs/compare';
import {
  alike,
  constantOf,
  counted,
  isNull,
  isTime,
  number,
  real,
  result,
  test,
  text,
  truth,
  whole
} from './operands';
import { scalar, type Operation, type Operations } from './operation';
import type { Stages } from './stages';

/** NaN passes through arithmetic, so one check at the end will do. */
function withNaN(value: Expression): Expression {
  return value.kind === 'call' && value.name === 'without_nan' ? value.values[0] : value;
}

export function calculate(left: Field, operator: Operator, right: Field): Field {
  const [a, b] = [counted(left), counted(right)];
  const types = `${a.column.type} ${operator} ${b.column.type}`;
  if (types === 'date - date') return result('BIGINT', binary(a.value, '-', b.value));
  if (/^date [-+] integer$/.test(types)) return result('DATE', binary(a.value, operator, whole(b)));
  if (isTime(a.column) && /[-+]/.test(operator)) {
    throw new LiquerError(
      `"${a.column.name}" is a ${a.column.type}. Use elapsed(from, to, 'hour') for the time between two, and add(t, n, 'hour') to move one.`
    );
  }
  if (!/^integer [-+*%] integer$/.test(types))
    return real(binary(withNaN(number(a)), operator, withNaN(number(b))));
  return result(
    WIDE_INTEGER,
    cast(binary(cast(a.value, 'HUGEINT'), operator, cast(b.value, 'HUGEINT')), WIDE_INTEGER)
  );
}

const MIRRORED: Record<Comparison, Comparison> = {
  '=': '=',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<='
};

function comparison(stages: Stages, a: Field, operator: Comparison, b: Field): Expression {
  if (isNull(a) || isNull(b))
    throw new LiquerError('Nothing compares with null. Write "is null" or "is not null".');
  const constant = constantOf(b);
  if (constant !== undefined) {
    const isNumberOrder = operator !== '=' && b.column.type !== 'text';
    return isNumberOrder
      ? inOrder(a, operator, constant, stages.log)
      : compare(a, operator, constant);
  }
  if (constantOf(a) !== undefined) return comparison(stages, b, MIRRORED[operator], a);
  const sides = [a, b].map(side =>
    isTime(a.column) || isTime(b.column) ? asInstant(stages, side) : side
  );
  const { column, values } = alike(sides);
  if (column.type === 'text' && sides[0].column.type !== sides[1].column.type) {
    const hint = isTime(a.column) ? ". A date goes in quotes, as in '2024-01-31'." : '';
    throw new LiquerError(
      `Cannot compare "${a.column.name}" (${a.column.type}) with "${b.column.name}" (${b.column.type})${hint}`
    );
  }
  return binary(values[0], operator, values[1]);
}

/** Text that is compared with a date is read as one. */
function asInstant(stages: Stages, field: Field): Field {
  const { column, value } = field;
  if (column.type !== 'text') return field;
  if (column.instants) return result(ZONED, sortable(value, column));
  const read = cast(value, ZONED, true);
  stages.checkConversion(field, read, 'dates such as 2024-01-31');
  return result(ZONED, read);
}

/** A missing value is in no list but one that holds null, so `not in` keeps it, as in pandas and dplyr. */
function isIn(stages: Stages, given: Field, ...list: Field[]): Field {
  const field = { ...given, value: stages.small(given.value, 4) };
  const tests = list.map(item =>
    isNull(item) ? isMissing(field.value) : comparison(stages, field, '=', item)
  );
  const plain = tests.map(each => equalityWith(field.value, each));
  if (list.length > 0 && plain.every(item => item !== undefined))
    return test(
      allOf([not(isMissing(field.value)), { kind: 'in', value: field.value, list: plain }])
    );
  return test(call('coalesce', anyOf(tests), anyOf([])));
}

/** The constant that a test says `value` equals, if it says just that. */
function equalityWith(value: Expression, node: Expression): Expression | undefined {
  if (node.kind !== 'binary') return undefined;
  const [left, right] = node.operands;
  if (!right) return equalityWith(value, left);
  return node.operator === '=' && left === value && right.kind === 'literal' ? right : undefined;
}

const ofTwo = (apply: Operation['apply']): Operation => scalar('a b', '', apply);
const comparing = (operator: Comparison): Operation =>
  ofTwo((stages, a, b) => test(comparison(stages, a, operator, b)));
const unequal = ofTwo((stages, a, b) => test(not(comparison(stages, a, '=', b))));

export const COMPARISONS: Operations = {
  ...Object.fromEntries(
    (['=', '<', '<=', '>', '>='] as const).map(sign => [sign, comparing(sign)])
  ),
  '==': comparing('='),
  '!=': unequal,
  '<>': unequal,
  in: scalar('x values…?', '', isIn),
  between: scalar('x low high', '', (stages, x, low, high) =>
    test(allOf([comparison(stages, x, '>=', low), comparison(stages, x, '<=', high)]))
  )
};

export const OPERATORS: Operations = {
  ...COMPARISONS,
  ...Object.fromEntries(
    (['+', '-', '*', '/', '%'] as const).map(sign => [
      sign,
      ofTwo((_, a, b) => calculate(a, sign, b))
    ])
  ),
  '^': ofTwo((_, a, b) => real(call('pow', number(a), number(b)))),
  '||': ofTwo((_, a, b) => result('VARCHAR', binary(text(a), '||', text(b)))),
  and: ofTwo((_, a, b) => test(binary(truth(a), 'AND', truth(b)))),
  or: ofTwo((_, a, b) => test(binary(truth(a), 'OR', truth(b)))),
  not: scalar('test', '', (_, a) => test(not(truth(a))))
};
