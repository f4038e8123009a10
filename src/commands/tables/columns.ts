import type { ColumnType } from '../../plan/column';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import { findLosses, toText, withField } from '../../dataframe/verbs/convert';
import { namesOf, rename, select } from '../../dataframe/verbs/names';
import { readDates } from '../../formats/inference/to-date';
import { toNumber } from '../../formats/inference/to-number';
import type { Context } from '../../engine/evaluation/context';
import { COLUMNS, verb } from '../definition';

/** The names that pandas gives these types when it reads a file. */
const DTYPES: Partial<Record<ColumnType, string>> = {
  integer: 'int64',
  float: 'float64',
  decimal: 'float64',
  boolean: 'bool'
};

/** Replaces a column with its conversion, and warns of values that became missing. */
async function convert(
  df: DataFrame,
  name: string,
  how: (field: Field) => Field | Promise<Field>,
  context: Context
): Promise<DataFrame> {
  const field = df.field(name);
  const converted = await how(field);
  const lost = await findLosses(df, field, converted.value);
  if (lost)
    context.warn(
      `${lost.count} value(s) of "${name}" could not be converted and are now missing, such as "${lost.example}".`,
      { code: 'unconverted-values', column: field.column.name }
    );
  return withField(df, converted);
}

export const COLUMN_COMMANDS = [
  verb(
    {
      name: 'select',
      doc: 'Keep these columns, in this order. `year:day` is a range of columns, and `*_time` all whose names fit. `a.b` picks a field of the objects in `a`.',
      example: 'select-date-wind',
      args: { columns: COLUMNS }
    },
    (df: DataFrame, context: Context, ...columns: string[]) => select(df, columns, context)
  ),
  verb(
    {
      name: 'drop',
      doc: 'Remove these columns. It takes ranges and `*` as select does.',
      example: 'drop-wind',
      args: { columns: COLUMNS }
    },
    (df: DataFrame, ...columns: string[]) => {
      const dropped = new Set(namesOf(df, columns).map(name => df.indexOf(name)));
      return df.project(df.fields.filter((_, index) => !dropped.has(index)));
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
      doc: 'Add or replace a column, computed by a formula. Statistics and window functions look at the group that `by` gives the row, or at the whole table.',
      usage: 'derive NAME = FORMULA [by KEYS]',
      example: 'derive-range-temp_max~_temp_min',
      args: { name: 'str', formula: 'formula' }
    },
    async (df: DataFrame, context: Context, name: string, formula: string) =>
      (await import('../../dataframe/verbs/derive')).derive(df, name, formula, context)
  ),
  verb(
    {
      name: 'flatten',
      doc: 'Turn the objects in these columns, or in all, into columns such as `a.b`, up to 2,000 columns.',
      example: 'derive-o-\'{"a":1}\'/flatten',
      args: { columns: 'column' }
    },
    async (df: DataFrame, context: Context, ...columns: string[]) =>
      (await import('../../dataframe/verbs/flatten')).flatten(df, columns, context)
  ),
  verb(
    {
      name: 'to_number',
      doc: 'Read a text column as numbers, without currency signs and units. The decimal mark is guessed unless given. Other values become missing, with a warning.',
      example: 'to_text-wind/to_number-wind',
      args: {
        column: 'column',
        decimal: { type: 'str', optional: true, choices: ['point', 'comma'] }
      }
    },
    (df: DataFrame, column: string, context: Context, decimal?: 'point' | 'comma') =>
      convert(
        df,
        column,
        field => toNumber(df, field, decimal && (decimal === 'point' ? '.' : ','), context),
        context
      )
  ),
  verb(
    {
      name: 'to_date',
      doc: "Read a column as dates. Its spelling is found, unless a strptime format is given, or several with ' or ' between them. %q is a quarter, and a period is its first day. The format serial reads a spreadsheet's day numbers, and unix and unix_ms read seconds and milliseconds since 1970. Other values become missing, with a warning.",
      example: 'to_text-date/to_date-date',
      args: {
        column: 'column',
        format: {
          type: 'str',
          optional: true,
          suggestions: ['serial', '%d/%m/%Y', '%m/%d/%Y', '%Y%m%d', 'unix', 'unix_ms']
        }
      }
    },
    (df: DataFrame, column: string, context: Context, format?: string) =>
      convert(df, column, field => readDates(df, field, format, context), context)
  ),
  verb(
    {
      name: 'to_text',
      doc: 'Turn a column into text.',
      example: 'to_text-date',
      args: { column: 'column' }
    },
    (df: DataFrame, column: string) => withField(df, toText(df.field(column)))
  ),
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
