import { LiquerError } from '../base/errors';
import { unlabel, type Attributes, type Figure } from './chart';

const WIDTH = 720;
const HEIGHT = 400;
const PALETTE = [
  '#1f77b4',
  '#ff7f0e',
  '#2ca02c',
  '#d62728',
  '#9467bd',
  '#8c564b',
  '#e377c2',
  '#7f7f7f',
  '#bcbd22',
  '#17becf'
];
const VIRIDIS = ['#440154', '#3b528b', '#21918c', '#5ec962', '#fde725'];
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

/** Draw a figure with ECharts, since plotly.js needs a browser. */
export async function toSvg(figure: Figure): Promise<string> {
  const option = optionOf(figure);
  // Only the series and components that scripts/lib/echarts-parts.mjs lists are there.
  const echarts = await import('echarts');
  const chart = echarts.init(null, null, {
    renderer: 'svg',
    ssr: true,
    width: WIDTH,
    height: HEIGHT
  });
  try {
    chart.setOption(option);
    // Hover styles and indexes are of no use in an image, and are a third of its size.
    return chart
      .renderToSVGString()
      .replace(/<style[^]*?<\/style>| (?:ecmeta_\w+|class)="[^"]*"(?=[^<>]*>)/g, '');
  } finally {
    chart.dispose();
  }
}

export async function toBitmap(figure: Figure, format: 'png' | 'jpeg'): Promise<Uint8Array> {
  const { default: sharp } = await import('sharp');
  return sharp(Buffer.from(await toSvg(figure)), { density: 144 })
    .toFormat(format)
    .toBuffer();
}

const titleOf = (holder: Attributes | undefined): string =>
  unlabel(holder?.title?.text ?? holder?.title);

function optionOf({ data, layout = {} }: Figure): Attributes {
  const heat = data.find(trace => trace.type === 'heatmap');
  const isPie = data.some(trace => trace.type === 'pie');
  const hasLegend = isPie || data.length > 1 || layout.showlegend;
  const [x, y] = (['x', 'y'] as const).map(
    name => new Scale(layout[`${name}axis`], data, name, heat !== undefined)
  );
  const amounts: number[] = heat?.z.flat().filter((value: unknown) => value !== null) ?? [];
  return {
    animation: false,
    useUTC: true,
    backgroundColor: '#fff',
    color: PALETTE,
    textStyle: { fontFamily: 'Helvetica, Arial, sans-serif' },
    title: {
      text: titleOf(layout),
      subtext: unlabel(layout.annotations?.[0]?.text),
      left: 60,
      top: 0,
      itemGap: 2
    },
    legend: {
      show: Boolean(hasLegend),
      orient: 'vertical',
      right: 8,
      top: 36,
      textStyle: { width: 100, overflow: 'truncate' }
    },
    series: data.flatMap((trace, index) => seriesOf(trace, x, y, PALETTE[index % PALETTE.length])),
    ...(!isPie && {
      grid: {
        left: 16,
        top: titleOf(layout) ? 52 : 36,
        bottom: 12,
        right: hasLegend ? 150 : heat ? 100 : 24,
        outerBoundsMode: 'same',
        outerBoundsContain: 'all'
      },
      xAxis: x.axis(),
      yAxis: { ...y.axis(), scale: !data.some(trace => trace.type === 'bar') }
    }),
    ...(heat && {
      visualMap: {
        min: amounts.reduce((a, b) => Math.min(a, b), amounts[0] ?? 0),
        max: amounts.reduce((a, b) => Math.max(a, b), amounts[0] ?? 1),
        precision: 1,
        calculable: true,
        right: 8,
        top: 'middle',
        inRange: { color: VIRIDIS }
      }
    })
  };
}

/** One of Plotly's axes, and how its values are given to ECharts. */
class Scale {
  private readonly type: string;
  private readonly categories = new Map<unknown, number>();

  constructor(
    private readonly given: Attributes | undefined,
    traces: readonly Attributes[],
    name: 'x' | 'y',
    isGrid: boolean
  ) {
    const values: unknown[] = traces
      .flatMap(trace => trace[name] ?? [])
      .filter(value => value !== null);
    const guessed =
      typeof values[0] !== 'string'
        ? 'linear'
        : /^\d{4}-\d\d-\d\d/.test(values[0])
          ? 'date'
          : 'category';
    this.type = isGrid ? 'category' : (given?.type ?? guessed);
    if (this.type === 'category')
      new Set(values).forEach(value => this.categories.set(value, this.categories.size));
  }

