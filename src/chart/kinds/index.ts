// Each kind of chart turns a dataframe into a layer of Plotly traces. See `Kind` in ../layer.ts.
import type { Kind } from '../layer';
import { area } from './area';
import { bar } from './bar';
import { box } from './box';
import { heatmap } from './heatmap';
import { histogram } from './histogram';
import { line } from './line';
import { pie } from './pie';
import { scatter } from './scatter';

export const KINDS: Readonly<Record<string, Kind>> = {
  line,
  area,
  bar,
  scatter,
  histogram,
  box,
  heatmap,
  pie
};
