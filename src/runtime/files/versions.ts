// A file's version is text that changes whenever the file does. Caches compare versions.
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { LiquerError } from '../../base/errors';
import { statOf } from './paths';

export const ABSENT = 'absent';
const CLOCK_TICK_MS = 15;

export function versionOfStat(stat: fs.BigIntStats | undefined): string {
  return stat ? `${stat.size}:${stat.mtimeNs}:${stat.ctimeNs}:${stat.ino}` : ABSENT;
}

/** Whether two versions differ at most by the file being linked, renamed or deleted. */
export function isSameWriting(one: string, other: string): boolean {
  return one.split(':', 2).join() === other.split(':', 2).join();
}

/** Text that changes whenever the file does. */
export async function fileVersion(file: string): Promise<string> {
  const stat = statOf(file);
  // Two writes within one tick of the file system's clock get the same time, so let it pass.
  const age = Date.now() - Number(stat?.ctimeMs ?? 0);
  if (Math.abs(age) >= CLOCK_TICK_MS) return versionOfStat(stat);
  await sleep(CLOCK_TICK_MS);
  return versionOfStat(statOf(file));
}

/**
 * A file's bytes as they were when it was opened, or an error before the first that may be newer.
 * One that is replaced by a rename, or deleted, is still read whole.
 */
export async function* unchangedChunks(file: string, shown: string): AsyncGenerator<Uint8Array> {
  const handle = await fs.promises.open(file);
  try {
    const stat = (): fs.BigIntStats => fs.fstatSync(handle.fd, { bigint: true });
    const opened = stat();
    const check = (): void => {
      if (opened.isFile() && !isSameWriting(versionOfStat(opened), versionOfStat(stat())))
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
