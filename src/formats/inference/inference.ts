// inference/ decides the types of columns that arrive as text. A spelling (spelling.ts) is one way
// to write a type; numbers.ts, dates.ts and clocks.ts list them. This file picks, for each column,
// the first spelling that fits all its values.
//
// evidence.ts gathers those values, and remarks.ts logs the guesses. ../columns/ converts files by
// the result, and typing.ts converts rows from JavaScript.
import type { Finding } from '../../base/finding';
import { columnOf } from '../../plan/column';
import { cast } from '../../plan/expression';
import { DATE_SPELLINGS } from './dates';
import { NUMBER_SPELLINGS } from './numbers';
import type { ReadOptions } from '../../dataframe/read-options';
import { matches, MISSING, matchesAll, type Spelling } from './spelling';

// Only this spelling of booleans is written back as it was read.
const BOOLEAN: Spelling = {
  column: columnOf('', 'BOOLEAN'),
  pattern: 'true|false',
  rules: { kind: 'boolean' },
  convert: text => cast(text, 'BOOLEAN')
};

export const ALL_SPELLINGS: readonly Spelling[] = [...NUMBER_SPELLINGS, BOOLEAN, ...DATE_SPELLINGS];

/**
 * What is known of one column's text. Results are cached by this object, so use it for one read
 * only.
 */
export interface ColumnEvidence {
  readonly name: string;
  readonly values: ReadonlySet<string>;
  /** The spellings not yet ruled out. */
  readonly candidates: readonly Spelling[];
}

/** How a column will be read. With no spelling, it stays text. */
export interface ColumnReading {
  readonly spelling?: Spelling;
  /**
   * Patterns that every value must match for this choice to hold. By default, the spelling's own.
   */
  readonly requiredPatterns?: readonly string[];
  readonly warning?: Pick<Finding, 'code' | 'options'> & { readonly message: string };
}

/** What a file's other traits suggest when a column's own values allow both decimal marks. */
export interface FileTraits {
  readonly separator?: string;
  readonly options: ReadOptions;
}

export function presentValues(evidence: ColumnEvidence): string[] {
  return [...evidence.values].filter(value => !matches(MISSING, value));
}

export function fitsAny(spellings: readonly Spelling[], value: string): boolean {
  return spellings.some(spelling => matchesAll(spelling, [value]));
}

/**
 * Choose how to read each column. They are judged together, since a column whose decimal mark is
 * certain settles it for those that are ambiguous.
 */
export function chooseReadings(
  columns: readonly ColumnEvidence[],
  traits: FileTraits
): ColumnReading[] {
  const fitting = columns.map(column => {
    if (!matchCache.has(column)) matchCache.set(column, matchSpellings(column, traits.options));
    return matchCache.get(column)!;
  });
  const certainMarks = new Set(
    fitting.flatMap(({ best, rival, marked }) =>
      marked && best?.decimal && !rival ? [best.decimal] : []
    )
  );
  const showsComma = fitting.some(
    ({ best, rival, values }) =>
      best?.decimal === ',' && !rival && showsDecimalComma(values, traits)
  );
  return columns.map((column, index): ColumnReading => {
    if (column.candidates.length === 0) return {};
    const { first, codes } = fitting[index];
    if (first === undefined) return { requiredPatterns: [MISSING] };
    const reading = chooseReading(column.name, fitting[index], traits, certainMarks, showsComma);
    const { spelling, requiredPatterns = spelling ? [spelling.pattern] : [] } = reading;
    return codes.length > 0
      ? { ...reading, requiredPatterns: [...requiredPatterns, ...codes] }
      : reading;
  });
}

/**
 * `best` is the narrowest spelling that fits a column. `rival` fits too but gives other values, as
 * when day and month could be swapped.
 */
interface SpellingMatch {
  readonly best?: Spelling;
  readonly rival?: Spelling;
  /**
   * Patterns of codes, such as telephone numbers, that all values match and that ruled a spelling
   * out.
   */
  readonly codes: readonly string[];
  readonly values: readonly string[];
  readonly first?: string;
  /** The first value with a point or a comma. */
  readonly marked?: string;
}

const matchCache = new WeakMap<ColumnEvidence, SpellingMatch>();

