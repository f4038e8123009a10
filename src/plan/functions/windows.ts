import { FIRST_TYPE, standard, type Row } from './row';

export const WINDOW_FUNCTIONS = {
  row_number: standard('BIGINT', 'row_number'),
  rank: standard('BIGINT', 'rank'),
  dense_rank: standard('BIGINT', 'dense_rank'),
  lag: standard(FIRST_TYPE, 'lag'),
  lead: standard(FIRST_TYPE, 'lead'),
  last_present: {
    result: FIRST_TYPE,
    duckdb: 'last_value({1} IGNORE NULLS)',
    postgres: null,
    trino: 'last_value({1}) IGNORE NULLS'
  }
} satisfies Record<string, Row>;
