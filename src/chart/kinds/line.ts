import { errorBars } from '../data/error-bars';
import type { Kind } from '../layer';
import { AXIS_OPTIONS } from '../options';
import { seriesByRow, seriesByX } from '../data/series';
import { trends } from '../data/trend';
import { columnAt } from '../data/values';

const MAX_POINTS_WITH_MARKERS = 60;

export const line: Kind = {
  columns: 'X Y…',
  options: [...AXIS_OPTIONS, 'color', 'error', 'trend'],
  async draw(frame, request) {
    const { series, notes, ...layer } = await (request.order === 'rows'
      ? seriesByRow(frame, request)
      : seriesByX(frame, request, 'mean'));
    const traces = series.map(({ panel, name, rows }) => ({
      type: 'scatter',
      mode: rows.length <= MAX_POINTS_WITH_MARKERS ? 'lines+markers' : 'lines',
      panel,
      name,
      x: columnAt(rows, 0),
      y: columnAt(rows, 1),
      marker: { size: 5 },
      ...errorBars(rows, request)
    }));
    const fitted = await trends(frame, request);
    return { ...layer, traces: [...traces, ...fitted.traces], notes: [...notes, ...fitted.notes] };
  }
};
