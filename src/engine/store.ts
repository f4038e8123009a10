import { NotFoundError } from '../base/errors';
import type { Finding } from '../base/finding';
import type { Content } from '../runtime/content';
import type { Writable } from '../runtime/files/writing';
import type { Status } from './state/metadata';

/** What a store keeps beside the bytes of a key. */
export interface StoreMetadata {
  key: string;
  status?: Status;
  mimetype?: string;
  type_identifier?: string;
  fileinfo: { name: string; is_dir: boolean; size?: number; md5?: string };
  [other: string]: unknown;
}

/** Bytes and metadata under keys such as `a/b.csv`. The empty key is the root folder. */
export interface Store {
  /** Throws a `KeyNotFoundError` for a key that is not there. */
  read(key: string): Promise<Content>;
  write(key: string, data: Writable, metadata?: Partial<StoreMetadata>): Promise<void>;
  getMetadata(key: string): Promise<StoreMetadata>;
  setMetadata(key: string, metadata: Partial<StoreMetadata>): Promise<void>;
  /** Text that changes whenever the key's bytes do. */
  version(key: string): Promise<string>;
  contains(key: string): Promise<boolean>;
  isDir(key: string): Promise<boolean>;
  /** The sorted names in a folder. */
  listDir(key: string): Promise<string[]>;
  makeDir(key: string): Promise<void>;
  remove(key: string): Promise<void>;
  removeDir(key: string, options?: { recursive?: boolean }): Promise<void>;
}

/** A store was asked for a key that it does not have. */
export class KeyNotFoundError extends NotFoundError {
  override name = 'KeyNotFoundError';
  /** @internal */
  override finding: Finding = { code: 'key-not-found' };

  constructor(readonly key: string) {
    super(`The store has no key "${key}"`);
  }
}
