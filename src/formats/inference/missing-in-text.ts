/**
 * Words that often mean "missing" even in a column of text, where they get a warning. `findWords`
 * in assembly/pages.ts takes at most 16, of up to four bytes each.
 */
export const MISSING_IN_TEXT =
  'NA N/A n/a N/a n.a. NaN nan NaT NULL Null null None <NA> #N/A #NA \\N'.split(' ');
