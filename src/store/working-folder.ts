// The default store, which is the working folder, and the view of it that a server gives to
// clients.
import path from 'node:path';
import type { Store } from '../engine/store';
import { AccessError } from '../runtime/policy';
import { currentScope } from '../runtime/scope';
import { overlayStore } from './combinators';
import { FileStore } from './file-store';
import { checkKey, joinKey } from './keys';
import { MemoryStore } from './memory-store';
import { RoutingStore, type Access } from './routing-store';

const UPLOADS_FOLDER = '.liquer-store';

/** A store with some of its keys left out. */
abstract class FilteredStore extends RoutingStore {
  constructor(protected readonly inner: FileStore) {
    super();
  }

  protected abstract isVisible(key: string, access: Access): Promise<boolean>;

  protected async route(key: string, access: Access): Promise<[Store, string]> {
    if (key === '' || (await this.isVisible(key, access))) return [this.inner, key];
    // An empty store, so that a hidden key looks just like one that does not exist.
    if (access === 'read') return [new MemoryStore(), key];
    throw new AccessError(`The key "${key}" is outside the folders that this server may read`);
  }

  override async listDir(key: string): Promise<string[]> {
    const shown: string[] = [];
    for (const name of await super.listDir(key))
      if (await this.isVisible(joinKey(checkKey(key), name), 'read')) shown.push(name);
    return shown;
  }
}

class WorkingFolder extends FilteredStore {
  protected async isVisible(key: string): Promise<boolean> {
    return currentScope().policy?.reaches(path.join(this.inner.root, key)) ?? true;
  }
}

/**
 * Where a server puts what clients write and recipes make. A recipe's result from before this
 * server started is hidden if its key is outside the roots: an earlier server may have had wider
 * ones.
 */
class Uploads extends FilteredStore {
  private readonly opened = new Date().toISOString();

  constructor(private readonly cwd: string) {
    super(new FileStore(path.join(cwd, UPLOADS_FOLDER)));
  }

  protected async isVisible(key: string, access: Access): Promise<boolean> {
    const isInReach = currentScope().policy?.reaches(path.join(this.cwd, key)) ?? true;
    if (access === 'write' || isInReach || !(await this.inner.contains(key))) return true;
    const { has_recipe, status, created = '' } = await this.inner.getMetadata(key);
    return !has_recipe || status === 'external' || String(created) >= this.opened;
  }
}

/** An engine's default store. A served query sees only the part that lies under the server's roots. */
export function workingFolderStore(cwd: string): Store {
  return new WorkingFolder(new FileStore(cwd));
}

/**
 * A server's default store. Clients must not overwrite the working folder's files, code least of
 * all, so their changes go to a hidden folder.
 */
export function servedFolderStore(cwd: string): Store {
  return overlayStore(new Uploads(cwd), workingFolderStore(cwd));
}
