import { LiquerError } from '../../base/errors';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import { rowCount, statistic } from '../../dataframe/verbs/group';
import { binningOf, DEFAULT_BINS } from '../data/binning';
import type { Kind, Request } from '../layer';
import { drawable, drawableRows } from '../data/left-out';
import { AXIS_OPTIONS } from '../options';
import { axisOf, valueAt, type Axis, type Scale, type Value } from '../scale';
import { titleOf } from '../data/series';
import { Split } from '../data/split';
import { grouped, levelsOf } from '../data/values';

const MAX_CELLS_A_SIDE = 200;

/** The mean of a third column in each cell, or without one, the number of rows. */
export const heatmap: Kind = {
  columns: 'X Y [VALUE]',
  options: [...AXIS_OPTIONS, 'color', 'bins'],
  async draw(frame, request) {
    const { columns, color, bins } = request;
    if (columns.length > 2 && color !== undefined)
      throw new LiquerError('A heatmap is coloured by its third column or by color, not by both');
    const [x, y] = columns.map(name => frame.field(name));
    const name = columns[2] ?? color;
    const measure = name === undefined ? undefined : frame.field(name);
    if (bins !== undefined && [x, y].every(({ column }) => axisOf(column).type === 'category'))
      throw new LiquerError(
        'The option bins needs numbers or dates, but both axes hold categories'
      );
    if (bins !== undefined && bins > MAX_CELLS_A_SIDE)
      throw new LiquerError(`A heatmap has at most ${MAX_CELLS_A_SIDE} cells a side`);
    const amount = measure ? statistic('mean', drawable({ field: measure }), '') : rowCount();
    const { rows, notes } = await drawableRows(frame, [
      { field: x, scale: request.x },
      { field: y, scale: request.y },
      ...(measure ? [{ field: measure, isOptional: true }] : [])
    ]);
    const split = await Split.of(rows, { ...request, color: undefined });
    const across = await sideOf(rows, x, request.x, request);
    const down = await sideOf(rows, y, request.y, request);
    const parts = await split.summarize(rows, [across.key, down.key], [amount, rowCount()]);
    const repeats = parts.some(part => part.rows.some(row => Number(row[3]) > 1));
    const shade = measure ? titleOf([name], repeats && 'mean') : 'count';
    const traces = parts.map(({ panel, rows: cells }) => {
      const z = down.ticks.map(() => across.ticks.map((): Value => null));
      for (const [column, row, value] of cells)
        z[down.indexOf(row)][across.indexOf(column)] = value;
      return {
        type: 'heatmap',
        panel,
        x: across.ticks,
        y: down.ticks,
        z,
        coloraxis: 'coloraxis',
        hoverongaps: false,
        hover: [[shade, '%{z}'] as const]
      };
    });
    const isReversed = down.axis.type === 'category' && !request.order;
    return {
      traces,
      ...split.titles,
      x: across.axis,
      y: { ...down.axis, isReversed },
      shade,
      shadeUnit: measure?.column.perSecond,
      notes
    };
  }
};

/** One side of a heatmap: its different values, or bins if a scale has too many. */
async function sideOf(
  frame: DataFrame,
  field: Field,
  scale: Scale,
  { bins: count, order }: Request
): Promise<{ key: Field; axis: Axis; ticks: Value[]; indexOf(value: Value): number }> {
  const axis = axisOf(field.column);
  // Floats are binned sooner, since their uneven values would give cells of unequal size.
  const most = !order && field.column.type === 'float' ? DEFAULT_BINS / 2 : DEFAULT_BINS * 2;
  const hasMany = async (): Promise<boolean> =>
    (await grouped(frame, [field], [])
      .slice(0, most + 1)
      .count()) > most;
  if (axis.type !== 'category' && (count !== undefined || scale.isLog || (await hasMany()))) {
    const bins = await binningOf(frame, [field], scale, count);
    const ticks = Array.from({ length: bins.count }, (_, index) =>
      valueAt(bins.edge(index + 0.5), axis)
    );
    return { key: bins.indexes[0], axis, ticks, indexOf: Number };
  }
  const tooMany = `A heatmap has at most ${MAX_CELLS_A_SIDE} cells a side, and "${axis.title}" has more values`;
  const ticks = await levelsOf(frame, field, { most: MAX_CELLS_A_SIDE, tooMany, order });
  return { key: field, axis, ticks, indexOf: value => ticks.indexOf(value) };
}
