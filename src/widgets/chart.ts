import { Widget } from '@lumino/widgets';
import type PlotlyApi from 'plotly.js-cartesian-dist-min';
import { escapeLabel, unescapeLabel, type Attributes } from '../protocol/figure';
import { withHeading } from '../protocol/figure';
import type { ChartOutput } from '../protocol/outputs';
import { messageOf } from '../base/errors';
import { fill, h } from './dom';
import type { OutputOptions } from './output-options';
import { queryButtons, queryCode, warningList } from './query-bar';

export interface Figure {
  data: object[];
  layout?: Attributes;
}

let loading: Promise<typeof PlotlyApi> | undefined;

/**
 * Loads plotly.js once. It sets `window.Plotly`, where Plotly's own renderer may keep another
 * version, so the old value is put back.
 */
function loadPlotly(): Promise<typeof PlotlyApi> {
  const scope = window as { Plotly?: unknown };
  const other = scope.Plotly;
  return (loading ??= import('plotly.js-cartesian-dist-min').then(({ default: plotly }) => {
    if (scope.Plotly === plotly) scope.Plotly = other;
    return plotly;
  }));
}

/**
 * Below this many pixels, the text is smaller, the legend goes underneath, and the mode bar goes.
 */
const NARROW_WIDTH = 480;
/** The usual number of characters in a category's label. */
const TICK_LENGTH = 16;
const MAX_TICKS = 50;
/** In pixels: a line of small text, and what the title and the other axis take of the height. */
const [TICK_HEIGHT, MARGINS] = [11, 90];
const MAX_OUTLINED_BARS = 100;

/** An interactive chart that follows its container's size and the theme. */
export class ChartWidget extends Widget {
  private readonly plot = h('div.lq-Chart-plot');
  private readonly sizes = new ResizeObserver(() => void this.draw());

  /**
   * A copy of the traces, since Plotly changes what it is given and the original is the notebook's.
   */
  private readonly data: object[];

  constructor(
    output: ChartOutput,
    private readonly figure: Figure,
    { host, environment, fills, queryLine }: OutputOptions
  ) {
    super();
    this.addClass('lq-Chart');
    this.data = structuredClone(figure.data);
    const height = Math.max(environment.settings.chartHeight, Number(figure.layout?.height) || 0);
    // A fixed height, so that the notebook does not jump while the chart is out of sight.
    const frame = h(
      'div.lq-Chart-frame',
      {
        role: 'figure',
        'aria-label': environment.trans.__('Chart'),
        style: fills ? undefined : `height:${height}px`
      },
      this.plot
    );
    const line = queryLine
      ? h('div.lq-Footer-line', {}, queryLine)
      : output.query !== '' &&
        !fills &&
        h(
          'div.lq-Footer-line',
          {},
          queryCode(output.query),
          h('span.lq-Buttons', {}, ...queryButtons(output.query, host, environment.trans))
        );
    this.node.append(frame, h('div.lq-Footer', {}, line, warningList(output.warnings)));
    this.sizes.observe(this.plot);
    environment.themeChanged?.connect(this.drawWhenShown, this);
  }

  override dispose(): void {
    this.sizes.disconnect();

    void loading?.then(plotly => plotly.purge(this.plot));
    super.dispose();
  }

  /**
   * Redraws once the plot has a size again: JupyterLab hides everything while a theme loads.
   * Observing the plot anew makes the `ResizeObserver` report as soon as it has one.
   */
  private drawWhenShown(): void {
    this.sizes.unobserve(this.plot);
    this.sizes.observe(this.plot);
  }

  /**
   * Shortens long names on a category axis, which would crowd out the plot. Hovering shows them
   * whole.
   */
  private shortTicks(axis: 'x' | 'y', isNarrow: boolean): object {
    const given = this.figure.layout?.[`${axis}axis`];
    if (given?.type !== 'category') return {};
    const { clientWidth: width, clientHeight: height } = this.plot;
    const isVertical = axis === 'y';
    const share = isVertical ? Math.min(2, Math.max(1, width / (NARROW_WIDTH * 0.6))) : 1;
    const maxLength = Math.round(TICK_LENGTH * (isVertical && !isNarrow ? 2 : share));
    const fitting = Math.max(2, Math.floor((height - MARGINS) / TICK_HEIGHT));
    const count = isVertical ? Math.min(MAX_TICKS, fitting) : MAX_TICKS;
    const values: unknown[] =
      given.categoryarray ?? this.data.flatMap((trace: Attributes) => trace[axis] ?? []);
    const names = [...new Set(values)].filter(name => typeof name === 'string');
    if (!names.some(name => unescapeLabel(name).length > maxLength)) return {};
    const tickvals = names.filter((_, index) => index % Math.ceil(names.length / count) === 0);
    return {
      tickvals,
      ticktext: tickvals
        .map(unescapeLabel)
        .map(name =>
          escapeLabel(name.length > maxLength ? `${name.slice(0, maxLength - 1)}…` : name)
        )
    };
  }

  private async draw(): Promise<void> {
    try {
      const plotly = await loadPlotly();
      const { clientWidth: width, clientHeight: height } = this.plot;
      if (this.isDisposed || width === 0 || height === 0) return;
      // `uirevision` keeps the user's zoom across redraws.
      const layout = {
        ...withHeading(structuredClone(this.figure.layout ?? {}), width),
        width,
        height,
        uirevision: 1,
        template: this.theme(width < NARROW_WIDTH)
      };
      await plotly.react(this.plot, {
        data: this.data,
        layout,
        config: {
          displaylogo: false,
          showSendToCloud: false,
          typesetMath: false,
          ...(width < NARROW_WIDTH && { displayModeBar: false })
        }
      });
    } catch (error) {
      fill(this.plot, h('div.lq-Error', { role: 'alert' }, messageOf(error)));
    }
  }

  /** A Plotly template with JupyterLab's colours and font. The figure's own layout overrides it. */
  private theme(isNarrow: boolean): object {
    const style = getComputedStyle(this.node);
    const variable = (name: string): string => style.getPropertyValue(`--jp-${name}`).trim();
    const axis = {
      gridcolor: variable('border-color2'),
      zerolinecolor: variable('border-color1'),
      linecolor: variable('border-color1'),
      title: { standoff: 8 }
    };
    const clear = 'rgba(0,0,0,0)';
    const layout = {
      paper_bgcolor: clear,
      plot_bgcolor: clear,
      font: { family: variable('ui-font-family'), color: style.color, size: isNarrow ? 10 : 12 },
      modebar: { bgcolor: clear, color: variable('border-color0'), activecolor: style.color },
      xaxis: { ...axis, ...this.shortTicks('x', isNarrow) },
      uniformtext: { mode: 'hide', minsize: 9 },
      yaxis: { ...axis, ticklabelstandoff: 4, ...this.shortTicks('y', isNarrow) },
      ...(isNarrow && { legend: { orientation: 'h', yref: 'container', y: 0 } })
    };
    // Plotly's own error bars on bars are dark grey in any theme.
    const errors = { color: this.figure.layout?.font?.color ?? style.color };
    const edge = {
      color: this.figure.layout?.paper_bgcolor ?? variable('layout-color1'),
      width: 0.5
    };
    const isSparse = this.data.every((trace: Attributes) => !(trace.x?.length > MAX_OUTLINED_BARS));
    const bar = { error_x: errors, error_y: errors, ...(isSparse && { marker: { line: edge } }) };
    return { layout, data: { bar: [bar] } };
  }
}
