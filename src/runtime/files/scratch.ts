// This process's private folder of temporary files.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { LiquerError } from '../../base/errors';
import { systemReason } from './errors';
import { ignoringErrors, OWN_PREFIX, removeLeftovers } from './leftovers';
import { isWithin } from './paths';

let scratchFolder: string | undefined;

/** A new path in a private folder that is removed when the process exits. */
export function scratchPath(): string {
  if (!scratchFolder || !ensureFolder(scratchFolder)) scratchFolder = newScratchFolder();
  return path.join(scratchFolder, randomUUID());
}

function newScratchFolder(): string {
  removeLeftovers(os.tmpdir());
  try {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), OWN_PREFIX));
    process.once('exit', () =>
      ignoringErrors(() => fs.rmSync(folder, { recursive: true, force: true }))
    );
    return folder;
  } catch (error) {
    throw new LiquerError(
      `Cannot use the temporary folder ${os.tmpdir()}: ${systemReason(error)}. The variable ${process.platform === 'win32' ? 'TEMP' : 'TMPDIR'} names another.`,
      { cause: error }
    ).withFinding({ code: 'temporary-folder-unusable' });
  }
}

/**
 * Make the scratch folder again if the system deleted it while a kernel was idle. It keeps its
 * name, since DuckDB was told to spill there. False if that fails, or if somebody else now owns the
 * name.
 */
function ensureFolder(folder: string): boolean {
  const stat = fs.lstatSync(folder, { throwIfNoEntry: false });
  if (stat) return stat.isDirectory() && stat.uid === (process.getuid?.() ?? stat.uid);
  return ignoringErrors(() => (fs.mkdirSync(folder, { mode: 0o700 }), true)) ?? false;
}

export function isScratch(file: string): boolean {
  return scratchFolder !== undefined && isWithin(scratchFolder, file);
}

/** Give `use` a new scratch path, and delete the file afterwards. */
export async function withScratchFile<T>(use: (file: string) => Promise<T>): Promise<T> {
  const file = scratchPath();
  try {
    return await use(file);
  } finally {
    await fs.promises.rm(file, { force: true });
  }
}
