// store/ implements the `Store` interface of engine/store.ts: bytes and metadata under keys.
// - This file and memory-store.ts hold data. This one writes through drafts.ts and lock.ts.
// - combinators.ts, working-folder.ts and recipe-store.ts wrap other stores, through
//   routing-store.ts.
// - recipe-file.ts parses recipes, and provenance.ts tells their results from other files.
// - keys.ts, metadata.ts and errors.ts are shared with the S3 and remote stores in sources/.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { Content } from '../runtime/content';
import { isMissingFile, systemReason } from '../runtime/files/errors';
import { isWithin, realPath, statOf } from '../runtime/files/paths';
import { fileVersion } from '../runtime/files/versions';
import { chunksOf, type Writable } from '../runtime/files/writing';
import { isPlainObject, stringifyJson } from '../base/json';
import { currentScope } from '../runtime/scope';
import { KeyNotFoundError, type Store, type StoreMetadata } from '../engine/store';
import { LiquerError } from '../base/errors';
import { withDrafts, type Drafter } from './drafts';
import { isFolderError, notEmptyError, notFolderError, rootError } from './errors';
import { ancestorsOf, checkKey, joinKey, METADATA_FOLDER } from './keys';
import { untilFree, withLock } from './lock';
import { completeMetadata, folderMetadata, withTimestamps } from './metadata';

/** The version of the metadata fields that this store adds to the Python LiQuer's. */
const FORMAT = 1;
/** File systems allow 255 bytes in a name. */
const MAX_STEM_BYTES = 255 - '.json'.length;

interface Paths {
  key: string;
  data: string;
  metadata: string;
  /** Where new metadata waits while the data is renamed, in case the process is killed then. */
  pending: string;
  lock: string;
}

/**
 * A store whose keys are files under a folder. The metadata of `DIR/NAME` is in
 * `DIR/__metadata__/NAME.json`.
 *
 * @example
 * const store = new lq.FileStore('results');
 * await store.write('notes/a.txt', 'Hello', { title: 'A note' });
 * const engine = lq.createEngine({ store });
 */
export class FileStore implements Store {
  /** The folder's absolute path. */
  readonly root: string;

  /** The folder need not exist yet. */
  constructor(root: string) {
    this.root = path.resolve(root);
  }

  /** A key's bytes. Throws a `KeyNotFoundError` if there are none. */
  async read(given: string): Promise<Content> {
    const { key, data } = this.paths(given);
    if (await this.isDir(key)) throw isFolderError(key);
    if (!statOf(data)) throw new KeyNotFoundError(key);
    return Content.fromFile(data, key);
  }

  /** Replace a key's bytes and metadata, making its folders if needed. */
  async write(given: string, data: Writable, metadata: Partial<StoreMetadata> = {}): Promise<void> {
    const md5 = createHash('md5');
    await this.publish(given, async (paths, draft) => {
      const dataDraft = await draft(hashing(data, md5));
      const text = metadataJson(
        paths.key,
        withTimestamps(metadata),
        statOf(dataDraft),
        md5.digest('hex')
      );
      return [
        [await draft(text), paths.pending],
        [dataDraft, paths.data],
        [paths.pending, paths.metadata]
      ];
    });
  }

  /** The metadata of a key or a folder. */
  async getMetadata(given: string): Promise<StoreMetadata> {
    const paths = this.paths(given);
    const { key } = paths;
    if (await this.isDir(key)) return folderMetadata(key);
    await untilFree(paths.lock);
    const saved = (await readPending(paths)) ?? readSaved(paths.metadata);
    const stat = statOf(paths.data);
    if (!stat && !isPlainObject(saved)) throw new KeyNotFoundError(key);
    if (!stat) return completeMetadata(key, saved as Partial<StoreMetadata>);

    const size = Number(stat.size);
    const external = { status: 'external', updated: stat.mtime.toISOString() } as const;
    if (saved === undefined) return completeMetadata(key, external, { size });
    if (saved === 'corrupt') {
      const warning = `The metadata of "${key}" was corrupt, and was rebuilt from the file.`;
      const log = [
        {
          kind: 'warning',
          code: 'corrupt-metadata',
          message: warning,
          origin: key,
          timestamp: new Date().toISOString()
        }
      ];
      return completeMetadata(key, { ...external, message: warning, log }, { size });
    }
    if (await isMetadataCurrent(saved, paths.data, stat))
      return completeMetadata(key, saved, { size });
    return completeMetadata(key, { ...saved, ...external }, { size, md5: undefined });
  }

