// Lists, structures and JSON text.
import { FIRST_TYPE, local, type Row } from './row';

const ENTRIES = 'STRUCT(key VARCHAR, value JSON)[]';

export const NESTED_FUNCTIONS = {
  to_json: local('JSON', 'to_json'),
  /** Missing for text that is no JSON. */
  parse_json: local('JSON', 'TRY_CAST({1} AS JSON)'),
  json_extract: local('JSON', 'json_extract'),
  json_extract_string: local('VARCHAR', 'json_extract_string'),
  json_type: local('VARCHAR', 'json_type'),
  json_array_length: local('BIGINT', 'CAST(json_array_length({1}) AS BIGINT)'),
  json_keys: local('VARCHAR[]', 'json_keys'),
  list_value: local(type => `${type}[]`, 'list_value'),
  list_extract: local(type => type.replace(/\[\]$/, ''), 'list_extract'),
  list_contains: local('BOOLEAN', 'list_contains'),
  /** A missing list counts as empty. */
  list_concat: local(FIRST_TYPE, 'list_concat'),
  /** Pairs a list of keys with a list of JSON values. */
  entries: local(ENTRIES, `CAST(list_zip({1}, {2}) AS ${ENTRIES})`),
  list_length: local('BIGINT', 'len'),
  string_split: local('VARCHAR[]', "CASE WHEN {2} <> '' THEN string_split({1}, {2}) END"),
  integers_between: local('BIGINT[]', 'generate_series'),
  days_between: local('DATE[]', 'CAST(generate_series({1}, {2}, INTERVAL 1 DAY) AS DATE[])'),
  /** The result has the type of the field, which only the caller knows. */
  struct_extract: local('ANY', 'struct_extract')
} satisfies Record<string, Row>;
