import fs from 'node:fs';
import path from 'node:path';
import { MemoryCache, NoCache, type Cache } from '../engine/cache/cache';
import { FileCache } from '../engine/cache/file-cache';
import type { Store } from '../engine/store';
import { LiquerError, messageOf } from '../base/errors';
import type { RemoteServer } from '../sources/liquer/client';
import { RemoteCache } from '../sources/liquer/remote-cache';
import { RemoteStore } from '../sources/liquer/remote-store';
import { mountStore, overlayStore, readOnlyStore } from '../store/combinators';
import { FileStore } from '../store/file-store';
import { MemoryStore } from '../store/memory-store';
import type { EngineOptions } from './create-engine';
import { each, required, secret, section } from './settings';
import { conditionsOf, exposureOf, s3StoreOf, sourceOf, viewOf } from './source-settings';

const CONFIG_FILE = 'liquer.config.json';
const FORMAT = 1;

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
      servers: 'object',
      sources: 'object',
      views: 'object',
      queryEngine: 'object',
      conditions: 'object'
    });
    if ((config.version ?? FORMAT) !== FORMAT)
      throw new Error(`this release reads version ${FORMAT}, not ${config.version}`);
    return {
      cwd: folder,
      servers: each(config.servers, 'servers', serverOf),
      sources: each(config.sources, 'sources', sourceOf),
      views: each(config.views, 'views', viewOf),
      queryEngine: each(config.queryEngine, 'queryEngine', exposureOf),
      conditions: conditionsOf(config.conditions ?? {}, 'conditions.'),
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

function serverOf(value: unknown, place: string): RemoteServer {
  const { url, tokenVariable } = section(value, place, { url: 'string', tokenVariable: 'string' });
  return { url: required(url, `${place}url`), token: secret(tokenVariable) };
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
    s3: 'object',
    readOnly: 'boolean',
    over: 'store',
    mounts: 'object'
  });
  let store: Store = given.memory ? new MemoryStore() : storeOf(given.path ?? '.', place, folder);
  if (given.server) store = new RemoteStore(serverOf(given.server, `${place}server.`));
  if (given.s3) store = s3StoreOf(given.s3, `${place}s3.`);
  if (given.over !== undefined)
    store = overlayStore(store, storeOf(given.over, `${place}over.`, folder));
  for (const [key, mounted] of Object.entries(given.mounts ?? {})) {
    store = mountStore(store, key, storeOf(mounted, `${place}mounts.${key}.`, folder));
  }
  return given.readOnly ? readOnlyStore(store) : store;
}
