// The commands that tidy a table. The work is done in `dataframe/verbs/cleaning/`.
import { WordError } from '../../base/errors';
import type { DataFrame } from '../../dataframe/dataframe';
import { parseReadOptions } from '../../dataframe/read-options';
import { cleanNames } from '../../dataframe/verbs/cleaning/clean-names';
import { duplicates } from '../../dataframe/verbs/cleaning/duplicates';
import { atWord, namesOf } from '../../dataframe/verbs/names';
import type { Context } from '../../engine/evaluation/context';
import { REPEATABLE_OPTIONS } from '../../query/editing/reading';
import { verb } from '../definition';
import { readOptions } from './options';

/** All but `regex` are options of `from`, which the warnings about a part's type suggest. */
const SEPARATE_OPTIONS = {
  regex: { doc: 'In place of the separator: a regular expression with a group for each name.' },
  decimal: { choices: ['point', 'comma'], doc: 'The decimal mark.' },
  dates: { choices: ['dmy', 'mdy', 'ymd'], doc: 'The order of day, month and year.' },
  text: { suggestions: ['*'], doc: 'A part to keep as text, or * for all. It may repeat.' },
  missing: { suggestions: ['NA'], doc: 'A text that stands for a missing value. It may repeat.' }
};

async function separateBy(
  df: DataFrame,
  column: string,
  given: readonly string[],
  context: Context
): Promise<DataFrame> {
  atWord(column, () => df.column(column));
  // A separator such as `id=` is no option.
  const isSeparator = (word: string): boolean => word === given[0] && /^\w+=$/.test(word);
  const read = readOptions(SEPARATE_OPTIONS, given, isSeparator, REPEATABLE_OPTIONS);
  const { regex } = read.options;
  const cut = regex === undefined ? { separator: read.words.shift() ?? '' } : { regex };
  const names = read.words.flatMap(word => word.split(',').filter(Boolean));
  if (regex === undefined && (cut.separator === '' || names.length < 2))
    throw new WordError('separate needs a separator, and then two names or more.', given[0]);
  if (names.length === 0) throw new WordError('separate needs a name for each group.', given[0]);
  const options = parseReadOptions(read.pairs.filter(([name]) => name !== 'regex').flat());
  const { separate } = await import('../../dataframe/verbs/cleaning/separate');
  const { typesAsInFiles } = await import('../../formats/inference/type-finders');
  return separate(df, column, cut, names, typesAsInFiles(options, context), context);
}

export const CLEANING_COMMANDS = [
  verb(
    {
      name: 'clean_names',
      doc: 'Put the names in lower snake case, without accents: `Cost Total $` becomes `cost_total`, and `orderID` becomes `order_id`.',
      example: 'rename-wind-windSpeed/clean_names'
    },
    (df: DataFrame) => cleanNames(df)
  ),
  verb(
    {
      name: 'problems',
      doc: 'A row for each thing that looks wrong, with the step that mends it: numbers and dates held as text, other spellings of one value, placeholders such as N/A and -999, empty and constant columns, and repeated rows.',
      example: 'problems'
    },
    async (df: DataFrame) => (await import('../../problems/find')).problems(df)
  ),
  verb(
    {
      name: 'recode',
      doc: 'Replace whole values, in one pass. An empty new value is missing, and an empty old one stands for the missing values. The column keeps its type if the new values fit it. A range or pattern recodes several columns.',
      usage: 'recode COLUMN OLD NEW…',
      example: 'recode-weather-drizzle-rain-fog-',
      args: {
        column: 'column',
        pairs: {
          group: [
            { name: 'old value', type: 'value' },
            { name: 'new value', type: 'value' }
          ],
          optional: false
        }
      }
    },
    async (df: DataFrame, context: Context, column: string, ...pairs: string[]) => {
      const { recode } = await import('../../dataframe/verbs/cleaning/recode');
      return recode(df, namesOf(df, [column]), pairs, context);
    }
  ),
  verb(
    {
      name: 'separate',
      doc: "Cut a column into several, at a separator or by the groups of `regex=PATTERN`. The last name takes the rest, and absent parts are missing. Each part is trimmed, and typed as a file's column is.",
      usage: 'separate COLUMN SEPARATOR NAMES…, or separate COLUMN regex=PATTERN NAMES…',
      example: 'separate-date-~_-year-month-day',
      args: {
        column: 'column',
        separator: { type: 'str', suggestions: [',', ';', '-', '/', 'regex='] },
        names: { type: 'str', optional: false, named: SEPARATE_OPTIONS }
      }
    },
    (df: DataFrame, context: Context, column: string, separator: string, ...names: string[]) =>
      separateBy(df, column, [separator, ...names], context)
  ),
  verb(
    {
      name: 'duplicates',
      doc: 'The rows whose keys, or all values, occur more than once. Equal rows stand together, in order of first appearance. Missing values are equal.',
      example: 'duplicates-temp_max-temp_min-wind',
      args: { keys: 'column' }
    },
    (df: DataFrame, ...keys: string[]) => duplicates(df, namesOf(df, keys))
  ),
  verb(
    {
      name: 'transpose',
      doc: "Turn up to 1,000 rows into columns. The first column's values become the names, and the other names become the first column, `column`.",
      example: 'head-3/select-date-temp_max-wind/transpose'
    },
    async (df: DataFrame) => {
      const { transpose } = await import('../../dataframe/verbs/cleaning/transpose');
      return transpose(df, (await import('../../formats/inference/type-finders')).standardTypes);
    }
  )
];
