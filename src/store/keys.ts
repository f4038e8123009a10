// A key is a path within a store, with `/` between its names. The empty key is the root.
import type { Store } from '../engine/store';
import { LiquerError } from '../base/errors';

export const METADATA_FOLDER = '__metadata__';
/** A limit is needed because each folder above a key is searched for recipes. */
const MAX_DEPTH = 100;

/** The key without spare slashes and `.` parts. Throws for one that could leave the store. */
export function checkKey(key: string): string {
  const names = key.split('/').filter(name => name !== '' && name !== '.');
  const refused = names.find(
    name => name === '..' || name.toLowerCase() === METADATA_FOLDER || /[\\\0]/.test(name)
  );
  if (refused !== undefined)
    throw new LiquerError(`"${key}" is not a valid key: it may not contain "${refused}"`);
  if (names.length > MAX_DEPTH)
    throw new LiquerError(`A key may have at most ${MAX_DEPTH} parts, not ${names.length}`);
  return names.join('/');
}

export const nameOf = (key: string): string => key.slice(key.lastIndexOf('/') + 1);
export const joinKey = (folder: string, name: string): string =>
  folder ? `${folder}/${name}` : name;

/** The folders above a key, from the root down. */
export function ancestorsOf(key: string): string[] {
  const names = key ? key.split('/') : [];
  return names.map((_, count) => names.slice(0, count).join('/'));
}

/** The names directly in `folder` that lead to any of `keys`. */
export function namesBelow(folder: string, keys: Iterable<string>): string[] {
  const prefix = joinKey(folder, '');
  return [...keys]
    .filter(key => key.startsWith(prefix) && key !== folder)
    .map(key => key.slice(prefix.length).split('/')[0]);
}

export function sortedNames(...lists: string[][]): string[] {
  return [...new Set(lists.flat())].sort();
}

/**
 * Every key under a folder, folders included.
 *
 * @example
 * const store = new lq.MemoryStore();
 * await store.write('a/b.txt', 'Hello');
 * await lq.listKeys(store); // ['a', 'a/b.txt']
 */
export async function listKeys(store: Store, folder = ''): Promise<string[]> {
  const keys: string[] = [];
  for (const name of await store.listDir(folder)) {
    const key = joinKey(checkKey(folder), name);
    keys.push(key);
    if (await store.isDir(key)) (await listKeys(store, key)).forEach(inner => keys.push(inner));
  }
  return keys;
}
