import { AsyncLocalStorage } from 'node:async_hooks';
import fs from 'node:fs';
import { Content } from '../../runtime/content';
import { scratchPath } from '../../runtime/files/scratch';
import { versionOfStat } from '../../runtime/files/versions';

const DESCRIPTORS = '/proc/self/fd';
const descriptors = new FinalizationRegistry<number>(open => fs.close(open, () => undefined));

/** While a table that may be kept is read, this gives a held file in the cache folder to write it in. */
export const tableFileProvider = new AsyncLocalStorage<() => Content | undefined>();

/**
 * The same file under a scratch name, which lasts even if the file is renamed, replaced or deleted.
 * On Linux that name leads to an open descriptor, which works across disks and leaves the file's
 * change time alone. Elsewhere it is a hard link.
 */
export function pinFile(file: string, name: string): Content {
  // Never the descriptor's own path: numbers are used again, and DuckDB caches by path.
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
 * Text that changes when a held file is written to. No program can set the change time back, but
 * each hard link moves it, so it counts only where none are made.
 */
export function fingerprintOf(pinned: Content): string {
  const stat = pinned.stat()!;
  return versionOfStat(fs.existsSync(DESCRIPTORS) ? stat : { ...stat, ctimeNs: 0n });
}
