/**
 * Neither a user's SQL nor a formula may call these. They read DuckDB's state, write its log or
 * sleep. `liquer_function_N` may be another engine's function.
 */
const REFUSED_FUNCTIONS =
  /^(current_setting|current_query|getvariable|getenv|json_(de)?serialize_\w+|pg_get_\w+|get_block_size|write_log|sleep_ms|pg_sleep|liquer_function_\d+)$/;

export const isRefusedFunction = (name: string): boolean =>
  REFUSED_FUNCTIONS.test(name.toLowerCase());
