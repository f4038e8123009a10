import path from 'node:path';
import { statOf } from '../runtime/files';
import type { Engine } from '../engine/engine';
import type { ConditionsDatabase } from './database';

export interface ConditionsOptions {
  /** A file, a `postgresql://` URL, or a Query Engine's URL. Default: `conditions.db`. */
  database?: string;
  /** For PostgreSQL. */
  password?: string;
  /** For a Query Engine: its database's name, a LiQuer server's token, and the URL that has no cache. */
  dbname?: string;
  token?: string;
  uncachedUrl?: string;
  /** How long a remote database's list of versions and intervals is reused. Default: 60. */
  lifetimeSeconds?: number;
  /** Text files that override or extend every calibration set. */
  overrides?: readonly string[];
}

export const DEFAULT_FILE = 'conditions.db';

const settings = new WeakMap<
  Engine,
  { options: ConditionsOptions; database?: Promise<ConditionsDatabase> }
>();

export function enableConditions(engine: Engine, options: ConditionsOptions = {}): void {
  settings.set(engine, { options });
  engine.dependencies.define('conditions', {
    version: async id => (await databaseOf(engine)).versionOf(id)
  });
  engine.branches.set('Conditions', {
    isShown: () => hasDatabase(engine),
    children: async names => (await import('./tree')).children(await databaseOf(engine), names)
  });
}

export const optionsOf = (engine: Engine): ConditionsOptions => settings.get(engine)!.options;

export function hasDatabase(engine: Engine): boolean {
  const { database = DEFAULT_FILE } = optionsOf(engine);
  return database.includes('://') || statOf(path.resolve(engine.cwd, database)) !== undefined;
}

export function databaseOf(engine: Engine): Promise<ConditionsDatabase> {
  const own = settings.get(engine)!;
  return (own.database ??= import('./database').then(
    ({ ConditionsDatabase }) => new ConditionsDatabase(own.options, engine)
  ));
}
