// A chart as HTML, for a saved page or a template.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs/promises';
import { stringifyJson } from '../base/json';
import type { Page } from '../engine/state/state-type';
import type { Chart } from './chart';
import { toSvg } from './image';

const PLOTLY = 'plotly.js-cartesian-dist-min';

export function svgImage(svg: string): string {
  return (
    svg &&
    `<img alt="Chart" style="max-width:100%" src="data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}">`
  );
}

async function plotlyScript(usesCdn: boolean | undefined): Promise<string> {
  const source = await fs.readFile(require.resolve(PLOTLY), 'utf8');
  if (!usesCdn) return `<script>${source.replace(/<(?=\/script|!--)/gi, '\\x3c')}</script>`;
  const { version } = JSON.parse(
    await fs.readFile(require.resolve(`${PLOTLY}/package.json`), 'utf8')
  );
  return `<script src="https://cdn.plot.ly/plotly-cartesian-${version}.min.js"></script>`;
}

/** Markup that shows an image, and replaces it with the interactive chart where scripts run. */
export async function chartHtml(chart: Chart, page: Page): Promise<string> {
  // There is no image of a trace that only Plotly can draw.
  const image = svgImage(await toSvg(chart.figure).catch(() => ''));
  if (chart.options.isStatic || !page.runsScripts) return image;
  const id = `chart-${randomUUID()}`;
  const figure = stringifyJson({
    ...chart.figure,
    config: { responsive: true, displaylogo: false, typesetMath: false }
  }).replaceAll('<', '\\u003c');
  return (
    `<div id="${id}" style="min-height:400px">${image}</div>` +
    (page.needs(PLOTLY) ? await plotlyScript(chart.options.usesCdn) : '') +
    `<script>if (window.Plotly) { const node = document.getElementById("${id}"); node.replaceChildren(); Plotly.newPlot(node, ${figure}); ` +
    // The rest of the page may yet change the chart's width.
    `new ResizeObserver(() => node.offsetWidth && Plotly.Plots.resize(node)).observe(node); }</script>`
  );
}
