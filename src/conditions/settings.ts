// Attaches conditions to an engine. The database and its code are loaded only on first use.
import path from 'node:path';
import { statOf } from '../runtime/files/paths';
import type { Engine } from '../engine/engine';
import type { ConditionsDatabase } from './database';
import { DEFAULT_FILE, type ConditionsOptions } from './options';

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
