// Runs a notebook's cells without Jupyter.
import fs from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import { LiquerError, messageOf } from '../base/errors';
import type { Engine } from '../engine/engine';
import type { MimeBundle } from '../protocol/outputs';
import { withScope } from '../runtime/scope';
import type { ShellMagics } from './cells/magic-steps';
import { Notebook } from './cells/notebook';
import { createSignals } from './messaging/interrupt';
import { Output } from './messaging/output';

/** The code cells of a notebook, or of a script in which a line `// %%` starts each. */
export function cellsOf(text: string, file: string): string[] {
  if (!file.endsWith('.ipynb'))
    return text
      .replace(/^\ufeff?#!.*/, '')
      .split(/^(?=\/\/ %%\s)/m)
      .filter(cell => !/^\/\/ %% \[(markdown|raw)\]/.test(cell))
      .map(cell => cell.replace(/^\/\/ %%.*\r?\n/, ''))
      .filter(code => code.trim());
  try {
    const { cells } = JSON.parse(text) as { cells: { cell_type: string; source: string[] }[] };
    return cells
      .filter(cell => cell.cell_type === 'code')
      .map(cell => [cell.source].flat().join(''));
  } catch (error) {
    throw new LiquerError(`${file} is not a notebook: ${messageOf(error)}`);
  }
}

function print(data: MimeBundle | undefined): void {
  if (data?.['text/plain'] !== undefined) console.log(data['text/plain']);
}

function askTerminal(prompt: string): string {
  process.stderr.write(prompt);
  const bytes: number[] = [];
  for (const byte = Buffer.alloc(1); fs.readSync(0, byte) > 0 && byte[0] !== 10;)
    bytes.push(byte[0]);
  return Buffer.from(bytes).toString().replace(/\r$/, '');
}

/** Print what each cell shows, as text. Stops at a cell that fails, and returns whether none did. */
export async function runCells(
  cells: readonly string[],
  engine: Engine,
  library: object,
  shellMagics: ShellMagics
): Promise<boolean> {
  const output = new Output({
    publish(type, { data, transient, text }) {
      if (type === 'stream') process.stderr.write(text);
      // Progress bars are not printed. Only they have `firstRows` in their transient part.
      else if (!('firstRows' in (transient ?? {}))) print(data);
    }
  });
  const notebook = new Notebook(engine, library, shellMagics, output, createSignals(), askTerminal);
  for (const [index, code] of cells.entries()) {
    const cell = output.beginCell({ msg_id: String(index), msg_type: 'execute_request' }, false);
    try {
      const data = await withScope({ cell }, () => notebook.run(code.trimEnd(), index + 1));
      while (cell.queue) await cell.queue;
      print(data);
    } catch (error) {
      const text = notebook.describe(error).traceback.join('\n');
      console.error(`Cell [${index + 1}] failed. ${stripVTControlCharacters(text)}`);
      return false;
    }
  }
  return true;
}
