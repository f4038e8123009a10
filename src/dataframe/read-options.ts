import { readBoolean } from '../engine/commands/arguments';
import { LiquerError } from '../base/errors';
import { didYouMean } from '../base/suggest';
import { REPEATABLE_OPTIONS } from '../query/editing/reading';

/**
 * How to read a file. Most of what is left out is guessed from the file.
 *
 * @example
 * const options = { separator: ';', header: 3, text: ['zip'] };
 * const df = await lq.DataFrame.read(lq.Content.fromFile('prices.csv'), options);
 */
export interface ReadOptions {
  /** A character encoding, such as `cp1250`. */
  encoding?: string;
  /** A character, or `spaces` for columns that are aligned. */
  separator?: string;
  /** Empty for a file in which quotes are ordinary characters. */
  quote?: string;
  /** How a quote is written inside quotes. */
  escape?: 'double' | 'backslash';
  /** The header's line, from 1; 0 for a file without one. */
  header?: number;
  /** How many rows the header has. */
  headers?: number;
  /** How many last lines to leave out. */
  footer?: number;
  /** What to do with a row that does not fit. Default: error. */
  bad?: 'error' | 'skip';
  /** The decimal mark in numbers. */
  decimal?: '.' | ',';
  /** Whether the day or the month comes first in a date such as 01/02/2024. */
  dates?: 'dmy' | 'mdy' | 'ymd';
  /** Columns to keep as text; `*` for all. */
  text?: string[];
  /** Texts that stand for a missing value, in any column. */
  missing?: string[];
  /** Whether to trim spaces around values and compose accents. Default: yes. */
  tidy?: boolean;
  /** What a line break in a column's name becomes. Default: it is kept, with a warning. */
  breaks?: 'keep' | 'space';
  /**
   * A workbook's sheet: its name, or its number from 0. A list of them, or `*` for all, is stacked,
   * with a last column `sheet`.
   */
  sheet?: string | string[];
  /** Which of a file's tables: SQLite's, an archive's file, or the path to a JSON document's records. */
  table?: string;
  /** The columns' names by position, in place of the file's own. An empty one keeps that. */
  names?: string[];
  /** For text with columns of fixed widths: how many characters each has. */
  widths?: number[];
  /** The name of a last column to add, with the path of each row's file. */
  filename?: string;
}

/** @internal Whether the option `sheet` asks for sheets to be stacked, with their names in `SHEET_COLUMN`. */
export const stacksSheets = ({ sheet }: ReadOptions): boolean =>
  sheet === '*' || (Array.isArray(sheet) && sheet.length > 0);
/** @internal */
export const SHEET_COLUMN = 'sheet';

const CHARACTERS: Readonly<Record<string, string>> = {
  comma: ',',
  point: '.',
  semicolon: ';',
  tab: '\t',
  pipe: '|',
  space: ' ',
  none: ''
};

export function nameOfCharacter(character: string): string {
  return Object.keys(CHARACTERS).find(name => CHARACTERS[name] === character) ?? character;
}

const character = (text: string): string =>
  Object.hasOwn(CHARACTERS, text) ? CHARACTERS[text] : text;
const matching = (pattern: RegExp, text: string): string | undefined =>
  pattern.test(text) ? text : undefined;

function namesIn(text: string): string[] | undefined {
  const names = text.split(',').map(name => name.trim().normalize());
  const given = names.filter(Boolean);
  return given.length > 0 && new Set(given).size === given.length ? names : undefined;
}

/** For each option: what an error says it must be, and its parser, which gives undefined for a bad value. */
const OPTION_PARSERS: Record<
  keyof ReadOptions,
  [expected: string, (text: string, known: ReadOptions) => unknown]
