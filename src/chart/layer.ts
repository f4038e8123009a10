import { columnOf, isNumeric, isTemporal, ZONED, type Column } from '../plan/column';
import type { DataFrame, Field } from '../dataframe/dataframe';
import { asText, binary, cast, isMissing, literal, sortable, withoutNaN } from '../plan/expression';
import { group } from '../dataframe/verbs/group';
import { LiquerError } from '../base/errors';
import { label, type Attributes } from './chart';

export interface Axis {
  readonly title: string;
  readonly type: 'linear' | 'date' | 'category';
}

/** What one keyword of a chart command draws. */
export interface Layer {
  readonly traces: Attributes[];
  readonly x?: Axis;
  readonly y?: Axis;
  readonly legend?: string;
  readonly notes?: string[];
}

export type Value = number | string | null;

export function axisOf(column: Column): Axis {
  const type = isNumeric(column)
    ? 'linear'
    : isTemporal(column) || column.instants
      ? 'date'
      : 'category';
  return { title: column.name, type };
}

export const counted = (count: number): string => count.toLocaleString('en');

/** One list of values for each field, as Plotly takes them. Zoned times are in UTC. */
export async function valuesOf(frame: DataFrame, fields: readonly Field[]): Promise<Value[][]> {
  const plotted = fields.map(({ column, value }, index) => {
    const named = columnOf(String(index), '');
    if (isNumeric(column))
      return {
        column: named,
        value: withoutNaN(cast(column.sql === 'FLOAT' ? asText(value, column) : value, 'DOUBLE'))
      };
    const isZoned = column.sql === ZONED || column.instants;
    return {
      column: named,
      value: isZoned
        ? cast(cast(sortable(value, column), 'TIMESTAMP'), 'VARCHAR')
        : asText(value, column)
    };
  });
  const rows = await frame.project(plotted).run();
  const clean = (value: unknown): Value =>
    typeof value === 'string' ? label(value) : Number.isFinite(value) ? (value as number) : null;
  return fields.map((_, index) => rows.map(row => clean(row[index])));
}

const MAX_SERIES = 100;

/** The frame split by a column's values, sorted. Without a column, the whole frame as `name`. */
export async function seriesOf(
  frame: DataFrame,
  by: string | undefined,
  name: string
): Promise<{ name: string; rows: DataFrame }[]> {
  if (by === undefined) return [{ name: label(name), rows: frame }];
  const key = frame.field(by);
  const text = asText(key.value, key.column);
  const names = (
    await group(frame, [key], [])
      .slice(0, MAX_SERIES + 1)
      .asText()
      .run()
  ).map(([value]) => value as string);
  if (names.length > MAX_SERIES)
    throw new LiquerError(`A chart has at most ${MAX_SERIES} series, and "${by}" has more values`);
  const series = names.map(value => ({
    name: label(value),
    rows: frame.filter(binary(text, '=', literal(value)))
  }));
  const unnamed = frame.filter(isMissing(key.value));
  return (await unnamed.count()) > 0 ? [...series, { name: '(missing)', rows: unnamed }] : series;
}
