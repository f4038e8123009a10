// The commands that group, pivot and describe a table. The work is done in `dataframe/verbs/`.
import { WordError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import { columnOf, uniqueNames } from '../../plan/column';
import { cast } from '../../plan/expression';
import { blankColumns } from '../../dataframe/formula/blanks';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import {
  countWithoutKeys,
  group,
  groupAll,
  rowCount,
  statistic,
  STATISTICS,
  type Statistic
} from '../../dataframe/verbs/group';
import { atWord, namesOf } from '../../dataframe/verbs/names';
import { sortBy } from '../../dataframe/verbs/order';
import { pivot, PIVOT_STATISTICS } from '../../dataframe/verbs/pivot';
import { unpivot } from '../../dataframe/verbs/reshape';
import type { Context } from '../../engine/evaluation/context';
import { verb, type Definition } from '../definition';
import { readOptions } from './options';

/**
 * Looks up the key columns, and warns of rows that lack a key: as in pandas, they are in no group.
 */
export async function keysOf(
  df: DataFrame,
  names: readonly string[],
  context: Context,
  advice = ''
): Promise<Field[]> {
  const keys = names.map(name => df.field(name));
  const ungrouped = keys.length > 0 ? await countWithoutKeys(df, keys) : 0;
  if (ungrouped > 0)
    context.warn(`${ungrouped} row(s) with no ${names.join(' or ')} are in no group.${advice}`, {
      code: 'rows-without-key',
      ...(names.length === 1 && { column: names[0] })
    });
  return keys;
}

/** The table, with those of the columns that have no values as numbers, if the statistic needs numbers. */
async function readyFor(kind: string, df: DataFrame, names: readonly string[]): Promise<DataFrame> {
  const blank = ['sum', 'mean', 'median'].includes(kind) ? await blankColumns(df, names) : [];
  if (blank.length === 0) return df;
  const { fields } = df;
  for (const index of blank.map(name => df.indexOf(name))) {
    const { column, value } = fields[index];
    fields[index] = { column: columnOf(column.name, 'BIGINT'), value: cast(value, 'BIGINT') };
  }
  return df.project(fields);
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
      const df = await readyFor(kind, input, [column]);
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

const MISSING_KEYS = {
  choices: ['keep', 'drop'],
  doc: 'Whether rows that lack a key form groups. By default they are dropped, with a warning.'
};
const COUNT_OPTIONS = {
  sort: { type: 'bool', doc: 'Whether the commonest come first.' },
  missing: MISSING_KEYS
} as const;
const PIVOT_OPTIONS = {
  totals: { type: 'bool', doc: 'Whether to add a last row and column, computed from the rows.' },
  fill: { suggestions: ['0'], doc: 'What empty cells hold.' },
  missing: MISSING_KEYS
} as const;
const KEEP_MISSING = ' Add missing=keep to keep them.';

async function countBy(df: DataFrame, given: string[], context: Context): Promise<DataFrame> {
  const { words, options } = readOptions(COUNT_OPTIONS, given, word => df.has(word));
  const names = namesOf(df, words);
  const keys = options.missing
    ? names.map(name => df.field(name))
    : await keysOf(df, names, context, KEEP_MISSING);
  const name = uniqueNames([...names, 'count']).at(-1)!;
  const counts = (options.missing === 'keep' ? groupAll : group)(df, keys, [rowCount(name)]);
  return options.sort === 'yes' ? sortBy(counts, [{ name, descending: true }]) : counts;
}

async function pivotBy(df: DataFrame, given: string[], context: Context): Promise<DataFrame> {
  const { words, options } = readOptions(PIVOT_OPTIONS, given, word => df.has(word));
  const [across, ...rest] = words;
  // In `a, b` the values go on after the comma.
  const count = rest.findIndex(word => !word.endsWith(',') || df.has(word)) + 1 || rest.length;
  const [listed, [word = '', ...others]] = [rest.slice(0, count), rest.slice(count)];
  if (!listed[0])
    throw new WordError('pivot needs a column of values.', given.findLast(Boolean) ?? '');
  atWord(across, () => df.column(across));
  const values = namesOf(df, listed, { except: [across] });
  const kind = PIVOT_STATISTICS.find(each => each === word);
  if (!kind && /^\w+$/.test(word) && !df.has(word)) {
    const similar = didYouMean(word, [...PIVOT_STATISTICS, ...df.columns.map(({ name }) => name)]);
    throw new WordError(
      `"${word}" is neither a column nor one of ${PIVOT_STATISTICS.join(', ')}.${similar}`,
      word
    ).withFinding({ code: 'unknown-column', column: word });
  }
  const keys = namesOf(df, kind || word === '' ? others : [word, ...others], {
    except: [across, ...values]
  });
  if (!options.missing) await keysOf(df, [across, ...keys], context, KEEP_MISSING);
  const [hasTotals, keepsMissing] = [options.totals === 'yes', options.missing === 'keep'];
  return pivot(
    await readyFor(kind ?? 'sum', df, values),
    { across, values, kind, keys, fill: options.fill, hasTotals, keepsMissing },
    context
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
      doc: 'The number of rows for each combination of keys, sorted by key. `sort=yes` puts the commonest first, and `missing=keep` counts the rows that lack a key too.',
      usage: 'count [KEYS…] [sort=yes] [missing=keep]',
      example: 'count-weather',
      args: { keys: { type: 'column', named: COUNT_OPTIONS } }
    },
    (df: DataFrame, context: Context, ...keys: string[]) => countBy(df, keys, context)
  ),
  ...STATISTICS.map(groupByVerb),
  verb(
    {
      name: 'pivot',
      doc: `A column for each value of one column, holding a statistic of another, or of several such as \`a,b\`, with a row for each combination of keys. The statistics are ${PIVOT_STATISTICS.join(', ')}. With none, numbers that share a cell are added up, with a warning. A cell with no values is empty, or 0 for a count.`,
      usage: 'pivot ACROSS VALUES [STATISTIC] [KEYS…] [totals=yes] [fill=VALUE] [missing=keep]',
      example: 'derive-year-year(date)/pivot-weather-temp_max-mean-year',
      args: {
        across: 'column',
        values: 'column',
        // It may be left out, and then the first key stands in its place.
        statistic: { type: 'column', optional: true, suggestions: PIVOT_STATISTICS },
        keys: { type: 'column', named: PIVOT_OPTIONS }
      }
    },
    (
      df: DataFrame,
      context: Context,
      across: string,
      values: string,
      statistic: string | undefined,
      ...keys: string[]
    ) => pivotBy(df, [across, values, statistic ?? '', ...keys], context)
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