> = {
  encoding: ['an encoding such as cp1251', text => text || undefined],
  separator: [
    'one character, or comma, semicolon, tab, pipe, space or spaces',
    text => matching(/^([\t -~]|spaces)$/, character(text))
  ],
  quote: ['one character, or none', text => matching(/^[!-~]?$/, character(text))],
  escape: ['double or backslash', text => matching(/^(double|backslash)$/, text)],
  header: [
    'a line number from 1, or none',
    text => (/^none$/i.test(text) ? 0 : /^[1-9]\d{0,8}$/.test(text) ? Number(text) : undefined)
  ],
  headers: [
    'a number of rows from 1 to 99',
    text => (/^[1-9]\d?$/.test(text) ? Number(text) : undefined)
  ],
  footer: ['a number of lines', text => (/^\d{1,9}$/.test(text) ? Number(text) : undefined)],
  bad: ['skip or error', text => matching(/^(skip|error)$/, text)],
  decimal: ['point or comma', text => matching(/^[.,]$/, character(text))],
  dates: ['dmy, mdy or ymd', text => matching(/^(dmy|mdy|ymd)$/, text)],
  text: ['a column', (text, known) => [...(known.text ?? []), text]],
  missing: ['a text', (text, known) => [...(known.missing ?? []), text]],
  tidy: ['yes or no', readBoolean],
  breaks: ['keep or space', text => matching(/^(keep|space)$/, text)],
  sheet: [
    "a sheet's name, or its number from 0",
    (text, { sheet }) => (sheet === undefined ? text : [sheet, text].flat())
  ],
  table: ["a table's name", text => text || undefined],
  names: ['different names with commas between them, as in id,city', namesIn],
  widths: [
    'counts of characters, as in 3,15,8',
    text =>
      matching(/^ *[1-9]\d{0,5}( *, *[1-9]\d{0,5})* *$/, text)
        ?.split(',')
        .map(Number)
  ],
  // SQL's read_csv takes `true` for the usual name.
  filename: [
    'a name for the column of paths',
    text => (/^(true|yes)$/i.test(text) ? 'filename' : matching(/^(?!(false|no)$)./is, text))
  ]
};

/** What to write in place of an option of pandas. */
const PANDAS_EQUIVALENTS = new Map([
  ['col_names', 'names='],
  ['colspecs', 'widths='],
  ['include_file_paths', 'filename='],
  ['sep', 'separator='],
  ['delimiter', 'separator='],
  ['skiprows', "header= with the header's line"],
  ['skipfooter', 'footer='],
  ['na_values', 'missing='],
  ['dtype', 'text=COLUMN to keep a column as text'],
  ['dayfirst', 'dates=dmy'],
  ['sheet_name', 'sheet=, or sheet=* for all'],
  ['sheets', 'sheet= for each, or sheet=* for all'],
  ['on_bad_lines', 'bad=skip'],
  ['usecols', 'the step select'],
  ['nrows', 'the step head'],
  ['parse_dates', 'nothing: dates are found, and the step to_date reads others']
]);

export const READ_OPTIONS = Object.keys(OPTION_PARSERS);

function givenTwice(name: string, first: string, second: string): LiquerError {
  return new LiquerError(
    `The option ${name} is given twice, as "${first}" and as "${second}". Only ${REPEATABLE_OPTIONS.join(', ')} and sheet may repeat.`
  ).withFinding({ code: 'repeated-option' });
}

/**
 * Turn words such as `encoding=cp1250` into a list of the format (which may be empty) and then
 * names and values in turn. The list is empty if nothing was given.
 */
export function readingArgumentsOf(words: readonly string[], format = ''): string[] {
  const pairs: string[] = [];
  const rest = format.includes('=') ? [format, ...words] : [...words];
  let chosen = format.includes('=') ? '' : format;
  for (let word; (word = rest.shift()) !== undefined;) {
    const [, name = word, value = rest.shift() ?? ''] = /^(\w+)=(.*)$/s.exec(word) ?? [];
    if (name !== 'format') pairs.push(name, value);
    else if (chosen) throw givenTwice(name, chosen, value);
    else chosen = value;
  }
  return chosen || pairs.length > 0 ? [chosen, ...pairs] : [];
}

/** Read options from a query's name-value pairs. */
export function parseReadOptions(pairs: readonly string[]): ReadOptions {
  const options: ReadOptions = {};
  for (let index = 0; index < pairs.length; index += 2) {
    const [name, text = ''] = pairs.slice(index);
    if (!READ_OPTIONS.includes(name)) {
      const hint = PANDAS_EQUIVALENTS.has(name)
        ? ` Write ${PANDAS_EQUIVALENTS.get(name)}.`
        : didYouMean(name, READ_OPTIONS);
      throw new LiquerError(`Unknown reading option "${name}".${hint}`).withFinding({
        code: 'unknown-option'
      });
    }
    const first = pairs.findIndex((word, at) => at % 2 === 0 && word === name);
    if (first < index && !REPEATABLE_OPTIONS.includes(name) && name !== 'sheet')
      throw givenTwice(name, pairs[first + 1], text);
    const [expected, read] = OPTION_PARSERS[name as keyof ReadOptions];
    const value = read(text, options);
    if (value === undefined)
      throw new LiquerError(`The option ${name} must be ${expected}, not "${text}"`);
    Object.assign(options, { [name]: value });
  }
  return options;
}
