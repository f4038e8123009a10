// What a cell's number format says that its number means.

/** As `Shown` in assembly/sheet-values.ts. A code with leading zeros is `DURATION` plus its digits. */
const [NUMBER, DATE, TIME, DURATION] = [0, 1, 2, 3];
const MAX_CODE_DIGITS = 255;

/** The formats that files name by number alone. From 27 to 36 and from 50 on, they are East Asian or Thai. */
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

/** Quoted and escaped text, spacing, colours, locales and exponents: letters that are no fields. */
const LITERALS = /"[^"]*"?|[\\_*].|\[(?![hms]+\])[^\]]*\]?|General|[0#?.]E[-+]/gi;

/** @param format Its code, or the number of a built-in one. */
export function categoryOfFormat(format: string | number): number {
  if (typeof format === 'number')
    return BUILT_IN.find(([first, last]) => format >= first && format <= last)?.[2] ?? NUMBER;
  if (/^00+$/.test(format)) return DURATION + Math.min(format.length, MAX_CODE_DIGITS);
  const fields = format.replace(LITERALS, '');
  if (/\[[hms]+\]/i.test(fields)) return DURATION;
  if (/[dy]/i.test(fields)) return DATE;
  return /[mhsebMHSEBg]|A\/P|上午\/下午/.test(fields) ? TIME : NUMBER;
}
