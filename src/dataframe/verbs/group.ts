// Grouping, and the basic statistics that `groupby_…`, `pivot` and formulas share.
import { LiquerError } from '../../base/errors';
import { columnOf, isNumeric, scaleOf, WIDE_INTEGER, isTimeOrDuration } from '../../plan/column';
import type { DataFrame, Field } from '../dataframe';
import {
  aggregate,
  allOf,
  anyOf,
  call,
  cast,
  integer,
  isMissing,
  literal,
  not,
  withoutNaN,
  withoutNegativeZero,
  at,
  binary
} from '../../plan/expression';
import type { Expression } from '../../plan/expression';
import type { Plan } from '../../plan/plan';
import { statisticsOf } from '../../plan/properties';
import type { StatisticName } from '../../plan/functions';
import { meaning, durationOf, hasManySpellings, microseconds } from '../../plan/meaning';
import { formulaName } from '../../query/formula-tokens';
import { wrongType } from '../findings';

export const STATISTICS = ['sum', 'mean', 'min', 'max', 'median', 'count'] as const;
export type Statistic = (typeof STATISTICS)[number];

export function requireNumbers({ column }: Field, purpose: string): void {
  if (isNumeric(column)) return;
  const hint =
    column.type === 'text'
      ? ' If it should hold numbers, put to_number before this step.'
      : isTimeOrDuration(column)
        ? ` elapsed(${formulaName(column.name)}, 'minute') gives its minutes.`
        : '';
  throw new LiquerError(
    `${purpose} needs numbers, but the column "${column.name}" is ${column.type}.${hint}`
  ).withFinding(wrongType(column, 'to_number'));
}

/** A statistic of a column's values, leaving out missing ones and rows that fail `where`. */
export function statistic(kind: Statistic, field: Field, name: string, where?: Expression): Field {
  const { column } = field;
  const of = (fn: StatisticName, ...values: Expression[]): Expression =>
    aggregate(fn, values, where);
  const as = (sql: string, value: Expression): Field => ({ column: columnOf(name, sql), value });
  if (kind === 'count') return as('BIGINT', of('count', field.value));
  if (kind === 'min' || kind === 'max') {
    const value = hasManySpellings(column)
      ? of(`arg_${kind}`, field.value, meaning(field.value, column))
      : of(kind, field.value);
    return { column: { ...column, name }, value };
  }
  if (isTimeOrDuration(column)) {
    const counts = as('DOUBLE', microseconds(field.value, column));
    return as('INTERVAL', durationOf(statistic(kind, counts, name, where).value));
  }
  if (column.perSecond) {
    const found = statistic(kind, as(column.sql, field.value), name, where);
    return { ...found, column: { ...found.column, perSecond: column.perSecond } };
  }
  if (column.type !== 'boolean') requireNumbers(field, `A ${kind}`);
  const value = column.type === 'boolean' ? cast(field.value, 'BIGINT') : field.value;
  if (kind === 'median') return as('DOUBLE', of('median', cast(value, 'DOUBLE')));
  // Compensated sums keep the last digits from depending on how threads split the rows.
  const isFloat = column.type === 'float';
  // A compensated sum turns an infinity into NaN, so the plain sum is the fallback.
  const total = (fn: 'sum' | 'avg'): Expression =>
    isFloat ? call('coalesce', withoutNaN(of(`f${fn}`, value)), of(fn, value)) : of(fn, value);
  if (kind === 'mean') return as('DOUBLE', withoutNaN(total('avg')));
  const exact = scaleOf(column) > 0 ? `DECIMAL(38,${scaleOf(column)})` : WIDE_INTEGER;
  const sql = isFloat ? 'DOUBLE' : exact;
  const sum = call('coalesce', cast(total('sum'), sql), literal('0', sql));
  return as(sql, isFloat ? withoutNaN(sum) : sum);
}

export function rowCount(name = 'count'): Field {
  return { column: columnOf(name, 'BIGINT'), value: aggregate('count') };
}

/** One row for each combination of keys, missing ones too, sorted by key. */
export function groupAll(
  frame: DataFrame,
  keys: readonly Field[],
  aggregates: readonly Field[]
): DataFrame {
  const spelt = keys.filter(key => hasManySpellings(key.column));
  const values = [
    ...aggregates.map(field => field.value),
    ...spelt.map(key => aggregate('min', [key.value]))
  ];
  const columns = [...keys, ...aggregates].map(field => field.column);
  const plan: Plan = {
    kind: 'group',
    input: frame.plan,
    keys: keys.map(({ value, column }) => meaning(value, column)),
    aggregates: values,
    width: keys.length + values.length
  };
  const shown = columns.map((column, index) => {
    const key = keys[index];
    // Equal keys may be written differently. So that the result is repeatable, a group shows its
    // smallest spelling, and 0.0 for -0.0.
    if (spelt.includes(key)) return at(columns.length + spelt.indexOf(key));
    return key ? withoutNegativeZero(at(index), column) : at(index);
  });
  const isPlain = shown.every((value, index) => value.kind === 'column' && value.index === index);
  return frame.derive(
    isPlain ? plan : { kind: 'project', input: plan, values: shown, width: columns.length },
    columns
  );
}

/** `groupAll` without the rows that lack a key, as in pandas. */
export function group(
  frame: DataFrame,
  keys: readonly Field[],
  aggregates: readonly Field[]
): DataFrame {
  return groupAll(
    frame.filter(allOf(keys.map(key => not(isMissing(key.value))))),
    keys,
    aggregates
  );
}

/** The keys that several rows share, and then the number of those rows. */
export function repeatedKeys(frame: DataFrame, keys: readonly Field[]): DataFrame {
  const numbered = keys.map(({ column, value }, index) => ({
    column: { ...column, name: String(index) },
    value
  }));
  return group(frame, numbered, [rowCount()]).filter(binary(at(keys.length), '>', integer(1)));
}

/** One combination of keys for a message, as in `shop "a" and year "2020"`. */
export function describeKey(keys: readonly Field[], texts: readonly unknown[]): string {
  return keys
    .map(({ column }, index) => `${column.name} "${String(texts[index]).slice(0, 60)}"`)
    .join(' and ');
}

/** The number of rows that `group` leaves out, because one of their keys is missing. */
export async function countWithoutKeys(frame: DataFrame, keys: readonly Field[]): Promise<number> {
  if (keys.every(key => statisticsOf(frame.plan, key.value).isComplete)) return 0;
  return frame.filter(anyOf(keys.map(key => isMissing(key.value)))).count();
}

/** Aggregates over all rows, as DuckDB sends them. */
export async function aggregatesOf(
  frame: DataFrame,
  aggregates: readonly Expression[]
): Promise<unknown[]> {
  const fields = aggregates.map((value, index) => ({ column: columnOf(String(index), ''), value }));
  return (await groupAll(frame, [], fields).run())[0];
}
