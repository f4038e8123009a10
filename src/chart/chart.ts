import type { Attributes } from '../protocol/figure';

/**
 * A figure in Plotly's JSON format.
 *
 * @example
 * const figure: lq.Figure = { data: [{ type: 'bar', x: ['a', 'b'], y: [3, 5] }] };
 */
export interface Figure {
  readonly data: readonly Attributes[];
  readonly layout?: Attributes;
}

/**
 * How a chart is shown and written.
 *
 * @example
 * new lq.Chart({ data: [{ y: [1, 4, 9] }] }, { isStatic: true });
 */
export interface ChartOptions {
  /** What the reader should know, such as that a line was thinned. */
  readonly notes?: readonly string[];
  /** A sentence on how rows were combined, if a mark stands for several. */
  readonly combined?: string;
  /** Shown as an image rather than as an interactive chart. */
  readonly isStatic?: boolean;
  /** As HTML, a fragment rather than a whole page. */
  readonly isFragment?: boolean;
  /** As HTML, load plotly.js from its CDN rather than include it. */
  readonly usesCdn?: boolean;
}

/**
 * A chart as the result of a query. A notebook draws it, and it can be saved as HTML, JSON, SVG, PNG
 * or JPEG.
 *
 * @example
 * const chart = new lq.Chart({ data: [{ type: 'scatter', x: [1, 2, 3], y: [1, 4, 9] }] });
 * await lq.save(chart, 'squares.png');
 */
export class Chart {
  constructor(
    readonly figure: Figure,
    readonly options: ChartOptions = {}
  ) {}

  /** The figure, so that `JSON.stringify(chart)` gives what Plotly takes. */
  toJSON(): Figure {
    return this.figure;
  }
}
