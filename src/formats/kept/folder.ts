// The user's cache folder. It needs no lock: files arrive by a rename, and those in use are pinned.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { statOf } from '../../runtime/files/paths';
import { draftPath } from '../../runtime/files/writing';

const DEFAULT_BUDGET_MB = 10_000;
/** A draft or half an entry that is this old was left by a process that died, perhaps on another host. */
const ABANDONED_MS = 10 * 60_000;
const OWN_FILE_NAME = /^(\.liquer-)?[0-9a-f-]{36,64}\.(parquet|entry|draft)$/;

/** Where converted tables are kept. Undefined if an empty LIQUER_CACHE_DIR turns that off. */
export function tablesFolder(
  { LIQUER_CACHE_DIR, XDG_CACHE_HOME = '', LOCALAPPDATA } = process.env,
  platform = process.platform
): string | undefined {
  if (LIQUER_CACHE_DIR !== undefined)
    return LIQUER_CACHE_DIR ? path.resolve(LIQUER_CACHE_DIR, 'tables') : undefined;
  const inHome = (...names: string[]): string => path.join(os.homedir(), ...names);
  if (platform === 'win32')
    return path.join(LOCALAPPDATA || inHome('AppData', 'Local'), 'liquer', 'Cache', 'tables');
  if (platform === 'darwin') return inHome('Library', 'Caches', 'liquer', 'tables');
  const caches = path.isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : inHome('.cache');
  return path.join(caches, 'liquer', 'tables');
}

/** Whether the folder exists, and nobody else can read or plant files in it. */
export function isPrivate(folder: string): boolean {
  const stat = fs.lstatSync(folder, { throwIfNoEntry: false });
  if (!stat?.isDirectory()) return false;
  return !process.getuid || (stat.uid === process.getuid() && (stat.mode & 0o077) === 0);
}

let drafts: Set<string> | undefined;

/** Make an empty file in the folder, to be renamed or given to `dropDraft`. */
export function newDraft(folder: string): string {
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  if (!isPrivate(folder)) throw new Error(`${folder} is open to other users`);
  if (!drafts) process.once('exit', () => drafts!.forEach(dropDraft));
  const draft = draftPath(folder, 'draft');
  fs.writeFileSync(draft, '', { flag: 'wx', mode: 0o600 });
  (drafts ??= new Set()).add(draft);
  return draft;
}

export function dropDraft(draft: string): void {
  drafts?.delete(draft);
  remove(draft);
}

export function freeBytes(folder: string): number {
  const { bavail, bsize } = fs.statfsSync(folder);
  return bavail * bsize;
}

/**
 * Delete the least recently opened entries, until the rest fit both the budget and half of the
 * space available to them. An entry that is too large by itself is deleted without displacing
 * others.
 */
export function evict(folder: string): void {
  const files = filesIn(folder).flatMap(file => {
    const stat = statOf(file);
    const entry = statOf(file.replace(/\.parquet$/, '.entry'));
    const isWhole = !file.endsWith('.draft') && entry && statOf(parquetPathOf(file));
    const used = Number((entry ?? stat)?.mtimeMs);
    return stat ? [{ file, size: Number(stat.size), used, isWhole }] : [];
  });
  const stated = Number.parseFloat(process.env.LIQUER_CACHE_MB ?? '');
  let room = Math.min(
    1e6 * (stated >= 0 ? stated : DEFAULT_BUDGET_MB),
    files.reduce((sum, { size }) => sum + size, freeBytes(folder)) / 2
  );
  for (const { file, size, used, isWhole } of files.sort((a, b) => b.used - a.used)) {
    const isAbandoned = !isWhole && Math.abs(Date.now() - used) > ABANDONED_MS;
    if (size <= room && !isAbandoned) room -= size;
    else ['.entry', path.extname(file)].forEach(end => remove(file.replace(/\.\w+$/, end)));
  }
}

/** Delete every entry. Dataframes that use one, here or in another process, go on working. */
export function forgetTables(): void {
  const folder = tablesFolder();
  if (folder) filesIn(folder).forEach(remove);
}

/** The file of columns that belongs to an entry. */
export function parquetPathOf(entry: string): string {
  return entry.replace(/\.entry$/, '.parquet');
}

function filesIn(folder: string): string[] {
  const names = statOf(folder)?.isDirectory() ? fs.readdirSync(folder) : [];
  return names.filter(name => OWN_FILE_NAME.test(name)).map(name => path.join(folder, name));
}

function remove(file: string): void {
  try {
    fs.unlinkSync(file);
  } catch {
    // Another process was first, or Windows has it open. The next trim tries again.
  }
}
