import os from 'node:os';
import type { State } from '../state/state';
import type { Retained } from '../state/state-type';
import type { StateTypes } from '../state/state-types';

/** Holds results by query. The engine checks that an entry is current before it uses it. */
export interface Cache {
  /** Nothing on a miss. The engine checks that a result's inputs are unchanged. */
  get(query: string, types: StateTypes): Promise<State | undefined>;
  set(query: string, state: State): Promise<void>;
  remove(query: string): Promise<void>;
  /** Entries that share a table each report its size. */
  entries(): Promise<{ query: string; bytes: number }[]>;
  clear(): Promise<void>;
}

/** Keeps nothing, so every query runs in full. */
export class NoCache implements Cache {
  async get(): Promise<undefined> {}
  async set(): Promise<void> {}
  async remove(): Promise<void> {}
  async clear(): Promise<void> {}
  async entries(): Promise<never[]> {
    return [];
  }
}

const ENTRY_OVERHEAD = 2048;

const sizeOf = (retained: Retained[]): number =>
  retained.reduce((sum, { bytes }) => sum + bytes, 0);

/** Keeps results in memory, and drops the least recently used when over its budget. */
export class MemoryCache implements Cache {
  private readonly byQuery = new Map<string, { state: State; retained: Retained[] }>();
  /** A table that many entries refer to counts once. */
  private readonly references = new Map<Retained, number>();
  private used = 0;

  /** @param budget In bytes. Default: a quarter of the machine's memory. */
  constructor(readonly budget: number = os.totalmem() / 4) {}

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
