// Lists the files under a folder on disk, and gives the listing a version for the cache.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { statOf } from '../../runtime/files/paths';
import { versionOfStat } from '../../runtime/files/versions';
import { currentScope } from '../../runtime/scope';
import { LiquerError } from '../../base/errors';

export interface Entry {
  /** Relative to the folder, with `/` between its parts. */
  readonly path: string;
  readonly size: number;
}

export const MAX_FILES = 100_000;

export const tooManyFiles = (folder: string): LiquerError =>
  new LiquerError(
    `${folder} holds more than ${MAX_FILES.toLocaleString('en')} files. Name a folder inside it.`
  );

/** Hidden names and markers such as `_SUCCESS` are not data. */
export const isData = (name: string): boolean => !/^\.|^_[^=]*$|^node_modules$/.test(name);

/** The files under a folder. Links to folders are not followed, since they can form a circle. */
export function listFolder(folder: string): (Entry & { version: string })[] {
  currentScope().policy?.checkFile(folder);
  const entries: (Entry & { version: string })[] = [];
  const visit = (below: string): void => {
    for (const item of fs.readdirSync(path.join(folder, below), { withFileTypes: true })) {
      const stat = isData(item.name) ? statOf(path.join(folder, below, item.name)) : undefined;
      if (stat && item.isDirectory()) visit(`${below}${item.name}/`);
      else if (stat?.isFile())
        entries.push({
          path: below + item.name,
          size: Number(stat.size),
          version: versionOfStat(stat)
        });
      if (entries.length > MAX_FILES) throw tooManyFiles(folder);
    }
  };
  visit('');
  // Check every file now. A lazy folder reads them later, perhaps in the scope of another request.
  entries.forEach(entry => currentScope().policy?.checkFile(path.join(folder, entry.path)));
  return entries;
}

export function folderVersion(folder: string): string {
  return versionOfListing(listFolder(folder));
}

export function versionOfListing(entries: readonly Entry[]): string {
  return createHash('md5').update(JSON.stringify(entries)).digest('hex');
}
