// Lays a Plotly figure out as an option of ECharts.
import type { Figure } from '../chart';
import { unescapeLabel, type Attributes } from '../../protocol/figure';
import { extremesOf } from '../extent';
import { NOTE_LINE_HEIGHT, TITLE_LINE_HEIGHT, DEFAULT_WIDTH } from '../../protocol/figure';
import { colourAt, COLOR_SCALE, THEMES } from '../palette';
import { CHARACTER_WIDTH, numberText, niceTicks, AxisScale, shortened } from './axis-scale';
import { SeriesBuilder } from './series';

const DEFAULT_HEIGHT = 400;
const MAX_IN_LEGEND = 100;
const LEGEND_LINE = 18;
const COLOR_BAR_WIDTH = 92;
const FONT = 'Helvetica, Arial, sans-serif';
const WHOLE = [0, 1];

interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

const linesOf = (text: unknown): string[] =>
  text ? String(text).split('<br>').map(unescapeLabel) : [];
const titleOf = (holder: Attributes | undefined): string[] =>
  linesOf(typeof holder?.title === 'string' ? holder.title : holder?.title?.text);

export function optionOf({ data, layout = {} }: Figure): {
  option: Attributes;
  width: number;
  height: number;
} {
  const theme = layout.paper_bgcolor === THEMES.dark.paper ? THEMES.dark : THEMES.light;
  const graphic: Attributes[] = [];
  const write = (
    text: string,
    x: number,
    y: number,
    style: Attributes = {},
    rotation = 0
  ): void => {
    const look = { text, fill: theme.text, fontSize: 12, fontFamily: FONT, ...style };
    if (text) graphic.push({ type: 'text', x, y, rotation, z: 10, style: look });
  };
  const height: number = layout.height ?? DEFAULT_HEIGHT;
  const annotations: Attributes[] = layout.annotations ?? [];
  const panels = annotations.filter(each => each.name === 'panel');
  const title = titleOf(layout);
  const notes = linesOf(annotations.find(each => each.name !== 'panel')?.text);
  write(title.join('\n'), 12, 10, {
    fontSize: 16,
    fontWeight: 'bold',
    lineHeight: TITLE_LINE_HEIGHT
  });
  const notesTop = 10 + title.length * TITLE_LINE_HEIGHT;
  write(notes.join('\n'), 12, notesTop, {
    fontSize: 11,
    lineHeight: NOTE_LINE_HEIGHT,
    opacity: 0.75
  });
  const top = notesTop + notes.length * NOTE_LINE_HEIGHT + (panels.length > 0 ? 26 : 12);

  const pies = data.filter(trace => trace.type === 'pie');
  const marks = data.filter(trace => trace.type !== 'pie');
  const hasAxes = marks.length > 0 || layout.xaxis !== undefined;
  const scales = { x: new AxisScale('x', marks, layout), y: new AxisScale('y', marks, layout) };
  const builder = new SeriesBuilder(marks, layout, scales, theme);
  const suffixes = ['', ...Object.keys(layout).flatMap(key => /^xaxis(\d+)$/.exec(key)?.[1] ?? [])];
  const series = marks.flatMap((trace, index) => {
    const panel = Math.max(0, suffixes.indexOf(trace.xaxis?.slice(1) ?? ''));
    return builder
      .series(trace, index)
      .map((each): Attributes => ({ ...each, xAxisIndex: panel, yAxisIndex: panel }));
  });

  const legend = legendOf(data, layout, height - top - 30);
  const usesColorScale = series.some(each => each.usesColorScale);
  const right = 20 + legend.width + (usesColorScale ? COLOR_BAR_WIDTH : 0);
  // A wide legend widens the image, and not at the plot's cost.
  const width = Math.round(DEFAULT_WIDTH + Math.max(0, right - 200));
  const axesOf = (name: string): Attributes[] =>
    suffixes.map(suffix => layout[`${name}axis${suffix}`] ?? {});
  const [xTitle, yTitle] = ['x', 'y'].map(name =>
    axesOf(name).flatMap(titleOf).slice(0, 1).join('')
  );
  const share = (name: string): number => {
    const [from, to] = axesOf(name)[0].domain ?? WHOLE;
    return to - from;
  };
  const left = hasAxes
    ? (yTitle ? 42 : 22) + scales.y.labelRoom((height - top - 56) * share('y')).size
    : 12;
  const plotWidth = width - left - right;
  const bottom = hasAxes
    ? (xTitle ? 40 : 18) + scales.x.labelRoom(plotWidth * share('x')).size
    : 12;
  const plot = { left, top, width: plotWidth, height: height - top - bottom };
  const boxOf = (x: number[] = WHOLE, y: number[] = WHOLE): Box => ({
    left: left + x[0] * plot.width,
    top: top + (1 - y[1]) * plot.height,
    width: (x[1] - x[0]) * plot.width,
    height: (y[1] - y[0]) * plot.height
  });
  const grids = axesOf('x').map((axis, panel) => boxOf(axis.domain, axesOf('y')[panel].domain));
  write(shortened(xTitle, plot.width / CHARACTER_WIDTH), left + plot.width / 2, height - 22, {
    align: 'center'
  });
  write(
    shortened(yTitle, height / CHARACTER_WIDTH),
    10,
    top + plot.height / 2,
    { align: 'center' },
    Math.PI / 2
  );
  for (const { text, x, y } of panels) {
    const name = shortened(
      unescapeLabel(text),
      (plot.width * (hasAxes ? share('x') : 0.3)) / CHARACTER_WIDTH
    );
    write(name, left + x * plot.width, top + (1 - y) * plot.height - 16, {
      align: 'center',
      fontWeight: 'bold'
    });
  }

  const legendLeft = width - legend.width - 4;
  if (legend.width > 0) write(legend.title, legendLeft + 4, top, { fontWeight: 'bold' });
  let visualMap: Attributes | undefined;
  if (usesColorScale) {
    const shaded = series.filter(each => each.usesColorScale);
    const [low, high] = extremesOf(
      shaded.flatMap(each => each.data.map((row: number[]) => row[2] ?? NaN))
    );
    const [min, max] = low < high ? [low, high] : low === high ? [low - 0.5, low + 0.5] : [0, 1];
    const seriesIndex = shaded.map(each => series.indexOf(each));
    visualMap = {
      show: false,
      min,
      max,
      dimension: 2,
      seriesIndex,
      inRange: { color: COLOR_SCALE }
    };
    const x = left + plot.width + 16;
    const colorStops = COLOR_SCALE.map((color, index) => ({
      offset: index / (COLOR_SCALE.length - 1),
      color
    }));
    const fill = { type: 'linear', x: 0, y: 1, x2: 0, y2: 0, colorStops };
    graphic.push({
      type: 'rect',
      x,
      y: top,
      shape: { width: 14, height: plot.height },
      style: { fill }
    });
    const { tickvals = niceTicks(min, max, 6), ticktext } = layout.coloraxis?.colorbar ?? {};
    for (const [index, tick] of (tickvals as number[]).entries()) {
      if (ticktext && (tick < min || tick > max)) continue;
      const y = top + plot.height * (1 - (tick - min) / (max - min));
      write(ticktext?.[index] ?? numberText(tick), x + 19, y, { verticalAlign: 'middle' });
    }
    const [name = ''] = titleOf(
      layout.coloraxis?.colorbar ?? marks.find(trace => trace.colorbar)?.colorbar
    );
    write(
      shortened(name, height / CHARACTER_WIDTH),
      x + COLOR_BAR_WIDTH - 22,
      top + plot.height / 2,
      { align: 'center' },
      Math.PI / 2
    );
  }

  const axes = (name: 'x' | 'y'): Attributes[] =>
    axesOf(name).map((axis, gridIndex) => ({
      gridIndex,
      ...scales[name].axis(
        grids[gridIndex][name === 'x' ? 'width' : 'height'],
        axis.showticklabels !== false,
        theme
      )
    }));
  const option = {
    animation: false,
    useUTC: true,
    backgroundColor: theme.paper,
    textStyle: { fontFamily: FONT },
    graphic,
    legend: {
      show: legend.width > 0,
      data: legend.entries,
      formatter: (name: string) => shortened(name),
      orient: 'vertical',
      align: 'left',
      left: legendLeft,
      top: top + (legend.title ? 16 : 0),
      height: legend.lines * LEGEND_LINE + 2,
      padding: 4,
      itemGap: LEGEND_LINE - 12,
      itemWidth: 12,
      itemHeight: 12,
      textStyle: { color: theme.text }
    },
    series: [
      ...series,
      ...pies.map(trace => pieOf(trace, boxOf(trace.domain?.x, trace.domain?.y), theme))
    ],
    ...(visualMap && { visualMap }),
    ...(hasAxes && {
      grid: grids.map(box => ({ ...box, outerBoundsMode: 'none' })),
      xAxis: axes('x'),
      yAxis: axes('y')
    })
  };
  return { option, width, height };
}

