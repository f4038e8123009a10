// Lists, structures and JSON text.
import { FIRST_TYPE, duckdbOnly, type Row } from './row';

const ENTRIES = 'STRUCT(key VARCHAR, value JSON)[]';

export const NESTED_FUNCTIONS = {
  to_json: duckdbOnly('JSON', 'to_json'),
  /** Missing for text that is no JSON. */
  parse_json: duckdbOnly('JSON', 'TRY_CAST({1} AS JSON)'),
  json_extract: duckdbOnly('JSON', 'json_extract'),
  json_extract_string: duckdbOnly('VARCHAR', 'json_extract_string'),
  /** The result has the type of the structure, which only the caller knows. */
  from_json: duckdbOnly('ANY', 'from_json(CAST({1} AS VARCHAR), {2})'),
  json_type: duckdbOnly('VARCHAR', 'json_type'),
  json_array_length: duckdbOnly('BIGINT', 'CAST(json_array_length({1}) AS BIGINT)'),
  json_keys: duckdbOnly('VARCHAR[]', 'json_keys'),
  /** For a list of a JSON value and some of its parts: whether their objects have keys that lead to
   * no part in the list. */
  has_other_keys: duckdbOnly(
    'BOOLEAN',
    "list_sum(list_transform({1}, lambda part: CASE WHEN starts_with(CAST(part AS VARCHAR), '{') THEN len(json_keys(part)) - 1 WHEN part IS NOT NULL THEN -1 END)) >= 0"
  ),
  list_value: duckdbOnly(type => `${type}[]`, 'list_value'),
  list_extract: duckdbOnly(type => type.replace(/\[\]$/, ''), 'list_extract'),
  list_position: duckdbOnly('INTEGER', 'list_position'),
  /** The place of an enum's value among its labels, from 0. */
  enum_code: duckdbOnly('BIGINT', 'CAST(enum_code({1}) AS BIGINT)'),
  list_contains: duckdbOnly('BOOLEAN', 'list_contains'),
  /** A missing list counts as empty. */
  list_concat: duckdbOnly(FIRST_TYPE, 'list_concat'),
  /** Pairs a list of keys with a list of JSON values. */
  entries: duckdbOnly(ENTRIES, `CAST(list_zip({1}, {2}) AS ${ENTRIES})`),
  list_length: duckdbOnly('BIGINT', 'len'),
  string_split: duckdbOnly('VARCHAR[]', "CASE WHEN {2} <> '' THEN string_split({1}, {2}) END"),
  /** A list's texts from a place on, with a separator between them. */
  join_from: duckdbOnly('VARCHAR', 'array_to_string({1}[{2}:], {3})'),
  integers_between: duckdbOnly('BIGINT[]', 'generate_series'),
  days_between: duckdbOnly('DATE[]', 'CAST(generate_series({1}, {2}, INTERVAL 1 DAY) AS DATE[])'),
  /** The result has the type of the field, which only the caller knows. */
  struct_extract: duckdbOnly('ANY', 'struct_extract')
} satisfies Record<string, Row>;
