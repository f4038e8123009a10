// Puts layers together as one Plotly figure.
import { axisLayout, domainOf, gridOf, panelAxes, suffixOf } from './axes';
import { Chart } from './chart';
import { escapeLabel, type Attributes } from '../protocol/figure';
import { DEFAULT_WIDTH, withHeading } from '../protocol/figure';
import type { Layer, Trace } from './layer';
import { colourAt, COLOR_SCALE, THEMES } from './palette';
import type { Axis, Scale } from './scale';
import { durationLabel, durationTicks } from './durations';
import { extremesOf } from './extent';

const DEFAULT_HEIGHT = 400;
const MAX_HEIGHT = 1600;
const PANEL_HEIGHT = 150;
const CATEGORY_HEIGHT = 18;

interface Appearance {
  /** The scales of the layers' x and y. In a horizontal chart, `x.name` is 'y'. */
  readonly x: Scale;
  readonly y: Scale;
  readonly title?: string;
  readonly theme?: string;
}

export function chartOf(layers: readonly Layer[], look: Appearance): Chart {
  const isHorizontal = look.x.name === 'y';
  const { legend } = layers.find(layer => layer.legend !== undefined) ?? {};
  const { shade, shadeUnit } = layers.find(layer => layer.shade !== undefined) ?? {};
  const panels = layers[0].panels ?? [];
  const count = Math.max(1, panels.length);
  const theme = look.theme === undefined ? undefined : THEMES[look.theme as keyof typeof THEMES];
  const { data, series } = tracesOf(layers, isHorizontal, count);
  const layout: Attributes = Object.assign({}, ...layers.map(layer => layer.layout));
  const notes = new Set(layers.flatMap(layer => layer.notes));

  const axes: Attributes = {};
  for (const name of ['x', 'y'] as const) {
    const axis = merged(layers.map(layer => layer[name]));
    if (!axis) continue;
    const turned = isHorizontal && name === 'x' ? { ...axis, isReversed: true } : axis;
    const found = axisLayout(turned, look[name], data, layout, count > 1);
    const colours = theme && {
      ...(axis.type !== 'category' && { gridcolor: theme.grid }),
      linecolor: theme.line,
      zerolinecolor: theme.line
    };
    axes[look[name].name] = { ...found.attributes, ...colours };
    found.notes.forEach(note => notes.add(note));
  }
  const listed =
    axes.y?.categoryarray?.length ??
    data.find(trace => trace.z && axes.y.type === 'category')?.y.length ??
    0;
  const height = 130 + gridOf(count).rows * Math.max(PANEL_HEIGHT, listed * CATEGORY_HEIGHT);

  const onPaper = { xref: 'paper', yref: 'paper', yanchor: 'bottom', showarrow: false };
  const note = {
    name: 'notes',
    text: escapeLabel([...notes].join(' ')),
    x: 0,
    y: 1,
    xanchor: 'left',
    align: 'left'
  };
  const annotations = [
    ...(notes.size > 0 ? [{ ...note, ...onPaper, font: { size: 11 }, opacity: 0.7 }] : []),
    ...panels.map((text, panel) => {
      const { x, y } = domainOf(panel, count);
      return { name: 'panel', text, x: (x[0] + x[1]) / 2, y: y[1], xanchor: 'center', ...onPaper };
    })
  ];
  Object.assign(layout, {
    meta: 'liquer',
    ...(axes.x && panelAxes(axes.x, axes.y, count)),
    margin: { r: 16, b: 48, l: 56 },
    ...(height > DEFAULT_HEIGHT && { height: Math.min(height, MAX_HEIGHT) }),
    showlegend: legend !== undefined || series > 1,
    legend: {
      itemsizing: 'constant',
      tracegroupgap: 0,
      traceorder: 'normal',
      ...(legend && { title: { text: escapeLabel(legend) } })
    },
    ...(look.title && {
      title: {
        text: escapeLabel(look.title),
        font: { size: 16 },
        x: 0,
        y: 1,
        yanchor: 'top'
      }
    }),
    ...(shade !== undefined && {
      coloraxis: {
        colorscale: COLOR_SCALE.map((colour, index) => [index / (COLOR_SCALE.length - 1), colour]),
        colorbar: {
          title: { text: escapeLabel(shade), side: 'right' },
          ...(shadeUnit && durationTicks(extremesOf(data.flatMap(shadesOf).flat()), shadeUnit)),
          thickness: 14,
          outlinewidth: 0
        }
      }
    }),
    ...(annotations.length > 0 && { annotations }),
    ...(theme && {
      paper_bgcolor: theme.paper,
      plot_bgcolor: theme.paper,
      font: { color: theme.text }
    })
  });
  return new Chart(
    { data, layout: withHeading(layout, DEFAULT_WIDTH) },
    { notes: [...notes], combined: layers[0].combined }
  );
}

