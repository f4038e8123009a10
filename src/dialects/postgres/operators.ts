// DuckDB's operators and casts in PostgreSQL's SQL, wherever the two give the same answer.
import { ZONED } from '../../plan/column';
import { isEnum } from '../../plan/enums';
import type { Operator } from '../../plan/expression';
import { isExact, isFloat, isMoment, isWhole, scale, type Typed } from '../../plan/sql-types';
import { MAX_REPEATED_LENGTH } from '../translator';
import { ensure } from '../unsupported';
import { ANY_CASE, isCaseless, LOWER_CASE } from './caseless';

const NAMES: Readonly<Record<string, string>> = {
  VARCHAR: 'text',
  BOOLEAN: 'boolean',
  INTEGER: 'integer',
  HUGEINT: 'numeric',
  BIGINT: 'bigint',
  FLOAT: 'real',
  DOUBLE: 'double precision',
  DATE: 'date',
  TIME: 'time',
  TIMESTAMP: 'timestamp',
  [ZONED]: 'timestamptz'
};

/**
 * An enum's labels as an array. A value is held as its position there, so that it sorts as in
 * DuckDB.
 */
export const labelList = (type: string): string => `ARRAY[${type.slice('ENUM('.length, -1)}]`;

/** An enum as its label, and any other value as it is. */
export function enumAsLabel(value: Typed): Typed {
  const { text, type } = value;
  return isEnum(type) ? { text: `(${labelList(type)})[${text}]`, type: 'VARCHAR' } : value;
}

/** Text in lower case, for a comparison that ignores case. */
export function lowerCased({ text, type }: Typed): Typed {
  return { text: type === LOWER_CASE ? text : `lower(${text} COLLATE "default")`, type: 'VARCHAR' };
}

export function nameOfType(type: string): string {
  if (isEnum(type)) return 'integer';
  ensure(type in NAMES || isExact(type));
  return NAMES[type] ?? 'numeric';
}

/** DuckDB orders text by its bytes, whatever the database's locale. */
export function ordered({ text, type }: Typed): string {
  if (type === ANY_CASE) return ordered(lowerCased({ text, type }));
  return type === 'VARCHAR' || type === LOWER_CASE ? `(${text} COLLATE "C")` : text;
}

/**
 * For a value that `use` writes more than once. A long one is named in a sub-query, which OFFSET 0
 * keeps from being inlined.
 */
export function reuse({ text }: Typed, use: (value: string) => string): string {
  return text.length <= MAX_REPEATED_LENGTH
    ? use(text)
    : `(SELECT ${use('v')} FROM (SELECT ${text} AS v OFFSET 0) r)`;
}

export function wallClock({ text, type }: Typed): string {
  ensure(isMoment(type));
  return `${text}::timestamp`;
}

export function convert(value: Typed, type: string): Typed {
  const from = value.type;
  if (from === type || (type === 'VARCHAR' && isCaseless(from))) return value;
  if (type === 'VARCHAR' && isEnum(from)) return enumAsLabel(value);
  if (from === 'BOOLEAN' && isWhole(type))
    return { text: `${value.text}::int::${nameOfType(type)}`, type };
  ensure(
    (isMoment(type) && isMoment(from)) ||
      (type === 'DOUBLE' && (isWhole(from) || isFloat(from))) ||
      // Only whole floats are ever cast so, which leaves nothing to round.
      (type === 'BIGINT' && from === 'DOUBLE') ||
      (type === 'VARCHAR' && (from === 'BOOLEAN' || (isWhole(from) && scale(from) === 0))) ||
      (isWhole(type) && isWhole(from) && (scale(type) >= scale(from) || type.startsWith('DECIMAL')))
  );
  // A decimal is written with as many places as it holds.
  const isRescaled = type.startsWith('DECIMAL') && scale(type) !== scale(from);
  const name = isRescaled ? `numeric(38,${scale(type)})` : nameOfType(type);
  return {
    text: `${value.text}::${name}`,
    type,
    constant: isWhole(type) && scale(type) >= scale(from) ? value.constant : undefined
  };
}

/** Arithmetic, and the joining of texts. */
export function calculate(operator: Operator, [left, right]: Typed[]): Typed {
  const as = (type: string, text: string): Typed => ({ text, type });
  const plain = `(${left.text} ${operator} ${right.text})`;
  if (left.type === 'DATE')
    return right.type === 'DATE' ? as('BIGINT', `${plain}::bigint`) : as('DATE', plain);
  const { type } = left;
  ensure(type === right.type);
  if (operator === '%') {
    ensure(isWhole(type));
    return as(type, `(${left.text} % nullif(${right.text}, 0))`);
  }
  if (operator !== '/') return as(type, plain);
  ensure(type === 'DOUBLE');
  if (Number(right.constant)) return as(type, plain);
  // PostgreSQL fails on division by zero, so multiply by an infinity instead. atan2 tells -0 from 0.
  const factor = reuse(
    right,
    v => `(CASE WHEN ${v} = 0 THEN sign(atan2(${v}, -1)) * 'Infinity' ELSE 1 END)`
  );
  const divisor = reuse(right, v => `(CASE WHEN ${v} = 0 THEN 1 ELSE ${v} END)`);
  return as(type, `(${left.text} * ${factor} / ${divisor})`);
}
