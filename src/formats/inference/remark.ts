import type { Finding } from '../../base/finding';

/** A finding about a column's values, with its words. */
export interface Remark {
  readonly message: string;
  readonly finding: Finding;
}

/** A value as a message quotes it. */
export const shown = (value: string): string => `"${value.slice(0, 60)}"`;
