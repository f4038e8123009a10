// Plotly's traces as ECharts' series.
import { LiquerError } from '../../base/errors';
import { unescapeLabel, type Attributes } from '../../protocol/figure';
import { valueAxisOf, stackBasesOf, extremesOf, type AxisName } from '../extent';
import { colourAt } from '../palette';
import type { AxisScale } from './axis-scale';
import { custom, rectangles, type Block, type Point } from './shapes';

const SYMBOLS: Readonly<Record<string, string>> = {
  square: 'rect',
  diamond: 'diamond',
  'triangle-up': 'triangle'
};
const DASHES: Readonly<Record<string, string>> = {
  dash: 'dashed',
  dashdot: 'dashed',
  dot: 'dotted'
};

type Span = readonly [number, number];

/** Draws the traces that lie on axes. */
export class SeriesBuilder {
  private readonly bases: Map<Attributes, number[]>;
  private readonly spans = new Map<Attributes, Span[]>();

  constructor(
    private readonly traces: readonly Attributes[],
    layout: Attributes,
    private readonly scales: Readonly<Record<AxisName, AxisScale>>,
    private readonly colours: Attributes
  ) {
    this.bases = stackBasesOf(traces, layout);
    this.placeSideBySide('bar', (layout.barmode ?? 'group') === 'group', 0.8);
    this.placeSideBySide('box', layout.boxmode === 'group', 0.7);
    for (const name of ['x', 'y'] as const) {
      const edges = traces.flatMap(trace => {
        if (trace.type === 'heatmap') return this.cellEdges(trace, name);
        return valueAxisOf(trace) === name ? [] : (this.spans.get(trace)?.flat() ?? []);
      });
      scales[name].fit(edges);
    }
  }

  /** Series whose third value is a number on the colour scale have `usesColorScale`. */
  series(trace: Attributes, index: number): Attributes[] {
    const own = trace.line?.color ?? trace.marker?.color;
    const color = typeof own === 'string' ? own : colourAt(index);
    const type = trace.type ?? 'scatter';
    const base = {
      name: unescapeLabel(trace.name),
      silent: true,
      progressive: 0,
      clip: true,
      itemStyle: { color }
    };
    let drawn: Attributes[];
    if (type === 'scatter') drawn = this.points(trace, color);
    else if (type === 'bar') drawn = this.bars(trace, color);
    else if (type === 'box' && trace.q1) drawn = this.boxes(trace, color);
    else if (type === 'heatmap') drawn = [this.cells(trace)];
    else throw new LiquerError(`A "${type}" trace cannot be drawn as an image`);
    return drawn.map(series => ({ ...base, ...series }));
  }

  /** A trace as if it were upright: its marks stand at `places` on the scale `across`, and reach `amounts` on `up`. */
  private sidesOf(trace: Attributes) {
    const [across, up] = valueAxisOf(trace) === 'y' ? (['x', 'y'] as const) : (['y', 'x'] as const);
    const amounts: (number | null)[] = trace[up] ?? [];
    return {
      across: this.scales[across],
      up: this.scales[up],
      places: (trace[across] ?? [...amounts.keys()]) as unknown[],
      amounts,
      point: (place: number | null, amount: number | null): Point =>
        up === 'y' ? [place, amount] : [amount, place]
    };
  }

