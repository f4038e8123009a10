import { WordError } from '../../base/errors';
import type { DataFrame } from '../../dataframe/dataframe';
import type { JoinType } from '../../plan/plan';
import { join } from '../../dataframe/verbs/join';
import type { Context } from '../../engine/evaluation/context';
import { verb, type Definition } from '../definition';
import { readOptions } from './options';

const ASOF_OPTIONS = {
  within: {
    suggestions: ['10 minutes', '1 hour', '1 day'],
    doc: 'How old a match may be: a duration, or a number if the time is one.'
  }
};

function joinCommand(name: string, type: JoinType, kept: string): Definition {
  return verb(
    {
      name,
      doc: `Join another table on key columns, by default all that share a name. A key is \`shop\`, or \`dest=iata\` where the names differ. Keeps ${kept}.`,
      example: `${name}-~X~${/semi|anti/.test(type) ? 'head-2' : 'count-weather'}~E-weather`,
      args: { other: 'dataframe', keys: 'column' }
    },
    (df: DataFrame, context: Context, other: DataFrame, ...keys: string[]) =>
      join(df, other, type, keys, context)
  );
}

export const COMBINING_COMMANDS = [
  joinCommand('join', 'inner', 'rows that match'),
  joinCommand('left_join', 'left', 'every row of the input'),
  joinCommand('right_join', 'right', 'every row of the other'),
  joinCommand('outer_join', 'outer', 'every row of both'),
  joinCommand(
    'semi_join',
    'semi',
    "the input's rows that have a match, once each, and adds no column"
  ),
  joinCommand('anti_join', 'anti', "the input's rows that lack a match"),
  verb(
    {
      name: 'cross_join',
      doc: 'Pair each row with every row of another table. A filter after it joins on any test.',
      example: 'count-weather/select-weather/cross_join-~X~head-2~E',
      args: { other: 'dataframe' }
    },
    (df: DataFrame, other: DataFrame) => join(df, other, 'cross', [])
  ),
  verb(
    {
      name: 'asof_join',
      doc: "Give each row the other table's last row at or before its time, among those with the same keys. With `within`, a match that is older than that is none.",
      usage: 'asof_join (OTHER) TIME [KEYS…] [within=DURATION]',
      example: 'asof_join-~X~head-2/select-date-wind~E-date',
      args: { other: 'dataframe', time: 'column', keys: { type: 'column', named: ASOF_OPTIONS } }
    },
    (df: DataFrame, context: Context, other: DataFrame, time: string, ...keys: string[]) => {
      // A key may have an `=` too, even after a column that is named `within`.
      const isKey = (word: string): boolean =>
        !word.startsWith('within=') ||
        df.has(word) ||
        (df.has('within') && other.has(word.slice('within='.length)));
      const { words, options } = readOptions(ASOF_OPTIONS, [time, ...keys], isKey);
      if (words.length === 0) throw new WordError('asof_join needs the column of times.', time);
      return join(df, other, 'asof', words, context, options.within);
    }
  ),
  verb(
    {
      name: 'concat',
      doc: 'Add the rows of other tables. Columns are matched by name.',
      example: 'head-2/concat-~X~/from-data~Istocks.csv~E',
      args: { others: 'dataframe' }
    },
    (df: DataFrame, ...others: DataFrame[]) => df.concat(...others)
  )
];
