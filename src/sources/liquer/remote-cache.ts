import { createHash } from 'node:crypto';
import fs from 'node:fs/promises';
import { MemoryCache, type Cache } from '../../engine/cache/cache';
import { Content } from '../../runtime/content';
import { withScratchFile } from '../../runtime/files/scratch';
import { CACHE_FORMAT, canPersist, loadState, saveState } from '../../engine/cache/persist';
import { currentScope } from '../../runtime/scope';
import type { State } from '../../engine/state/state';
import type { StateTypes } from '../../engine/state/state-types';
import { RemoteClient, type RemoteServer } from './client';

/**
 * Keeps results on one of our servers, behind a memory cache. If the server is down, a lookup is a
 * miss.
 *
 * @example
 * const cache = new lq.RemoteCache({ url: 'http://localhost:5000/liquer', token: process.env.LAB_TOKEN });
 * const engine = lq.createEngine({ cache });
 */
export class RemoteCache implements Cache {
  private readonly client: RemoteClient;
  private readonly memory = new MemoryCache();

  constructor(server: RemoteServer) {
    this.client = new RemoteClient(server);
  }

  /** A query's result from memory, or else from the server. Undefined on a miss. */
  async get(query: string, types: StateTypes): Promise<State | undefined> {
    const held = await this.memory.get(query);
    if (held) return held;
    try {
      const { entry, sha256 } = await this.client.json(`api/cache/meta/${query}`);
      if (entry?.format !== CACHE_FORMAT) return undefined;
      const content = await this.client.content(`api/cache/get/${query}`, query);
      try {
        // Metadata and data are fetched separately, and another client may have replaced one in
        // between.
        if ((await hashOf(content)) !== sha256) return undefined;
        const state = await loadState(entry, content.path(), types);
        await this.memory.set(query, state);
        return state;
      } finally {
        await fs.rm(content.path(), { force: true });
      }
    } catch {
      currentScope().signal?.throwIfAborted();
      return undefined;
    }
  }

  /** Keep a result in memory and, if it can be saved, on the server. */
  async set(query: string, state: State): Promise<void> {
    await this.memory.set(query, state);
    if (!canPersist(state)) return;
    await withScratchFile(async file => {
      const entry = await saveState(state, file);
      const content = Content.fromFile(file);
      await this.client.post(`api/cache/get/${query}`, content.stream());
      await this.client.postJson(`api/cache/meta/${query}`, {
        ...state.metadata,
        entry,
        sha256: await hashOf(content)
      });
    });
  }

  /** Forget one result, here and on the server. */
  async remove(query: string): Promise<void> {
    await this.memory.remove(query);
    await this.client.json(`api/cache/remove/${query}`).catch(() => undefined);
  }

  /** The cached queries. `bytes` counts only what this process holds in memory. */
  async entries(): Promise<{ query: string; bytes: number }[]> {
    const { keys } = await this.client.json('api/cache/keys.json');
    const local = new Map((await this.memory.entries()).map(entry => [entry.query, entry.bytes]));
    return [...new Set<string>([...keys, ...local.keys()])].map(query => ({
      query,
      bytes: local.get(query) ?? 0
    }));
  }

  /** Forget every result, here and on the server. */
  async clear(): Promise<void> {
    await this.memory.clear();
    await this.client.json('api/cache/clean');
  }
}

async function hashOf(content: Content): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of content.stream()) hash.update(chunk);
  return hash.digest('hex');
}
