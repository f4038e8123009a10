// A file's version is text that changes whenever the file does. Caches compare versions.
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { LiquerError } from '../../base/errors';
import { statOf } from './paths';

/** The version of a file or key that does not exist. */
export const ABSENT = 'absent';
/** How coarse a file's times may be. */
const CLOCK_TICK_MS = 15;

export function versionOfStat(stat: fs.BigIntStats | undefined): string {
  return stat ? `${stat.size}:${stat.mtimeNs}:${stat.ctimeNs}:${stat.ino}` : ABSENT;
}

/** Compare versions without the inode and ctime, which linking, renaming or deleting a file changes. */
export function hasSameSizeAndMtime(one: string, other: string): boolean {
  return one.split(':', 2).join() === other.split(':', 2).join();
}

/** Text that changes whenever the file does. */
export async function fileVersion(file: string): Promise<string> {
  const stat = statOf(file);
  // Two writes within one clock tick get the same time. So wait out the tick of a file that was
  // just written, or the second write could go unnoticed.
  const age = Date.now() - Number(stat?.ctimeMs ?? 0);
  if (Math.abs(age) >= CLOCK_TICK_MS) return versionOfStat(stat);
  await sleep(CLOCK_TICK_MS);
  return versionOfStat(statOf(file));
}

/**
 * A file's bytes as they were when it was opened. If it is rewritten in place, this throws before
 * yielding any newer byte. A file that is replaced by a rename, or deleted, is still read whole.
 */
export async function* unchangedChunks(file: string, shown: string): AsyncGenerator<Uint8Array> {
  const handle = await fs.promises.open(file);
  try {
    const stat = (): fs.BigIntStats => fs.fstatSync(handle.fd, { bigint: true });
    const opened = stat();
    const check = (): void => {
      if (opened.isFile() && !hasSameSizeAndMtime(versionOfStat(opened), versionOfStat(stat())))
        throw new LiquerError(
          `${shown} changed while it was read. Run the query again.`
        ).withFinding({ code: 'file-changed', file: shown });
    };
    let size = 0;
    for await (const chunk of handle.createReadStream({
      highWaterMark: 1 << 20,
      autoClose: false
    })) {
      check();
      size += chunk.length;
      yield chunk;
    }
    if (size !== Number(opened.size)) check();
  } finally {
    await handle.close();
  }
}