  /** Replace a key's metadata, and leave its bytes. */
  async setMetadata(given: string, metadata: Partial<StoreMetadata>): Promise<void> {
    await this.publish(given, async (paths, draft) => {
      const stat = statOf(paths.data);
      const updated = { ...metadata, updated: new Date().toISOString() };
      const text = metadataJson(paths.key, updated, stat, stat && (await md5Of(paths.data)));
      return [
        [await draft(text), paths.pending],
        [paths.pending, paths.metadata]
      ];
    });
  }

  /** Text that changes whenever the key's bytes do. */
  async version(key: string): Promise<string> {
    return fileVersion(this.paths(key).data);
  }

  /** Whether the key has bytes or is a folder. */
  async contains(key: string): Promise<boolean> {
    return checkKey(key) === '' || statOf(this.paths(key).data) !== undefined;
  }

  /** Whether the key is a folder. */
  async isDir(key: string): Promise<boolean> {
    return checkKey(key) === '' || (statOf(this.paths(key).data)?.isDirectory() ?? false);
  }

  /** The sorted names in a folder. */
  async listDir(key: string): Promise<string[]> {
    if (!(await this.isDir(key))) throw notFolderError(key);
    const folder = this.paths(key).data;
    const entries = statOf(folder)
      ? await fs.promises.readdir(folder, { withFileTypes: true })
      : [];
    const isListed = (entry: fs.Dirent): boolean => {
      if (entry.name.toLowerCase() === METADATA_FOLDER || entry.name.includes('\\')) return false;
      if (currentScope().policy && !this.isReachable(`${key}/${entry.name}`)) return false;
      if (!entry.isSymbolicLink()) return true;
      // A link out of the store is not in it, and one to a folder above would be listed without end.
      const link = path.join(folder, entry.name);
      return (
        fs.existsSync(link) &&
        isWithin(realPath(this.root), realPath(link)) &&
        !isWithin(realPath(link), realPath(folder))
      );
    };
    return entries
      .filter(isListed)
      .map(entry => entry.name)
      .sort();
  }

  /** Make a folder, and those above it. */
  async makeDir(given: string): Promise<void> {
    const { key, data } = this.paths(given);
    await this.nearestFolder(key);
    if ((await this.contains(key)) && !(await this.isDir(key))) throw notFolderError(key);
    await withWriteErrors(key, () => fs.promises.mkdir(data, { recursive: true }));
  }

  /** Remove a key, if it is there. */
  async remove(given: string): Promise<void> {
    const { key, data, metadata, pending } = this.paths(given);
    if (await this.isDir(key)) throw isFolderError(key);
    for (const file of [data, metadata, pending])
      await withWriteErrors(key, () => fs.promises.rm(file, { force: true }));
  }

  /** Remove a folder, which must be empty unless `recursive` is set. */
  async removeDir(given: string, { recursive = false } = {}): Promise<void> {
    const { key, data } = this.paths(given);
    if (key === '') throw rootError();
    if (!(await this.isDir(key))) throw notFolderError(key);
    // Files that are not listed count too.
    if (!recursive && fs.readdirSync(data).some(name => name !== METADATA_FOLDER))
      throw notEmptyError(key);
    await withWriteErrors(key, () => fs.promises.rm(data, { recursive: true }));
  }

  /** The files of a key. Throws if one lies outside the store, or the current query may not use it. */
  private paths(given: string): Paths {
    const key = checkKey(given);
    const data = path.join(this.root, key);
    const stem = path.join(path.dirname(data), METADATA_FOLDER, metadataStem(data));
    const paths = {
      key,
      data,
      metadata: `${stem}.json`,
      pending: `${stem}.next`,
      lock: `${stem}.lock`
    };
    const root = realPath(this.root);
    if (
      key !== '' &&
      ![data, paths.metadata, paths.pending].every(file => isWithin(root, realPath(file)))
    ) {
      throw new LiquerError(`The key "${key}" leads out of the store through a symbolic link`);
    }
    currentScope().policy?.checkStoreFile(realPath(data), root);
    return paths;
  }

  /** False for a link that leads out of the store, and for a file that a served query may not see. */
  private isReachable(key: string): boolean {
    try {
      return Boolean(this.paths(key));
    } catch (error) {
      if (error instanceof LiquerError) return false;
      throw error;
    }
  }

