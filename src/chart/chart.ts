// eslint-disable-next-line @typescript-eslint/no-explicit-any -- Plotly's attributes are open-ended
export type Attributes = Record<string, any>;

/** Plotly's JSON. */
export interface Figure {
  readonly data: readonly Attributes[];
  readonly layout?: Attributes;
}

/** How a chart is shown and written. */
export interface ChartOptions {
  /** What the reader should know, such as that a line was thinned. */
  readonly notes?: readonly string[];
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

/** Plotly reads tags, entities and `%{…}` in labels, so text that has any is escaped. */
export function label(text: string): string {
  return /<|&#?\w+;|%\{/.test(text)
    ? text
        .replaceAll('&', '&amp;')
        .replaceAll('<', '&lt;')
        .replaceAll('>', '&gt;')
        .replaceAll('%{', '&#37;{')
    : text;
}

export function unlabel(text: unknown): string {
  return String(text ?? '')
    .replaceAll('&lt;', '<')
    .replaceAll('&gt;', '>')
    .replaceAll('&#37;{', '%{')
    .replaceAll('&amp;', '&');
}
