import type { Column } from '../../plan/column';
import type { Expression } from '../../plan/expression';

/** What the scanner needs to read a spelling. */
export interface ScanRules {
  /**
   * `wide` is an integer of up to 38 digits. `instant` and `spelt` stay text: the first is checked
   * as a timestamp, and the second by its pattern.
   */
  readonly kind:
    'integer' | 'wide' | 'float' | 'boolean' | 'date' | 'timestamp' | 'instant' | 'spelt';
  readonly decimal?: string;
  /** The thousands mark; the usual one, if the pattern allows several. */
  readonly thousands?: string;
  /** Each way to write a date or time, in the fields of columns/conversion.ts. */
  readonly layouts?: readonly string[];
}

/** One way in which files spell values of one type. */
export interface Spelling {
  readonly column: Omit<Column, 'name'>;
  /** Matches a whole value. JavaScript and DuckDB must read it alike. */
  readonly pattern: string;
  /** A quick test that every match passes. It spares compiling most of the patterns. */
  readonly mayMatch?: (value: string) => boolean;
  /** From matching text to the value; missing where there is none, as for 30 February. */
  readonly convert: (text: Expression) => Expression;
  readonly rules: ScanRules;
  /**
   * Patterns of codes, such as telephone numbers, that `pattern` matches too, given the column's
   * first value and its name. If all values match one of them, this spelling is not used.
   */
  readonly codes?: (first: string, column: string) => string[];
  /** What this spelling assumes, where the same text could be read in two ways. */
  readonly decimal?: '.' | ',';
  readonly order?: 'dmy' | 'mdy' | 'ymd';
  /** Whether it is used only if the option `dates` names its order. */
  readonly needsOrder?: boolean;
  /** What the log says about it. Standard spellings have no note. */
  readonly note?: string;
  /** Whether the note is a warning. */
  readonly isDoubtful?: boolean;
}

const SPREADSHEET_ERRORS = String.raw`#(?:DIV/0!|VALUE!|REF!|NUM!|NULL!|NAME\?)`;
const MISSING_WORDS =
  'NA|na|N/A|n/a|N/a|n\\.a\\.|-?NaN|-?nan|NAN|NaT|NULL|Null|null|None|<NA>|#N/A|#NA|\\\\N';

/** Words that mean "missing", but only in a column of numbers or dates. */
export const MISSING = `${MISSING_WORDS}|${SPREADSHEET_ERRORS}`;
export const SPREADSHEET_ERROR = new RegExp(`^${SPREADSHEET_ERRORS}$`);

const compiled = new Map<string, RegExp>();

function anchored(pattern: string): RegExp {
  if (!compiled.has(pattern)) compiled.set(pattern, new RegExp(`^(?:${pattern})$`));
  return compiled.get(pattern)!;
}

export function matches(pattern: string, value: string): boolean {
  return anchored(pattern).test(value);
}

export function matchesAll({ mayMatch, pattern }: Spelling, values: readonly string[]): boolean {
  if (values.length === 0) return true;
  if (mayMatch?.(values[0]) === false) return false;
  const expression = anchored(pattern);
  return values.every(value => expression.test(value));
}
