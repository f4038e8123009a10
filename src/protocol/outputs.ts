// What a notebook saves. A change to these shapes needs a new OUTPUT_VERSION, and old ones must still render.
import type { ColumnType } from '../base/column-type';

export const OUTPUT_VERSION = 1;

export const TABLE_MIME = 'application/vnd.liquer.table+json';
export const CHART_MIME = 'application/vnd.liquer.chart+json';
export const TEMPLATE_MIME = 'application/vnd.liquer.template+json';
export const LOADING_MIME = 'application/vnd.liquer.loading+json';
export const PLOTLY_MIME = 'application/vnd.plotly.v1+json';

export type MimeBundle = Record<string, unknown>;

export interface ColumnInfo {
  name: string;
  type: ColumnType;
  /** The time zone that its timestamps are shown in, if not UTC. Older outputs have none. */
  zone?: string;
}

/** A value's text, or null if it is missing. */
export type Cell = string | null;

/**
 * Whether the kernel may have cut a value short, as it does past 200 characters. A filter on such a
 * text would match no row.
 */
export const isCut = (value: string): boolean => value.length > 200 && value.endsWith('…');
/** A reading option, `name=value` or as in `header=5 footer=2`, that may settle a warning about the file at `path`. */
export interface Fix {
  /** An index into the warnings. */
  warning: number;
  path: string;
  option: string;
}

export interface TableOutput {
  version: number;
  query: string;
  /** The id under which the kernel holds the whole result, and serves its other rows. */
  view: string;
  rowCount: number;
  columnCount: number;
  /** The first columns and rows. */
  columns: ColumnInfo[];
  rows: Cell[][];
  warnings: string[];
  fixes?: Fix[];
}

/** A chart's output. The figure itself is in the same bundle, under PLOTLY_MIME. */
export interface ChartOutput {
  version: number;
  query: string;
  warnings: string[];
  /** A sentence on how rows were aggregated, which the chart builder shows. */
  combined?: string;
}

export interface TemplateOutput {
  version: number;
  /** Part N goes where this has an element of the class `${PART_CLASS}N`. */
  html: string;
  parts: MimeBundle[];
}

/** Progress, while a file loads. A notebook may be saved meanwhile, so this has no rows. */
export interface LoadingOutput {
  /** The output's display id. The first rows come with it in the message's `transient` part. */
  id: string;
  label: string;
  fraction?: number;
}

export const PART_CLASS = 'lq-part-';
