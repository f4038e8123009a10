import { createHash, randomUUID } from 'node:crypto';
import { Content } from '../runtime/content';
import { ABSENT } from '../runtime/files/versions';
import { collect, type Writable } from '../runtime/files/writing';
import { KeyNotFoundError, type Store, type StoreMetadata } from '../engine/store';
import { isFolderError, notEmptyError, notFolderError, rootError } from './errors';
import { ancestorsOf, checkKey, namesBelow, sortedNames } from './keys';
import { completeMetadata, folderMetadata, withTimestamps } from './metadata';

/**
 * A store in memory, which lasts as long as the process.
 *
 * @example
 * const store = new lq.MemoryStore();
 * await store.write('prices.csv', 'item,price\ntea,3\n');
 * const prices = await lq.DataFrame.read(await store.read('prices.csv'));
 */
export class MemoryStore implements Store {
  private readonly files = new Map<string, { content: Content; md5: string; version: string }>();
  private readonly metadata = new Map<string, Partial<StoreMetadata>>();
  private readonly folders = new Set(['']);

  /** A key's bytes. Throws a `KeyNotFoundError` if there are none. */
  async read(key: string): Promise<Content> {
    const file = this.files.get(checkKey(key));
    if (file) return file.content;
    throw (await this.isDir(key)) ? isFolderError(key) : new KeyNotFoundError(key);
  }

  /** Replace a key's bytes and metadata, making its folders if needed. */
  async write(given: string, data: Writable, metadata: Partial<StoreMetadata> = {}): Promise<void> {
    const key = checkKey(given);
    const bytes = await collect(data);
    if (this.folders.has(key)) throw isFolderError(key);
    this.addFolders(ancestorsOf(key));
    const md5 = createHash('md5').update(bytes).digest('hex');
    this.files.set(key, { content: Content.fromBytes(bytes, key), md5, version: randomUUID() });
    this.metadata.set(key, structuredClone(withTimestamps(metadata)));
  }

  /** The metadata of a key or a folder. */
  async getMetadata(given: string): Promise<StoreMetadata> {
    const key = checkKey(given);
    if (this.folders.has(key)) return folderMetadata(key);
    const metadata = this.metadata.get(key);
    if (!metadata) throw new KeyNotFoundError(key);
    const file = this.files.get(key);
    return completeMetadata(
      key,
      structuredClone(metadata),
      file && { size: file.content.size, md5: file.md5 }
    );
  }

  /** Replace a key's metadata, and leave its bytes. */
  async setMetadata(key: string, metadata: Partial<StoreMetadata>): Promise<void> {
    if (await this.isDir(key)) throw isFolderError(key);
    this.metadata.set(
      checkKey(key),
      structuredClone({ ...metadata, updated: new Date().toISOString() })
    );
  }

  /** Text that changes whenever the key's bytes do. */
  async version(key: string): Promise<string> {
    return this.files.get(checkKey(key))?.version ?? ABSENT;
  }

  /** Whether the key has bytes or is a folder. */
  async contains(key: string): Promise<boolean> {
    return this.files.has(checkKey(key)) || this.isDir(key);
  }

  /** Whether the key is a folder. */
  async isDir(key: string): Promise<boolean> {
    return this.folders.has(checkKey(key));
  }

  /** The sorted names in a folder. */
  async listDir(key: string): Promise<string[]> {
    if (!(await this.isDir(key))) throw notFolderError(key);
    return sortedNames(namesBelow(checkKey(key), [...this.files.keys(), ...this.folders]));
  }

  /** Make a folder, and those above it. */
  async makeDir(key: string): Promise<void> {
    this.addFolders([...ancestorsOf(checkKey(key)), checkKey(key)]);
  }

  /** Remove a key, if it is there. */
  async remove(key: string): Promise<void> {
    if (await this.isDir(key)) throw isFolderError(key);
    this.files.delete(checkKey(key));
    this.metadata.delete(checkKey(key));
  }

  /** Remove a folder, which must be empty unless `recursive` is set. */
  async removeDir(given: string, { recursive = false } = {}): Promise<void> {
    const key = checkKey(given);
    if (key === '') throw rootError();
    if ((await this.listDir(key)).length > 0 && !recursive) throw notEmptyError(key);
    for (const held of [this.files, this.metadata, this.folders]) {
      for (const inner of held.keys()) if (`${inner}/`.startsWith(`${key}/`)) held.delete(inner);
    }
  }

  private addFolders(keys: string[]): void {
    const file = keys.find(key => this.files.has(key));
    if (file !== undefined) throw notFolderError(file);
    keys.forEach(key => this.folders.add(key));
  }
}
