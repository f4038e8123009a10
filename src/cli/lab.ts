import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import os from 'node:os';
import path from 'node:path';
import { LiquerError } from '../base/errors';
import { VERSION } from '../setup/package';
import { copyInto } from './install';
import { isSupportedLab, outputOf, placesIn } from './jupyter';

/** Start JupyterLab with our kernel and extension on its path. The user's Jupyter is not changed. */
export async function lab(words: string[]): Promise<void> {
  const home = process.env.LIQUER_HOME ?? path.join(os.homedir(), '.liquer');
  const data = path.join(home, 'jupyter', VERSION);
  copyInto(placesIn(data));
  const hasLab = isSupportedLab(outputOf('jupyter-lab', '--version'));
  const [program, ...leadingArguments] = hasLab
    ? ['jupyter-lab']
    : [privateLabPython(path.join(home, 'lab')), '-m', 'jupyterlab'];
  const JUPYTER_PATH = [data, process.env.JUPYTER_PATH].filter(Boolean).join(path.delimiter);
  const child = spawn(program, [...leadingArguments, ...words], {
    stdio: 'inherit',
    env: { ...process.env, JUPYTER_PATH }
  });
  // Ctrl+C reaches JupyterLab from the terminal, and it asks before it stops.
  process.on('SIGINT', () => undefined).on('SIGTERM', () => child.kill());
  process.exitCode = (await once(child, 'exit'))[0] ?? 1;
}

/** The Python of an environment with JupyterLab, which is made on first use. */
function privateLabPython(folder: string): string {
  const python = path.join(
    folder,
    process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python'
  );
  if (isSupportedLab(outputOf(python, '-m', 'jupyterlab', '--version'))) return python;
  const system = ['python3', 'python', 'py'].find(
    name => outputOf(name, '-c', 'import sys; print(sys.version_info >= (3, 10))') === 'True'
  );
  if (!system)
    throw new LiquerError(
      'Neither JupyterLab 4 nor Python 3.10 or later is on the PATH. Install one of them.'
    );
  console.error(`JupyterLab 4 is not on the PATH, so it is being installed in ${folder}…`);
  for (const [program, ...words] of [
    [system, '-m', 'venv', folder],
    [python, '-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', 'jupyterlab>=4.4,<5']
  ]) {
    if (spawnSync(program, words, { stdio: 'inherit' }).status !== 0)
      throw new LiquerError(`${[program, ...words].join(' ')} failed`);
  }
  return python;
}
