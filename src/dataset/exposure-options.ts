/**
 * What one database on the service's Query Engine routes offers.
 *
 * @example
 * lq.dataset().expose('main', { server: 'shop', tables: ['orders', 'stock_*'] });
 */
export interface ExposureOptions {
  /** The one source to offer tables of. Default: the views and all sources. */
  server?: string;
  /** Names such as `runs` or `val.iovs`. A `*` at the end matches any remaining characters. */
  tables?: readonly string[];
  /** Functions of that source, if it is PostgreSQL, or else the dataset's table functions. */
  functions?: readonly string[];
  /** How long a reply is reused. Default: 3600. */
  lifetimeSeconds?: number;
}
