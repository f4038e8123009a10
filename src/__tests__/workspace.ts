import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { createEngine } from '..';

export const ROOT = path.resolve(__dirname, '..', '..');
export const SAMPLES = path.join(ROOT, 'node_modules', 'vega-datasets', 'data');

const folders = [];
afterAll(() => folders.forEach(folder => fs.rmSync(folder, { recursive: true, force: true })));

/** A new folder with these files, and an engine that works in it. */
export function workspace(files = {}, options = {}) {
  const cwd = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'liquer-test-')));
  folders.push(cwd);
  const at = name => path.join(cwd, name);
  const write = (name, data) => {
    fs.mkdirSync(path.dirname(at(name)), { recursive: true });
    fs.writeFileSync(at(name), data);
  };
  Object.entries(files).forEach(([name, data]) => write(name, data));
  const engine = createEngine({ cwd, ...options });
  const value = async query => (await engine.evaluate(query)).get();
  const bytes = async query =>
    Buffer.from(await (await (await engine.evaluate(query)).serialize()).bytes());
  return {
    cwd,
    engine,
    at,
    write,
    value,
    bytes,
    text: async query => (await bytes(query)).toString(),
    types: async query => (await value(query)).columns.map(column => column.type),
    warnings: async query => (await engine.evaluate(query)).warnings.join('\n')
  };
}

export const sample = name => ({ [name]: fs.readFileSync(path.join(SAMPLES, name)) });