function matchSpellings(column: ColumnEvidence, { decimal, dates }: ReadOptions): SpellingMatch {
  const values = presentValues(column);
  const [first] = values;
  const codes = new Set<string>();
  const fits = (spelling: Spelling): boolean => {
    if (decimal && (spelling.decimal ?? decimal) !== decimal) return false;
    if (spelling.needsOrder && !dates) return false;
    if ((dates && (spelling.order ?? dates) !== dates) || !matchesAll(spelling, values))
      return false;
    const code = spelling
      .codes?.(first, column.name)
      .find(pattern => values.every(value => matches(pattern, value)));
    if (code) codes.add(code);
    return !code;
  };
  const best = first === undefined ? undefined : column.candidates.find(fits);
  const rival = best && column.candidates.find(other => areRivals(best, other) && fits(other));
  return {
    best,
    rival,
    codes: [...codes],
    values,
    first,
    marked: best?.decimal && values.find(value => /[.,]/.test(value))
  };
}

const differ = (a?: string, b?: string): boolean => a !== undefined && b !== undefined && a !== b;

function areRivals(a: Spelling, b: Spelling): boolean {
  return differ(a.decimal, b.decimal) || differ(a.order, b.order);
}

/** Whether numbers with a comma are unlike pairs of ids, such as "3,10". */
function showsDecimalComma(values: readonly string[], { separator }: FileTraits): boolean {
  const marked = values.filter(value => /[.,]/.test(value));
  if (marked.some(value => !/^[1-9]\d*,[1-9]\d*$/.test(value))) return true;
  const places = new Set(values.map(value => value.split(',')[1]?.length));
  const isEven = places.size === 1 && (marked.length > 1 || /,\d$/.test(marked[0]));
  return separator === ';' ? isEven || marked.length >= 20 : isEven && marked.length >= 20;
}

/**
 * Lists of three-digit ids, such as "101,102". Amounts whose sizes differ a thousandfold would
 * hardly all start with three digits.
 */
const ID_LIST = '\\d{3}(?:,\\d{3})*';
const areIdLists = (values: readonly string[]): boolean =>
  values.every(value => matches(ID_LIST, value)) &&
  values.some(value => value.length !== values[0].length);

/** Settle between a column's best spelling and its rival, with a warning where that is a guess. */
function chooseReading(
  name: string,
  { best, rival, values, first, marked }: SpellingMatch,
  { separator, options }: FileTraits,
  certainMarks: Set<string>,
  showsComma: boolean
): ColumnReading {
  if (!best) return {};
  if (!rival || (best.decimal && !marked)) {
    if (best.rules.thousands === ',' && !options.decimal && areIdLists(values)) {
      const message = `Column "${name}" stays text: "${marked}" looks like a list. If it is a number, add the option decimal=point.`;
      const warning = { code: 'list-or-number', message, options: ['decimal=point'] };
      return { requiredPatterns: [best.pattern, ID_LIST], warning };
    }
    const couldBeList =
      best.decimal === ',' && (separator === ',' || !showsComma) && !options.decimal;
    const message = `Column "${name}": "${marked}" was read with a decimal comma. The option text=COLUMN keeps it as it is, and decimal=comma confirms it.`;
    const warning = { code: 'decimal-comma', message, options: [`text=${name}`, 'decimal=comma'] };
    return { spelling: best, warning: couldBeList && marked ? warning : undefined };
  }
  const requiredPatterns = [best.pattern, rival.pattern];
  if (best.order) {
    const message =
      `Column "${name}" stays text: in dates like "${first}", day and month could be either way round. ` +
      'Add the option dates=dmy or dates=mdy.';
    return {
      requiredPatterns,
      warning: { code: 'ambiguous-dates', message, options: ['dates=dmy', 'dates=mdy'] }
    };
  }
  const withMark = (mark: string): Spelling => (best.decimal === mark ? best : rival);
  if (certainMarks.size === 1) return { spelling: withMark([...certainMarks][0]) };
  const hasComma = marked!.includes(',');
  if (!hasComma && separator !== ';') return { spelling: withMark('.') };
  const mark = hasComma && separator === ';' ? ',' : '.';
  const other = `decimal=${mark === '.' ? 'comma' : 'point'}`;
  const meaning = marked!.includes(mark) ? 'the decimal mark' : 'a thousands mark';
  const message =
    `Column "${name}": in "${marked}", the ${hasComma ? 'comma' : 'point'} was taken as ${meaning}. ` +
    `If that is wrong, add the option ${other}.`;
  const warning = { code: 'ambiguous-decimal-mark', message, options: [other] };
  return { spelling: withMark(mark), requiredPatterns, warning };
}
