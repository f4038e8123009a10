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
