// Lists, structures and JSON text.
import { FIRST_TYPE, duckdbOnly, type Row } from './row';

const ENTRIES = 'STRUCT(key VARCHAR, value JSON)[]';

export const NESTED_FUNCTIONS = {
  to_json: duckdbOnly('JSON', 'to_json'),
  /** Missing for text that is no JSON. */
  parse_json: duckdbOnly('JSON', 'TRY_CAST({1} AS JSON)'),
  json_extract: duckdbOnly('JSON', 'json_extract'),
  json_extract_string: duckdbOnly('VARCHAR', 'json_extract_string'),
  json_type: duckdbOnly('VARCHAR', 'json_type'),
  json_array_length: duckdbOnly('BIGINT', 'CAST(json_array_length({1}) AS BIGINT)'),
  json_keys: duckdbOnly('VARCHAR[]', 'json_keys'),
  list_value: duckdbOnly(type => `${type}[]`, 'list_value'),
  list_extract: duckdbOnly(type => type.replace(/\[\]$/, ''), 'list_extract'),
  list_position: duckdbOnly('INTEGER', 'list_position'),
  list_contains: duckdbOnly('BOOLEAN', 'list_contains'),
  /** A missing list counts as empty. */
  list_concat: duckdbOnly(FIRST_TYPE, 'list_concat'),
  /** Pairs a list of keys with a list of JSON values. */
  entries: duckdbOnly(ENTRIES, `CAST(list_zip({1}, {2}) AS ${ENTRIES})`),
  list_length: duckdbOnly('BIGINT', 'len'),
  string_split: duckdbOnly('VARCHAR[]', "CASE WHEN {2} <> '' THEN string_split({1}, {2}) END"),
  integers_between: duckdbOnly('BIGINT[]', 'generate_series'),
  days_between: duckdbOnly('DATE[]', 'CAST(generate_series({1}, {2}, INTERVAL 1 DAY) AS DATE[])'),
  /** The result has the type of the field, which only the caller knows. */
  struct_extract: duckdbOnly('ANY', 'struct_extract')
} satisfies Record<string, Row>;
