import { isFloat } from '../sql-types';
import { FIRST_TYPE, local, type Row, type Spelling } from './row';

/** Outside its domain the function gives a missing value, where DuckDB would fail the whole query. */
function ofNumber(name: string, doc: string, remote: Pick<Row, 'postgres' | 'trino'>): Row {
  const formula = { parameters: { x: 'number' }, doc } as const;
  return { result: 'DOUBLE', duckdb: `try(${name}({1}))`, ...remote, formula };
}

const ofPositive =
  (name: string): Spelling =>
  (sql, x) =>
    sql.reuse(x, v => `CASE WHEN ${v} > 0 THEN ${name}(${v}) END`);

export const NUMBER_FUNCTIONS = {
  sqrt: ofNumber('sqrt', 'The square root.', { postgres: null, trino: 'sqrt' }),
  exp: ofNumber('exp', 'e to the power of x.', { postgres: null, trino: 'exp' }),
  ln: ofNumber('ln', 'The natural logarithm.', { postgres: null, trino: ofPositive('ln') }),
  log10: ofNumber('log10', 'The logarithm to base 10.', {
    postgres: null,
    trino: ofPositive('log10')
  }),
  sin: ofNumber('sin', 'The sine of an angle in radians.', { postgres: null, trino: 'sin' }),
  cos: ofNumber('cos', 'The cosine of an angle in radians.', { postgres: null, trino: 'cos' }),
  tan: ofNumber('tan', 'The tangent of an angle in radians.', { postgres: null, trino: 'tan' }),
  floor: {
    result: FIRST_TYPE,
    duckdb: 'floor',
    postgres: null,
    trino: 'floor',
    formula: { parameters: { x: 'number' }, doc: 'The whole number at or below x.' }
  },
  ceil: {
    result: FIRST_TYPE,
    duckdb: 'ceil',
    postgres: null,
    trino: 'ceil',
    formula: { parameters: { x: 'number' }, doc: 'The whole number at or above x.' }
  },
  abs: { result: FIRST_TYPE, duckdb: 'abs', postgres: null, trino: 'abs' },
  round: { result: FIRST_TYPE, duckdb: 'round', postgres: null, trino: 'round' },
  pow: { result: 'DOUBLE', duckdb: 'pow', postgres: null, trino: 'pow' },
  /** Division of integers, toward zero. */
  divide: { result: 'BIGINT', duckdb: 'divide', postgres: null, trino: '{1} / nullif({2}, 0)' },
  isfinite: { result: 'BOOLEAN', duckdb: 'isfinite', postgres: null, trino: 'is_finite' },
  isinf: local('BOOLEAN', 'isinf'),
  isnan: local('BOOLEAN', 'isnan'),
  without_nan: {
    result: FIRST_TYPE,
    duckdb: "nullif({1}, CAST('NaN' AS DOUBLE))",
    postgres: (_, x) => x.type === 'DOUBLE' && `nullif(${x.text}, 'NaN')`,
    trino: (sql, x) => isFloat(x.type) && sql.reuse(x, v => `IF(NOT is_nan(${v}), ${v})`)
  }
} satisfies Record<string, Row>;