  private placeSideBySide(type: string, isGrouped: boolean, share: number): void {
    const traces = this.traces.filter(trace => trace.type === type);
    const measuresOf = (trace: Attributes): number[] => {
      const { across, places } = this.sidesOf(trace);
      return places.map(place => across.measure(place));
    };
    const all = [...new Set(traces.flatMap(measuresOf))]
      .filter(Number.isFinite)
      .sort((a, b) => a - b);
    const [closest] = extremesOf(all.slice(1).map((measure, index) => measure - all[index]));
    const slots = [...new Set(traces.map(trace => trace.offsetgroup ?? trace))];
    for (const trace of traces) {
      const { across } = this.sidesOf(trace);
      const alone = across.type === 'date' ? 86_400_000 : 1;
      const room =
        share * (across.type === 'category' ? 1 : closest === Infinity ? alone : closest);
      const [slot, count] = isGrouped
        ? [slots.indexOf(trace.offsetgroup ?? trace), slots.length]
        : [0, 1];
      const spans = measuresOf(trace).map((measure, index): Span => {
        const given = Array.isArray(trace.width) ? trace.width[index] : trace.width;
        const middle = given ? measure : measure + room * ((slot + 0.5) / count - 0.5);
        const half = (given ?? (room / count) * (type === 'box' ? 0.8 : 1)) / 2;
        const start = across.type === 'log' && middle <= half ? middle / 2 : middle - half;
        return [across.placeOf(start), across.placeOf(middle + half)];
      });
      this.spans.set(trace, spans);
    }
  }

  private points(trace: Attributes, color: string): Attributes[] {
    const { across, up, places, amounts } = this.sidesOf(trace);
    const { marker = {}, mode = 'lines' } = trace;
    const bases = this.bases.get(trace);
    const data = amounts.map((amount, index): Point => [
      across.place(places[index]),
      up.place(bases ? Number(amount) + bases[index] : amount),
      ...(Array.isArray(marker.color) ? [marker.color[index]] : [])
    ]);
    const sizeAt = (index: number): number =>
      marker.sizemode === 'area'
        ? Math.max(4, Math.sqrt((2 * marker.size[index]) / (marker.sizeref ?? 1)))
        : marker.size[index];
    const marks = {
      data,
      symbol: SYMBOLS[marker.symbol] ?? 'circle',
      symbolSize: Array.isArray(marker.size)
        ? (_: unknown, { dataIndex }: Attributes) => sizeAt(dataIndex)
        : (marker.size ?? 5)
    };
    const errors = this.errorBars(
      trace,
      data.map(([place]) => place),
      color
    );
    if (!mode.includes('lines')) {
      const usesColorScale = typeof marker.color?.[0] === 'number';
      return [
        {
          ...marks,
          type: 'scatter',
          usesColorScale,
          itemStyle: { color, opacity: marker.opacity }
        },
        ...errors
      ];
    }
    const lineStyle = {
      color,
      width: Math.min(2, trace.line?.width ?? 1.5),
      type: DASHES[trace.line?.dash] ?? 'solid'
    };
    const line = {
      ...marks,
      type: 'line',
      showSymbol: mode.includes('markers'),
      showAllSymbol: true,
      lineStyle
    };
    if (!bases) {
      const origin = up.type === 'log' ? 'start' : 0;
      return [
        { ...line, ...(trace.fill && { areaStyle: { color, opacity: 0.5, origin } }) },
        ...errors
      ];
    }
    const floor = data.map(([place], index) => [place, up.placeOf(bases[index])]);
    const top = data.map(([place, height], index) => [place, height ?? floor[index][1]]);
    const band = custom([[0, 0]], api => ({
      type: 'polygon',
      shape: { points: [...top, ...floor.reverse()].map(point => api.coord(point)) },
      style: { fill: color, opacity: 0.6 }
    }));
    return [band, line];
  }

  /** ECharts has no error bars, so they are one line series with a gap after each bar. */
  private errorBars(trace: Attributes, places: Point, color: string): Attributes[] {
    const { array, arrayminus = array } = trace[`error_${valueAxisOf(trace)}`] ?? {};
    if (!array) return [];
    const { up, amounts, point } = this.sidesOf(trace);
    const data = amounts.flatMap((amount, index) =>
      typeof amount === 'number' && array[index] !== null
        ? [up.placeOf(amount - arrayminus[index]), up.placeOf(amount + array[index]), null].map(
            end => point(places[index], end)
          )
        : []
    );
    const cap = { symbol: 'rect', symbolSize: point(7, 1), showAllSymbol: true };
    return [
      { type: 'line', z: 4, data, ...cap, itemStyle: { color }, lineStyle: { color, width: 1 } }
    ];
  }