  place(value: unknown): unknown {
    if (value === null) return null;
    if (this.type === 'category') return this.categories.get(value);
    if (this.type !== 'date') return value;
    const text = String(value).replace(' ', 'T');
    return Date.parse(text.includes('T') && !text.endsWith('Z') ? `${text}Z` : text);
  }

  axis(): Attributes {
    const types: Record<string, string> = { category: 'category', date: 'time', log: 'log' };
    const type = types[this.type] ?? 'value';
    return {
      type,
      scale: true,
      name: titleOf(this.given),
      nameLocation: 'middle',
      nameGap: 28,
      axisLine: { onZero: false },
      axisLabel: {
        hideOverlap: true,
        ...(type === 'category' && { width: 140, overflow: 'truncate' }),
        // Years must not become "2,024".
        ...(type === 'value' && {
          formatter: (value: number) =>
            Math.abs(value) < 1e4 ? String(value) : value.toLocaleString('en')
        })
      },
      ...(type === 'category' && { data: [...this.categories.keys()].map(unlabel) })
    };
  }
}

function seriesOf(trace: Attributes, x: Scale, y: Scale, usualColour: string): Attributes[] {
  const color = trace.line?.color ?? trace.marker?.color ?? usualColour;
  const base = { name: unlabel(trace.name), silent: true, progressive: 0, itemStyle: { color } };
  const pairs = (): unknown[][] =>
    trace.y.map((value: unknown, index: number) => [
      trace.x ? x.place(trace.x[index]) : index,
      y.place(value)
    ]);
  const type = trace.type ?? 'scatter';
  if (type === 'bar')
    return [{ ...base, type: 'bar', data: pairs(), barCategoryGap: trace.width ? '4%' : '20%' }];
  if (type === 'pie') {
    const data = trace.labels.map((name: unknown, index: number) => ({
      name: unlabel(name),
      value: trace.values[index]
    }));
    return [
      {
        type: 'pie',
        center: ['42%', '52%'],
        radius: '75%',
        minShowLabelAngle: 5,
        label: { formatter: '{c}' },
        data
      }
    ];
  }
  if (type === 'box' && trace.q1) {
    const parts = ['lowerfence', 'q1', 'median', 'q3', 'upperfence'];
    const data = trace.q1.map((_: unknown, index: number) => parts.map(part => trace[part][index]));
    return [
      { ...base, type: 'boxplot', data, itemStyle: { borderColor: color, color: '#d2e4f0' } }
    ];
  }
  if (type === 'heatmap') {
    const cells = trace.z.flatMap((row: unknown[], down: number) =>
      row.map((value, across) => [across, down, value])
    );
    return [
      { type: 'heatmap', progressive: 0, data: cells.filter((cell: unknown[]) => cell[2] !== null) }
    ];
  }
  if (type !== 'scatter') throw new LiquerError(`A "${type}" trace cannot be drawn as an image`);
  const mode: string = trace.mode ?? 'lines';
  const marks = {
    ...base,
    data: pairs(),
    symbol: SYMBOLS[trace.marker?.symbol] ?? 'circle',
    symbolSize: 5
  };
  const lineStyle = { color, width: 1.5, type: DASHES[trace.line?.dash] ?? 'solid' };
  const series = mode.includes('lines')
    ? { ...marks, type: 'line', showSymbol: mode.includes('markers'), lineStyle }
    : { ...marks, type: 'scatter' };
  return trace.error_y ? [series, errorBars(trace.error_y, marks.data, color)] : [series];
}

/** One broken line, with a piece for each bar. */
function errorBars(
  { array, arrayminus = array }: Attributes,
  points: unknown[][],
  color: string
): Attributes {
  const data = points.flatMap(([x, y], index) =>
    typeof y === 'number'
      ? [
          [x, y - arrayminus[index]],
          [x, y + array[index]],
          [x, null]
        ]
      : []
  );
  return {
    type: 'line',
    data,
    symbol: 'rect',
    symbolSize: [7, 1],
    showAllSymbol: true,
    itemStyle: { color },
    lineStyle: { color, width: 1 }
  };
}
