// The interface of stores. They are implemented in store/ and sources/.
import { NotFoundError } from '../base/errors';
import type { Finding } from '../base/finding';
import type { Content } from '../runtime/content';
import type { Writable } from '../runtime/files/writing';
import type { Status } from './state/metadata';

/**
 * What a store keeps beside the bytes of a key. The names are those of the Python LiQuer.
 *
 * @example
 * const metadata: lq.StoreMetadata = await new lq.FileStore('data').getMetadata('stocks.csv');
 * console.log(metadata.mimetype, metadata.fileinfo.size);
 */
export interface StoreMetadata {
  key: string;
  status?: Status;
  mimetype?: string;
  type_identifier?: string;
  fileinfo: { name: string; is_dir: boolean; size?: number; md5?: string };
  [other: string]: unknown;
}

/**
 * Bytes and metadata under keys such as `a/b.csv`. The empty key is the root folder.
 *
 * @example
 * const store: lq.Store = new lq.MemoryStore();
 * await store.write('notes/a.txt', 'Hello');
 * await store.listDir('notes'); // ['a.txt']
 */
export interface Store {
  /** Throws a `KeyNotFoundError` for a key that is not there. */
  read(key: string): Promise<Content>;
  /** Set a key's bytes, and with them its metadata. */
  write(key: string, data: Writable, metadata?: Partial<StoreMetadata>): Promise<void>;
  /** The metadata of a key or a folder. */
  getMetadata(key: string): Promise<StoreMetadata>;
  /** Set a key's metadata, and leave its bytes as they are. */
  setMetadata(key: string, metadata: Partial<StoreMetadata>): Promise<void>;
  /** Text that changes whenever the key's bytes do. */
  version(key: string): Promise<string>;
  /** Whether the key exists. */
  contains(key: string): Promise<boolean>;
  /** Whether the key is a folder. */
  isDir(key: string): Promise<boolean>;
  /** The sorted names in a folder. */
  listDir(key: string): Promise<string[]>;
  /** Make a folder. */
  makeDir(key: string): Promise<void>;
  /** Remove a key's bytes and metadata. */
  remove(key: string): Promise<void>;
  /** Remove a folder. Without `recursive`, it must be empty. */
  removeDir(key: string, options?: { recursive?: boolean }): Promise<void>;
}

/**
 * A store was asked for a key that it does not have.
 *
 * @example
 * try {
 *   await new lq.MemoryStore().read('absent.csv');
 * } catch (error) {
 *   if (error instanceof lq.KeyNotFoundError) console.log(error.key);
 * }
 */
export class KeyNotFoundError extends NotFoundError {
  override name = 'KeyNotFoundError';
  /** @internal */
  override finding: Finding = { code: 'key-not-found' };

  constructor(readonly key: string) {
    super(`The store has no key "${key}"`);
  }
}
