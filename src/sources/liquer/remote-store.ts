import { randomUUID } from 'node:crypto';
import type { Content } from '../../runtime/content';
import { ABSENT } from '../../runtime/files/versions';
import type { Writable } from '../../runtime/files/writing';
import { KeyNotFoundError, type Store, type StoreMetadata } from '../../engine/store';
import { isFolderError, notFolderError, rootError } from '../../store/errors';
import { checkKey, joinKey, sortedNames } from '../../store/keys';
import { completeMetadata, folderMetadata } from '../../store/metadata';
import { encodeKey, RemoteClient, RemoteError, type RemoteServer } from './client';

/** The store of another LiQuer server, ours or the Python one. Its recipes run there. */
export class RemoteStore implements Store {
  private readonly client: RemoteClient;

  constructor(server: RemoteServer) {
    this.client = new RemoteClient(server);
  }

  async read(key: string): Promise<Content> {
    if ((await this.getMetadata(key)).fileinfo.is_dir) throw isFolderError(key);
    return this.client.content(route('data', key), checkKey(key));
  }

  async write(key: string, data: Writable, metadata: Partial<StoreMetadata> = {}): Promise<void> {
    // Posting data keeps the metadata that is there, and adds the size and checksum.
    await this.setMetadata(key, metadata);
    await this.client.post(route('data', key), data);
  }

  async getMetadata(given: string): Promise<StoreMetadata> {
    const key = checkKey(given);
    if (key === '') return folderMetadata(key);
    if (!(await this.contains(key))) throw new KeyNotFoundError(key);
    // Without `made_from`, an engine here leaves the key's recipe to the server.
    const metadata = await this.client.json(route('metadata', key));
    return completeMetadata(key, { ...metadata, made_from: undefined }, metadata.fileinfo);
  }

  async setMetadata(key: string, metadata: Partial<StoreMetadata>): Promise<void> {
    await this.client.postJson(route('metadata', key), completeMetadata(checkKey(key), metadata));
  }

  async version(key: string): Promise<string> {
    if (!(await this.contains(key))) return ABSENT;
    const { status, fileinfo, updated } = (await this.client.json(
      route('metadata', key)
    )) as StoreMetadata;
    const isKnown =
      !['recipe', 'expired', 'error'].includes(status ?? '') && (fileinfo.md5 ?? updated);
    return isKnown ? `${fileinfo.size}:${fileinfo.md5}:${String(updated)}` : randomUUID();
  }

  async contains(key: string): Promise<boolean> {
    return (
      checkKey(key) === '' || Boolean((await this.client.json(route('contains', key))).contains)
    );
  }

  async isDir(key: string): Promise<boolean> {
    return checkKey(key) === '' || Boolean((await this.client.json(route('is_dir', key))).is_dir);
  }

  async listDir(key: string): Promise<string[]> {
    // The Python server's route needs a key, so the root is spelt "./".
    if (checkKey(key) === '')
      return sortedNames((await this.client.json('api/store/listdir/.%2F')).listdir);
    if (!(await this.isDir(key))) throw notFolderError(key);
    return sortedNames((await this.client.json(route('listdir', key))).listdir);
  }

  async makeDir(key: string): Promise<void> {
    if (checkKey(key) !== '') await this.client.json(route('makedir', key));
  }

  async remove(key: string): Promise<void> {
    await this.client.json(route('remove', key)).catch((error: unknown) => {
      // As in every store, removing what is not there is no fault.
      if (!(error instanceof RemoteError && error.status === 404 && error.isOurs)) throw error;
    });
  }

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
