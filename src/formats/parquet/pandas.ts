// Restores what pandas records only in a file's `pandas` metadata, in Parquet and Arrow alike.
import { isPlainObject } from '../../base/json';
import type { DataFrame } from '../../dataframe/dataframe';
import { numbered } from '../../dataframe/verbs/order';
import { columnOf, uniqueNames } from '../../plan/column';
import { binary, call, cast, integer, literal, type Expression } from '../../plan/expression';

type Entry = Record<string, unknown>;
type TypedValue = readonly [sql: string, value: Expression];

const WEEKDAYS = 'MON TUE WED THU FRI SAT SUN'.split(' ');
const DAY_MS = 86_400_000;
/** Milliseconds in each period frequency below a day, with the aliases from before pandas 2.2. */
const UNIT_MS: Readonly<Record<string, number>> = {
  h: 3_600_000,
  H: 3_600_000,
  min: 60_000,
  T: 60_000,
  s: 1000,
  S: 1000,
  ms: 1,
  L: 1
};

/**
 * Adds a named RangeIndex as a column; pandas stores only its start, stop and step. Also decodes
 * Period columns, which are stored as integers.
 */
export async function withPandasMetadata(
  frame: DataFrame,
  metadata: string | undefined
): Promise<DataFrame> {
  const [columns, indexes] = ['columns', 'index_columns'].map(key => entriesOf(metadata, key));
  const range = indexes.find(({ kind, name }) => kind === 'range' && name != null);
  const dated = withPeriods(frame, columns);
  return range ? withRangeIndex(dated, range) : dated;
}

/** The names of the ordered categorical columns. fastparquet says so here alone. */
export function orderedInPandas(metadata: string | undefined): Set<string> {
  return new Set(
    entriesOf(metadata, 'columns')
      .filter(entry => isPlainObject(entry.metadata) && entry.metadata.ordered === true)
      .map(({ field_name, name }) => String(field_name ?? name))
  );
}

function entriesOf(metadata: string | undefined, key: string): Entry[] {
  try {
    return (JSON.parse(metadata ?? '')[key] as unknown[]).filter(isPlainObject);
  } catch {
    return [];
  }
}

async function withRangeIndex(
  frame: DataFrame,
  { name, start, stop, step }: Entry
): Promise<DataFrame> {
  if (![start, stop, step].every(Number.isSafeInteger)) return frame;
  const [first, end, stride] = [start, stop, step] as number[];
  // A program that filters a table may pass its metadata on unchanged.
  if (Math.max(0, Math.ceil((end - first) / stride)) !== (await frame.count())) return frame;
  const [rows, number] = numbered(frame);
  const label = uniqueNames([...frame.columns.map(column => column.name), String(name)]).at(-1)!;
  return rows.project([
    { column: columnOf(label, 'BIGINT'), value: linear(number, stride, first - stride) },
    ...rows.fields.slice(0, -1)
  ]);
}

function withPeriods(frame: DataFrame, columns: readonly Entry[]): DataFrame {
  const frequencies = new Map(
    columns.flatMap(({ field_name, name, numpy_type }) => {
      const frequency = /^period\[\d*(.+)\]$/.exec(String(numpy_type))?.[1];
      return frequency ? [[String(field_name ?? name), frequency]] : [];
    })
  );
  if (frequencies.size === 0) return frame;
  return frame.project(
    frame.fields.map(({ column, value }) => {
      const frequency = column.sql === 'BIGINT' && frequencies.get(column.name);
      const reading = frequency && periodOf(value, frequency);
      return reading
        ? { column: columnOf(column.name, reading[0]), value: reading[1] }
        : { column, value };
    })
  );
}

const linear = (count: Expression, times: number, plus = 0): Expression =>
  binary(binary(count, '*', integer(times)), '+', integer(plus));
const dayOf = (days: Expression): Expression =>
  cast(call('from_epoch_ms', linear(days, DAY_MS)), 'DATE');
const monthOf = (months: Expression): Expression =>
  call('add_months', literal('1970-01-01', 'DATE'), months);
const formatted = (time: Expression, format: string): Expression =>
  call('strftime', time, literal(format));
const joined = (...texts: Expression[]): Expression => ({
  kind: 'binary',
  operator: '||',
  operands: texts
});

/**
 * A period is stored as its ordinal, counted from 1970. A year becomes its number, a day or less a
 * date or a timestamp, and any other the text that pandas shows.
 */
function periodOf(count: Expression, frequency: string): TypedValue | undefined {
  const [unit, anchor] = frequency.split('-');
  if (Object.hasOwn(UNIT_MS, unit))
    return ['TIMESTAMP', call('from_epoch_ms', linear(count, UNIT_MS[unit]))];
  switch (unit) {
    case 'Y':
    case 'A':
      return ['BIGINT', linear(count, 1, 1970)];
    case 'Q': {
      // A fiscal year's quarters have the same names as a calendar year's.
      const start = monthOf(linear(count, 3));
      return ['VARCHAR', joined(formatted(start, '%YQ'), cast(call('quarter', start), 'VARCHAR'))];
    }
    case 'M':
      return ['VARCHAR', formatted(monthOf(count), '%Y-%m')];
    case 'W': {
      // Week 1 of those that end on a Sunday ends on 4 January 1970, which is day 3.
      const end = ((WEEKDAYS.indexOf(anchor ?? 'SUN') + 1) % 7) - 4;
      const [first, last] = [end - 6, end].map(day =>
        formatted(dayOf(linear(count, 7, day)), '%Y-%m-%d')
      );
      return ['VARCHAR', joined(first, literal('/'), last)];
    }
    case 'D':
      return ['DATE', dayOf(count)];
    case 'B': {
      // Day 0 is a Thursday. Each five working days from its Monday on add a weekend.
      const weeks = cast(
        call('floor', binary(cast(linear(count, 1, 3), 'DOUBLE'), '/', integer(5))),
        'BIGINT'
      );
      return ['DATE', dayOf(binary(count, '+', linear(weeks, 2)))];
    }
    default:
      return undefined;
  }
}
