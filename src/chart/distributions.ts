import { binsOf, type Bins } from '../dataframe/verbs/bins';
import { columnOf, isNumeric } from '../plan/column';
import type { DataFrame, Field } from '../dataframe/dataframe';
import { aggregate, allOf, binary, call, cast, float, isMissing, not } from '../plan/expression';
import {
  group,
  groupAll,
  requireNumbers,
  rowCount,
  statistic,
  aggregatesOf
} from '../dataframe/verbs/group';
import { LiquerError } from '../base/errors';
import { bars } from './categories';
import { label } from './chart';
import { axisOf, counted, seriesOf, valuesOf, type Axis, type Layer, type Value } from './layer';

const COUNT_AXIS: Axis = { title: 'count', type: 'linear' };
const BINS = 40;
const MAX_CELLS_A_SIDE = 200;

const named = (name: string, { column, value }: Field): Field => ({
  column: { ...column, name },
  value
});

function position(bins: Bins, index: number, axis: Axis): Value {
  const value = Number((bins.start + index * bins.width).toPrecision(15));
  return axis.type === 'date' ? new Date(value).toISOString().slice(0, -1) : value;
}

/** Counted in the database, so the figure holds one bar a bin and none of the rows. */
export async function histogram(frame: DataFrame, x: string): Promise<Layer> {
  const field = frame.field(x);
  const axis = axisOf(field.column);
  if (axis.type === 'category') {
    const layer = await bars(
      groupAll(frame, [named('value', field)], [rowCount()]),
      'value',
      'count'
    );
    return { ...layer, x: axis, y: COUNT_AXIS };
  }
  const bins = await binsOf(frame, field, BINS);
  const rows = bins ? await group(frame, [bins.index], [rowCount()]).run() : [];
  const trace = {
    type: 'bar',
    name: label(x),
    x: rows.map(([index]) => position(bins!, Number(index) + 0.5, axis)),
    y: rows.map(([, count]) => Number(count)),
    width: bins?.width
  };
  return { traces: [trace], x: axis, y: COUNT_AXIS };
}

/** Quartiles, with whiskers to the furthest values within 1.5 box heights. */
export async function boxes(frame: DataFrame, first: string, second?: string): Promise<Layer> {
  const isSwapped = second !== undefined && !isNumeric(frame.field(second).column);
  const [by, y] =
    second === undefined ? [undefined, first] : isSwapped ? [second, first] : [first, second];
  requireNumbers(frame.field(y), 'A box');
  const value = cast(frame.field(y).value, 'DOUBLE');
  const trace: Record<string, Value[]> = {
    x: [],
    q1: [],
    median: [],
    q3: [],
    lowerfence: [],
    upperfence: []
  };
  let outliers = 0;
  for (const { name, rows } of await seriesOf(frame.filter(call('isfinite', value)), by, y)) {
    const quartiles = [0.25, 0.5, 0.75].map(share =>
      aggregate('quantile_cont', [value, float(share)])
    );
    const [q1, median, q3] = (await aggregatesOf(rows, quartiles)) as number[];
    if (median === null) continue;
    const reach = 1.5 * (q3 - q1);
    const inside = allOf([
      binary(value, '>=', float(q1 - reach)),
      binary(value, '<=', float(q3 + reach))
    ]);
    const ends = [
      aggregate('min', [value], inside),
      aggregate('max', [value], inside),
      aggregate('count', [], not(inside))
    ];
    const [lowerfence, upperfence, beyond] = (await aggregatesOf(rows, ends)) as number[];
    Object.entries({ x: name, q1, median, q3, lowerfence, upperfence }).forEach(([key, item]) =>
      trace[key].push(item)
    );
    outliers += Number(beyond);
  }
  const notes =
    outliers > 0 ? [`${counted(outliers)} value(s) beyond the whiskers are not drawn.`] : [];
  return {
    traces: [{ type: 'box', name: label(y), ...trace }],
    x: { title: by ?? '', type: 'category' },
    y: axisOf(frame.field(y).column),
    notes
  };
}

/** One side of a heatmap: its distinct values, or bins if a scale has too many. */
async function side(
  frame: DataFrame,
  name: string,
  as: string
): Promise<{ key: Field; axis: Axis; ticks: Value[]; indexOf(value: Value): number }> {
  const field = frame.field(name);
  const axis = axisOf(field.column);
  const distinct = group(frame, [field], []);
  const [ticks] = await valuesOf(distinct.slice(0, MAX_CELLS_A_SIDE + 1), distinct.fields);
  const bins =
    axis.type !== 'category' && ticks.length > BINS * 2
      ? await binsOf(frame, field, BINS)
      : undefined;
  if (bins) {
    const centres = Array.from({ length: bins.count }, (_, index) =>
      position(bins, index + 0.5, axis)
    );
    return { key: named(as, bins.index), axis, ticks: centres, indexOf: Number };
  }
  if (ticks.length > MAX_CELLS_A_SIDE)
    throw new LiquerError(
      `A heatmap has at most ${MAX_CELLS_A_SIDE} cells a side, and "${name}" has more values`
    );
  return { key: named(as, field), axis, ticks, indexOf: value => ticks.indexOf(value) };
}

/** The mean of `measure` in each cell, or without one, the number of rows. */
export async function heatmap(
  frame: DataFrame,
  x: string,
  y: string,
  measure?: string
): Promise<Layer> {
  const present = frame.filter(allOf([x, y].map(name => not(isMissing(frame.field(name).value)))));
  const [across, down] = [await side(present, x, 'x'), await side(present, y, 'y')];
  const amount =
    measure === undefined
      ? { column: columnOf('z', 'BIGINT'), value: aggregate('count') }
      : statistic('mean', frame.field(measure), 'z');
  const cells = group(present, [across.key, down.key], [amount]);
  const [xs, ys, amounts] = await valuesOf(cells, cells.fields);
  const z = down.ticks.map(() => across.ticks.map((): Value => null));
  amounts.forEach(
    (value, index) => (z[down.indexOf(ys[index])][across.indexOf(xs[index])] = value)
  );
  const colorbar = { title: { text: measure === undefined ? 'count' : `mean ${label(measure)}` } };
  const trace = {
    type: 'heatmap',
    x: across.ticks,
    y: down.ticks,
    z,
    colorscale: 'Viridis',
    hoverongaps: false,
    colorbar
  };
  return { traces: [trace], x: across.axis, y: down.axis };
}
