// Notices a file that changes while it is read. That is an error, since old and new rows could be
// mixed, unless the file was only appended to, as a log is.
import { LiquerError } from '../base/errors';
import type { Content } from '../runtime/content';
import { versionOfStat } from '../runtime/files/versions';
import type { Log } from '../runtime/log';
import { bytesAt } from './packing/input';

const EDGE_BYTES = 4096;
const SMALL_BYTES = 64 << 10;

/**
 * The first and last bytes of the range from 0 to `size`. Appending keeps them; a rewrite rarely
 * does.
 */
function edgesOf(content: Content, size: number): Buffer {
  const length = Math.min(size, EDGE_BYTES);
  // A small file's head may be in memory already.
  const last =
    size < SMALL_BYTES
      ? content.head(size).subarray(size - length)
      : bytesAt(content.path(), size - length, length);
  return Buffer.concat([content.head(length), last]);
}

/** Call this before a read, and call the function that it returns afterwards. */
export function watchForChanges(content: Content): (log: Log) => void {
  const before = content.stat();
  const size = Number(before?.size);
  const edges = before?.isFile() ? edgesOf(content, size) : undefined;
  return log => {
    const after = content.stat();
    if (versionOfStat(before) === versionOfStat(after)) return;
    const file = content.name;
    const isLonger = after && after.ino === before?.ino && after.size > before.size;
    if (isLonger && edges?.equals(edgesOf(content, size)))
      log.warn(`${file} grew while it was read, so rows may be missing or cut short.`, {
        code: 'file-grew',
        file
      });
    else
      throw new LiquerError(`${file} changed while it was read. Run the query again.`).withFinding({
        code: 'file-changed',
        file
      });
  };
}
