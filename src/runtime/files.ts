import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { LiquerError, messageOf, NotFoundError } from '../base/errors';
import { didYouMean } from '../base/suggest';
import { attempt, OWN_PREFIX, removeLeftovers } from './leftovers';
import { currentScope } from './scope';

/** Data to write: all at once, or piece by piece. */
export type Writable = string | Uint8Array | AsyncIterable<string | Uint8Array>;

export const ABSENT = 'absent';
const CLOCK_TICK_MS = 15;
const SYNC_EVERY_MS = 100;

export function isMissingFile(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException | null)?.code ?? '');
}

/** What the system said, without the call and the paths that it appends. */
export function systemReason(error: unknown): string {
  return messageOf(error).replace(/, \w+ '.*/s, '');
}

const FAULTY_PATHS: Readonly<Record<string, string>> = {
  ENAMETOOLONG: 'The name is longer than the file system allows',
  ELOOP: 'The name leads into a circle of symbolic links',
  ERR_INVALID_ARG_VALUE: 'A file name cannot hold a NUL character'
};

/** A path that no file can have is the user's fault. */
function pathError(error: unknown): unknown {
  const reason = FAULTY_PATHS[(error as NodeJS.ErrnoException).code ?? ''];
  return reason ? new LiquerError(reason, { cause: error }) : error;
}

export function statOf(file: string): fs.BigIntStats | undefined {
  try {
    return fs.statSync(file, { bigint: true });
  } catch (error) {
    if (isMissingFile(error)) return undefined;
    throw pathError(error);
  }
}

/** Where a path really is, or would be if it were made. */
export function realPath(file: string): string {
  try {
    return fs.realpathSync.native(file);
  } catch (error) {
    if (!isMissingFile(error) || path.dirname(file) === file) throw pathError(error);
    return path.join(realPath(path.dirname(file)), path.basename(file));
  }
}

export function isWithin(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative);
}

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

/** Throw a plain error unless `file` is a file. `shown` is how the user named it. */
export function requireFile(file: string, shown: string): void {
  const stat = statOf(file);
  if (stat?.isDirectory()) throw new LiquerError(`"${shown}" is a folder, not a file`);
  if (stat?.isFIFO() || stat?.isSocket())
    throw new LiquerError(
      `"${shown}" is a pipe, which can be read only once. Save it as a file first.`
    );
  if (stat) return;
  const folder = path.dirname(file);
  const neighbours = statOf(folder)?.isDirectory() ? fs.readdirSync(folder) : [];
  const known = neighbours.filter(name => mayBeNamed(path.join(folder, name)));
  const hint = didYouMean(path.basename(file), known);
  const error = new NotFoundError(`No file "${shown}"${lookedIn(folder)}.${hint}`);
  throw hint.includes('-')
    ? error.withUrlHint('In a query, a "-" in a name is written ~_.')
    : error;
}

/** Whether the asker may read a file, and so be told of it. */
export function mayBeNamed(file: string): boolean {
  try {
    currentScope().policy?.checkFile(file);
    return true;
  } catch {
    return false;
  }
}

/** For a message. Someone who asks over the network is not told the machine's folders. */
export const lookedIn = (folder: string): string =>
  currentScope().policy ? '' : ` (looked in ${folder})`;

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
        throw new LiquerError(`${shown} changed while it was read. Run the query again.`);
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

type FileMaker = (file: string) => Promise<void>;
/** The results of `madeAsFile` that nobody has begun to read. */
const makers = new WeakMap<object, FileMaker>();

/**
 * The bytes of a file that `make` writes. Saving them has it write in the right place; reading them
 * goes through a scratch file. Either way, a fault comes before the first byte.
 */
export function madeAsFile(make: FileMaker): AsyncGenerator<Uint8Array> {
  async function* read(): AsyncGenerator<Uint8Array> {
    makers.delete(chunks);
    const file = scratchPath();
    try {
      await make(file);
      yield* fs.createReadStream(file, { highWaterMark: 1 << 20 });
    } finally {
      await fs.promises.rm(file, { force: true });
    }
  }
  const chunks = read();
  makers.set(chunks, make);
  return chunks;
}

