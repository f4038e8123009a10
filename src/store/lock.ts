// A lock between processes, held while a key's data and metadata are renamed into place.
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { statOf } from '../runtime/files/paths';

/** Holders only rename files, so a lock this old was left by a process that died. */
const STALE_MS = 3000;

/** A lock that is dated in the future is stale too, as it is after the clock is set back. */
function isHeld(lock: string): boolean {
  const stat = statOf(lock);
  return stat !== undefined && Math.abs(Date.now() - Number(stat.mtimeMs)) < STALE_MS;
}

export async function untilFree(lock: string): Promise<void> {
  while (isHeld(lock)) await sleep(2);
}

/** Do `work` while no other process does. The lock is a folder, since making one is atomic. */
export async function withLock(lock: string, work: () => void): Promise<void> {
  for (;;) {
    try {
      fs.mkdirSync(lock);
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      const stat = statOf(lock);
      if (stat && Math.abs(Date.now() - Number(stat.mtimeMs)) >= STALE_MS)
        fs.rmSync(lock, { recursive: true, force: true });
      else await sleep(2);
    }
  }
  try {
    work();
  } finally {
    fs.rmSync(lock, { recursive: true, force: true });
  }
}
