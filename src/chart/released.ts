// `plotly_chart` and `mpl`, as translations onto the kinds of `chart`.
import { LiquerError } from '../base/errors';
import { didYouMean } from '../base/suggest';
import { noteResultUses } from '../dataframe/column-fates';
import type { DataFrame } from '../dataframe/dataframe';
import { formUsage, groupForms, requiredCount, type Forms } from '../query/forms';
import { Chart, type ChartOptions } from './chart';
import type { Attributes } from '../protocol/figure';
import { chartOf } from './figure';
import { KINDS } from './kinds';
import type { Layer, Request } from './layer';
import { parseStyle } from './style';
import { inLocalTime } from './data/values';

/** Each keyword of a chart command, and the columns it takes. `?` marks one that may be left out. */
export const PLOTLY_FORMS = {
  xy: ['x', 'y'],
  xys: ['x', 'y', 'series'],
  scatter: ['x', 'y', 'series?'],
  bar: ['x', 'y', 'series?'],
  piexs: ['values', 'labels'],
  histogram: ['x'],
  box: ['group?', 'values'],
  heatmap: ['x', 'y', 'values?'],
  div: [],
  cdn: []
} as const;

export const MPL_FORMS = {
  xy: ['x', 'y'],
  xye: ['x', 'y', 'error'],
  xyee: ['x', 'y', 'below', 'above'],
  cxy: ['style', 'x', 'y'],
  png: [],
  svg: [],
  jpg: []
} as const;

const SCALES = { x: { name: 'x' }, y: { name: 'y' } } as const;

type Translation = (frame: DataFrame, ...values: string[]) => Promise<Layer>;

const layerOf = (
  kind: string,
  frame: DataFrame,
  columns: string[],
  more?: Partial<Request>
): Promise<Layer> =>
  KINDS[kind].draw(inLocalTime(frame), { columns, ...SCALES, order: 'rows', ...more });

const styled = (layer: Layer, style: Attributes): Layer => ({
  ...layer,
  traces: layer.traces.map(trace => ({ ...trace, ...style }))
});

const line: Translation = (frame, x, y, color) => layerOf('line', frame, [x, y], { color });
const withErrors: Translation = (frame, x, y, ...errors) =>
  layerOf('line', frame, [x, y], { errors });
const ascending =
  (kind: string): Translation =>
  (frame, ...columns) =>
    layerOf(kind, frame, columns, { order: 'ascending' });

const TRANSLATIONS: Readonly<Record<string, Translation>> = {
  xy: line,
  xys: line,
  xye: withErrors,
  xyee: withErrors,
  cxy: async (frame, style, x, y) => styled(await line(frame, x, y), parseStyle(style)),
  scatter: (frame, x, y, color) => layerOf('scatter', frame, [x, y], { color }),
  async bar(frame, x, y, color) {
    const layer = await layerOf('bar', frame, [x, y], { color });
    const summed = layer.y!.title === y ? [] : [`Each bar is the sum of ${y} over its rows.`];
    return { ...layer, y: { ...layer.y!, title: y }, notes: [...summed, ...layer.notes] };
  },
  piexs: async (frame, values, labels) =>
    styled(await layerOf('pie', frame, [labels, values]), { textinfo: 'value', sort: true }),
  histogram: ascending('histogram'),
  box: ascending('box'),
  heatmap: ascending('heatmap')
};

/** The chart that a command's arguments describe. `optionsOf` gets the keywords that draw nothing. */
export async function drawForms(
  frame: DataFrame,
  forms: Forms,
  texts: readonly string[],
  optionsOf: (flags: string[]) => ChartOptions
): Promise<Chart> {
  const usage = Object.entries(forms)
    .map(([keyword, roles]) => formUsage(keyword, roles))
    .join(', ');
  const layers: Layer[] = [];
  const flags: string[] = [];
  for (const { keyword, values } of groupForms(forms, texts)) {
    if (!Object.hasOwn(forms, keyword)) {
      throw new LiquerError(
        `Unknown kind of chart "${keyword}".${didYouMean(keyword, Object.keys(forms)) || ` Use ${usage}.`}`
      );
    }
    if (values.length < requiredCount(forms[keyword])) {
      const form = formUsage(keyword, forms[keyword]);
      throw new LiquerError(`Too few columns: use ${form}`).wordedForUrl(
        `Too few columns: use ${form.replaceAll(' [', '[-').replaceAll(' ', '-')}`
      );
    }
    if (forms[keyword].length === 0) flags.push(keyword);
    else layers.push(await TRANSLATIONS[keyword](frame, ...values));
  }
  if (layers.length === 0) throw new LiquerError(`Say what to draw: ${usage}`);
  noteResultUses(frame, texts);
  const { figure, options } = chartOf(layers, SCALES);
  return new Chart(figure, { ...optionsOf(flags), ...options });
}
