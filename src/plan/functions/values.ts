// Functions of values of any type.
import { isMoment, isWhole, type Typed } from '../sql-types';
import { FIRST_TYPE, local, textsOf, type Row } from './row';

const areAlike = (values: Typed[]): boolean => values.every(({ type }) => type === values[0].type);
const areAll = (values: Typed[], test: (type: string) => boolean): boolean =>
  values.every(({ type }) => test(type));

export const VALUE_FUNCTIONS = {
  coalesce: {
    result: FIRST_TYPE,
    duckdb: 'coalesce',
    postgres: (_, ...values) => areAlike(values) && `coalesce(${textsOf(values)})`,
    trino: (_, ...values) =>
      (areAlike(values) || areAll(values, isWhole) || areAll(values, isMoment)) &&
      `coalesce(${textsOf(values)})`
  },
  least: local(FIRST_TYPE, 'least'),
  greatest: local(FIRST_TYPE, 'greatest'),
  /** Fails the statement with this message. */
  error: local('VARCHAR', 'error'),
  to_json: local('JSON', 'to_json'),
  json_extract: local('JSON', 'json_extract'),
  json_extract_string: local('VARCHAR', 'json_extract_string')
} satisfies Record<string, Row>;
