// How the engine recognises, copies, writes and caches a chart.
import fs from 'node:fs/promises';
import { htmlPage } from '../base/html';
import { stringifyJson } from '../base/json';
import type { StateType } from '../engine/state/state-type';
import { newPage } from '../engine/evaluation/template';
import { Chart } from './chart';
import { toBitmap, toSvg } from './image';
import { chartHtml } from './page';

export const CHART: StateType<Chart> = {
  identifier: 'chart',
  matches: value => value instanceof Chart,
  writes: ['html', 'htm', 'json', 'svg', 'png', 'jpg', 'jpeg'],
  async write(chart, extension) {
    if (extension === 'json') return stringifyJson(chart.figure);
    if (extension === 'svg') return toSvg(chart.figure);
    if (!extension.startsWith('htm'))
      return toBitmap(chart.figure, extension === 'png' ? 'png' : 'jpeg');
    const markup = await chartHtml(chart, newPage());
    return chart.options.isFragment ? markup : htmlPage('Chart', markup);
  },
  copy: chart => new Chart(structuredClone(chart.figure), chart.options),
  describe: chart => ({ description: `Chart with ${chart.figure.data.length} trace(s).` }),
  toHtml: chartHtml,
  retained: chart => [{ bytes: stringifyJson(chart.figure).length * 2 }],
  storage: {
    save: ({ figure, options }, file) => fs.writeFile(file, stringifyJson({ figure, options })),
    async load(file) {
      const { figure, options } = JSON.parse(await fs.readFile(file, 'utf8'));
      return new Chart(figure, options);
    }
  }
};
