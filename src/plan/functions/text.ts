import { local, type Row } from './row';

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
  trim: {
    ...local('VARCHAR', 'trim'),
    formula: { parameters: { text: 'text' }, doc: 'The text without spaces at its ends.' }
  },
  length: {
    result: 'BIGINT',
    duckdb: 'length',
    postgres: null,
    trino: 'length',
    formula: { parameters: { text: 'text' }, doc: 'The number of characters.' }
  },
  substring: {
    ...local('VARCHAR', 'substring'),
    formula: {
      parameters: { text: 'text', from: 'whole', count: 'whole' },
      doc: 'Some characters of a text. The first is at 1.'
    }
  },
  replace: {
    ...local('VARCHAR', 'replace'),
    formula: {
      parameters: { text: 'text', old: 'text', new: 'text' },
      doc: 'The text with new in place of each old.'
    }
  },
  contains: {
    result: 'BOOLEAN',
    duckdb: 'contains',
    postgres: null,
    trino: 'strpos({1}, {2}) > 0'
  },
  concat: local('VARCHAR', 'concat'),
  left: local('VARCHAR', 'left'),
  ltrim: local('VARCHAR', 'ltrim'),
  rtrim: local('VARCHAR', 'rtrim'),
  /** In bytes. */
  strlen: local('BIGINT', 'strlen'),
  nfc_normalize: local('VARCHAR', 'nfc_normalize'),
  regexp_extract: local('VARCHAR', 'regexp_extract'),
  regexp_replace: local('VARCHAR', 'regexp_replace'),
  regexp_matches: local('BOOLEAN', 'regexp_matches'),
  regexp_full_match: local('BOOLEAN', 'regexp_full_match')
} satisfies Record<string, Row>;
