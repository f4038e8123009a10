// The interface of the cache of results, and the caches that need no disk. file-cache.ts keeps
// results in a folder, in the form that persist.ts gives them.
import { machineMemory } from '../../runtime/memory';
import type { State } from '../state/state';
import type { Retained } from '../state/state-type';
import type { StateTypes } from '../state/state-types';

/**
 * Holds results by query. The engine checks that an entry is current before it uses it.
 *
 * @example
 * const cache: lq.Cache = lq.defaultEngine().cache;
 * for (const { query, bytes } of await cache.entries()) console.log(query, bytes);
 */
export interface Cache {
  /** The result of a query in the canonical URL form, or undefined. */
  get(query: string, types: StateTypes): Promise<State | undefined>;
  /** Keep a result. A cache may decline, or drop it later. */
  set(query: string, state: State): Promise<void>;
  /** Forget one query's result. */
  remove(query: string): Promise<void>;
  /** Each cached query and its size. Entries that share a table each report its whole size. */
  entries(): Promise<{ query: string; bytes: number }[]>;
  /** Forget all results. */
  clear(): Promise<void>;
}

/**
 * Keeps nothing, so every query runs in full.
 *
 * @example
 * const engine = lq.createEngine({ cache: new lq.NoCache() });
 */
export class NoCache implements Cache {
  async get(): Promise<undefined> {}
  async set(): Promise<void> {}
  async remove(): Promise<void> {}
  async clear(): Promise<void> {}
  async entries(): Promise<never[]> {
    return [];
  }
}

/** Bytes charged for an entry's metadata, so that small results cannot pile up without limit. */
const ENTRY_OVERHEAD = 2048;

const sizeOf = (retained: Retained[]): number =>
  retained.reduce((sum, { bytes }) => sum + bytes, 0);

/**
 * Keeps results in memory, and drops the least recently used when over its budget.
 *
 * @example
 * lq.defaultEngine().cache = new lq.MemoryCache(500e6);
 */
export class MemoryCache implements Cache {
  /** In order of use, the least recent first. */
  private readonly byQuery = new Map<string, { state: State; retained: Retained[] }>();
  /** How many entries refer to each piece of memory, so that a shared table counts once. */
  private readonly references = new Map<Retained, number>();
  private used = 0;

  /** @param budget In bytes. Default: a quarter of the machine's memory, or of a container's. */
  constructor(readonly budget: number = machineMemory() / 4) {}

  /** How much of the budget is in use. */
  get bytes(): number {
    return this.used;
  }

  async get(query: string): Promise<State | undefined> {
    const entry = this.byQuery.get(query);
    if (!entry) return undefined;
    this.byQuery.delete(query);
    this.byQuery.set(query, entry);
    return entry.state;
  }

  async set(query: string, state: State): Promise<void> {
    const retained = [{ bytes: ENTRY_OVERHEAD }, ...new Set(state.type.retained?.(state.data))];
    this.drop(query);
    if (sizeOf(retained) > this.budget) return;
    this.byQuery.set(query, { state, retained });
    retained.forEach(item => this.addReference(item, 1));
    for (const oldest of this.byQuery.keys()) {
      if (this.used <= this.budget) break;
      this.drop(oldest);
    }
  }

  async remove(query: string): Promise<void> {
    this.drop(query);
  }

  async entries(): Promise<{ query: string; bytes: number }[]> {
    return [...this.byQuery].map(([query, { retained }]) => ({ query, bytes: sizeOf(retained) }));
  }

  async clear(): Promise<void> {
    [...this.byQuery.keys()].forEach(query => this.drop(query));
  }

  private drop(query: string): void {
    this.byQuery.get(query)?.retained.forEach(item => this.addReference(item, -1));
    this.byQuery.delete(query);
  }

  private addReference(item: Retained, change: 1 | -1): void {
    const before = this.references.get(item) ?? 0;
    const after = before + change;
    if (before === 0 || after === 0) this.used += change * item.bytes;
    if (after === 0) this.references.delete(item);
    else this.references.set(item, after);
  }
}
