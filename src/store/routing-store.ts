import type { Content } from '../runtime/content';
import type { Writable } from '../runtime/files/writing';
import type { Store, StoreMetadata } from '../engine/store';
import { checkKey } from './keys';

export type Access = 'read' | 'write';

/** A store that hands each key on to another. Subclasses say which. */
export abstract class RoutingStore implements Store {
  /** The store that serves a key, and the key's name there. */
  protected abstract route(key: string, access: Access): Promise<[Store, string]>;

  private async via<T>(
    key: string,
    access: Access,
    use: (store: Store, key: string) => Promise<T>
  ): Promise<T> {
    return use(...(await this.route(checkKey(key), access)));
  }

  read(key: string): Promise<Content> {
    return this.via(key, 'read', (store, inner) => store.read(inner));
  }

  write(key: string, data: Writable, metadata?: Partial<StoreMetadata>): Promise<void> {
    return this.via(key, 'write', (store, inner) => store.write(inner, data, metadata));
  }

  async getMetadata(key: string): Promise<StoreMetadata> {
    return {
      ...(await this.via(key, 'read', (store, inner) => store.getMetadata(inner))),
      key: checkKey(key)
    };
  }

  setMetadata(key: string, metadata: Partial<StoreMetadata>): Promise<void> {
    return this.via(key, 'write', (store, inner) => store.setMetadata(inner, metadata));
  }

  version(key: string): Promise<string> {
    return this.via(key, 'read', (store, inner) => store.version(inner));
  }

  contains(key: string): Promise<boolean> {
    return this.via(key, 'read', (store, inner) => store.contains(inner));
  }

  isDir(key: string): Promise<boolean> {
    return this.via(key, 'read', (store, inner) => store.isDir(inner));
  }

  listDir(key: string): Promise<string[]> {
    return this.via(key, 'read', (store, inner) => store.listDir(inner));
  }

  makeDir(key: string): Promise<void> {
    return this.via(key, 'write', (store, inner) => store.makeDir(inner));
  }

  remove(key: string): Promise<void> {
    return this.via(key, 'write', (store, inner) => store.remove(inner));
  }

  removeDir(key: string, options?: { recursive?: boolean }): Promise<void> {
    return this.via(key, 'write', (store, inner) => store.removeDir(inner, options));
  }
}

/** A folder's names, or none if the store has no such folder. */
export async function namesIn(store: Store, key: string): Promise<string[]> {
  return (await store.isDir(key)) ? store.listDir(key) : [];
}
