import fs from 'node:fs';
import path from 'node:path';
import { MemoryCache, NoCache, type Cache } from '../engine/cache/cache';
import { FileCache } from '../engine/cache/file-cache';
import type { Store } from '../engine/store';
import { findingOf, LiquerError, messageOf } from '../base/errors';
import type { RemoteServer } from '../sources/liquer/client';
import { RemoteCache } from '../sources/liquer/remote-cache';
import { RemoteStore } from '../sources/liquer/remote-store';
import { mountStore, overlayStore, readOnlyStore } from '../store/combinators';
import { FileStore } from '../store/file-store';
import { MemoryStore } from '../store/memory-store';
import {
  checkConfig,
  type CacheSettings,
  type ServerSettings,
  type StoreSettings
} from './config-file';
import type { EngineOptions } from './create-engine';
import { conditionsOf, s3StoreOf, secretFromEnvironment, sourceOf } from './source-settings';

const CONFIG_FILE = 'liquer.config.json';

/** The options that a folder's `liquer.config.json` sets, if it has one. */
export function readConfig(folder: string): EngineOptions {
  const file = path.join(folder, CONFIG_FILE);
  if (!fs.existsSync(file)) return { cwd: folder };
  try {
    const config = checkConfig(JSON.parse(fs.readFileSync(file, 'utf8').replace(/^\ufeff/, '')));
    return {
      cwd: folder,
      servers: mapValues(config.servers, serverOf),
      sources: mapValues(config.sources, sourceOf),
      views: config.views ?? {},
      queryEngine: config.queryEngine ?? {},
      conditions: conditionsOf(config.conditions ?? {}),
      vars: config.vars,
      cache: config.cache && cacheOf(config.cache, folder),
      store: config.store === undefined ? undefined : storeOf(config.store, folder),
      downloads: config.downloads ?? {}
    };
  } catch (error) {
    throw new LiquerError(`${file}: ${messageOf(error)}`).withFinding(findingOf(error));
  }
}

function mapValues<Given, Made>(
  entries: Record<string, Given> = {},
  make: (given: Given, name: string) => Made
): Record<string, Made> {
  return Object.fromEntries(
    Object.entries(entries).map(([name, given]) => [name, make(given, name)])
  );
}

function serverOf({ url, tokenVariable }: ServerSettings): RemoteServer {
  return { url, token: secretFromEnvironment(tokenVariable) };
}

function cacheOf(given: CacheSettings, folder: string): Cache {
  switch (given.type) {
    case 'none':
      return new NoCache();
    case 'remote':
      return new RemoteCache(serverOf(given.server));
    case 'file':
      return new FileCache(path.resolve(folder, given.path ?? '.liquer-cache'), {
        budget: given.diskBytes,
        memoryBudget: given.memoryBytes
      });
    default:
      return new MemoryCache(given.memoryBytes);
  }
}

function storeOf(given: StoreSettings, folder: string): Store {
  if (typeof given === 'string') return new FileStore(path.resolve(folder, given));
  let store: Store = given.memory ? new MemoryStore() : storeOf(given.path ?? '.', folder);
  if (given.server) store = new RemoteStore(serverOf(given.server));
  if (given.s3) store = s3StoreOf(given.s3);
  if (given.over !== undefined) store = overlayStore(store, storeOf(given.over, folder));
  for (const [key, mounted] of Object.entries(given.mounts ?? {})) {
    store = mountStore(store, key, storeOf(mounted, folder));
  }
  return given.readOnly ? readOnlyStore(store) : store;
}
