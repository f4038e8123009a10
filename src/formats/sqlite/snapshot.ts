// SQLite puts locks and logs beside the path that it opens, so it is given a link in a folder of ours.
import fs from 'node:fs';
import path from 'node:path';
import { LiquerError } from '../../base/errors';
import type { Content } from '../../runtime/content';
import { isMissingFile } from '../../runtime/files/errors';
import { realPath } from '../../runtime/files/paths';
import { scratchPath } from '../../runtime/files/scratch';
import { versionOfStat } from '../../runtime/files/versions';
import { writeStream } from '../../runtime/files/writing';
import { bytesAt } from '../packing/input';
import { walFiles } from './wal';

/** A rollback journal starts with these bytes once the database may hold uncommitted pages. */
const JOURNAL_MAGIC = 'd9d505f920a163d7';
/**
 * The header changes whenever the write-ahead log starts over, which would spoil a copy under way.
 */
const WAL_HEADER_BYTES = 32;

/** Run `use` on a path that shows the database as of one commit, or fail. */
export async function withSnapshot<T>(
  content: Content,
  use: (file: string) => Promise<T>
): Promise<T> {
  const original = realPath(content.path());
  const version = versionOfStat(content.stat());
  const changed = (): LiquerError =>
    new LiquerError(`${content.name} changed while it was read. Run the query again.`);
  if (hexHeadOf(`${original}-journal`, 8) === JOURNAL_MAGIC)
    throw new LiquerError(
      `${content.name} is in the middle of a change, as its -journal file shows. Wait for its writer; if that has crashed, open it once with sqlite3.`
    );
  const folder = scratchPath();
  const file = path.join(folder, 'database');
  fs.mkdirSync(folder);
  try {
    // Windows lets few users make links.
    await fs.promises.symlink(original, file).catch(() => writeStream(file, content.stream()));
    for (const wal of walFiles(content)) {
      const header = hexHeadOf(wal, WAL_HEADER_BYTES);
      if (!header) continue;
      await writeStream(`${file}-wal`, fs.createReadStream(wal, { highWaterMark: 1 << 20 }));
      if (header !== hexHeadOf(wal, WAL_HEADER_BYTES)) throw changed();
    }
    // If the file changed, that error replaces any of SQLite's, since it is the likely cause.
    return await use(file).finally(() => {
      if (versionOfStat(content.stat()) !== version) throw changed();
    });
  } finally {
    await fs.promises.rm(folder, { recursive: true, force: true });
  }
}

/** A file's first bytes in hexadecimal, or an empty string if there is no such file. */
function hexHeadOf(file: string, length: number): string {
  try {
    return bytesAt(file, 0, length).toString('hex');
  } catch (error) {
    if (isMissingFile(error)) return '';
    throw error;
  }
}
