import { isExact, isFloat, scale, type Typed } from '../sql-types';
import { FIRST_TYPE, duckdbOnly, standard, type Row, type Spelling, type SqlWriter } from './row';

const typeOfSum = (type: string): string =>
  isFloat(type) ? 'DOUBLE' : `DECIMAL(38,${scale(type)})`;
const isNumber = ({ type }: Typed): boolean => isFloat(type) || isExact(type);
/** The sum is taken in its own type, since Trino's sum of bigints overflows. */
const total = (sql: SqlWriter, x: Typed): string =>
  sql.aggregate(`sum(${sql.cast(x, typeOfSum(x.type))})`);
const floats =
  (name: string): Spelling =>
  (sql, x) =>
    isFloat(x.type) && sql.aggregate(`${name}(${sql.cast(x, 'DOUBLE')})`);

function extreme(name: 'min' | 'max', ofBooleans: string): Row {
  return {
    result: FIRST_TYPE,
    duckdb: name,
    postgres: (sql, x) =>
      sql.aggregate(`${x.type === 'BOOLEAN' ? ofBooleans : name}(${sql.ordered(x)})`),
    trino: name
  };
}

const widened = (sql: SqlWriter, x: Typed): string =>
  isFloat(x.type) ? sql.cast(x, 'DOUBLE') : x.text;
const median: Spelling = (sql, x) =>
  !sql.isWindow && x.type === 'DOUBLE' && sql.quantile(x, '0.5e0');
const quantile: Spelling = (sql, x, share) =>
  !sql.isWindow && x.type === 'DOUBLE' && sql.quantile(x, share.text);
const countDistinct: Spelling = (sql, x) =>
  !sql.isWindow && sql.aggregate(`count(DISTINCT ${x.text})`);

/** arg_min or arg_max: the first operand, from the row where the second is smallest or largest. */
function atExtreme(name: 'min' | 'max'): Row {
  const way = name === 'max' ? ' DESC NULLS LAST' : '';
  return {
    result: FIRST_TYPE,
    duckdb: `arg_${name}`,
    postgres: (sql, x, by) =>
      !sql.isWindow &&
      `(${sql.aggregate(`array_agg(${x.text} ORDER BY ${sql.ordered(by)}${way})`)})[1]`,
    trino: `${name}_by`
  };
}

export const STATISTIC_FUNCTIONS = {
  count: standard('BIGINT', 'count'),
  count_distinct: {
    result: 'BIGINT',
    duckdb: 'count(DISTINCT {1})',
    postgres: countDistinct,
    trino: countDistinct
  },
  min: extreme('min', 'bool_and'),
  max: extreme('max', 'bool_or'),
  arg_min: atExtreme('min'),
  arg_max: atExtreme('max'),
  sum: {
    result: typeOfSum,
    duckdb: 'sum',
    postgres: (sql, x) => isNumber(x) && sql.aggregate(`sum(${widened(sql, x)})`),
    trino: (sql, x) => isNumber(x) && total(sql, x)
  },
  avg: {
    result: 'DOUBLE',
    duckdb: 'avg',
    postgres: (sql, x) => isNumber(x) && `${sql.aggregate(`avg(${widened(sql, x)})`)}::float8`,
    // Trino's own avg of decimals is rounded to their scale.
    trino: (sql, x) =>
      isNumber(x) && `(CAST(${total(sql, x)} AS double) / ${sql.aggregate(`count(${x.text})`)})`
  },
  /** A compensated sum of floats. */
  fsum: { result: 'DOUBLE', duckdb: 'fsum', postgres: floats('sum'), trino: floats('sum') },
  favg: { result: 'DOUBLE', duckdb: 'favg', postgres: floats('avg'), trino: floats('avg') },
  product: duckdbOnly('DOUBLE', 'product'),
  /** In any order, but the same one for all lists of a group. */
  list: duckdbOnly(type => `${type}[]`, 'list'),
  /** In the order of the second operand. */
  list_by: duckdbOnly(type => `${type}[]`, 'list({1} ORDER BY {2})'),
  /** Texts and their separator, in the order of the third operand. */
  string_agg: {
    ...duckdbOnly('VARCHAR', 'string_agg({1}, {2} ORDER BY {3})'),
    postgres: (sql, x, separator, by) =>
      !sql.isWindow && sql.aggregate(`string_agg(${x.text}, ${separator.text} ORDER BY ${by.text})`)
  },
  /** Any of DuckDB's own statistics, like `builtin`. */
  builtin_statistic: duckdbOnly('ANY', ''),
  stddev_samp: standard('DOUBLE', 'stddev_samp'),
  var_samp: standard('DOUBLE', 'var_samp'),
  corr: standard('DOUBLE', 'corr'),
  median: { result: 'DOUBLE', duckdb: 'median', postgres: median, trino: median },
  quantile_cont: { result: 'DOUBLE', duckdb: 'quantile_cont', postgres: quantile, trino: quantile }
} satisfies Record<string, Row>;
