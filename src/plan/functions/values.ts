// Functions of values of any type.
import { isMoment, isWhole, type Typed } from '../sql-types';
import { FIRST_TYPE, duckdbOnly, textsOf, type Row } from './row';

const areAlike = (values: Typed[]): boolean => values.every(({ type }) => type === values[0].type);
const areAll = (values: Typed[], test: (type: string) => boolean): boolean =>
  values.every(({ type }) => test(type));

/** least or greatest. They must skip missing values, which Trino's do not, so Trino never runs them. */
const extreme = (name: string): Row => ({
  ...duckdbOnly(FIRST_TYPE, name),
  postgres: (sql, ...values) => areAlike(values) && `${name}(${values.map(sql.ordered).join(', ')})`
});

export const VALUE_FUNCTIONS = {
  coalesce: {
    result: FIRST_TYPE,
    duckdb: 'coalesce',
    postgres: (_, ...values) => areAlike(values) && `coalesce(${textsOf(values)})`,
    trino: (_, ...values) =>
      (areAlike(values) || areAll(values, isWhole) || areAll(values, isMoment)) &&
      `coalesce(${textsOf(values)})`
  },
  least: extreme('least'),
  greatest: extreme('greatest'),
  hash: duckdbOnly('UBIGINT', 'hash'),
  /** Its first operand, marked as worth keeping. See ../parsed.ts. */
  parsed: duckdbOnly(FIRST_TYPE, '{1}'),
  /** Any of DuckDB's own functions. The node has its SQL, and only the caller knows its type. */
  builtin: duckdbOnly('ANY', ''),
  /** Fails the statement with this message. */
  error: duckdbOnly('VARCHAR', 'error')
} satisfies Record<string, Row>;
