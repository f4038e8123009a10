// `to_number`, `to_date` and `to_text`. Each takes a list of columns, with an option among them.
// The first two words have parameters of their own, since released calls may give those by name.
import { WordError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import { withFewWarnings } from '../../dataframe/many-warnings';
import { findAllLosses, isEpochFormat, replacing, toText } from '../../dataframe/verbs/convert';
import { namesOf } from '../../dataframe/verbs/names';
import type { Context } from '../../engine/evaluation/context';
import { readDates } from '../../formats/inference/to-date';
import { toNumbers } from '../../formats/inference/to-number';
import type { Log } from '../../runtime/log';
import { verb } from '../definition';

interface Option {
  readonly name: string;
  /** The code of the finding for a bad value. */
  readonly code: string;
  /** The values, in words. */
  readonly expected: string;
  readonly isValue: (word: string) => boolean;
}

const DECIMAL_MARKS = new Map<string | undefined, '.' | ','>([
  ['point', '.'],
  ['comma', ','],
  ['.', '.'],
  [',', ',']
]);
const DECIMAL: Option = {
  name: 'decimal',
  code: 'bad-argument',
  expected: 'point or comma',
  isValue: word => DECIMAL_MARKS.has(word)
};
const FORMAT: Option = {
  name: 'format',
  code: 'bad-date-format',
  expected: 'one such as %d/%m/%Y, or unix, unix_ms or serial',
  isValue: word => word.includes('%') || isEpochFormat(word)
};
const FORMATS = ['serial', '%d/%m/%Y', '%m/%d/%Y', '%Y%m%d', 'unix', 'unix_ms'];

const fieldsOf = (df: DataFrame, words: readonly string[]): Field[] =>
  [...new Set(namesOf(df, words, { mayBeEmpty: true }))].map(name => df.field(name));

/** The columns that the words name, and the option's value, which needs no name after the first word. */
function readWords(
  df: DataFrame,
  given: readonly (string | undefined)[],
  { name, code, expected, isValue }: Option
): { fields: Field[]; value?: string } {
  const fail = (word: string, problem: string): never => {
    throw new WordError(problem, word).withFinding({ code, column: given[0] });
  };
  const words = given.filter(word => word !== undefined);
  const isColumn = (word: string): boolean => df.has(word) || df.has(word.replace(/,$/, ''));
  let value: string | undefined;
  const columns = words.filter((word, index) => {
    const [, option, text = word] = (!isColumn(word) && /^(\w+)=(.*)$/s.exec(word)) || [];
    // A name such as "growth %" is no format, as it has no year.
    const beatsColumn = index === 1 && (!word.includes('%') || /%[YyGs]/.test(word));
    const isSeparator = word === ',' && index < words.length - 1;
    const isBare = index > 0 && isValue(word) && !isSeparator && (beatsColumn || !isColumn(word));
    if (option !== name && !isBare) {
      if (option === undefined || /[:*]/.test(word)) return true;
      fail(word, `There is no option "${option}". The option ${name} takes ${expected}.`);
    }
    const stated = option === name ? text : word;
    if (!isValue(stated)) fail(word, `The option ${name} must be ${expected}, not "${stated}".`);
    if (value !== undefined)
      throw new WordError(`The option ${name} is given twice.`, word).withUrlHint(
        'A "-" inside an argument is written ~_.'
      );
    value = stated;
    return false;
  });
  if (columns.length === 0) fail(words[0], 'Name the columns to convert.');
  const [, second] = columns;
  const isUnknown = second !== undefined && !df.has(second) && !/^@|[:*,]/.test(second);
  if (isUnknown && words.length === 2) {
    const similar = didYouMean(
      second,
      df.columns.map(column => column.name)
    );
    fail(second, `"${second}" is no column, and no ${name}.${similar || ` Write ${expected}.`}`);
  }
  return { fields: fieldsOf(df, columns), value };
}

/** Replaces columns with their conversions, and warns of values that became missing. */
function convert(
  df: DataFrame,
  fields: readonly Field[],
  how: (log: Log) => Promise<Field[]>,
  context: Context
): Promise<DataFrame> {
  return withFewWarnings(context, async log => {
    const converted = await how(log);
    const changes = fields
      .map((field, index) => [field, converted[index].value] as const)
      .filter(([field, value]) => value !== field.value);
    for (const [index, lost] of (await findAllLosses(df, changes)).entries()) {
      const { name } = changes[index][0].column;
      if (lost)
        log.warn(
          `${lost.count} value(s) of "${name}" could not be converted and are now missing, such as "${lost.example}".`,
          { code: 'unconverted-values', column: name }
        );
    }
    return df.project(replacing(df.fields, ...converted));
  });
}

export const CONVERSION_COMMANDS = [
  verb(
    {
      name: 'to_number',
      doc: "Read text columns as numbers, without currency signs and units. Each column's decimal mark is guessed unless given. Other values become missing, with a warning.",
      usage: 'to_number COLUMNS… [decimal=point|comma]',
      example: 'to_text-wind/to_number-wind',
      args: {
        column: 'column',
        decimal: { type: 'column', optional: true, suggestions: ['point', 'comma'] },
        more: {
          type: 'column',
          named: { decimal: { choices: ['point', 'comma'], doc: 'The decimal mark.' } }
        }
      }
    },
    (df: DataFrame, column: string, context: Context, decimal?: string, ...more: string[]) => {
      const { fields, value } = readWords(df, [column, decimal, ...more], DECIMAL);
      const mark = DECIMAL_MARKS.get(value);
      return convert(df, fields, log => toNumbers(df, fields, mark, log), context);
    }
  ),
  verb(
    {
      name: 'to_date',
      doc: "Read columns as dates. Each one's spelling is found, unless a strptime format is given, or several with ' or ' between them. %q is a quarter, and a period is its first day. The format serial reads a spreadsheet's day numbers, and unix and unix_ms read seconds and milliseconds since 1970. Other values become missing, with a warning.",
      usage: 'to_date COLUMNS… [format=FORMAT]',
      example: 'to_text-date/to_date-date',
      args: {
        column: 'column',
        format: { type: 'column', optional: true, suggestions: FORMATS },
        more: {
          type: 'column',
          named: { format: { suggestions: FORMATS, doc: 'How the dates are spelt.' } }
        }
      }
    },
    (df: DataFrame, column: string, context: Context, format?: string, ...more: string[]) => {
      const { fields, value } = readWords(df, [column, format, ...more], FORMAT);
      return convert(df, fields, log => readDates(df, fields, value, log), context);
    }
  ),
  verb(
    {
      name: 'to_text',
      doc: 'Turn columns into text.',
      usage: 'to_text COLUMNS…',
      example: 'to_text-date',
      args: { column: 'column', more: 'column' }
    },
    (df: DataFrame, column: string, ...more: string[]) =>
      df.project(replacing(df.fields, ...fieldsOf(df, [column, ...more]).map(toText)))
  )
];
