// DuckDB's operators and casts in Trino's SQL, wherever the two give the same answer.
import { ZONED } from '../../plan/column';
import type { Operator } from '../../plan/expression';
import { isMoment, isWhole, scale, type Typed } from '../../plan/sql-types';
import { MAX_REPEATED_LENGTH } from '../translator';
import { ensure } from '../unsupported';
import { nameOfType, wallClock } from './types';

const as = (type: string, text: string): Typed => ({ text, type });

/** For a value that `use` writes more than once. A long one is named as a lambda's parameter. */
export function reuse({ text }: Typed, use: (value: string) => string): string {
  return text.length <= MAX_REPEATED_LENGTH
    ? use(text)
    : `transform(ARRAY[${text}], v -> ${use('v')})[1]`;
}

export function comparable(values: Typed[]): Typed[] {
  const types = values.map(value => value.type);
  ensure(
    types.every(type => type === types[0]) || types.every(isWhole) || types.every(isMoment),
    `a comparison of ${types[0]} with ${types[1]}`
  );
  return values;
}

export function operate(operator: Operator, operands: Typed[]): Typed {
  const [left, right] = operands;
  const joined = (): string =>
    `(${comparable(operands)
      .map(value => value.text)
      .join(` ${operator} `)})`;
  if (!/^([-+*/%]|\|\|)$/.test(operator)) return as('BOOLEAN', joined());
  if (left.type === 'DATE')
    return right.type === 'DATE'
      ? as('BIGINT', `date_diff('day', ${right.text}, ${left.text})`)
      : as('DATE', `date_add('day', ${operator}(${right.text}), ${left.text})`);
  ensure(left.type === right.type && (operator !== '/' || left.type === 'DOUBLE'), operator);
  return operator === '%' && left.type !== 'DOUBLE'
    ? as(left.type, `(${left.text} % nullif(${right.text}, 0))`)
    : as(left.type, joined());
}

export function convert(value: Typed, type: string): Typed {
  const from = value.type;
  if (from === type) return value;
  if (isMoment(from) && isMoment(type) && (from !== 'TIMESTAMP_NS' || type === 'DATE')) {
    const time = type === ZONED ? value.text : wallClock(value);
    return as(type, `CAST(${time} AS ${nameOfType(type)})`);
  }
  // DuckDB writes a DECIMAL(2,2) with no leading zero.
  const isWrittenAlike =
    /^(BOOLEAN|DATE)$/.test(from) || (isWhole(from) && !/\((\d+),\1\)/.test(from));
  const agrees =
    (type === 'VARCHAR' && isWrittenAlike) ||
    (type === 'DOUBLE' && (isWhole(from) || from === 'FLOAT')) ||
    (isWhole(type) && (from === 'BOOLEAN' || (isWhole(from) && scale(type) >= scale(from)))) ||
    // Both round halves away from zero.
    (type.startsWith('DECIMAL') && isWhole(from)) ||
    // Only whole floats are ever cast so, which leaves nothing to round.
    (type === 'BIGINT' && from === 'DOUBLE');
  ensure(agrees, `a cast from ${from} to ${type}`);
  return as(type, `CAST(${value.text} AS ${nameOfType(type)})`);
}

/** A 32-bit float by way of its shortest text, so that 0.1 stays 0.1. */
export function widen(value: Typed): Typed {
  const text = reuse(value, v => `IF(${v} IS NOT NULL, CAST(format('%s', ${v}) AS double))`);
  return as('DOUBLE', text);
}
