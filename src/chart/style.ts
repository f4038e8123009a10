import { LiquerError } from '../base/errors';
import type { Attributes } from '../protocol/figure';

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
