import type { Kind } from '../layer';
import { AXIS_OPTIONS } from '../options';
import { timeOf, type Value } from '../scale';
import { seriesByX } from '../data/series';
import { columnAt } from '../data/values';

export const area: Kind = {
  columns: 'X Y…',
  options: [...AXIS_OPTIONS, 'color', 'stack'],
  async draw(frame, request) {
    const isStacked =
      request.stack !== false && (request.color !== undefined || request.columns.length > 2);
    const { series, ...layer } = await seriesByX(frame, request, 'sum', isStacked);
    const { type, categories } = layer.x;
    const place = (x: Value): number => (type === 'date' ? timeOf(x) : Number(x));
    const xsIn = (panel: number): readonly Value[] => {
      const rows = series.flatMap(each => (each.panel === panel ? each.rows : []));
      const present = new Set(columnAt(rows, 0));
      return (
        categories?.filter(x => present.has(x)) ?? [...present].sort((a, b) => place(a) - place(b))
      );
    };
    const shared = isStacked ? (layer.panels ?? ['']).map((_, panel) => xsIn(panel)) : [];
    const traces = series.map(({ panel, name, rows }) => {
      const common = { type: 'scatter', mode: 'lines', panel, name, line: { width: 1 } };
      if (!isStacked)
        return { ...common, x: columnAt(rows, 0), y: columnAt(rows, 1), fill: 'tozeroy' };
      // A series adds nothing to the stack where it has no value.
      const heights = new Map(rows.map(([x, y]) => [x, y]));
      const x = shared[panel];
      return { ...common, x, y: x.map(at => heights.get(at) ?? 0), stackgroup: 'all' };
    });
    return { ...layer, traces };
  }
};
