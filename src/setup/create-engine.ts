// setup/ puts the other folders together. This file makes an engine with every built-in part.
// config.ts turns liquer.config.json into its options, and default-engine.ts holds the engine that
// the top-level functions use. query.ts and service.ts are behind `query` and `serve`.
import path from 'node:path';
import { registerBuiltIns } from '../commands';
import type { Cache } from '../engine/cache/cache';
import type { Engine } from '../engine/engine';
import { EvaluatingEngine } from '../engine/evaluation/evaluating-engine';
import type { Store } from '../engine/store';
import { registerHxl } from '../hxl/commands';
import { enableConditions } from '../conditions/settings';
import type { ConditionsOptions } from '../conditions/options';
import { findTraps } from '../commands/url-traps/find';
import { Dataset } from '../dataset/dataset';
import type { DownloadLimits } from '../runtime/net/downloads';
import { enablePaths } from '../sources/folders/open';
import { enableDownloads } from '../sources/location';
import type { ExposureOptions } from '../dataset/exposure-options';
import type { RemoteServer } from '../sources/liquer/client';
import type { TableSource } from '../dataset/source';
import { RecipeStore } from '../store/recipe-store';
import { workingFolderStore } from '../store/working-folder';
import { VERSION } from './package';

/**
 * What `createEngine` takes.
 *
 * @example
 * const options: lq.EngineOptions = { cwd: 'data', cache: new lq.NoCache(), vars: { year: 2024 } };
 * const engine = lq.createEngine(options);
 */
export interface EngineOptions {
  /** Where relative paths start. Default: the working folder. */
  cwd?: string;
  /** Default: a `MemoryCache`. */
  cache?: Cache;
  /** Default: the files of `cwd`, of which a server shows only those under its roots. */
  store?: Store;
  /** Variables that every query starts with. */
  vars?: Record<string, unknown>;
  /** Limits on what is fetched from URLs. */
  downloads?: DownloadLimits;
  /** Other LiQuer servers, by the name that `remote` takes. */
  servers?: Record<string, RemoteServer>;
  /** The dataset's sources, by the name that `table_from` and SQL take. */
  sources?: Record<string, TableSource>;
  /** The dataset's views: SQL, or a LiQuer query. */
  views?: Record<string, string | { query: string }>;
  /** The databases that the service offers as a Query Engine. */
  queryEngine?: Record<string, ExposureOptions>;
  /** Where the conditions database is. */
  conditions?: ConditionsOptions;
}

const datasets = new WeakMap<Engine, Dataset>();

export function datasetOf(engine: Engine): Dataset {
  return datasets.get(engine)!;
}

/**
 * A new engine with the built-in commands. It shares no commands or cache with any other, and does
 * not read `liquer.config.json`.
 *
 * @example
 * const engine = lq.createEngine({ cwd: 'data' });
 * const prices = (await engine.evaluate('from stocks.csv')).get();
 */
export function createEngine(options: EngineOptions = {}): Engine {
  const engine = new EvaluatingEngine(path.resolve(options.cwd ?? '.'));
  Object.assign(engine.vars, options.vars);
  Object.assign(engine.servers, options.servers);
  engine.cache = options.cache ?? engine.cache;
  engine.adaptStore = store => new RecipeStore(store, engine);
  engine.store = options.store ?? workingFolderStore(engine.cwd);
  enableDownloads(engine, options.downloads);
  enablePaths(engine);
  engine.findTraps = findTraps;
  const dataset = new Dataset(engine);
  datasets.set(engine, dataset);
  for (const [name, source] of Object.entries(options.sources ?? {}))
    dataset.addServer(name, source);
  for (const [name, view] of Object.entries(options.views ?? {})) dataset.createView(name, view);
  for (const [name, offer] of Object.entries(options.queryEngine ?? {}))
    dataset.expose(name, offer);
  enableConditions(engine, options.conditions);
  registerBuiltIns(engine, VERSION);
  registerHxl(engine, VERSION);
  return engine;
}
