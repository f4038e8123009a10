import type { DataFrame } from '../dataframe/dataframe';
import { LiquerError } from '../base/errors';
import { formUsage, groupForms, requiredCount, type Forms } from '../query/forms';
import { didYouMean } from '../base/suggest';
import { bars, pie } from './categories';
import { Chart, label, type Attributes, type ChartOptions } from './chart';
import { boxes, heatmap, histogram } from './distributions';
import type { Axis, Layer } from './layer';
import { parseStyle, points } from './points';

const LAYERS: Readonly<Record<string, (frame: DataFrame, ...values: string[]) => Promise<Layer>>> =
  {
    xy: (frame, x, y) => points(frame, x, y),
    xys: (frame, x, y, series) => points(frame, x, y, { series }),
    xye: (frame, x, y, ...errors) => points(frame, x, y, { errors }),
    xyee: (frame, x, y, ...errors) => points(frame, x, y, { errors }),
    cxy: (frame, style, x, y) => points(frame, x, y, { style: parseStyle(style) }),
    scatter: (frame, x, y, series) => points(frame, x, y, { series, isScatter: true }),
    bar: bars,
    piexs: pie,
    histogram,
    box: boxes,
    heatmap
  };

/** The chart that a command's arguments describe. `optionsOf` gets the keywords that draw nothing. */
export async function draw(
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
    if (values.length < requiredCount(forms[keyword]))
      throw new LiquerError(`Too few columns: use ${formUsage(keyword, forms[keyword])}`);
    if (forms[keyword].length === 0) flags.push(keyword);
    else layers.push(await LAYERS[keyword](frame, ...values));
  }
  if (layers.length === 0) throw new LiquerError(`Say what to draw: ${usage}`);
  const notes = [...new Set(layers.flatMap(layer => layer.notes ?? []))];
  return new Chart(
    { data: layers.flatMap(layer => layer.traces), layout: layoutOf(layers, notes) },
    { ...optionsOf(flags), notes }
  );
}

/** The chart that the words of `chart` describe. */
export async function drawWords(frame: DataFrame, words: readonly string[]): Promise<Chart> {
  const isOption = (word: string): boolean => word.includes('=') && !frame.has(word);
  const options = Object.fromEntries(words.filter(isOption).map(word => word.split(/=(.*)/s)));
  const { color, title, xlabel, ylabel, ...others } = options;
  for (const name of Object.keys(others)) throw new LiquerError(`Unknown option "${name}"`);
  const [kind, x, ...ys] = words.filter(word => !isOption(word));
  const each = (layer: (y: string) => Promise<Layer>): Promise<Layer[]> =>
    Promise.all(ys.map(layer));
  const kinds: Record<string, () => Promise<Layer[]>> = {
    line: () => each(y => points(frame, x, y, { series: color })),
    scatter: () => each(y => points(frame, x, y, { series: color, isScatter: true })),
    bar: async () =>
      ys.length > 0 ? each(y => bars(frame, x, y, color)) : [await histogram(frame, x)],
    histogram: async () => [await histogram(frame, x)],
    box: async () => [await boxes(frame, x, ys[0])],
    heatmap: async () => [await heatmap(frame, x, ys[0], ys[1])],
    pie: () => each(y => pie(frame, y, x))
  };
  if (!Object.hasOwn(kinds, kind))
    throw new LiquerError(
      `Unknown kind of chart "${kind}".${didYouMean(kind, Object.keys(kinds))}`
    );
  const layers = await kinds[kind]();
  const notes = [...new Set(layers.flatMap(layer => layer.notes ?? []))];
  const layout = layoutOf(layers, notes);
  if (title) Object.assign(layout, { title: { text: label(title) }, margin: { t: 64 } });
  if (xlabel && layout.xaxis) layout.xaxis.title.text = label(xlabel);
  if (ylabel && layout.yaxis) layout.yaxis.title.text = label(ylabel);
  return new Chart({ data: layers.flatMap(layer => layer.traces), layout }, { notes });
}

function layoutOf(layers: Layer[], notes: string[]): Attributes {
  const legend = layers.find(layer => layer.legend)?.legend;
  const axis = (axes: (Axis | undefined)[]): Attributes | undefined => {
    const present = axes.filter(item => item !== undefined);
    const text = label([...new Set(present.map(item => item.title))].join(', '));
    return present[0] && { title: { text }, type: present[0].type, automargin: true };
  };
  const note = {
    text: label(notes.join(' ')),
    xref: 'paper',
    yref: 'paper',
    x: 0,
    y: 1,
    xanchor: 'left',
    yanchor: 'bottom'
  };
  return {
    xaxis: axis(layers.map(layer => layer.x)),
    yaxis: axis(layers.map(layer => layer.y)),
    margin: { t: 32, r: 16, b: 48, l: 56 },
    ...(legend && { showlegend: true, legend: { title: { text: label(legend) } } }),
    ...(notes.length > 0 && {
      annotations: [{ ...note, showarrow: false, font: { size: 11 }, opacity: 0.7 }]
    })
  };
}
