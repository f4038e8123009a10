import { WIDE_INTEGER } from '../column';
import { isFloat } from '../sql-types';
import { FIRST_TYPE, duckdbOnly, standard, type Row } from './row';

/** Outside its domain the function gives a missing value, where DuckDB would fail the whole query. */
function ofNumber(name: string, doc: string, remote: Pick<Row, 'postgres' | 'trino'>): Row {
  const formula = { parameters: { x: 'number' }, doc } as const;
  return { result: 'DOUBLE', duckdb: `try(${name}({1}))`, ...remote, formula };
}

const ofPositive = (name: string): string => `CASE WHEN {1} > 0 THEN ${name}({1}) END`;
const ofAngle = (name: string, what: string): Row =>
  ofNumber(name, `The ${what} of an angle in radians.`, {
    postgres: `CASE WHEN abs({1}) < 'Infinity' THEN ${name}({1}) END`,
    trino: name
  });

const MANTISSA = "split_part(CAST({1} AS VARCHAR), 'e', 1)";
/** A float's text as a whole number, and the power of ten that scales it: 1005 and -3 for 1.005. */
const DIGITS = `CAST(replace(${MANTISSA}, '.', '') AS BIGINT)`;
const EXPONENT = `(coalesce(TRY_CAST(split_part(CAST({1} AS VARCHAR), 'e', 2) AS INTEGER), 0) - length(split_part(${MANTISSA}, '.', 2)))`;

/**
 * Compares a float with the one nearest to the half, which is exact while the half has at most 15
 * digits. `toUnits` and `back` scale by a power of ten that a float holds exactly.
 */
function roundedByHalf(toUnits: string, back: string): string {
  const below = `floor(abs({1}) ${toUnits})`;
  return `sign({1}) * (${below} + CAST(abs({1}) >= (${below} + 0.5) ${back} AS INTEGER)) ${back}`;
}

/** The first two cases are quick. The last, for all other sizes, rounds the float's text. */
const ROUND_AS_SHOWN = `CASE
  WHEN {2} BETWEEN 0 AND 22 AND abs({1}) * pow(10, {2}) < 1e14 THEN ${roundedByHalf('* pow(10, {2})', '/ pow(10, {2})')}
  WHEN {2} BETWEEN -14 AND 0 AND abs({1}) < 1e14 THEN ${roundedByHalf('/ pow(10, -{2})', '* pow(10, -{2})')}
  WHEN {1} IS NULL OR {2} IS NULL THEN NULL
  WHEN NOT isfinite({1}) OR ${EXPONENT} + {2} >= 0 THEN {1}
  WHEN ${EXPONENT} + {2} < -18 THEN 0
  ELSE TRY_CAST(round(${DIGITS}, CAST(${EXPONENT} + {2} AS INTEGER)) || 'e' || ${EXPONENT} AS DOUBLE)
END`.replace(/\s+/g, ' ');

/** Past the quick case a value is at least 1, so the decimal holds all its digits, or it is whole. */
const ROUND_TO_FEW = `CASE
  WHEN abs({1}) * pow(10, {2}) < 1e14 THEN ${roundedByHalf('* pow(10, {2})', '/ pow(10, {2})')}
  ELSE coalesce(CAST(CAST(round(TRY_CAST(CAST({1} AS VARCHAR) AS DECIMAL(38,18)), {2}) AS VARCHAR) AS DOUBLE), {1})
END`.replace(/\s+/g, ' ');

const REMOTE_ROUNDING: Pick<Row, 'postgres' | 'trino'> = {
  postgres: (sql, x, digits) =>
    Math.abs(Number(digits.constant)) <= 20 &&
    sql.reuse(
      x,
      v =>
        `(CASE WHEN abs(${v}) < 1e38 THEN round(${v}::text::numeric, ${digits.text})::float8 ELSE ${v} END)`
    ),
  // Trino casts a float to a decimal by its text, with halves away from zero.
  trino: (sql, x, digits) =>
    sql.reuse(
      x,
      v =>
        `IF(abs(${v}) < 1e17 AND ${digits.text} < 20, CAST(CAST(round(CAST(${v} AS decimal(38,20)), ${digits.text}) AS varchar) AS double), round(${v}, ${digits.text}))`
    )
};

