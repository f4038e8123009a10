// How a column's text becomes values, in a form that can be sent to a thread.
import { matches, type ScanRules } from '../inference/spelling';

export interface Conversion {
  /** Without rules, the column stays text. */
  readonly rules?: ScanRules;
  /** The pattern of the spelling that the rules belong to. */
  readonly pattern?: string;
  /** Further patterns that every value must match. */
  readonly premises: readonly string[];
  /** Whether text has its accents joined to their letters. */
  readonly composes: boolean;
}

/** Whether a chunk that was written one way will do where another is wanted. */
export function serves(written: Conversion, wanted: Conversion): boolean {
  return (
    written.pattern === wanted.pattern &&
    written.rules?.kind === wanted.rules?.kind &&
    written.composes === wanted.composes &&
    wanted.premises.every(premise => written.premises.includes(premise))
  );
}

/** In the order of `Field` in assembly/times.ts, from 1. */
const FIELDS = '%F %T %0H %0m %0d %Y %y %m %d %b %B %H %I %M %S %f %3f %6f %p %z'.split(' ');

export function layoutBytes(layouts: readonly string[]): Uint8Array {
  const coded = layouts.map(layout =>
    layout
      .replace('%0H:%M:%S', '%T')
      .replace(/%\d?\w/g, field => String.fromCharCode(FIELDS.indexOf(field) + 1))
  );
  return Buffer.from(`${coded.join('\0')}\0\0`);
}

/** A number in any spelling that the pattern allows, as the plain text of its value. */
export function plainNumber(text: string, { pattern, rules }: Conversion): string | undefined {
  if (!matches(pattern!, text)) return undefined;
  const isNegative = /^[-−(]|-$/.test(text);
  const bare = text.replace(/^[-+−(]|[-)]$/g, '').replace(/^inf.*/i, 'Infinity');
  const digits = rules!.decimal === ',' ? bare.replaceAll('.', '').replace(',', '.') : bare;
  return (isNegative ? '-' : '') + digits.replace(/[,'’\s]/g, '');
}
