// Brings the few values that a chart holds out of the database.
import { LiquerError } from '../../base/errors';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import { groupAll } from '../../dataframe/verbs/group';
import { numbered, sortByValues } from '../../dataframe/verbs/order';
import { columnOf, isNumeric, ZONED } from '../../plan/column';
import { aggregate, asText, cast, withoutNaN, type Expression } from '../../plan/expression';
import type { Plan } from '../../plan/plan';
import { hasOwnOrder } from '../../plan/properties';
import { inputOf } from '../../plan/walk';
import { escapeLabel } from '../../protocol/figure';
import type { Request } from '../layer';
import type { Value } from '../scale';
import { meaning, wallClock } from '../../plan/meaning';
import { shownText } from '../../plan/shown';

export const MISSING = '(missing)';

export const formatCount = (count: number): string => count.toLocaleString('en');

export const numberField = (value: Expression, sql = 'DOUBLE'): Field => ({
  column: columnOf('', sql),
  value
});

export const textField = ({ column, value }: Field): Field => ({
  column: columnOf(column.name, 'VARCHAR'),
  value: shownText(value, column)
});

/** Fields named by their places, since a chart may use one column twice. */
const byPlace = (fields: readonly Field[], first = 0): Field[] =>
  fields.map(({ column, value }, index) => ({
    column: { ...column, name: String(first + index) },
    value
  }));

export const grouped = (
  frame: DataFrame,
  keys: readonly Field[],
  statistics: readonly Field[]
): DataFrame => groupAll(frame, byPlace(keys), byPlace(statistics, keys.length));

/** Plotly knows no zones, so a zoned column is drawn in the local time of its zone. */
export function inLocalTime(frame: DataFrame): DataFrame {
  if (!frame.columns.some(column => column.zone)) return frame;
  return frame.project(
    frame.fields.map(({ column, value }) =>
      column.zone
        ? { column: columnOf(column.name, 'TIMESTAMP'), value: wallClock(value, column) }
        : { column, value }
    )
  );
}

/** Rows of values as Plotly takes them. Times with an offset are in UTC. */
export async function rowsOf(frame: DataFrame, fields: readonly Field[]): Promise<Value[][]> {
  const plotted = fields.map(({ column, value }): Field => {
    if (isNumeric(column)) {
      const number = column.sql === 'FLOAT' ? asText(value, column) : value;
      return numberField(withoutNaN(cast(number, 'DOUBLE')));
    }
    if (column.sql !== ZONED && column.type !== 'instant') return textField({ column, value });
    const time = cast(meaning(value, column), 'TIMESTAMP');
    return { column: columnOf('', 'VARCHAR'), value: cast(time, 'VARCHAR') };
  });
  const clean = (value: unknown): Value =>
    typeof value === 'string'
      ? escapeLabel(value)
      : Number.isFinite(value)
        ? (value as number)
        : null;
  return (await frame.project(byPlace(plotted)).run()).map(row => row.map(clean));
}

/** Whether a step sorted the rows, rather than a file or a grouping. */
export function isSorted(plan: Plan): boolean {
  const input = plan.kind === 'join' ? plan.inputs[0] : inputOf(plan);
  return (
    plan.kind === 'sort' ||
    (!['group', 'unpivot'].includes(plan.kind) && !!input && isSorted(input))
  );
}

interface LevelOptions {
  readonly most: number;
  /** The error if there are more. */
  readonly tooMany: string;
  readonly order?: Request['order'];
  /** Gives every value as text. */
  readonly asNames?: boolean;
}

/** A column's different values, in the order to draw them. Numbers and dates ascend; texts keep the rows' order. */
export async function levelsOf(
  frame: DataFrame,
  field: Field,
  { most, tooMany, order, asNames }: LevelOptions
): Promise<Value[]> {
  const isText = field.column.type === 'text';
  let levels = grouped(frame, [field], []);
  if ((order ? order === 'rows' : isText) && hasOwnOrder(frame.plan)) {
    const [rows, number] = numbered(frame);
    levels = grouped(rows, [field], [numberField(aggregate('min', [number]), 'BIGINT')]);
    levels = sortByValues(levels, [{ value: levels.fields[1].value, descending: false }]);
  }
  const [key] = levels.fields;
  const rows = await rowsOf(levels.slice(0, most + 1), [asNames ? textField(key) : key]);
  if (rows.length > most) throw new LiquerError(tooMany);
  const values = rows.flat();
  if (order || !isText || isSorted(frame.plan)) return values;
  const names = values.filter(value => typeof value === 'string');
  return [...inNaturalOrder(names), ...values.filter(value => value === null)];
}

const CALENDARS = [
  'january february march april may june july august september october november december',
  'monday tuesday wednesday thursday friday saturday sunday'
].map(names => names.split(' '));

/** Months and weekdays go by the calendar, and texts such as `2024-03` or `10-19` by their numbers. */
export function inNaturalOrder(names: readonly string[]): readonly string[] {
  for (const calendar of CALENDARS) {
    const place = (name: string): number =>
      name.length < 3 ? -1 : calendar.findIndex(full => full.startsWith(name.toLowerCase()));
    if (names.every(name => place(name) >= 0)) return names.toSorted((a, b) => place(a) - place(b));
  }
  return names.every(name => /^\d/.test(name))
    ? names.toSorted(new Intl.Collator('en', { numeric: true }).compare)
    : names;
}

const MAX_CATEGORIES = 5000;

/** The values along an axis that has a bar, a slice or a point for each. */
export function categoriesOf(
  frame: DataFrame,
  field: Field,
  order?: Request['order']
): Promise<Value[]> {
  const tooMany = `"${field.column.name}" has more than ${formatCount(MAX_CATEGORIES)} values. Group or filter first, or draw a histogram.`;
  return levelsOf(frame, field, { most: MAX_CATEGORIES, tooMany, order });
}

/** Rows in the order that `levels` gives their first values. */
export function inOrderOf(levels: readonly Value[]): (rows: readonly Value[][]) => Value[][] {
  const places = new Map(levels.map((level, index) => [level, index]));
  return rows => rows.toSorted(([a], [b]) => places.get(a)! - places.get(b)!);
}

export const columnAt = (rows: readonly Value[][], index: number): Value[] =>
  rows.map(row => row[index]);
