import { LiquerError } from '../../base/errors';
import { rowCount } from '../../dataframe/verbs/group';
import { binningOf } from '../data/binning';
import type { Kind, Trace } from '../layer';
import { drawableRows, isDrawable } from '../data/left-out';
import { AXIS_OPTIONS } from '../options';
import { axisOf, COUNT_AXIS, valueAt } from '../scale';
import { seriesName, Split } from '../data/split';
import { columnAt } from '../data/values';
import { bar } from './bar';
import { durationLabel, sharedUnit } from '../durations';

/** Counted in the database, so the figure holds one bar a bin and none of the rows. */
export const histogram: Kind = {
  columns: 'X…',
  options: [...AXIS_OPTIONS, 'color', 'bins', 'stack', 'horizontal'],
  async draw(frame, request) {
    const { columns, x: scale } = request;
    const fields = columns.map(name => frame.field(name));
    const axis = axisOf(fields[0].column);
    const other = fields
      .slice(1)
      .find(({ column }) => axis.type === 'category' || axisOf(column).type !== axis.type);
    if (other) {
      throw new LiquerError(
        `"${columns[0]}" and "${other.column.name}" cannot share bins. For a histogram of each group, use color or facet.`
      );
    }
    if (axis.type === 'category') {
      if (request.bins === undefined) return bar.draw(frame, request);
      throw new LiquerError(
        `The option bins needs numbers or dates, but "${columns[0]}" is ${fields[0].column.type}`
      );
    }
    const uses = fields.map(field => ({ field, scale, isOptional: fields.length > 1 }));
    const { rows, notes } = await drawableRows(frame, uses);
    const split = await Split.of(rows, request);
    const bins = await binningOf(rows, fields, scale, request.bins);
    const perSecond = sharedUnit(fields);
    const edgeText = (index: number): string =>
      perSecond
        ? durationLabel(bins.edge(index), perSecond)
        : axis.type === 'date'
          ? String(valueAt(bins.edge(index), axis))
              .replace(/T00:00:00.000|\.000/, '')
              .replace('T', ' ')
          : String(Number(bins.edge(index).toPrecision(scale.isLog ? 4 : 10)));
    const isLayered = !request.stack && (request.color !== undefined || fields.length > 1);
    const traces: Trace[] = [];
    for (const [index, use] of uses.entries()) {
      const present = use.isOptional ? rows.filter(isDrawable(use)) : rows;
      for (const part of await split.summarize(present, [bins.indexes[index]], [rowCount()])) {
        const filled = columnAt(part.rows, 0).map(Number);
        traces.push({
          type: 'bar',
          panel: part.panel,
          name: seriesName(part, columns[index], columns.length),
          // Plotly measures a bar in the data's units, on a log scale too.
          x: filled.map(bin => valueAt(bins.edge(bin) / 2 + bins.edge(bin + 1) / 2, axis)),
          y: columnAt(part.rows, 1),
          width: bins.width ?? filled.map(bin => bins.edge(bin + 1) - bins.edge(bin)),
          customdata: filled.map(bin => `${edgeText(bin)} to ${edgeText(bin + 1)}`),
          hover: [['bin', '%{customdata}']],
          ...(isLayered && { opacity: 0.6 })
        });
      }
    }
    return {
      traces,
      ...split.titles,
      x: {
        ...axis,
        title: columns.join(', '),
        isWhole: axis.isWhole && fields.length === 1,
        perSecond
      },
      y: COUNT_AXIS,
      layout: request.order ? {} : { barmode: request.stack ? 'relative' : 'overlay' },
      notes
    };
  }
};
