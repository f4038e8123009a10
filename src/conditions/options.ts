/**
 * Where a conditions database is, and how to reach it.
 *
 * @example
 * const conditions: lq.ConditionsOptions = { database: 'calib.db', overrides: ['new-gains.txt'] };
 * const engine = lq.createEngine({ conditions });
 */
export interface ConditionsOptions {
  /** A file, a `postgresql://` URL, or a Query Engine's URL. Default: `conditions.db`. */
  database?: string;
  /** For PostgreSQL. */
  password?: string;
  /** For a Query Engine: the name of its database. */
  dbname?: string;
  /** For a Query Engine that is a LiQuer server: its token. */
  token?: string;
  /** For a Query Engine: a URL that bypasses its cache, for the list of versions and intervals. */
  uncachedUrl?: string;
  /** How long a remote database's list of versions and intervals is reused. Default: 60. */
  lifetimeSeconds?: number;
  /** Text files that override or extend every calibration set. */
  overrides?: readonly string[];
}

export const DEFAULT_FILE = 'conditions.db';
