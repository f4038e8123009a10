// What a kind of chart is given, and what it gives back.
import type { DataFrame } from '../dataframe/dataframe';
import type { Attributes } from '../protocol/figure';
import type { OptionName } from './options';
import type { Axis, Scale } from './scale';

/** What to draw. `x` and `y` are as in an upright chart; a horizontal one is turned afterwards. */
export interface Request {
  readonly columns: readonly string[];
  readonly x: Scale;
  readonly y: Scale;
  readonly color?: string;
  readonly size?: string;
  readonly facet?: string;
  /** One column for both sides, or the distances below and above. */
  readonly errors?: readonly string[];
  readonly bins?: number;
  readonly stack?: boolean;
  readonly trend?: boolean;
  /** Set only by `plotly_chart` and `mpl`, whose categories must ascend or follow the rows, as they always have. */
  readonly order?: 'ascending' | 'rows';
}

/** A Plotly trace. Those of one name share a colour and an entry in the legend. */
export interface Trace extends Attributes {
  /** Its place in the layer's `panels`. */
  readonly panel: number;
  /** What hovering shows besides x and y: a title, and a Plotly template such as `%{z}`. */
  readonly hover?: readonly (readonly [string, string])[];
}

export interface Layer {
  readonly traces: readonly Trace[];
  readonly x?: Axis;
  readonly y?: Axis;
  /** The legend's title. */
  readonly legend?: string;
  /** The titles of the facets. */
  readonly panels?: readonly string[];
  /** The title of the colour scale that traces refer to as `coloraxis`. */
  readonly shade?: string;
  /** The units in a second, if that scale is of a duration. */
  readonly shadeUnit?: number;
  /** More of Plotly's layout, such as `barmode`. */
  readonly layout?: Attributes;
  /** A sentence on how rows were combined, if a mark stands for several. */
  readonly combined?: string;
  /** What was left out. */
  readonly notes: readonly string[];
}

export interface Kind {
  /** Its columns, as in `X [Y…]`. It is also parsed, for how many columns are allowed. */
  readonly columns: string;
  /** The options that it honours, besides `title` and `theme`. */
  readonly options: readonly OptionName[];
  draw(frame: DataFrame, request: Request): Promise<Layer>;
}
