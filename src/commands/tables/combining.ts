import type { DataFrame } from '../../dataframe/dataframe';
import type { JoinType } from '../../plan/plan';
import { join } from '../../dataframe/verbs/join';
import type { Context } from '../../engine/evaluation/context';
import { verb, type Definition } from '../definition';

function joining(name: string, type: JoinType, kept: string): Definition {
  return verb(
    {
      name,
      doc: `Join another table on key columns, by default all that share a name. Keeps ${kept}.`,
      example: `${name}-~X~count-weather~E-weather`,
      args: { other: 'dataframe', keys: 'column' }
    },
    (df: DataFrame, context: Context, other: DataFrame, ...keys: string[]) =>
      join(df, other, type, keys, context)
  );
}

export const COMBINING_COMMANDS = [
  joining('join', 'inner', 'rows that match'),
  joining('left_join', 'left', 'every row of the input'),
  joining('right_join', 'right', 'every row of the other'),
  joining('outer_join', 'outer', 'every row of both'),
  verb(
    {
      name: 'concat',
      doc: 'Add the rows of other tables. Columns are matched by name.',
      example: 'head_df-2/concat-~X~/df_from-stocks.csv~E',
      args: { others: 'dataframe' }
    },
    (df: DataFrame, ...others: DataFrame[]) => df.concat(...others)
  )
];