function legendOf(data: readonly Attributes[], layout: Attributes, room: number) {
  const named = data.filter(trace => trace.showlegend !== false && trace.type !== 'heatmap');
  const all = [
    ...new Set(named.flatMap(trace => trace.labels ?? trace.name ?? []).map(unescapeLabel))
  ];
  const names = (layout.showlegend ?? all.length > 1) ? all.slice(0, MAX_IN_LEGEND) : [];
  const cut = all.length > MAX_IN_LEGEND ? ` (first ${MAX_IN_LEGEND})` : '';
  const title = shortened(titleOf(layout.legend).join(' ')) + cut;
  const lines = Math.max(1, Math.floor(room / LEGEND_LINE));
  const [, longest] = extremesOf(names.map(name => shortened(name).length));
  const columns = Math.ceil(names.length / lines) * (longest * CHARACTER_WIDTH + 38);
  return {
    title,
    lines,
    entries: names.map(name => ({
      name,
      icon: 'roundRect',
      itemStyle: { opacity: 1, borderWidth: 0 }
    })),
    width: names.length > 0 ? Math.max(columns, title.length * (CHARACTER_WIDTH + 0.6) + 8) : 0
  };
}

function pieOf(trace: Attributes, box: Box, theme: Attributes): Attributes {
  const slices = trace.labels.map((name: unknown, index: number) => ({
    name: unescapeLabel(name),
    value: trace.values[index],
    itemStyle: { color: trace.marker?.colors?.[index] ?? colourAt(index) }
  }));
  return {
    type: 'pie',
    ...box,
    radius: trace.domain ? '92%' : '78%',
    minShowLabelAngle: trace.domain ? 20 : 5,
    percentPrecision: 1,
    label: {
      // A panel has no room for labels around its pie.
      ...(trace.domain ? { position: 'inside', color: '#ffffff' } : { color: theme.text }),
      overflow: 'none',
      formatter: ({ value, percent }: Attributes) =>
        trace.textinfo === 'value' ? numberText(value) : `${percent}%`
    },
    labelLine: { length: 6, length2: 4 },
    data: slices.filter((slice: Attributes) => slice.value > 0)
  };
}
