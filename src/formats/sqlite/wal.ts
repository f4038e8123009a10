import type { Content } from '../../runtime/content';
import { realPath } from '../../runtime/files/paths';
import { isScratch } from '../../runtime/files/scratch';

/** The offset of the header's "file format write version", which is 2 in WAL mode. */
const WRITE_VERSION = 18;

const isWalMode = (content: Content): boolean =>
  content.head(WRITE_VERSION + 1)[WRITE_VERSION] === 2;

/**
 * The path of the write-ahead log (WAL), which holds the latest commits, if the database uses one.
 */
export function walFiles(content: Content): string[] {
  return isWalMode(content) && !isScratch(content.path())
    ? [`${realPath(content.path())}-wal`]
    : [];
}

/** Whether it may have had a log that cannot be looked for, since it was downloaded or unpacked. */
export function isWithoutItsLog(content: Content): boolean {
  return isWalMode(content) && isScratch(content.path());
}
