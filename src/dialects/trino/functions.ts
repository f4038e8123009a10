// DuckDB's operators, casts and functions in Trino's SQL, wherever the two give the same answer.
import { ZONED } from '../../plan/column';
import type { Operator } from '../../plan/expression';
import { ensure, isExact, isFloat, scale, Unsupported, type Typed } from '../typed';
import { isMoment, nameOfType, notNaN, wallClock } from './types';

type Translation = (...values: Typed[]) => Typed;

const as = (type: string, text: string): Typed => ({ text, type });
const list = (values: readonly Typed[]): string => values.map(value => value.text).join(', ');
const isWhole = (type: string): boolean => isExact(type) || /^(INTEGER|HUGEINT)$/.test(type);
const REPEATED_UP_TO = 200;

/** For a value that is used twice. Written out each time, nested formulas would double at each level. */
function using({ text }: Typed, use: (value: string) => string): string {
  return text.length <= REPEATED_UP_TO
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
    // Only whole floats are ever cast so, which leaves nothing to round.
    (type === 'BIGINT' && from === 'DOUBLE');
  ensure(agrees, `a cast from ${from} to ${type}`);
  return as(type, `CAST(${value.text} AS ${nameOfType(type)})`);
}

/** A 32-bit float by way of its shortest text, so that 0.1 stays 0.1. */
export function widen(value: Typed): Typed {
  const text = using(value, v => `IF(${v} IS NOT NULL, CAST(format('%s', ${v}) AS double))`);
  return as('DOUBLE', text);
}

const named =
  (name: string, type?: string): Translation =>
  (...values) =>
    as(type ?? values[0].type, `${name}(${list(values)})`);
const ofDate =
  (name: string): Translation =>
  value =>
    as('BIGINT', `${name}(${wallClock(value)})`);
/** DuckDB has no answer outside a function's domain, where Trino may give an infinity. */
const ofPositive =
  (name: string): Translation =>
  value =>
    as(
      'DOUBLE',
      using(value, v => `IF(${v} > 0, ${name}(${v}))`)
    );
const sameIn = (names: string, translate: (name: string) => Translation): object =>
  Object.fromEntries(names.split(' ').map(name => [name, translate(name)]));

const FUNCTIONS: Readonly<Record<string, Translation>> = {
  ...sameIn('abs round floor ceil sqrt exp sin cos tan pow lower upper', named),
  ...sameIn('year month day hour minute', ofDate),
  ...sameIn('ln log10', ofPositive),
  isodow: ofDate('day_of_week'),
  length: named('length', 'BIGINT'),
  isfinite: named('is_finite', 'BOOLEAN'),
  try: value => value,
  coalesce: (...values) => named('coalesce')(...comparable(values)),
  nullif(value, other) {
    ensure(isFloat(value.type) && other.text === "double 'NaN'", 'nullif');
    return as(value.type, using(value, notNaN));
  },

  contains: (text, part) => as('BOOLEAN', `(strpos(${text.text}, ${part.text}) > 0)`),
  divide: (left, right) => as('BIGINT', `(${left.text} / nullif(${right.text}, 0))`),
  date_trunc: (unit, time) =>
    as(
      time.type === ZONED ? 'TIMESTAMP' : time.type,
      `date_trunc(${unit.text}, ${wallClock(time)})`
    ),
  epoch_ms: time =>
    as('BIGINT', `date_diff('millisecond', TIMESTAMP '1970-01-01 00:00:00', ${wallClock(time)})`)
};

export function callFunction(name: string, values: Typed[]): Typed {
  if (!Object.hasOwn(FUNCTIONS, name)) throw new Unsupported(`the function ${name}`);
  return FUNCTIONS[name](...values);
}
