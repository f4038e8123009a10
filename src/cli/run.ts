import fs from 'node:fs';
import path from 'node:path';
import { LiquerError } from '../base/errors';
import * as library from '../index';
import { cellsOf, runCells } from '../kernel-bridge/script';
import { requireFile } from '../runtime/files/paths';
import { serviceMagics } from './magics';

export async function runCommand(words: string[]): Promise<void> {
  if (words.length !== 1) throw new LiquerError('Usage: liquer run FILE');
  const [file] = words;
  requireFile(path.resolve(file), file);
  const cells = cellsOf(fs.readFileSync(file, 'utf8'), file);
  // As in Jupyter, paths start at the notebook's folder.
  process.chdir(path.dirname(path.resolve(file)));
  if (!(await runCells(cells, library.defaultEngine(), library, serviceMagics()))) process.exit(1);
}