  private bars(trace: Attributes, color: string): Attributes[] {
    const { up, amounts, point } = this.sidesOf(trace);
    const spans = this.spans.get(trace)!;
    const shades = Array.isArray(trace.marker?.color) ? trace.marker.color : undefined;
    const blocks = amounts.flatMap((amount, index): Block[] => {
      const base = this.bases.get(trace)?.[index] ?? 0;
      const [start, end] = spans[index];
      if (amount === null || Number.isNaN(start)) return [];
      return [
        [point(start, up.placeOf(base)), point(end, up.placeOf(base + amount)), shades?.[index]]
      ];
    });
    const usesColorScale = shades?.some((shade: unknown) => typeof shade === 'number');
    const edge = trace.width &&
      blocks.length <= 100 && { stroke: this.colours.paper, lineWidth: 0.5 };
    const middles = spans.map(([start, end]) => (start + end) / 2);
    return [
      rectangles(blocks, usesColorScale ? undefined : color, { opacity: trace.opacity, ...edge }),
      ...this.errorBars(trace, middles, this.colours.text)
    ];
  }

  private boxes(trace: Attributes, color: string): Attributes[] {
    const { up, amounts, point } = this.sidesOf(trace);
    const spans = this.spans.get(trace) ?? [];
    const outline = custom(
      spans.map(() => [0, 0]),
      (api, index) => {
        const [start, end] = spans[index];
        const at = (share: number, part: string): number[] =>
          api.coord(
            point(start + (end - start) * share, up.place((trace[part] ?? trace.median)[index]))
          );
        const line = (...points: number[][]): Attributes => ({
          type: 'polyline',
          shape: { points },
          style: { stroke: color, lineWidth: 1.5, fill: 'none' }
        });
        const body = {
          type: 'polygon',
          shape: { points: [at(0, 'q1'), at(1, 'q1'), at(1, 'q3'), at(0, 'q3')] },
          style: { stroke: color, lineWidth: 1.5, fill: color, fillOpacity: 0.35 }
        };
        const whisker = (from: string, to: string): Attributes =>
          line(at(0.5, from), at(0.5, to), at(0.25, to), at(0.75, to));
        const children = [
          body,
          line(at(0, 'median'), at(1, 'median')),
          whisker('q1', 'lowerfence'),
          whisker('q3', 'upperfence')
        ];
        return { type: 'group', children };
      }
    );
    const data = spans.flatMap(([start, end], index) =>
      [amounts[index] ?? []].flat().map(value => point((start + end) / 2, up.place(value)))
    );
    return [outline, { type: 'scatter', data, symbolSize: 4 }];
  }

  /** Cells meet halfway between their middles. */
  private cellEdges(trace: Attributes, name: AxisName): number[] {
    const given: unknown[] = trace[name] ?? [...(name === 'x' ? trace.z[0] : trace.z).keys()];
    const middles = given.map(value => this.scales[name].place(value) ?? NaN);
    if (middles.length < 2) return middles.flatMap(middle => [middle - 0.5, middle + 0.5]);
    const inner = middles.slice(1).map((middle, index) => (middle + middles[index]) / 2);
    return [2 * middles[0] - inner[0], ...inner, 2 * middles.at(-1)! - inner.at(-1)!];
  }

  private cells(trace: Attributes): Attributes {
    const [xs, ys] = [this.cellEdges(trace, 'x'), this.cellEdges(trace, 'y')];
    const blocks = (trace.z as Point[]).flatMap((row, down) =>
      row.flatMap((value, across): Block[] =>
        value === null ? [] : [[[xs[across], ys[down]], [xs[across + 1], ys[down + 1]], value]]
      )
    );
    return rectangles(blocks, undefined, {});
  }
}
