import fs from 'node:fs';
import path from 'node:path';
import { LiquerError } from '../base/errors';
import { PACKAGE_ROOT } from '../setup/package';
import { parseOptions } from './options';

/** The files of examples/ that are shipped: those that work without a clone of the repository. */
export const EXAMPLES = [
  'tour.ipynb',
  'python-tour.ipynb',
  'conditions.ipynb',
  'liquer.config.json',
  'firms.csv',
  'orders.json',
  'tagged.csv',
  'gains.txt',
  'new-gains.txt',
  'json-source'
];

export const SAMPLE_PACKAGE = 'vega-datasets';
export const SAMPLES = [
  'seattle-weather.csv',
  'birdstrikes.csv',
  'stocks.csv',
  'flights-3m.parquet'
];

/**
 * Finds the sample data. The wheel and a clone have it, but it is too large for our npm package.
 */
function sampleFolder(): string {
  const places = require.resolve.paths(SAMPLE_PACKAGE) ?? [];
  const found = [...places, path.resolve('node_modules')]
    .map(place => path.join(place, SAMPLE_PACKAGE, 'data'))
    .find(folder => fs.existsSync(folder));
  if (found) return found;
  throw new LiquerError(
    `The sample files are in a package of their own. Run "npm install ${SAMPLE_PACKAGE}@3" first.`
  );
}

/** Copy the tours and the files that the manual uses. What is there already stays as it is. */
export function copyExamples(folder: string): void {
  const samples = sampleFolder();
  const copy = (from: string, ...to: string[]): void => {
    const target = path.resolve(folder, ...to);
    if (!fs.existsSync(target)) fs.cpSync(from, target, { recursive: true });
  };
  for (const name of EXAMPLES) copy(path.join(PACKAGE_ROOT, 'examples', name), name);
  for (const name of SAMPLES) copy(path.join(samples, name), 'data', name);
}

export function examplesCommand(words: string[]): void {
  const { positional } = parseOptions(words, {});
  if (positional.length > 1) throw new LiquerError('Usage: liquer examples [FOLDER]');
  const [folder = 'examples'] = positional;
  if (fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false)
    throw new LiquerError(`"${folder}" is a file. Name a folder for the examples.`);
  copyExamples(folder);
  console.log(`The tours and sample files are in ${path.resolve(folder)}. Start JupyterLab there.`);
}