/** The axis that several layers share. */
function merged(axes: readonly (Axis | undefined)[]): Axis | undefined {
  const present = axes.filter(axis => axis !== undefined);
  if (present.length <= 1) return present[0];
  return {
    title: [...new Set(present.map(axis => axis.title))].join(', '),
    type: present[0].type,
    isWhole: present.every(axis => axis.isWhole),
    perSecond: present.every(axis => axis.perSecond === present[0].perSecond)
      ? present[0].perSecond
      : undefined
  };
}

/** Plotly's traces, each in its panel and its series' colour, and the number of series. */
function tracesOf(
  layers: readonly Layer[],
  isHorizontal: boolean,
  panels: number
): { data: Attributes[]; series: number } {
  const series = new Map<string, number>();
  const data = layers.flatMap((layer, index) =>
    layer.traces.map(({ panel, hover, ...trace }): Attributes => {
      if (trace.type === 'pie')
        return { ...trace, ...(panels > 1 && { domain: domainOf(panel, panels) }) };
      const key = `${index} ${trace.name}`;
      const isFirst = !series.has(key);
      if (isFirst) series.set(key, series.size);
      const color = trace.line?.color ?? trace.marker?.color ?? colourAt(series.get(key)!);
      const placed = {
        ...trace,
        ...(trace.type !== 'heatmap' && {
          marker: { ...trace.marker, color },
          ...(trace.mode?.includes('lines') && { line: { ...trace.line, color } }),
          legendgroup: key,
          showlegend: isFirst
        }),
        // So that a series has the same slot among grouped bars in every panel.
        ...((layer.layout?.barmode === 'group' || layer.layout?.boxmode) && { offsetgroup: key }),
        ...(trace.type !== 'box' && { hovertemplate: hoverOf(layer, hover, isHorizontal) }),
        ...(panel > 0 && { xaxis: `x${suffixOf(panel)}`, yaxis: `y${suffixOf(panel)}` })
      };
      const labelled = layer.shadeUnit ? withShadeLabels(placed, layer.shadeUnit) : placed;
      return isHorizontal ? turned(labelled) : labelled;
    })
  );
  return { data, series: series.size };
}

/** The values that a trace is coloured by. A heatmap has a list for each row. */
const shadesOf = ({ z, marker }: Attributes): (number | number[])[] =>
  z ?? (marker?.coloraxis ? marker.color : []);

function withShadeLabels(trace: Attributes, perSecond: number): Attributes {
  const label = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(label) : durationLabel(value, perSecond);
  const hovertemplate = trace.hovertemplate.replace(/%\{(z|marker\.color)\}/, '%{hovertext}');
  return { ...trace, hovertext: label(shadesOf(trace)), hovertemplate };
}

function turned({ x, y, error_y, ...trace }: Attributes): Attributes {
  return { ...trace, x: y, y: x, orientation: 'h', ...(error_y && { error_x: error_y }) };
}

function hoverOf(layer: Layer, more: Trace['hover'] = [], isHorizontal: boolean): string {
  const [x, y] = isHorizontal ? ['%{y}', '%{x}'] : ['%{x}', '%{y}'];
  const lines = [[layer.x!.title, x], [layer.y!.title, y], ...more].map(
    ([title, value]) => `${escapeLabel(title)}: ${value}`
  );
  const isNamed = new Set(layer.traces.map(trace => trace.name)).size > 1;
  return lines.join('<br>') + (isNamed ? '' : '<extra></extra>');
}
