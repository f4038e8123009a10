import path from 'node:path';
import { registerBuiltIns } from '../commands';
import type { Cache } from '../engine/cache';
import { Engine } from '../engine/engine';
import type { Store } from '../engine/store';
import { registerHxl } from '../hxl/commands';
import type { DownloadLimits } from '../sources/downloads';
import { enableDownloads } from '../sources/location';
import type { RemoteServer } from '../sources/remote/client';
import { FileStore } from '../store/file-store';
import { RecipeStore } from '../store/recipe-store';
import { VERSION } from './package';

export interface EngineOptions {
  /** Where relative paths start. Default: the working folder. */
  cwd?: string;
  /** Default: a `MemoryCache`. */
  cache?: Cache;
  /** Default: a `FileStore` on `cwd`. */
  store?: Store;
  /** Variables that every query starts with. */
  vars?: Record<string, unknown>;
  downloads?: DownloadLimits;
  /** Other LiQuer servers, by the name that `remote` takes. */
  servers?: Record<string, RemoteServer>;
}

/** A new engine with the built-in commands. It shares no commands or cache with any other. */
export function createEngine(options: EngineOptions = {}): Engine {
  const engine = new Engine(path.resolve(options.cwd ?? '.'));
  Object.assign(engine.vars, options.vars);
  Object.assign(engine.servers, options.servers);
  engine.cache = options.cache ?? engine.cache;
  engine.adaptStore = store => new RecipeStore(store, engine);
  engine.store = options.store ?? new FileStore(engine.cwd);
  enableDownloads(engine, options.downloads);
  registerBuiltIns(engine, VERSION);
  registerHxl(engine, VERSION);
  return engine;
}
