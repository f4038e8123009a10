// Stores made of other stores: read-only, overlaid and mounted.
import type { Store, StoreMetadata } from '../engine/store';
import { LiquerError } from '../base/errors';
import { checkKey, namesBelow, sortedNames } from './keys';
import { folderMetadata } from './metadata';
import { namesIn, RoutingStore, type Access } from './routing-store';

class ReadOnlyStore extends RoutingStore {
  constructor(private readonly inner: Store) {
    super();
  }

  protected async route(key: string, access: Access): Promise<[Store, string]> {
    if (access === 'write') throw new LiquerError(`Cannot change "${key}": the store is read-only`);
    return [this.inner, key];
  }
}

class OverlayStore extends RoutingStore {
  constructor(
    private readonly upper: Store,
    private readonly lower: Store
  ) {
    super();
  }

  protected async route(key: string, access: Access): Promise<[Store, string]> {
    const isBelow =
      access === 'read' && !(await this.upper.contains(key)) && (await this.lower.contains(key));
    return [isBelow ? this.lower : this.upper, key];
  }

  override async listDir(key: string): Promise<string[]> {
    return sortedNames(await super.listDir(key), await namesIn(this.lower, key));
  }

  override async remove(key: string): Promise<void> {
    if (!(await this.upper.contains(key)) && (await this.lower.contains(key))) {
      throw new LiquerError(
        `Cannot remove "${key}": it is in the lower store, which an overlay never changes`
      );
    }
    await super.remove(key);
  }
}

class MountStore extends RoutingStore {
  constructor(
    private readonly base: Store,
    private readonly point: string,
    private readonly mounted: Store
  ) {
    super();
  }

  protected async route(key: string): Promise<[Store, string]> {
    const isInside = `${key}/`.startsWith(`${this.point}/`);
    return isInside ? [this.mounted, key.slice(this.point.length + 1)] : [this.base, key];
  }

  /** The next name on the way from the folder `key` to the mount point, if that lies below it. */
  private namesTowardMount(key: string): string[] {
    return namesBelow(checkKey(key), [this.point]);
  }

  override async isDir(key: string): Promise<boolean> {
    return this.namesTowardMount(key).length > 0 || super.isDir(key);
  }

  override async contains(key: string): Promise<boolean> {
    return this.namesTowardMount(key).length > 0 || super.contains(key);
  }

  override async getMetadata(key: string): Promise<StoreMetadata> {
    return (await this.isDir(key)) ? folderMetadata(checkKey(key)) : super.getMetadata(key);
  }

  override async listDir(key: string): Promise<string[]> {
    const leading = this.namesTowardMount(key);
    return leading.length > 0
      ? sortedNames(leading, await namesIn(this.base, key))
      : super.listDir(key);
  }
}

/**
 * A view of `store` that refuses every change.
 *
 * @example
 * const engine = lq.createEngine({ store: lq.readOnlyStore(new lq.FileStore('archive')) });
 */
export function readOnlyStore(store: Store): Store {
  return new ReadOnlyStore(store);
}

/**
 * A store that reads from `upper`, and from `lower` where `upper` lacks a key. Changes go to
 * `upper` alone.
 *
 * @example
 * // Reads the folder, and keeps all changes in memory.
 * const store = lq.overlayStore(new lq.MemoryStore(), new lq.FileStore('data'));
 */
export function overlayStore(upper: Store, lower: Store): Store {
  return new OverlayStore(upper, lower);
}

/**
 * A store like `base`, with `mounted` as its folder `key`.
 *
 * @example
 * const store = lq.mountStore(new lq.FileStore('data'), 'scratch', new lq.MemoryStore());
 * await store.write('scratch/a.txt', 'Hello'); // The key a.txt of the memory store.
 */
export function mountStore(base: Store, key: string, mounted: Store): Store {
  return checkKey(key) === '' ? mounted : new MountStore(base, checkKey(key), mounted);
}
