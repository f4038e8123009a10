// Parts of the findings that verbs and formulas give about a column.
import type { Finding } from '../base/finding';
import type { Column } from '../plan/column';
import { formatWord } from '../query/plain-words';

/** A step on one column in the plain form, such as `to_number "unit price"`. */
export const stepOn = (command: string, column: string): string =>
  `${command} ${formatWord(column)}`;

/**
 * For a column whose type does not suit an operation. Text has its own code, and `converter` is the
 * step that would convert it.
 */
export function wrongType({ name, type }: Column, converter?: 'to_number' | 'to_date'): Finding {
  return type === 'text'
    ? { code: 'unexpected-text', column: name, steps: converter && [stepOn(converter, name)] }
    : { code: 'wrong-type', column: name };
}
