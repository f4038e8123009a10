// A server that takes registrations leaves its secrets in a file that only its user can read. That
// is how register-client.ts proves that it runs as the same user.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { statOf } from '../runtime/files/paths';
import { LiquerError } from '../base/errors';

/** What a server that takes registrations tells the same user's other processes. */
interface Credentials {
  /** The server's own address: the only one that these are sent to. */
  url: string;
  token: string;
  secret: string;
  pid: number;
}

export function runtimeFolder(): string {
  const { LIQUER_RUNTIME_DIR, XDG_RUNTIME_DIR } = process.env;
  return (
    LIQUER_RUNTIME_DIR ??
    (XDG_RUNTIME_DIR
      ? path.join(XDG_RUNTIME_DIR, 'liquer')
      : path.join(os.homedir(), '.liquer', 'runtime'))
  );
}

const fileFor = (port: string): string => path.join(runtimeFolder(), `server-${port}.json`);

/** Writes the file, and returns a function that removes it. */
export function publishCredentials(credentials: Credentials): () => void {
  const file = fileFor(new URL(credentials.url).port);
  const remove = (): void => fs.rmSync(file, { force: true });
  fs.mkdirSync(runtimeFolder(), { recursive: true, mode: 0o700 });
  remove();
  fs.writeFileSync(file, JSON.stringify(credentials), { mode: 0o600, flag: 'wx' });
  process.once('exit', remove);
  return () => (process.off('exit', remove), remove());
}

export function findCredentials(port: string): Credentials {
  const file = fileFor(port);
  const stat = statOf(file);
  const absent = new LiquerError(
    `No server of yours on port ${port} takes commands. Start it with --allow-registration.`
  );
  if (!stat) throw absent;
  const isPrivate =
    !process.getuid || (Number(stat.uid) === process.getuid() && (Number(stat.mode) & 0o077) === 0);
  if (!isPrivate)
    throw new LiquerError(`${file} must belong to you, and be readable by nobody else`);
  const credentials: Credentials = JSON.parse(fs.readFileSync(file, 'utf8'));
  try {
    // After a crash, whoever has the port now must not be sent the secret.
    process.kill(credentials.pid, 0);
  } catch {
    throw absent;
  }
  return credentials;
}
