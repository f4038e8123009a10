// A killed process cannot delete its temporary files. So their names say whose they are, and the
// next process to use their folder deletes them.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { hasEnded } from '../processes';

/**
 * Identifies this host and container. Others may share a folder with us, and their process ids say
 * nothing about which processes are alive here.
 */
function pidNamespaceDigest(): string {
  const hash = createHash('sha256').update(os.hostname());
  try {
    hash.update(fs.readlinkSync('/proc/self/ns/pid'));
  } catch {
    // Only Linux has PID namespaces.
  }
  return hash.digest('hex').slice(0, 10);
}

const PID_NAMESPACE = pidNamespaceDigest();
/** Matches the temporary files of any process in this PID namespace, and captures its id. */
const LOCAL_TEMPORARY_NAME = new RegExp(`^\\.?liquer-${PID_NAMESPACE}-(\\d+)-`);

/** How the name of a temporary file or folder of this process starts, after a dot if it is hidden. */
export const OWN_PREFIX = `liquer-${PID_NAMESPACE}-${process.pid}-`;

const sweptFolders = new Set<string>();

/**
 * Delete what this user's dead processes left in a folder. It sweeps a folder once, and never
 * throws.
 */
export function removeLeftovers(folder: string): void {
  if (sweptFolders.has(folder)) return;
  sweptFolders.add(folder);
  for (const name of ignoringErrors(() => fs.readdirSync(folder)) ?? []) {
    const pid = LOCAL_TEMPORARY_NAME.exec(name)?.[1];
    if (!pid || !hasEnded(Number(pid))) continue;
    const file = path.join(folder, name);
    ignoringErrors(() => {
      if (!process.getuid || fs.lstatSync(file).uid === process.getuid())
        fs.rmSync(file, { recursive: true, force: true });
    });
  }
}

/** Undefined if `work` throws. For clean-up and caching, whose failure costs only time or space. */
export function ignoringErrors<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
