import { WordError } from '../../base/errors';
import type { DataFrame } from '../../dataframe/dataframe';
import type { Context } from '../../engine/evaluation/context';
import { namesOf, splitAtCommas } from '../../dataframe/verbs/names';
import { distinct, sample, sortBy } from '../../dataframe/verbs/order';
import { NATURAL_ORDER } from '../../query/step-options';
import { COLUMNS, verb } from '../definition';
import { readOptions } from './options';

/** Rows from `start` up to `end`. Negative numbers count from the end, as in Python. */
async function sliceRows(df: DataFrame, start: number, end?: number): Promise<DataFrame> {
  const resolve = async (index: number): Promise<number> =>
    index < 0 ? Math.max(0, (await df.count()) + index) : index;
  const from = await resolve(start);
  return df.slice(from, end === undefined ? undefined : Math.max(0, (await resolve(end)) - from));
}

/** `asc` or `desc` right after a column is its direction; anywhere else it names a column. */
function sortKeys(
  df: DataFrame,
  given: readonly string[]
): { name: string; descending: boolean }[] {
  const words = given.flatMap(word => splitAtCommas(df, word));
  const keys = [];
  for (let index = 0; index < words.length; index++) {
    const names = namesOf(df, [words[index]]);
    const direction = /^(asc|desc)$/.test(words[index + 1]) ? words[++index] : 'asc';
    keys.push(...names.map(name => ({ name, descending: direction === 'desc' })));
  }
  if (keys.length === 0) throw new WordError('sort needs a column.', given[0] ?? NATURAL_ORDER);
  return keys;
}

export const ROW_COMMANDS = [
  verb(
    {
      name: 'head',
      doc: 'The first rows. A negative count leaves out that many last rows.',
      example: 'head-3',
      args: { count: 'int' }
    },
    (df: DataFrame, count = 5) => sliceRows(df, 0, count)
  ),
  verb(
    {
      name: 'tail',
      doc: 'The last rows. A negative count leaves out that many first rows.',
      example: 'tail-3',
      args: { count: 'int' }
    },
    (df: DataFrame, count = 5) => (count === 0 ? df.slice(0, 0) : sliceRows(df, -count))
  ),
  verb(
    { name: 'head_df', doc: 'The first rows.', example: 'head_df-5', args: { count: 'int' } },
    (df: DataFrame, count = 50) => sliceRows(df, 0, count)
  ),
  verb(
    {
      name: 'slice',
      doc: 'Rows from start up to but not including end, counted from 0. Negative numbers count from the end.',
      example: 'slice-10-20',
      args: { start: 'int', end: { type: 'int', optional: true } }
    },
    sliceRows
  ),
  verb(
    {
      name: 'sort',
      doc: 'Sort by columns, each followed by desc to reverse it. Ties keep their order; missing values come last. `order=natural` orders text as a dictionary does, whatever its case and accents, and digits by their number.',
      usage: 'sort KEYS… [order=natural]',
      example: 'sort-weather-temp_max-desc',
      args: { keys: { ...COLUMNS, suggestions: ['desc', 'asc', NATURAL_ORDER] } }
    },
    (df: DataFrame, ...keys: string[]) => {
      const order = { choices: ['natural'] };
      const { words, options } = readOptions({ order }, keys, word => df.has(word));
      return sortBy(df, sortKeys(df, words), options.order === 'natural');
    }
  ),
  verb(
    {
      name: 'distinct',
      doc: 'The first row for each combination of these columns, or of all.',
      example: 'distinct-weather',
      args: { columns: 'column' }
    },
    (df: DataFrame, ...columns: string[]) => distinct(df, namesOf(df, columns))
  ),
  verb(
    {
      name: 'explode',
      doc: 'A row for each item of the lists in a column. An empty list gives one row, with a missing value. Objects give a row for each entry, with `COLUMN.key` and `COLUMN.value`.',
      example: "head-1/derive-n-'[1,2]'/explode-n",
      args: { column: 'column' }
    },
    async (df: DataFrame, column: string, context: Context) =>
      (await import('../../dataframe/verbs/explode')).explode(df, column, context)
  ),
  verb(
    {
      name: 'sample',
      doc: 'Random rows, in their original order. The same seed gives the same rows.',
      example: 'sample-10',
      args: { count: 'int', seed: 'int' }
    },
    (df: DataFrame, count = 50, seed = 0) => sample(df, count, seed)
  )
];
