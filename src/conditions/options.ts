/** Where a conditions database is, and how to reach it. */
export interface ConditionsOptions {
  /** A file, a `postgresql://` URL, or a Query Engine's URL. Default: `conditions.db`. */
  database?: string;
  /** For PostgreSQL. */
  password?: string;
  /** For a Query Engine: its database's name, a LiQuer server's token, and the URL that has no cache. */
  dbname?: string;
  token?: string;
  uncachedUrl?: string;
  /** How long a remote database's list of versions and intervals is reused. Default: 60. */
  lifetimeSeconds?: number;
  /** Text files that override or extend every calibration set. */
  overrides?: readonly string[];
}

export const DEFAULT_FILE = 'conditions.db';
