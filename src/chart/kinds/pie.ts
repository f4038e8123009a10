import { requireNumbers, rowCount } from '../../dataframe/verbs/group';
import type { Kind } from '../layer';
import { drawable, drawableRows } from '../data/left-out';
import { colourAt } from '../palette';
import { combinedBy, sumOrMissing } from '../data/series';
import { Split } from '../data/split';
import { categoriesOf, columnAt, inOrderOf, MISSING } from '../data/values';
import { durationLabel } from '../durations';

export const pie: Kind = {
  columns: 'X [Y]',
  options: ['facet'],
  async draw(frame, request) {
    const [x, y] = request.columns.map(name => frame.field(name));
    if (y) requireNumbers(y, 'A pie');
    const { notes } = await drawableRows(frame, y ? [{ field: y, isOptional: true }] : []);
    const split = await Split.of(frame, request);
    const levels = await categoriesOf(frame, x, request.order);
    const colours = new Map(levels.map((level, index) => [level, colourAt(index)]));
    const amount = y ? sumOrMissing(drawable({ field: y })) : rowCount();
    const parts = await split.summarize(frame, [x], [amount, rowCount()]);
    const repeats = parts.some(part => part.rows.some(([, , count]) => Number(count) > 1));
    const [xUnit, yUnit] = [x, y].map(field => field?.column.perSecond);
    const traces = parts.map(({ panel, rows }) => {
      const slices = inOrderOf(levels)(rows);
      return {
        type: 'pie',
        panel,
        labels: slices.map(([key]) =>
          key === null ? MISSING : xUnit ? durationLabel(key, xUnit) : key
        ),
        values: columnAt(slices, 1),
        ...(yUnit && {
          hovertext: slices.map(([, count]) => durationLabel(count, yUnit)),
          hoverinfo: 'label+text+percent'
        }),
        marker: { colors: slices.map(([key]) => colours.get(key)) },
        sort: false,
        direction: 'clockwise',
        textinfo: 'percent',
        textposition: 'inside'
      };
    });
    if (traces.some(trace => trace.values.some(value => Number(value) < 0)))
      notes.push('Negative values are left out.');
    const combined = y && repeats ? combinedBy(request, 'sum') : undefined;
    return { traces, panels: split.titles.panels, legend: x.column.name, combined, notes };
  }
};
