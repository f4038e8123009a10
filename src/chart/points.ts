import { columnOf, isNumeric } from '../plan/column';
import type { DataFrame } from '../dataframe/dataframe';
import { aggregate, binary, call, integer } from '../plan/expression';
import { groupAll, requireNumbers } from '../dataframe/verbs/group';
import { numbered, sample, sortByValues } from '../dataframe/verbs/order';
import { LiquerError } from '../base/errors';
import type { Attributes } from './chart';
import { axisOf, counted, seriesOf, valuesOf, type Layer } from './layer';

const LINE_POINTS = 4000;
const SCATTER_POINTS = 5000;
const FEWEST_PER_SERIES = 400;
const MARKED_UP_TO = 60;

interface PointOptions {
  readonly series?: string;
  /** One column for both sides, or the distances below and above. */
  readonly errors?: readonly string[];
  readonly style?: Attributes;
  readonly isScatter?: boolean;
}

/** Lines through the rows in their order, or a scatter plot. */
export async function points(
  frame: DataFrame,
  x: string,
  y: string,
  options: PointOptions = {}
): Promise<Layer> {
  const { errors = [], isScatter } = options;
  const fields = [x, y, ...errors].map(name => frame.field(name));
  fields.slice(2).forEach(field => requireNumbers(field, 'An error bar'));
  const series = await seriesOf(frame, options.series, y);
  const most = Math.max(
    FEWEST_PER_SERIES,
    Math.floor((isScatter ? SCATTER_POINTS : LINE_POINTS) / series.length)
  );
  const traces: Attributes[] = [];
  let [total, drawn] = [0, 0];
  for (const { name, rows } of series) {
    const count = await rows.count();
    const shown =
      count <= most ? rows : isScatter ? sample(rows, most, 0) : await thin(rows, y, count, most);
    const [xs, ys, below, above] = await valuesOf(shown, fields);
    const mode = isScatter ? 'markers' : count <= MARKED_UP_TO ? 'lines+markers' : 'lines';
    const error_y = below && {
      type: 'data',
      array: above ?? below,
      ...(above && { symmetric: false, arrayminus: below })
    };
    const marker = isScatter && { marker: { size: 5, opacity: 0.7 } };
    traces.push({
      type: 'scatter',
      mode,
      name,
      x: xs,
      y: ys,
      ...marker,
      ...(error_y && { error_y }),
      ...options.style
    });
    total += count;
    drawn += xs.length;
  }
  const note = isScatter
    ? `A random ${counted(drawn)} of ${counted(total)} points are shown.`
    : `Thinned from ${counted(total)} to ${counted(drawn)} points; peaks are kept.`;
  const [xAxis, yAxis] = fields.map(field => axisOf(field.column));
  return { traces, x: xAxis, y: yAxis, legend: options.series, notes: drawn < total ? [note] : [] };
}

/** The first and last row, and from each stretch of rows, the lowest and the highest. */
async function thin(frame: DataFrame, y: string, count: number, most: number): Promise<DataFrame> {
  const { column, value } = frame.field(y);
  if (!isNumeric(column) && axisOf(column).type !== 'date') {
    throw new LiquerError(
      `A line of ${counted(count)} points needs numbers in "${y}", which is ${column.type}`
    );
  }
  const [rows, number] = numbered(frame);
  const stretches = integer(Math.floor(most / 2) - 1);
  const stretch = call(
    'divide',
    binary(binary(number, '-', integer(1)), '*', stretches),
    integer(count)
  );
  const extremes = (['arg_min', 'arg_max'] as const).map(name => ({
    column: columnOf(name, 'BIGINT'),
    value: aggregate(name, [number, value])
  }));
  const found = await groupAll(
    rows,
    [{ column: columnOf('stretch', 'BIGINT'), value: stretch }],
    extremes
  ).run();
  // A stretch with no values keeps one of its rows, so the line shows the gap.
  const gapRow = (index: unknown): number =>
    Math.ceil((Number(index) * count) / (Math.floor(most / 2) - 1)) + 1;
  const kept = found.flatMap(([index, low, high]) =>
    low === null ? [gapRow(index)] : [Number(low), Number(high)]
  );
  const list = [...new Set([1, count, ...kept])].map(integer);
  return sortByValues(rows.filter({ kind: 'in', value: number, list }), [
    { value: number, descending: false }
  ]);
}

const COLOURS: Readonly<Record<string, string>> = {
  b: '#1f77b4',
  g: '#2ca02c',
  r: '#d62728',
  c: '#17becf',
  m: '#e377c2',
  y: '#bcbd22',
  k: '#000000',
  w: '#ffffff'
};
const DASHES: Readonly<Record<string, string>> = {
  '--': 'dash',
  '-.': 'dashdot',
  '-': 'solid',
  ':': 'dot'
};
const MARKERS: Readonly<Record<string, string>> = {
  '.': 'circle',
  o: 'circle',
  s: 'square',
  d: 'diamond',
  D: 'diamond',
  '^': 'triangle-up',
  v: 'triangle-down',
  '+': 'cross',
  x: 'x',
  '*': 'star'
};

/** Trace attributes for a Matplotlib format such as `ro` or `g--`, or a colour's name. */
export function parseStyle(style: string): Attributes {
  if (/^(#[0-9a-f]{6}|[a-z]{4,}|red)$/i.test(style))
    return { mode: 'lines', line: { color: style } };
  const parts = style.match(/--|-\.|[^]/g) ?? [];
  const [color, dash, symbol] = [COLOURS, DASHES, MARKERS].map(
    table => table[parts.find(part => part in table) ?? '']
  );
  const unknown = parts.find(part => ![COLOURS, DASHES, MARKERS].some(table => part in table));
  if (unknown)
    throw new LiquerError(`"${unknown}" in the style "${style}" is no colour, line or marker`);
  const mode = symbol ? (dash ? 'lines+markers' : 'markers') : 'lines';
  return { mode, line: { color, dash }, marker: { color, symbol } };
}
