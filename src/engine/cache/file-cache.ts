// An entry is two files: HASH.json with the state's record, and HASH.UUID with its data. HASH is
// the query's SHA-256. The JSON file is written last, so a reader never sees half an entry.
import { createHash, randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import { crc32 } from 'node:zlib';

import { LiquerError } from '../../base/errors';
import { MemoryCache, type Cache } from './cache';
import { systemReason } from '../../runtime/files/errors';
import { statOf } from '../../runtime/files/paths';
import { writeAtomically } from '../../runtime/files/writing';
import { CACHE_FORMAT, canPersist, loadState, saveState, type SavedState } from './persist';
import { currentScope } from '../../runtime/scope';
import type { State } from '../state/state';
import type { StateTypes } from '../state/state-types';

const ENTRY_FILE_NAME = /^[0-9a-f]{64}\.json$/;
const CACHE_FILE_NAME = /^[0-9a-f]{64}\./;

interface Entry extends SavedState {
  /** The data's file, in the same folder. Each write uses a new one. */
  file: string;
  size: number;
  checksum: number;
}

/** A CRC-32 of an entry and its data, so that damage to either is never taken for a result. */
async function checksumOf(entry: Omit<Entry, 'checksum'>, file: string): Promise<number> {
  let sum = crc32(JSON.stringify({ ...entry, checksum: undefined }));
  for await (const chunk of createReadStream(file, { highWaterMark: 1 << 20 }))
    sum = crc32(chunk, sum);
  return sum;
}

/**
 * Keeps results in a folder, where they survive restarts, behind a memory cache.
 *
 * @example
 * lq.defaultEngine().cache = new lq.FileCache('.liquer-cache', { budget: 2e9 });
 */
export class FileCache implements Cache {
  private readonly folder: string;
  private readonly budget: number;
  private readonly memory: MemoryCache;

  /** Budgets are in bytes. The folder's default is 10 GB. */
  constructor(folder: string, options: { budget?: number; memoryBudget?: number } = {}) {
    this.folder = path.resolve(folder);
    this.budget = options.budget ?? 10e9;
    this.memory = new MemoryCache(options.memoryBudget);
  }

  async get(query: string, types: StateTypes): Promise<State | undefined> {
    const inMemory = await this.memory.get(query);
    if (inMemory) return inMemory;
    const entry = await this.entry(entryName(query));
    if (!entry) return undefined;
    try {
      const file = this.path(entry.file);
      if ((await checksumOf(entry, file)) !== entry.checksum) throw new Error('damaged');
      const state = await loadState(entry, file, types);
      await this.memory.set(query, state);
      return state;
    } catch {
      // A damaged entry is only a result that has to be made again.
      currentScope().signal?.throwIfAborted();
      await this.remove(query).catch(() => undefined);
      return undefined;
    }
  }

  async set(query: string, state: State): Promise<void> {
    await this.memory.set(query, state);
    if (!canPersist(state)) return;
    const name = entryName(query);
    const file = name.replace(/json$/, randomUUID());
    const previous = await this.entry(name);
    await fs.mkdir(this.folder, { recursive: true });
    try {
      const saved = await saveState(state, this.path(file));
      const { size } = await fs.stat(this.path(file));
      const entry = { ...saved, file, size };
      const checksum = await checksumOf(entry, this.path(file));
      await writeAtomically(this.path(name), JSON.stringify({ ...entry, checksum }));
    } catch (error) {
      await this.delete(file);
      throw error;
    }
    if (previous) await this.delete(previous.file);
    await this.trim();
  }

  async remove(query: string): Promise<void> {
    await this.memory.remove(query);
    const entry = await this.entry(entryName(query));
    await this.delete(entryName(query));
    if (entry) await this.delete(entry.file);
  }

  async entries(): Promise<{ query: string; bytes: number }[]> {
    const names = (await this.files()).filter(name => ENTRY_FILE_NAME.test(name));
    const entries = await Promise.all(names.map(name => this.entry(name)));
    const stored = entries.flatMap(entry =>
      entry ? [{ query: entry.record.query, bytes: entry.size }] : []
    );
    const all = [...(await this.memory.entries()), ...stored];
    return [...new Map(all.map(entry => [entry.query, entry])).values()];
  }

  async clear(): Promise<void> {
    await this.memory.clear();
    for (const name of await this.files()) await this.delete(name);
  }

  /** Delete the oldest files until the rest fit the budget. */
  private async trim(): Promise<void> {
    const files = (await this.files()).flatMap(name => {
      const stat = statOf(this.path(name));
      return stat ? [{ name, size: Number(stat.size), time: Number(stat.mtimeMs) }] : [];
    });
    let total = 0;
    for (const { name, size } of files.sort((a, b) => b.time - a.time)) {
      if ((total += size) > this.budget) await this.delete(name);
    }
  }

  private async entry(name: string): Promise<Entry | undefined> {
    try {
      const entry = JSON.parse(await fs.readFile(this.path(name), 'utf8')) as Entry;
      const isWellFormed =
        CACHE_FILE_NAME.test(entry.file) && Array.isArray(entry.record.dependencies);
      return entry.format === CACHE_FORMAT && isWellFormed ? entry : undefined;
    } catch {
      return undefined;
    }
  }

  private async files(): Promise<string[]> {
    const names = statOf(this.folder)?.isDirectory() ? await fs.readdir(this.folder) : [];
    return names.filter(name => CACHE_FILE_NAME.test(name));
  }

  private delete(name: string): Promise<void> {
    return fs.rm(this.path(name), { force: true }).catch((error: unknown) => {
      throw new LiquerError(`Cannot delete from the cache folder: ${systemReason(error)}`);
    });
  }

  private path(name: string): string {
    return path.join(this.folder, path.basename(name));
  }
}

function entryName(query: string): string {
  return `${createHash('sha256').update(query).digest('hex')}.json`;
}
