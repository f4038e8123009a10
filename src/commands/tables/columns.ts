import { LiquerError } from '../../base/errors';
import type { ColumnType } from '../../plan/column';
import type { DataFrame } from '../../dataframe/dataframe';
import { namesOf, namesOrPathsOf, rename, select } from '../../dataframe/verbs/names';
import type { Context } from '../../engine/evaluation/context';
import { COLUMNS, verb } from '../definition';
import { CONVERSION_COMMANDS } from './conversions';

/** The names that pandas gives these types when it reads a file. */
const DTYPES: Partial<Record<ColumnType, string>> = {
  integer: 'int64',
  float: 'float64',
  decimal: 'float64',
  boolean: 'bool'
};

export const COLUMN_COMMANDS = [
  verb(
    {
      name: 'select',
      doc: 'Keep these columns, in this order. `year:day` is a range of columns, `*_time` all whose names fit, and `@number`, `@text`, `@time` or `@boolean` all of that kind. `a.b` picks a field of the objects in `a`.',
      example: 'select-date-wind',
      args: { columns: COLUMNS }
    },
    (df: DataFrame, context: Context, ...columns: string[]) => select(df, columns, context)
  ),
  verb(
    {
      name: 'drop',
      doc: 'Remove these columns. It takes ranges, `*` and kinds as select does.',
      example: 'drop-wind',
      args: { columns: COLUMNS }
    },
    (df: DataFrame, ...columns: string[]) => {
      const dropped = new Set(namesOf(df, columns, { mayBeEmpty: true }));
      return df.project(df.fields.filter(({ column }) => !dropped.has(column.name)));
    }
  ),
  verb(
    {
      name: 'rename',
      doc: 'Give columns new names, each as `OLD NEW` or as `NEW=OLD`.',
      usage: 'rename COLUMN NAME…',
      example: 'rename-temp_max-high',
      args: { pairs: COLUMNS }
    },
    (df: DataFrame, ...pairs: string[]) => rename(df, pairs)
  ),
  verb(
    {
      name: 'derive',
      doc: 'Add or replace columns, each computed by a formula that sees those before it. `each COLUMNS… [as SUFFIX] = FORMULA` computes one for each column, which `_` stands for. Statistics and window functions look at the group that `by` gives the row, or at the whole table.',
      usage: 'derive NAME = FORMULA, … [by KEYS]',
      example: 'derive-range-temp_max~_temp_min',
      args: {
        name: { type: 'str', suggestions: ['each'] },
        formula: { type: 'formula', optional: true }
      }
    },
    async (df: DataFrame, context: Context, name: string, formula?: string) => {
      const { derive } = await import('../../dataframe/verbs/derive');
      if (formula !== undefined) return derive(df, name, formula, context);
      // A step that starts with `each` has no first name, so its one argument is the whole list.
      if (/=|^each\b/i.test(name)) return derive(df, undefined, name, context);
      throw new LiquerError(
        'derive needs the argument "formula". Usage: derive-NAME-FORMULA'
      ).withFinding({ code: 'wrong-arguments' });
    }
  ),
  verb(
    {
      name: 'flatten',
      doc: 'Turn the objects in these columns, or in all, into columns such as `a.b`, up to 2,000 columns.',
      example: 'derive-o-\'{"a":1}\'/flatten',
      args: { columns: 'column' }
    },
    async (df: DataFrame, context: Context, ...columns: string[]) =>
      (await import('../../dataframe/verbs/flatten')).flatten(
        df,
        namesOrPathsOf(df, columns),
        context
      )
  ),
  ...CONVERSION_COMMANDS,
  verb(
    { name: 'df_columns', doc: 'The list of column names.', example: 'df_columns' },
    (df: DataFrame) => df.columns.map(column => column.name)
  ),
  verb(
    {
      name: 'columns_info',
      doc: 'The columns, their types, the first row, and whether that row holds HXL tags.',
      example: 'columns_info'
    },
    async (df: DataFrame) => {
      const [first] = (await df.slice(0, 1).asText().run()) as (string | null)[][];
      const columns = df.columns.map(column => column.name);
      return {
        columns,
        tags: first
          ? Object.fromEntries(columns.map((name, index) => [name, first[index] ?? '']))
          : null,
        has_tags: first?.some(cell => cell?.trim().startsWith('#')) ?? false,
        types: Object.fromEntries(
          df.columns.map(({ name, type }) => [name, DTYPES[type] ?? 'object'])
        )
      };
    }
  )
];
