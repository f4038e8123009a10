// The spellings of numbers: each pair of decimal and thousands marks, with plain or accounting
// signs.
import { columnOf, WIDE_INTEGER } from '../../plan/column';
import { call, cast, literal, type Expression } from '../../plan/expression';
import type { Spelling } from './spelling';

export const SPACES = '[ \u00a0\u202f\u2009]';
const POINT = '\\.';
const ROUGH_NUMBER = /^[-+−(]?(?:[\d.,'’\s]+(?:e[-+]?\d+)?|inf(?:inity)?)[)-]?$/i;

export const mayBeNumber = (value: string): boolean => ROUGH_NUMBER.test(value);

/** Decimal mark, thousands mark, and an example. */
const MARKS = [
  ['.', '', '1234.5'],
  [',', '', '1234,5'],
  ['.', ',', '1,234.5'],
  [',', POINT, '1.234,5'],
  ['.', SPACES, '1 234.5'],
  [',', SPACES, '1 234,5'],
  ['.', "['’]", "1'234.5"]
] as const;

export const replacing = (text: Expression, pattern: string, by: string): Expression =>
  call('regexp_replace', text, literal(pattern), literal(by), literal('g'));

/** Writes −5, (5) and 5- as -5. */
export const withPlainSign = (text: Expression): Expression =>
  replacing(text, '^(?:−(.*)|\\((.*)\\)|(.*)-)$', '-\\1\\2\\3');

// A leading zero marks a code, so it is never part of a number.
const digits = (maxDigits: number): string => `(?:0|[1-9]\\d{0,${maxDigits - 1}})`;

/** The pattern of a number without its sign. */
function unsigned(decimal: string, thousands: string, isWhole: boolean): string {
  const grouped = (groups: number): string =>
    thousands ? `|[1-9]\\d{0,2}(?:${thousands}\\d{3}){1,${groups}}` : '';
  if (isWhole) return `(?:${digits(19)}${grouped(5)})`;
  const mark = decimal === '.' ? POINT : ',';
  // Past 15 digits a float would round a whole number. "12E3" is a code; "12e3" and "12E+3" are not.
  const whole = `(?:${digits(15)}${grouped(4)})`;
  const fraction = `(?:(?:${digits(17)}${grouped(4)})${mark}\\d${decimal === '.' ? '*' : '+'}|${mark}\\d+)`;
  const power = '(?:[0-2]?\\d{1,2}|30[0-7])';
  const plain = `${whole}(?:(?:e[-+]?|E[-+])${power})?|${fraction}(?:[eE][-+]?${power})?`;
  return `(?:${plain}|${fraction}[eE]-3\\d\\d|[iI]nf(?:inity)?|INF)`;
}

function spelling(
  [decimal, thousands, example]: (typeof MARKS)[number],
  isWhole: boolean,
  accounting: boolean
): Spelling {
  const sql = isWhole ? 'BIGINT' : 'DOUBLE';
  const body = unsigned(decimal, thousands, isWhole);
  // In "12.-" the dash stands for no cents, and is not a minus.
  const endsInDigit = body.replaceAll('\\d*', '\\d+');
  const isStandard = decimal === '.' && !thousands;
  const notes = [
    !isStandard && `numbers like ${example}`,
    accounting && 'signs like +5, −5, (5) or 5-'
  ];
  return {
    column: columnOf('', sql),
    pattern: accounting
      ? `[-+−]?${body}|\\(${body}\\)|${endsInDigit}-`
      : `${isWhole ? '-?' : '[-+]?'}${body}`,
    mayMatch: mayBeNumber,
    convert(text) {
      let plain = thousands ? replacing(text, thousands, '') : text;
      if (decimal === ',') plain = call('replace', plain, literal(','), literal('.'));
      if (accounting) plain = withPlainSign(plain);
      return cast(plain, sql, true);
    },
    rules: {
      kind: isWhole ? 'integer' : 'float',
      decimal,
      thousands: /1(\D)234/.exec(example)?.[1]
    },
    codes(first) {
      // Telephone numbers: +4420…, or groups of digits that all have one shape.
      const shape = first.replace(/\d/g, '9');
      return [
        ...(accounting || !isWhole ? ['\\+?\\d+'] : []),
        ...(accounting ? ['\\([^\\x00]*|[^\\x00]*-'] : []),
        ...(/^9+(?:[ .]999){2,}$|^999 999$/.test(shape)
          ? [shape.replaceAll('.', POINT).replaceAll('9', '\\d')]
          : [])
      ];
    },
    decimal: isStandard && isWhole ? undefined : decimal,
    note: notes.filter(Boolean).join(', with ') || undefined
  };
}

const wideInteger: Spelling = {
  column: columnOf('', WIDE_INTEGER),
  pattern: `-?${digits(38)}`,
  rules: { kind: 'wide' },
  // DuckDB's direct cast is over a hundred times as slow.
  convert: text => cast(cast(text, 'HUGEINT', true), WIDE_INTEGER, true)
};

const [standardInteger, ...others] = [false, true].flatMap(accounting =>
  MARKS.flatMap(marks => {
    const float = spelling(marks, false, accounting);
    return marks[0] === ',' && !marks[1] ? [float] : [spelling(marks, true, accounting), float];
  })
);

/** From the narrowest reading to the widest. */
export const NUMBER_SPELLINGS: readonly Spelling[] = [standardInteger, wideInteger, ...others];
