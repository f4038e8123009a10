import { spawnSync } from 'node:child_process';
import path from 'node:path';

export interface InstallPaths {
  readonly kernel: string;
  readonly extension: string;
}

/** Where the kernel and the extension lie in one of Jupyter's data folders. */
export function placesIn(data: string): InstallPaths {
  return {
    kernel: path.join(data, 'kernels', 'liquer'),
    extension: path.join(data, 'labextensions', 'jupyterlab-liquer')
  };
}

/** What a program prints, if it exists and succeeds. */
export function outputOf(program: string, ...words: string[]): string | undefined {
  const { status, stdout } = spawnSync(program, words, { encoding: 'utf8' });
  return status === 0 ? stdout.trim() : undefined;
}

export const isSupportedLab = (version: string | undefined): boolean => /^4\./.test(version ?? '');