export function chunksOf(data: Writable): AsyncGenerator<Uint8Array> {
  return makers.has(data as object) ? (data as AsyncGenerator<Uint8Array>) : encoded(data);
}

async function* encoded(data: Writable): AsyncGenerator<Uint8Array> {
  const pieces = typeof data === 'string' || ArrayBuffer.isView(data) ? [data] : data;
  for await (const piece of pieces) yield typeof piece === 'string' ? Buffer.from(piece) : piece;
}

export async function collect(data: Writable): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of chunksOf(data)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

export async function writeStream(file: string, data: Writable, flush = false): Promise<void> {
  if (flush) return writeAndSync(file, data);
  const { signal } = currentScope();
  const make = makers.get(data as object);
  if (make) return make(path.resolve(file));
  await pipeline(chunksOf(data), fs.createWriteStream(file, { highWaterMark: 1 << 22 }), {
    signal
  });
}

/** The disk works while the data is still being made, which leaves little for the last sync. */
async function writeAndSync(file: string, data: Writable): Promise<void> {
  const handle = await fs.promises.open(file, 'w');
  let syncing: Promise<void> | undefined;
  const timer = setInterval(() => {
    // One that fails is kept, since the system reports a lost write only once.
    syncing ??= handle.datasync().then(() => (syncing = undefined));
    syncing.catch(() => undefined);
  }, SYNC_EVERY_MS);
  try {
    await writeStream(file, data).finally(() => clearInterval(timer));
    await syncing;
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** A new, hidden path for a file that is to be renamed. If this process is killed, another deletes it. */
export function draftPath(folder: string, ending = 'tmp'): string {
  removeLeftovers(folder);
  return path.join(folder, `.${OWN_PREFIX}${randomUUID()}.${ending}`);
}

/** Readers see the old file or the new one, never a part. `staging` is on the same disk. */
export async function writeAtomically(
  file: string,
  data: Writable,
  staging: string = path.dirname(file)
): Promise<void> {
  const draft = draftPath(staging);
  try {
    await writeAndSync(draft, data);
    await fs.promises.rename(draft, file);
  } catch (error) {
    await fs.promises.rm(draft, { force: true });
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    throw new LiquerError(`Cannot write ${file}: ${systemReason(error)}`, { cause: error });
  }
}

let scratch: string | undefined;

/** A new path in a private folder that is removed when the process exits. */
export function scratchPath(): string {
  if (!scratch || !isRestored(scratch)) scratch = newScratchFolder();
  return path.join(scratch, randomUUID());
}

function newScratchFolder(): string {
  removeLeftovers(os.tmpdir());
  try {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), OWN_PREFIX));
    process.once('exit', () => attempt(() => fs.rmSync(folder, { recursive: true, force: true })));
    return folder;
  } catch (error) {
    throw new LiquerError(
      `Cannot use the temporary folder ${os.tmpdir()}: ${systemReason(error)}. The variable ${process.platform === 'win32' ? 'TEMP' : 'TMPDIR'} names another.`,
      { cause: error }
    );
  }
}

/** The system may clean the folder away while a kernel idles. DuckDB still spills to its old name. */
function isRestored(folder: string): boolean {
  const stat = fs.lstatSync(folder, { throwIfNoEntry: false });
  if (stat) return stat.isDirectory() && stat.uid === (process.getuid?.() ?? stat.uid);
  return attempt(() => (fs.mkdirSync(folder, { mode: 0o700 }), true)) ?? false;
}

export function isScratch(file: string): boolean {
  return scratch !== undefined && isWithin(scratch, file);
}

export async function withScratchFile<T>(use: (file: string) => Promise<T>): Promise<T> {
  const file = scratchPath();
  try {
    return await use(file);
  } finally {
    await fs.promises.rm(file, { force: true });
  }
}
