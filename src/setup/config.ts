import fs from 'node:fs';
import path from 'node:path';
import { MemoryCache, NoCache, type Cache } from '../engine/cache';
import { FileCache } from '../engine/file-cache';
import { isPlainObject } from '../engine/json';
import type { Store } from '../engine/store';
import { LiquerError, messageOf } from '../query/errors';
import { didYouMean } from '../query/suggest';
import type { RemoteServer } from '../sources/remote/client';
import { RemoteCache } from '../sources/remote/remote-cache';
import { RemoteStore } from '../sources/remote/remote-store';
import { mountStore, overlayStore, readOnlyStore } from '../store/combinators';
import { FileStore } from '../store/file-store';
import { MemoryStore } from '../store/memory-store';
import type { EngineOptions } from './create-engine';

const CONFIG_FILE = 'liquer.config.json';
const FORMAT = 1;

type Kind = 'string' | 'number' | 'boolean' | 'object' | 'store';
type Section<K extends Record<string, Kind>> = {
  [Name in keyof K]?: {
    string: string;
    number: number;
    boolean: boolean;
    object: Record<string, unknown>;
    store: unknown;
  }[K[Name]];
};

/** The options that a folder's `liquer.config.json` sets, if it has one. */
export function readConfig(folder: string): EngineOptions {
  const file = path.join(folder, CONFIG_FILE);
  if (!fs.existsSync(file)) return { cwd: folder };
  try {
    const json: unknown = JSON.parse(fs.readFileSync(file, 'utf8').replace(/^\ufeff/, ''));
    const config = section(json, '', {
      $schema: 'string',
      version: 'number',
      vars: 'object',
      cache: 'object',
      store: 'store',
      downloads: 'object',
      servers: 'object'
    });
    if ((config.version ?? FORMAT) !== FORMAT)
      throw new Error(`this release reads version ${FORMAT}, not ${config.version}`);
    const servers = Object.fromEntries(
      Object.entries(config.servers ?? {}).map(([name, server]) => [
        name,
        serverOf(server, `servers.${name}.`)
      ])
    );
    return {
      cwd: folder,
      servers,
      vars: config.vars,
      cache: config.cache && cacheOf(config.cache, folder),
      store: config.store === undefined ? undefined : storeOf(config.store, 'store.', folder),
      downloads: section(config.downloads ?? {}, 'downloads.', {
        timeoutSeconds: 'number',
        maxBytes: 'number'
      })
    };
  } catch (error) {
    throw new LiquerError(`${file}: ${messageOf(error)}`);
  }
}

function section<K extends Record<string, Kind>>(
  value: unknown,
  place: string,
  kinds: K
): Section<K> {
  if (!isPlainObject(value))
    throw new Error(`${place.slice(0, -1) || 'the file'} must be an object`);
  for (const [name, item] of Object.entries(value)) {
    if (!Object.hasOwn(kinds, name))
      throw new Error(`unknown setting "${place}${name}".${didYouMean(name, Object.keys(kinds))}`);
    const kind = kinds[name];
    const fits =
      kind === 'store' ||
      (kind === 'object'
        ? isPlainObject(item)
        : typeof item === kind && !(Number(item) <= 0 && kind === 'number'));
    if (!fits)
      throw new Error(
        `${place}${name} must be ${kind === 'number' ? 'a number above 0' : `of type ${kind}`}`
      );
  }
  return value as Section<K>;
}

/** The file names the variable that holds a token, never the token. */
function serverOf(value: unknown, place: string): RemoteServer {
  const { url, tokenVariable } = section(value, place, { url: 'string', tokenVariable: 'string' });
  if (url === undefined) throw new Error(`${place}url is missing`);
  return { url, token: tokenVariable && process.env[tokenVariable] };
}

function cacheOf(value: unknown, folder: string): Cache {
  const {
    type = 'memory',
    memoryBytes,
    diskBytes,
    server,
    path: place = '.liquer-cache'
  } = section(value, 'cache.', {
    type: 'string',
    path: 'string',
    memoryBytes: 'number',
    diskBytes: 'number',
    server: 'object'
  });
  if (type === 'none') return new NoCache();
  if (type === 'memory') return new MemoryCache(memoryBytes);
  if (type === 'remote') return new RemoteCache(serverOf(server, 'cache.server.'));
  if (type !== 'file') throw new Error('cache.type must be none, memory, file or remote');
  return new FileCache(path.resolve(folder, place), {
    budget: diskBytes,
    memoryBudget: memoryBytes
  });
}

function storeOf(value: unknown, place: string, folder: string): Store {
  if (typeof value === 'string') return new FileStore(path.resolve(folder, value));
  const given = section(value, place, {
    path: 'string',
    memory: 'boolean',
    server: 'object',
    readOnly: 'boolean',
    over: 'store',
    mounts: 'object'
  });
  let store: Store = given.memory ? new MemoryStore() : storeOf(given.path ?? '.', place, folder);
  if (given.server) store = new RemoteStore(serverOf(given.server, `${place}server.`));
  if (given.over !== undefined)
    store = overlayStore(store, storeOf(given.over, `${place}over.`, folder));
  for (const [key, mounted] of Object.entries(given.mounts ?? {})) {
    store = mountStore(store, key, storeOf(mounted, `${place}mounts.${key}.`, folder));
  }
  return given.readOnly ? readOnlyStore(store) : store;
}
