/** Words that often stand for no value even among texts. The loops take up to 16, of up to four bytes. */
export const MISSING_IN_TEXT =
  'NA N/A n/a N/a n.a. NaN nan NaT NULL Null null None <NA> #N/A #NA \\N'.split(' ');