export const NUMBER_FUNCTIONS = {
  sqrt: ofNumber('sqrt', 'The square root.', {
    postgres: 'CASE WHEN {1} >= 0 THEN sqrt({1}) END',
    trino: 'sqrt'
  }),
  // PostgreSQL fails where the result would overflow or underflow a float, which is past these
  // bounds.
  exp: ofNumber('exp', 'e to the power of x.', {
    postgres:
      "CASE WHEN {1} > 709.782712893384 THEN 'Infinity' WHEN {1} < -745.1332191019411 THEN 0 ELSE exp({1}) END",
    trino: 'exp'
  }),
  ln: ofNumber('ln', 'The natural logarithm.', {
    postgres: ofPositive('ln'),
    trino: ofPositive('ln')
  }),
  log10: ofNumber('log10', 'The logarithm to base 10.', {
    postgres: ofPositive('log'),
    trino: ofPositive('log10')
  }),
  sin: ofAngle('sin', 'sine'),
  cos: ofAngle('cos', 'cosine'),
  tan: ofAngle('tan', 'tangent'),
  floor: standard(FIRST_TYPE, 'floor'),
  ceil: standard(FIRST_TYPE, 'ceil'),
  abs: standard(FIRST_TYPE, 'abs'),
  round: {
    ...standard(FIRST_TYPE, 'round'),
    // PostgreSQL rounds a float's halves to the even number, and DuckDB away from zero.
    postgres: (sql, x, digits) =>
      x.type === 'DOUBLE' &&
      !digits &&
      sql.reuse(x, v => `trunc(${v} + sign(${v}) * 0.49999999999999994)`)
  },
  /**
   * Rounds the shortest decimal that stands for a float. 1.005 is stored as 1.00499…, so `round`
   * would give 1.0, and this gives 1.01.
   */
  round_as_shown: {
    result: 'DOUBLE',
    duckdb: ROUND_AS_SHOWN,
    ...REMOTE_ROUNDING
  },
  /** The same for a constant from 0 to 14 places, in a third of the SQL, which counts in a wide table. */
  round_to_few: {
    result: 'DOUBLE',
    duckdb: ROUND_TO_FEW,
    ...REMOTE_ROUNDING
  },
  /** Toward zero. Missing if the result would have over 38 digits. */
  to_integer: {
    result: WIDE_INTEGER,
    duckdb: `TRY_CAST(trunc({1}) AS ${WIDE_INTEGER})`,
    // A float cast straight to numeric keeps only 15 digits.
    postgres: (sql, x) =>
      isFloat(x.type)
        ? sql.reuse(
            x,
            v =>
              `(CASE WHEN abs(${v}) < 9e18 THEN trunc(${v})::bigint WHEN abs(${v}) < 1e38 THEN ${v}::numeric END)`
          )
        : `trunc(${x.text})`,
    trino: 'TRY_CAST(truncate({1}) AS decimal(38,0))'
  },
  /** A float's nearest integer. Halves go to the even one, and in Trino would not. */
  nearest_integer: { ...standard('BIGINT', 'CAST({1} AS BIGINT)'), trino: null },
  pow: { ...standard('DOUBLE', 'pow'), postgres: null },
  /** Division of integers, toward zero. */
  divide: { result: 'BIGINT', duckdb: 'divide', postgres: null, trino: '{1} / nullif({2}, 0)' },
  isfinite: {
    result: 'BOOLEAN',
    duckdb: 'isfinite',
    postgres: "abs({1})::float8 < 'Infinity'",
    trino: 'is_finite'
  },
  isinf: duckdbOnly('BOOLEAN', 'isinf'),
  isnan: duckdbOnly('BOOLEAN', 'isnan'),
  without_nan: {
    result: FIRST_TYPE,
    duckdb: "nullif({1}, CAST('NaN' AS DOUBLE))",
    postgres: (_, x) => x.type === 'DOUBLE' && `nullif(${x.text}, 'NaN')`,
    trino: (sql, x) => isFloat(x.type) && sql.reuse(x, v => `IF(NOT is_nan(${v}), ${v})`)
  }
} satisfies Record<string, Row>;
