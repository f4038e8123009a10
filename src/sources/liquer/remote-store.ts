import { randomUUID } from 'node:crypto';
import type { Content } from '../../runtime/content';
import { ABSENT } from '../../runtime/files/versions';
import type { Writable } from '../../runtime/files/writing';
import { KeyNotFoundError, type Store, type StoreMetadata } from '../../engine/store';
import { isFolderError, notFolderError, rootError } from '../../store/errors';
import { checkKey, joinKey, sortedNames } from '../../store/keys';
import { completeMetadata, folderMetadata } from '../../store/metadata';
import { encodeKey, RemoteClient, RemoteError, type RemoteServer } from './client';

/**
 * The store of another LiQuer server, ours or the Python one. Its recipes run there.
 *
 * @example
 * const store = new lq.RemoteStore({ url: 'http://localhost:5000/liquer', token: process.env.LAB_TOKEN });
 * const prices = await lq.DataFrame.read(await store.read('data/prices.csv'));
 */
export class RemoteStore implements Store {
  private readonly client: RemoteClient;

  constructor(server: RemoteServer) {
    this.client = new RemoteClient(server);
  }

  /** A key's bytes. Throws a `KeyNotFoundError` if there are none. */
  async read(key: string): Promise<Content> {
    if ((await this.getMetadata(key)).fileinfo.is_dir) throw isFolderError(key);
    return this.client.content(route('data', key), checkKey(key));
  }

  /** Replace a key's bytes and metadata, making its folders if needed. */
  async write(key: string, data: Writable, metadata: Partial<StoreMetadata> = {}): Promise<void> {
    // Posting data keeps the metadata that is there, and adds the size and checksum.
    await this.setMetadata(key, metadata);
    await this.client.post(route('data', key), data);
  }

  /** The metadata of a key or a folder. */
  async getMetadata(given: string): Promise<StoreMetadata> {
    const key = checkKey(given);
    if (key === '') return folderMetadata(key);
    if (!(await this.contains(key))) throw new KeyNotFoundError(key);
    // Drop `made_from`, or an engine here would check the recipe's inputs and remake the key
    // itself.
    const metadata = await this.client.json(route('metadata', key));
    return completeMetadata(key, { ...metadata, made_from: undefined }, metadata.fileinfo);
  }

  /** Replace a key's metadata, and leave its bytes. */
  async setMetadata(key: string, metadata: Partial<StoreMetadata>): Promise<void> {
    await this.client.postJson(route('metadata', key), completeMetadata(checkKey(key), metadata));
  }

  /** Text that changes whenever the key's bytes do. */
  async version(key: string): Promise<string> {
    if (!(await this.contains(key))) return ABSENT;
    const { status, fileinfo, updated } = (await this.client.json(
      route('metadata', key)
    )) as StoreMetadata;
    const isKnown =
      !['recipe', 'expired', 'error'].includes(status ?? '') && (fileinfo.md5 ?? updated);
    // A random version never equals an earlier one, so nothing is cached from such a key.
    return isKnown ? `${fileinfo.size}:${fileinfo.md5}:${String(updated)}` : randomUUID();
  }

  /** Whether the key has bytes or is a folder. */
  async contains(key: string): Promise<boolean> {
    return (
      checkKey(key) === '' || Boolean((await this.client.json(route('contains', key))).contains)
    );
  }

  /** Whether the key is a folder. */
  async isDir(key: string): Promise<boolean> {
    return checkKey(key) === '' || Boolean((await this.client.json(route('is_dir', key))).is_dir);
  }

  /** The sorted names in a folder. */
  async listDir(key: string): Promise<string[]> {
    // The Python server's route needs a key, so the root is spelt "./".
    if (checkKey(key) === '')
      return sortedNames((await this.client.json('api/store/listdir/.%2F')).listdir);
    if (!(await this.isDir(key))) throw notFolderError(key);
    return sortedNames((await this.client.json(route('listdir', key))).listdir);
  }

  /** Make a folder, and those above it. */
  async makeDir(key: string): Promise<void> {
    if (checkKey(key) !== '') await this.client.json(route('makedir', key));
  }

  /** Remove a key, if it is there. */
  async remove(key: string): Promise<void> {
    await this.client.json(route('remove', key)).catch((error: unknown) => {
      // As in every store, removing what is not there is no fault.
      if (!(error instanceof RemoteError && error.status === 404 && error.isOurs)) throw error;
    });
  }

  /** Remove a folder, which must be empty unless `recursive` is set. */
  async removeDir(key: string, { recursive = false } = {}): Promise<void> {
    if (checkKey(key) === '') throw rootError();
    for (const inner of recursive
      ? (await this.listDir(key)).map(name => joinKey(key, name))
      : []) {
      await ((await this.isDir(inner)) ? this.removeDir(inner, { recursive }) : this.remove(inner));
    }
    await this.client.json(route('removedir', key));
  }
}

function route(name: string, key: string): string {
  return `api/store/${name}/${encodeKey(checkKey(key))}`;
}
