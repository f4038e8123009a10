import { createHash } from 'node:crypto';
import { Content } from '../../runtime/content';
import { scratchPath } from '../../runtime/files/scratch';
import { ABSENT } from '../../runtime/files/versions';
import { writeStream, type Writable } from '../../runtime/files/writing';
import { stringifyJson } from '../../base/json';
import { KeyNotFoundError, type Store, type StoreMetadata } from '../../engine/store';
import { NotFoundError } from '../../base/errors';
import { isFolderError, notEmptyError, notFolderError, rootError } from '../../store/errors';
import {
  ancestorsOf,
  checkKey,
  joinKey,
  METADATA_FOLDER,
  nameOf,
  sortedNames
} from '../../store/keys';
import { completeMetadata, folderMetadata, withTimestamps } from '../../store/metadata';
import { Bucket } from './bucket';
import { checkEndpoint, type S3Options } from './options';

/** The version of the metadata objects. One of another version is ignored. */
const FORMAT = 1;

/**
 * A store in an S3 bucket. Metadata lies in `__metadata__` beside each key, as in a file store.
 *
 * @example
 * const store = new lq.S3Store({ bucket: 'results', prefix: 'liquer' });
 * await store.write('notes/a.txt', 'Hello');
 */
export class S3Store implements Store {
  readonly #bucket: Bucket;
  readonly #root: string;

  /** Keys are stored under `prefix` in the bucket. */
  constructor(options: S3Options & { bucket: string; prefix?: string }) {
    checkEndpoint(options);
    this.#bucket = new Bucket(options, options.bucket);
    this.#root = checkKey(options.prefix ?? '');
  }

  /** A key's bytes. Throws a `KeyNotFoundError` if there are none. */
  async read(key: string): Promise<Content> {
    if (await this.stat(key)) return this.#bucket.read(this.object(key));
    throw (await this.isDir(key)) ? isFolderError(key) : new KeyNotFoundError(key);
  }

  /** Replace a key's bytes and metadata, making its folders if needed. */
  async write(key: string, data: Writable, metadata: Partial<StoreMetadata> = {}): Promise<void> {
    if (await this.isDir(key)) throw isFolderError(key);
    await this.requireFolders(ancestorsOf(checkKey(key)));
    // Write to a scratch file first, so that data which fails midway leaves the old object in
    // place.
    const content = Content.fromScratchFile(scratchPath(), key);
    await writeStream(content.path(), data);
    const hash = createHash('md5');
    for await (const chunk of content.stream()) hash.update(chunk);
    const md5 = hash.digest('hex');
    await this.#bucket.write(this.object(key), content);
    await this.saveMetadata(key, {
      ...withTimestamps(metadata),
      fileinfo: { name: nameOf(key), is_dir: false, md5 }
    });
  }

  /** The metadata of a key or a folder. */
  async getMetadata(given: string): Promise<StoreMetadata> {
    const key = checkKey(given);
    const stat = await this.stat(key);
    if (!stat && (await this.isDir(key))) return folderMetadata(key);
    const saved = await this.savedMetadata(key);
    if (!stat && !saved) throw new KeyNotFoundError(key);
    const isCurrent = saved && saved.etag === stat?.etag;
    return completeMetadata(
      key,
      isCurrent ? saved.metadata : { status: 'external' },
      stat && { size: stat.size }
    );
  }

  /** Replace a key's metadata, and leave its bytes. */
  async setMetadata(key: string, metadata: Partial<StoreMetadata>): Promise<void> {
    if (await this.isDir(key)) throw isFolderError(key);
    await this.saveMetadata(key, { ...metadata, updated: new Date().toISOString() });
  }

  /** Text that changes whenever the key's bytes do. */
  async version(key: string): Promise<string> {
    return (await this.stat(key))?.etag ?? ABSENT;
  }

  /** Whether the key has bytes or is a folder. */
  async contains(key: string): Promise<boolean> {
    return (await this.stat(key)) !== undefined || this.isDir(key);
  }

  /** Whether the key is a folder. */
  async isDir(key: string): Promise<boolean> {
    return (
      checkKey(key) === '' ||
      (await this.#bucket.list(this.folder(key), { limit: 1, isShallow: true })).length > 0
    );
  }

  /** The sorted names in a folder. */
  async listDir(key: string): Promise<string[]> {
    const entries = await this.#bucket.list(this.folder(key), { isShallow: true });
    if (entries.length === 0 && checkKey(key) !== '') throw notFolderError(key);
    return sortedNames(
      entries
        .map(({ path }) => path.replace(/\/$/, ''))
        .filter(name => name && name !== METADATA_FOLDER)
    );
  }

  /** Make a folder. S3 has none, so this writes a hidden marker object. */
  async makeDir(key: string): Promise<void> {
    await this.requireFolders([...ancestorsOf(checkKey(key)), key]);
    await this.#bucket.write(
      `${this.folder(key)}${METADATA_FOLDER}/.folder`,
      Content.fromBytes(new Uint8Array(), key)
    );
  }

  /** Remove a key, if it is there. */
  async remove(key: string): Promise<void> {
    if (await this.isDir(key)) throw isFolderError(key);
    // Without a marker, the folder would vanish with its last object.
    await this.makeDir(ancestorsOf(checkKey(key)).at(-1)!);
    await this.#bucket.remove(this.object(key));
    await this.#bucket.remove(this.sidecar(key));
  }

  /** Remove a folder, which must be empty unless `recursive` is set. */
  async removeDir(key: string, { recursive = false } = {}): Promise<void> {
    if (checkKey(key) === '') throw rootError();
    if ((await this.listDir(key)).length > 0 && !recursive) throw notEmptyError(key);
    await this.makeDir(ancestorsOf(checkKey(key)).at(-1)!);
    for (const { path } of await this.#bucket.list(this.folder(key)))
      await this.#bucket.remove(this.folder(key) + path);
  }

  private object(key: string): string {
    return checkKey(joinKey(this.#root, key));
  }

  private folder(key: string): string {
    return joinKey(this.object(key), '');
  }

  /** The name of the object that holds a key's metadata. */
  private sidecar(key: string): string {
    return this.object(key).replace(/[^/]*$/, name => `${METADATA_FOLDER}/${name}.json`);
  }

  private async stat(key: string): ReturnType<Bucket['stat']> {
    return checkKey(key) === '' ? undefined : this.#bucket.stat(this.object(key));
  }

  private async requireFolders(keys: string[]): Promise<void> {
    for (const key of keys) if (await this.stat(key)) throw notFolderError(key);
  }

  /** The object's ETag goes with it, to tell when another program has replaced the object. */
  private async saveMetadata(key: string, metadata: Partial<StoreMetadata>): Promise<void> {
    const json = stringifyJson({ format: FORMAT, etag: (await this.stat(key))?.etag, metadata });
    await this.#bucket.write(this.sidecar(key), Content.fromBytes(Buffer.from(json), key));
  }

  private async savedMetadata(
    key: string
  ): Promise<{ etag?: string; metadata: Partial<StoreMetadata> } | undefined> {
    try {
      const saved = JSON.parse(
        Buffer.from((await this.#bucket.read(this.sidecar(key))).bytes()).toString()
      );
      return saved?.format === FORMAT ? saved : undefined;
    } catch (error) {
      if (error instanceof NotFoundError || error instanceof SyntaxError) return undefined;
      throw error;
    }
  }
}