  /**
   * Change a key: `prepare` writes drafts and lists the renames, which are then done in order under
   * the key's lock. The key's folders are made only once the drafts are complete, so a failed write
   * leaves none.
   */
  private async publish(
    given: string,
    prepare: (paths: Paths, draft: Drafter) => Promise<[draft: string, place: string][]>
  ): Promise<void> {
    const paths = this.paths(given);
    if (await this.isDir(paths.key)) throw isFolderError(paths.key);
    const home = await this.nearestFolder(paths.key);
    // Drafts lie in a metadata folder, where listings do not show them.
    const staging = path.dirname(this.paths(joinKey(home, 'draft')).metadata);
    await withWriteErrors(paths.key, () =>
      withDrafts(staging, async draft => {
        const moves = await prepare(paths, draft);
        await fs.promises.mkdir(path.dirname(paths.metadata), { recursive: true });
        await withLock(paths.lock, () => moves.forEach(move => fs.renameSync(...move)));
      })
    );
  }

  /** The last of the folders above a key that exists. Throws unless the rest of the key can be made. */
  private async nearestFolder(key: string): Promise<string> {
    let home = '';
    for (const folder of ancestorsOf(key)) {
      if (!(await this.contains(folder))) break;
      if (!(await this.isDir(folder))) throw notFolderError(folder);
      home = folder;
    }
    // Stat each new name in a folder that exists, since only there does the system report one as
    // too long.
    for (const name of key.slice(home.length).split('/')) statOf(path.join(this.root, home, name));
    return home;
  }
}

/** Run `work`, and reword a system error so that it names the key and not our paths. */
async function withWriteErrors(key: string, work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    throw new LiquerError(`Cannot write the key "${key}": ${systemReason(error)}`, {
      cause: error
    });
  }
}

/** The base name of a file's metadata and lock. A name too long to take their extensions is hashed. */
function metadataStem(file: string): string {
  const name = path.basename(file);
  const isTooLong = Buffer.byteLength(name) > MAX_STEM_BYTES;
  return isTooLong ? createHash('sha256').update(name).digest('hex') : name;
}

async function* hashing(
  data: Writable,
  hash: ReturnType<typeof createHash>
): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunksOf(data)) {
    hash.update(chunk);
    yield chunk;
  }
}

async function md5Of(file: string): Promise<string> {
  const hash = createHash('md5');
  for await (const chunk of fs.createReadStream(file)) hash.update(chunk);
  return hash.digest('hex');
}

function metadataJson(
  key: string,
  metadata: Partial<StoreMetadata>,
  stat?: fs.BigIntStats,
  md5?: string
): string {
  const facts = stat && { size: Number(stat.size), md5 };
  const json = stringifyJson({
    ...completeMetadata(key, metadata, facts),
    liquer_format: FORMAT,
    data_modified: stat && String(stat.mtimeNs)
  });
  // Keep to ASCII, since the Python LiQuer opens the file in the system's encoding.
  return json.replace(
    /[^\0-\x7f]/g,
    character => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  );
}

function readSaved(file: string): Partial<StoreMetadata> | 'corrupt' | undefined {
  try {
    const saved: unknown = JSON.parse(fs.readFileSync(file, 'utf8'));
    return isPlainObject(saved) ? saved : 'corrupt';
  } catch (error) {
    if (isMissingFile(error)) return undefined;
    if ((error as Error).name === 'SyntaxError') return 'corrupt';
    throw error;
  }
}

/**
 * The metadata of a writer that was killed after renaming its data. Without it, that data would
 * look like a person's edit.
 */
async function readPending({ pending, data }: Paths): Promise<Partial<StoreMetadata> | undefined> {
  const saved = fs.existsSync(pending) ? readSaved(pending) : undefined;
  if (typeof saved !== 'object' || !statOf(data)) return undefined;
  return saved.fileinfo?.md5 === (await md5Of(data)) ? saved : undefined;
}

/** Whether metadata is still about these bytes. They are hashed only if their time has changed. */
async function isMetadataCurrent(
  saved: Partial<StoreMetadata>,
  file: string,
  stat: fs.BigIntStats
): Promise<boolean> {
  const { size, md5 } = saved.fileinfo ?? {};
  if (size !== undefined && size !== Number(stat.size)) return false;
  // We saved this while there was no file, or the Python LiQuer saved it. If it records a recipe's
  // failure, it is not about a file that came later.
  if (saved.data_modified === undefined) return !(saved.has_recipe && saved.is_error);
  if (saved.data_modified === String(stat.mtimeNs)) return true;
  return md5 === (await md5Of(file));
}
