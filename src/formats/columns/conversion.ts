// How a column's text becomes values, in a form that can be sent to a thread.
import { WIDE_INTEGER } from '../../plan/column';
import { matches, type ScanRules } from '../inference/spelling';

export interface Conversion {
  /** Without rules, the column stays text. */
  readonly rules?: ScanRules;
  /** The pattern of the spelling that the rules belong to. */
  readonly pattern?: string;
  /** Further patterns that every value must match, or the column's type is chosen again. */
  readonly requiredPatterns: readonly string[];
  /** Whether to normalize text to Unicode's NFC, which joins accents to their letters. */
  readonly normalizesText: boolean;
  /** The key of the column's values in each file: its name in a header, or in a row of JSON. */
  readonly key?: string;
}

const WHOLE = '-?\\d+';

/** How a column is read whose type the format states. Text needs no entry. */
export const DECLARED: Readonly<Record<string, Pick<Conversion, 'rules' | 'pattern'>>> = {
  BIGINT: { rules: { kind: 'integer' }, pattern: WHOLE },
  [WIDE_INTEGER]: { rules: { kind: 'wide' }, pattern: WHOLE },
  DOUBLE: {
    rules: { kind: 'float' },
    pattern: `${WHOLE}(?:\\.\\d+)?(?:[eE][-+]?\\d+)?|-?Infinity`
  },
  BOOLEAN: { rules: { kind: 'boolean' }, pattern: 'true|false' }
};

/** Whether a chunk that was converted as `written` can be kept when the column needs `wanted`. */
export function isCompatible(written: Conversion, wanted: Conversion): boolean {
  return (
    written.pattern === wanted.pattern &&
    written.rules?.kind === wanted.rules?.kind &&
    written.normalizesText === wanted.normalizesText &&
    wanted.requiredPatterns.every(required => written.requiredPatterns.includes(required))
  );
}

/** In the order of `Field` in assembly/times.ts, from 1. */
const FIELDS = '%F %T %0H %0m %0d %Y %y %m %d %b %B %H %I %M %S %f %3f %6f %p %z'.split(' ');

/**
 * Encode date layouts for assembly/times.ts: a byte for each field, and a zero after each layout.
 */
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
