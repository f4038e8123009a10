import type { Content } from '../../runtime/content';
import { realPath } from '../../runtime/files/paths';
import { isScratch } from '../../runtime/files/scratch';

/** The header's byte that is 2 in WAL mode. */
const WRITE_VERSION = 18;

/** The path of the log in which a database keeps its latest commits, if it is in that mode. */
export function walFiles(content: Content): string[] {
  const isWalMode = content.head(WRITE_VERSION + 1)[WRITE_VERSION] === 2;
  return isWalMode && !isScratch(content.path()) ? [`${realPath(content.path())}-wal`] : [];
}
