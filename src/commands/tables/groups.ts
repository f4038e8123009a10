// The commands that group, pivot and describe a table. The work is done in `dataframe/verbs/`.
import { columnOf, uniqueNames } from '../../plan/column';
import { cast } from '../../plan/expression';
import { blankColumns } from '../../dataframe/formula/blanks';
import { withField } from '../../dataframe/verbs/convert';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import {
  countWithoutKeys,
  group,
  rowCount,
  statistic,
  STATISTICS,
  type Statistic
} from '../../dataframe/verbs/group';
import { namesOf } from '../../dataframe/verbs/names';
import { pivot, unpivot, warnOfAddedRows } from '../../dataframe/verbs/reshape';
import type { Context } from '../../engine/evaluation/context';
import { splitFill } from '../../query/pivot-fill';
import { verb, type Definition } from '../definition';

/**
 * Looks up the key columns, and warns of rows that lack a key: as in pandas, they are in no group.
 */
export async function keysOf(
  df: DataFrame,
  names: readonly string[],
  context: Context
): Promise<Field[]> {
  const keys = names.map(name => df.field(name));
  const ungrouped = keys.length > 0 ? await countWithoutKeys(df, keys) : 0;
  if (ungrouped > 0)
    context.warn(`${ungrouped} row(s) with no ${names.join(' or ')} are in no group.`, {
      code: 'rows-without-key',
      ...(names.length === 1 && { column: names[0] })
    });
  return keys;
}

/** The table, with the column as numbers if the statistic needs those and the column has no values. */
async function readyFor(kind: Statistic, df: DataFrame, name: string): Promise<DataFrame> {
  if (df.column(name).type !== 'text' || !['sum', 'mean', 'median'].includes(kind)) return df;
  const isBlank = (await blankColumns(df, [name])).length > 0;
  const value = cast(df.field(name).value, 'BIGINT');
  return isBlank ? withField(df, { column: columnOf(df.column(name).name, 'BIGINT'), value }) : df;
}

const STATISTIC_NAMES: Record<Statistic, string> = {
  sum: 'sum',
  mean: 'mean',
  min: 'smallest value',
  max: 'largest value',
  median: 'median',
  count: 'number of values'
};

/** Declares `groupby_sum`, `groupby_mean` or another of that family. */
function groupByVerb(kind: Statistic): Definition {
  return verb(
    {
      name: `groupby_${kind}`,
      doc: `The ${STATISTIC_NAMES[kind]} of a column for each combination of keys, sorted by key. Missing values are left out.`,
      example: `groupby_${kind}-temp_max-weather`,
      args: { column: 'column', keys: 'column' }
    },
    async (input: DataFrame, context: Context, column: string, ...keys: string[]) => {
      const df = await readyFor(kind, input, column);
      const names = namesOf(df, keys, { except: [column] });
      const measure = statistic(
        kind,
        df.field(column),
        names.includes(column) ? `${column}_${kind}` : column
      );
      return group(df, await keysOf(df, names, context), [measure]);
    }
  );
}

export const GROUP_COMMANDS = [
  verb(
    {
      name: 'summarize',
      doc: 'The keys, then the statistics, with a row for each group, sorted by key. Rows that lack a key form a last group. `each COLUMNS… [as SUFFIX] = FORMULA` gives a statistic of each column, which `_` stands for.',
      usage: 'summarize NAME = FORMULA, … [by KEYS]',
      example: 'summarize-days = count(), wind = mean(wind) by weather',
      args: { statistics: 'formula' }
    },
    async (df: DataFrame, context: Context, statistics: string) =>
      (await import('../../dataframe/verbs/summarize')).summarize(df, statistics, context)
  ),
  verb(
    {
      name: 'count',
      doc: 'The number of rows for each combination of keys, sorted by key.',
      example: 'count-weather',
      args: { keys: 'column' }
    },
    async (df: DataFrame, context: Context, ...keys: string[]) => {
      const names = namesOf(df, keys);
      const count = rowCount(uniqueNames([...names, 'count']).at(-1));
      return group(df, await keysOf(df, names, context), [count]);
    }
  ),
  ...STATISTICS.map(groupByVerb),
  verb(
    {
      name: 'pivot',
      doc: 'A column for each value of one column, holding a statistic of another, with a row for each combination of keys. With no statistic, rows that share a cell are added up, with a warning. `min` and `max` take text too. A cell with no values is empty, or 0 for `count`. A last word such as `fill=0` fills the empty cells.',
      example: 'derive-year-year(date)/pivot-weather-temp_max-mean-year',
      args: {
        across: 'column',
        values: 'column',
        statistic: { type: 'str', optional: true, choices: STATISTICS },
        keys: 'column'
      }
    },
    async (
      df: DataFrame,
      context: Context,
      across: string,
      values: string,
      statistic: Statistic | undefined,
      ...keys: string[]
    ) => {
      const { keys: words, fill } = splitFill(keys, name => df.has(name));
      const names = namesOf(df, words, { except: [across, values] });
      await keysOf(df, [across, ...names], context);
      const kind = statistic ?? 'sum';
      const wide = await pivot(await readyFor(kind, df, values), {
        across,
        values,
        kind,
        keys: names,
        fill
      });
      if (!statistic) await warnOfAddedRows(df, [across, ...names], context);
      return wide;
    }
  ),
  verb(
    {
      name: 'unpivot',
      doc: 'Keep these columns, and turn all others into rows of variable and value.',
      example: 'unpivot-date-weather',
      args: { kept: 'column' }
    },
    (df: DataFrame, ...kept: string[]) => unpivot(df, namesOf(df, kept))
  ),
  verb(
    {
      name: 'describe',
      doc: 'A row for each column: its type, its missing and distinct values, and the statistics that suit the type.',
      example: 'describe/select-column-distinct'
    },
    async (df: DataFrame) => (await import('../../dataframe/verbs/profile')).profile(df)
  ),
  verb(
    {
      name: 'describe_df',
      doc: 'Count, mean, standard deviation, extremes and quartiles of each numeric column.',
      example: 'describe_df'
    },
    async (df: DataFrame) => (await import('../../dataframe/verbs/describe')).describe(df)
  )
];
