import { AsyncLocalStorage } from 'node:async_hooks';
import fs from 'node:fs';
import { Content } from '../../runtime/content';
import { scratchPath } from '../../runtime/files/scratch';
import { versionOfStat } from '../../runtime/files/versions';

const DESCRIPTORS = '/proc/self/fd';
const descriptors = new FinalizationRegistry<number>(open => fs.close(open, () => undefined));

/**
 * Set while a table that may be kept is read. It provides a pinned file in the cache folder, which
 * columns/parquet-file.ts writes in place of a scratch file.
 */
export const tableFileProvider = new AsyncLocalStorage<() => Content | undefined>();

/**
 * The same file under a scratch name, which lasts even if the file is renamed, replaced or deleted.
 * On Linux that name leads to an open descriptor, which works across disks and leaves the file's
 * change time alone. Elsewhere it is a hard link.
 */
export function pinFile(file: string, name: string): Content {
  // Use a fresh path, not the descriptor's: its number will be reused, and DuckDB caches by path.
  const own = scratchPath();
  const content = Content.fromScratchFile(own, name);
  if (fs.existsSync(DESCRIPTORS)) {
    const descriptor = fs.openSync(file, 'r');
    descriptors.register(content, descriptor);
    fs.symlinkSync(`${DESCRIPTORS}/${descriptor}`, own);
  } else fs.linkSync(file, own);
  return content;
}

/**
 * Text that changes when a pinned file is written to. The change time (ctime) cannot be set back,
 * but each new hard link moves it, so it is left out where files are pinned by links.
 */
export function fingerprintOf(pinned: Content): string {
  const stat = pinned.stat()!;
  return versionOfStat(fs.existsSync(DESCRIPTORS) ? stat : { ...stat, ctimeNs: 0n });
}
