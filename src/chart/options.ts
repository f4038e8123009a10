// The options of `chart`. Completion, the chart builder and the reference all read this table.
import type { ArgumentOptions } from '../engine/commands/command';

const YES_OR_NO = ['yes', 'no'];

export const OPTIONS = {
  color: { type: 'column', doc: 'A column to colour by.' },
  size: { type: 'column', doc: "A column of numbers for the points' areas." },
  facet: { type: 'column', doc: 'A column with a panel for each of its values.' },
  error: { type: 'column', doc: 'A column of distances for error bars.' },
  title: { doc: "The chart's title." },
  xlabel: { doc: "The horizontal axis's title." },
  ylabel: { doc: "The vertical axis's title." },
  xmin: { doc: 'The number or date where the horizontal axis starts.' },
  xmax: { doc: 'The number or date where the horizontal axis ends.' },
  ymin: { doc: 'The number or date where the vertical axis starts.' },
  ymax: { doc: 'The number or date where the vertical axis ends.' },
  log: { choices: ['x', 'y', 'xy'], doc: 'The axes with a log scale.' },
  bins: { suggestions: ['10', '20', '50'], doc: 'The number of bins.' },
  stack: { choices: YES_OR_NO, doc: 'Whether series lie on top of each other.' },
  horizontal: { choices: YES_OR_NO, doc: 'Whether bars or boxes lie on their side.' },
  trend: { choices: ['linear'], doc: 'A least-squares line through all rows.' },
  theme: { choices: ['light', 'dark'], doc: 'Fixed colours, as for an image on a dark page.' }
} as const satisfies ArgumentOptions['named'];

export type OptionName = keyof typeof OPTIONS;
export type Options = Partial<Record<OptionName, string>>;

/** What every kind with axes honours. */
export const AXIS_OPTIONS: readonly OptionName[] = [
  'facet',
  'xlabel',
  'ylabel',
  'xmin',
  'xmax',
  'ymin',
  'ymax',
  'log'
];
