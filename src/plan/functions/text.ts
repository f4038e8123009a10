import { duckdbOnly, standard, type Row, type Spelling } from './row';

/** The databases agree only if each escape character stands before a wildcard or another such. */
const likeWithEscape: Spelling = (_, text, pattern, { constant: mark = '', text: escape }) =>
  pattern.constant !== undefined &&
  pattern.constant
    .replaceAll(mark + mark, '')
    .split(mark)
    .every((part, index) => index === 0 || /^[%_]/.test(part)) &&
  `(${text.text} LIKE ${pattern.text} ESCAPE ${escape})`;

export const TEXT_FUNCTIONS = {
  lower: {
    result: 'VARCHAR',
    duckdb: 'lower',
    postgres: null,
    trino: 'lower',
    formula: { parameters: { text: 'text' }, doc: 'The text in lower case.' }
  },
  upper: {
    result: 'VARCHAR',
    duckdb: 'upper',
    postgres: null,
    trino: 'upper',
    formula: { parameters: { text: 'text' }, doc: 'The text in upper case.' }
  },
  trim: duckdbOnly('VARCHAR', 'trim'),
  length: standard('BIGINT', 'length'),
  substring: duckdbOnly('VARCHAR', 'substring'),
  pad_left: standard(
    'VARCHAR',
    'CASE WHEN length({1}) < {2} THEN lpad({1}, {2}, {3}) ELSE {1} END'
  ),
  replace: {
    ...standard('VARCHAR', 'replace'),
    trino: "IF({2} = '' AND {3} IS NOT NULL, {1}, replace({1}, {2}, {3}))",
    formula: {
      parameters: { text: 'text', old: 'text', new: 'text' },
      doc: 'The text with new in place of each old.'
    }
  },
  contains: { ...standard('BOOLEAN', 'strpos({1}, {2}) > 0'), duckdb: 'contains' },
  starts_with: {
    ...standard('BOOLEAN', 'starts_with'),
    formula: { parameters: { text: 'text', start: 'text' }, doc: 'Whether the text starts so.' }
  },
  ends_with: {
    ...standard('BOOLEAN', 'starts_with(reverse({1}), reverse({2}))'),
    duckdb: 'ends_with',
    formula: { parameters: { text: 'text', end: 'text' }, doc: 'Whether the text ends so.' }
  },
  split: {
    result: 'VARCHAR',
    duckdb: "CASE WHEN {2} <> '' THEN string_split({1}, {2})[{3}] END",
    // An empty text has one part, though its array has none.
    postgres:
      "CASE WHEN {2} <> '' AND abs({3}) BETWEEN 1 AND greatest(1, cardinality(string_to_array({1}, {2}))) THEN " +
      'split_part({1}, {2}, CASE WHEN {3} > 0 THEN {3} ELSE greatest(1, cardinality(string_to_array({1}, {2})) + {3} + 1) END) END',
    trino: "element_at(split({1}, nullif({2}, '')), nullif({3}, 0))"
  },
  /** A group of the first match; missing if there is none. */
  regexp_group: duckdbOnly('VARCHAR', 'regexp_extract_all({1}, {2}, {3})[1]'),
  like: {
    ...standard('BOOLEAN', '{1} LIKE {2}'),
    // Without ESCAPE, PostgreSQL would take a backslash for one.
    postgres: "{1} LIKE {2} ESCAPE ''"
  },
  like_escape: {
    result: 'BOOLEAN',
    duckdb: '{1} LIKE {2} ESCAPE {3}',
    postgres: likeWithEscape,
    trino: likeWithEscape
  },
  /** Lower case, to match with an ASCII pattern: a database may leave other letters as they are. */
  lower_to_ascii: {
    ...standard('VARCHAR', 'lower'),
    // The dotted İ and the kelvin sign are the only other letters whose lower case is in ASCII.
    postgres: String.raw`lower(regexp_replace(regexp_replace({1} COLLATE "C", E'\\u0130', 'i', 'g'), E'\\u212A', 'k', 'g')) COLLATE "default"`
  },
  concat: duckdbOnly('VARCHAR', 'concat'),
  left: duckdbOnly('VARCHAR', 'left'),
  ltrim: duckdbOnly('VARCHAR', 'ltrim'),
  rtrim: duckdbOnly('VARCHAR', 'rtrim'),
  /** `trim` for tabs and line breaks too. Few texts have any, and naming them makes it three times as slow. */
  trim_blanks: duckdbOnly(
    'VARCHAR',
    'CASE WHEN contains({1}, chr(9)) OR contains({1}, chr(10)) OR contains({1}, chr(13)) ' +
      "THEN trim(trim({1}, ' ' || chr(9) || chr(10) || chr(13))) ELSE trim({1}) END"
  ),
  /** Sorts as in a dictionary: whatever the case and accents, and digits by their number. */
  natural_key: duckdbOnly('VARCHAR', "icu_sort_key({1}, 'en@colNumeric=yes;colStrength=primary')"),
  /** In bytes. */
  strlen: duckdbOnly('BIGINT', 'strlen'),
  strip_accents: duckdbOnly('VARCHAR', 'strip_accents'),
  nfc_normalize: duckdbOnly('VARCHAR', 'nfc_normalize'),
  regexp_extract: duckdbOnly('VARCHAR', 'regexp_extract'),
  /** The same text, but compared, sorted and grouped whatever its case. */
  ignoring_case: duckdbOnly('VARCHAR', '{1} COLLATE NOCASE'),
  regexp_replace: duckdbOnly('VARCHAR', 'regexp_replace'),
  regexp_matches: duckdbOnly('BOOLEAN', 'regexp_matches'),
  regexp_full_match: duckdbOnly('BOOLEAN', 'regexp_full_match')
} satisfies Record<string, Row>;
