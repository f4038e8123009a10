// Tells from a cell's number format (`numFmt`, ECMA-376 Part 1 §18.8.30) whether its number is a
// date, a time, a duration or a code with leading zeros.

/**
 * As `FormatCategory` in assembly/sheet-values.ts. A format such as 00000 is `DURATION` plus its
 * digits.
 */
const [NUMBER, DATE, TIME, DURATION] = [0, 1, 2, 3];
const MAX_CODE_DIGITS = 255;

/** Ranges of built-in `numFmtId`s. From 27 to 36 and from 50 on, they are East Asian or Thai. */
const BUILT_IN: readonly (readonly [first: number, last: number, shown: number])[] = [
  [14, 17, DATE],
  [18, 21, TIME],
  [22, 22, DATE],
  [27, 31, DATE],
  [32, 35, TIME],
  [36, 36, DATE],
  [45, 45, TIME],
  [46, 46, DURATION],
  [47, 47, TIME],
  [50, 58, DATE],
  [71, 74, DATE],
  [75, 76, TIME],
  [77, 77, DATE],
  [78, 78, TIME],
  [79, 79, DURATION],
  [80, 80, TIME],
  [81, 81, DATE]
];

/**
 * Parts whose letters are not date fields: quoted and escaped text, spacing, colours, locales,
 * exponents.
 */
const LITERALS = /"[^"]*"?|[\\_*].|\[(?![hms]+\])[^\]]*\]?|General|[0#?.]E[-+]/gi;

/** @param format A format code, or the id of a built-in format. */
export function categoryOfFormat(format: string | number): number {
  if (typeof format === 'number')
    return BUILT_IN.find(([first, last]) => format >= first && format <= last)?.[2] ?? NUMBER;
  if (/^00+$/.test(format)) return DURATION + Math.min(format.length, MAX_CODE_DIGITS);
  const fields = format.replace(LITERALS, '');
  if (/\[[hms]+\]/i.test(fields)) return DURATION;
  if (/[dy]/i.test(fields)) return DATE;
  return /[mhsebMHSEBg]|A\/P|上午\/下午/.test(fields) ? TIME : NUMBER;
}
