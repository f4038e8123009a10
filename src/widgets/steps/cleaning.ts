// Common cleaning, as formulas that "New column" starts with.
import type { TranslationBundle } from '@jupyterlab/translation';

export interface Cleaning {
  readonly title: string;
  /** Other words for it, between commas. */
  readonly aliases: string;
  readonly doc: string;
  /** The formula, of a column named `x`. */
  readonly formula: string;
  readonly takes: 'text' | 'numbers';
  /** Whether the result takes the column's place, unless it is given a name. */
  readonly replaces: boolean;
}

export const cleanings = (trans: TranslationBundle): Cleaning[] => [
  {
    title: trans.__('Trim spaces'),
    aliases: 'trim, strip, str_trim, whitespace',
    doc: trans.__('Remove the spaces at both ends of a text.'),
    formula: 'trim(x)',
    takes: 'text',
    replaces: true
  },
  {
    title: trans.__('Upper case'),
    aliases: 'upper, uppercase, toupper, capitals',
    doc: trans.__('Write a text in capital letters.'),
    formula: 'upper(x)',
    takes: 'text',
    replaces: true
  },
  {
    title: trans.__('Lower case'),
    aliases: 'lower, lowercase, tolower',
    doc: trans.__('Write a text in small letters.'),
    formula: 'lower(x)',
    takes: 'text',
    replaces: true
  },
  {
    title: trans.__('Replace part of a text'),
    aliases: 'replace, substitute, gsub, str_replace, find and replace',
    doc: trans.__("Put 'new' for each 'old' within a text. Type yours between the quotes."),
    formula: "replace(x, 'old', 'new')",
    takes: 'text',
    replaces: true
  },
  {
    title: trans.__('Split a text'),
    aliases: 'split, split_part, delimiter',
    doc: trans.__('Cut a text at each comma, and take part 1. Change the comma or the number.'),
    formula: "trim(split(x, ',', 1))",
    takes: 'text',
    replaces: false
  },
  {
    title: trans.__('Take some characters'),
    aliases: 'substring, substr, str_sub, mid, left',
    doc: trans.__('From character 1, take 4 characters. Change the numbers.'),
    formula: 'substring(x, 1, 4)',
    takes: 'text',
    replaces: false
  },
  {
    title: trans.__('Extract by a pattern'),
    aliases: 'extract, str_extract, regex, regular expression',
    doc: trans.__('Take the first match of a regular expression. [0-9]+ finds digits.'),
    formula: "extract(x, '[0-9]+')",
    takes: 'text',
    replaces: false
  },
  {
    title: trans.__('Round numbers'),
    aliases: 'round, decimals, digits',
    doc: trans.__('Round to 1 decimal place. Change the number.'),
    formula: 'round(x, 1)',
    takes: 'numbers',
    replaces: true
  }
];
