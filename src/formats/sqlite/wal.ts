import type { Content } from '../../runtime/content';
import { realPath } from '../../runtime/files/paths';
import { isScratch } from '../../runtime/files/scratch';

/** The offset of the header's "file format write version", which is 2 in WAL mode. */
const WRITE_VERSION = 18;

/**
 * The path of the write-ahead log (WAL), which holds the latest commits, if the database uses one.
 */
export function walFiles(content: Content): string[] {
  const isWalMode = content.head(WRITE_VERSION + 1)[WRITE_VERSION] === 2;
  return isWalMode && !isScratch(content.path()) ? [`${realPath(content.path())}-wal`] : [];
}
