/**
 * The kind of values in a column.
 *
 * @example
 * const prices = await lq.query`from data/stocks.csv`;
 * const types: lq.ColumnType[] = prices.columns.map(column => column.type);
 */
export type ColumnType =
  | 'integer'
  | 'float'
  | 'decimal'
  | 'text'
  | 'boolean'
  | 'date'
  | 'timestamp'
  /** A time of day. */
  | 'time'
  /** A date and time with the offset that it was written with. */
  | 'instant'
  | 'duration'
  /** Lists and objects, which JavaScript gets as JSON text. */
  | 'json'
  /** Lists, structures, bytes and the like. */
  | 'other';
