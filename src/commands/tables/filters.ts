// tables/ declares the commands on dataframes, a family to a file. This one has those that keep
// some of the rows. The work is done in dataframe/verbs/.
import type { DataFrame, Field } from '../../dataframe/dataframe';
import { isNumeric } from '../../plan/column';
import { allOf, anyOf, isMissing, not, type Expression } from '../../plan/expression';
import {
  contains,
  equals,
  equalsAny,
  compareOrder,
  negate,
  type Comparison
} from '../../dataframe/verbs/compare';
import { stack } from '../../dataframe/verbs/concat';
import { namesOf } from '../../dataframe/verbs/names';
import type { Context } from '../../engine/evaluation/context';
import type { Log } from '../../runtime/log';
import { COLUMN_VALUE_PAIRS, COLUMNS, verb, type Definition } from '../definition';

/** A test for each column-value pair. */
export function equalities(df: DataFrame, pairs: readonly string[], log: Log): Expression[] {
  return pairs.flatMap((name, index) =>
    index % 2 === 0 ? [equals(df.field(name), pairs[index + 1], log)] : []
  );
}

/** `filter` applied below the first row, which holds tags and is always kept. */
export function belowTags(df: DataFrame, filter: (rows: DataFrame) => DataFrame): DataFrame {
  return stack([df.slice(0, 1), filter(df.slice(1))]);
}

/**
 * Whether a search must look at a column. Turning numbers into text is most of its cost, so they
 * are skipped unless the text could be part of one, such as `1e-5`, `inf` or `nan`.
 */
const mayContain = ({ column }: Field, text: string): boolean =>
  !isNumeric(column) || !!column.perSecond || /^[-+.\deinfa]*$/i.test(text);

const missingTests = (df: DataFrame, words: readonly string[]): Expression[] =>
  namesOf(df, words, { mayBeEmpty: true }).map(name => isMissing(df.field(name).value));

const columnAndValue = { column: 'column', value: 'value' } as const;

function comparison(name: string, operator: Comparison, words: string): Definition {
  return verb(
    {
      name,
      doc: `Keep rows where a column is ${words} a value.`,
      example: `${name}-temp_max-20`,
      args: columnAndValue
    },
    (df: DataFrame, context: Context, column: string, value: string) =>
      df.filter(compareOrder(df.field(column), operator, value, context))
  );
}

export const FILTER_COMMANDS = [
  verb(
    {
      name: 'filter',
      doc: 'Keep rows where a formula is true. Statistics and window functions look at the group that `by` gives the row, or at the whole table.',
      usage: 'filter TEST [by KEYS]',
      example: "filter-wind > 8 and weather = 'rain'",
      args: { test: 'formula' }
    },
    async (df: DataFrame, context: Context, test: string) =>
      (await import('../../dataframe/verbs/derive')).filter(df, test, context)
  ),
  verb(
    {
      name: 'eq',
      doc: 'Keep rows where each column equals its value.',
      example: 'eq-weather-snow',
      args: { column_values: COLUMN_VALUE_PAIRS }
    },
    (df: DataFrame, context: Context, ...column_values: string[]) =>
      df.filter(allOf(equalities(df, column_values, context)))
  ),
  verb(
    {
      name: 'teq',
      doc: 'Like eq, but always keep the first row, which holds tags.',
      example: 'teq-weather-snow',
      args: { column_values: COLUMN_VALUE_PAIRS }
    },
    (df: DataFrame, context: Context, ...column_values: string[]) =>
      belowTags(df, rows => rows.filter(allOf(equalities(df, column_values, context))))
  ),
  verb(
    {
      name: 'ne',
      doc: 'Keep rows where each column differs from its value, or is missing.',
      example: 'ne-weather-sun',
      args: { column_values: COLUMN_VALUE_PAIRS }
    },
    (df: DataFrame, context: Context, ...column_values: string[]) =>
      df.filter(allOf(equalities(df, column_values, context).map(negate)))
  ),
  comparison('lt', '<', 'less than'),
  comparison('leq', '<=', 'at most'),
  comparison('gt', '>', 'greater than'),
  comparison('geq', '>=', 'at least'),
  verb(
    {
      name: 'between',
      doc: 'Keep rows where a column lies between two values, both included.',
      example: 'between-date-2013-2014',
      args: { column: 'column', low: 'value', high: 'value' }
    },
    (df: DataFrame, context: Context, column: string, low: string, high: string) =>
      df.filter(
        allOf([
          compareOrder(df.field(column), '>=', low, context),
          compareOrder(df.field(column), '<=', high, context)
        ])
      )
  ),
  verb(
    {
      name: 'isin',
      doc: 'Keep rows where a column equals any of the values.',
      example: 'isin-weather-snow-fog',
      args: { column: 'column', values: { type: 'value', optional: false } }
    },
    (df: DataFrame, context: Context, column: string, ...values: string[]) =>
      df.filter(equalsAny(df.field(column), values, context))
  ),
  verb(
    {
      name: 'contains',
      doc: 'Keep rows where a column contains a text, in any letter case.',
      example: 'contains-weather-zz',
      args: { column: 'column', text: 'str' }
    },
    (df: DataFrame, column: string, text: string) => df.filter(contains(df.field(column), text))
  ),
  verb(
    {
      name: 'search',
      doc: 'Keep rows where any column contains a text, in any letter case.',
      example: 'search-DRIZZ',
      args: { text: 'str' }
    },
    (df: DataFrame, text: string) =>
      df.filter(
        anyOf(
          df.fields.filter(field => mayContain(field, text)).map(field => contains(field, text))
        )
      )
  ),
  verb(
    {
      name: 'missing',
      doc: 'Keep rows where any of the columns is missing. `*` stands for all.',
      example: 'missing-wind',
      args: { columns: COLUMNS }
    },
    (df: DataFrame, ...columns: string[]) => df.filter(anyOf(missingTests(df, columns)))
  ),
  verb(
    {
      name: 'not_missing',
      doc: 'Keep rows where none of the columns is missing. `*` stands for all.',
      example: 'not_missing-wind',
      args: { columns: COLUMNS }
    },
    (df: DataFrame, ...columns: string[]) => df.filter(allOf(missingTests(df, columns).map(not)))
  )
];
