import type { Attributes } from '../protocol/figure';

/** Plotly's JSON. */
export interface Figure {
  readonly data: readonly Attributes[];
  readonly layout?: Attributes;
}

/** How a chart is shown and written. */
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

/** A Plotly figure. */
export class Chart {
  constructor(
    readonly figure: Figure,
    readonly options: ChartOptions = {}
  ) {}

  toJSON(): Figure {
    return this.figure;
  }
}
