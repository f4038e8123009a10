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
    postgres: (sql, x, digits) => {
      const places = digits ? Number(digits.constant) : 0;
      if (x.type !== 'DOUBLE' || !(places >= 0 && places <= 15)) return false;
      const unit = digits ? `power(10::float8, ${digits.text})` : '1';
      const rounded = (v: string): string =>
        `trunc(${v} * ${unit} + sign(${v}) * 0.49999999999999994) / ${unit}`;
      return sql.reuse(x, v => `(CASE WHEN abs(${v}) < 1e290 THEN ${rounded(v)} ELSE ${v} END)`);
    }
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
