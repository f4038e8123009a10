import type { Engine } from '../engine/engine';
import { defaultEngine } from '../setup/default-engine';
import '../setup/frame-methods';
import { FileStore } from '../store/file-store';
import type { Options } from './options';

/** The default engine, with `--store` and `--commands` applied. */
export async function engineOf({ given }: Options): Promise<Engine> {
  const engine = defaultEngine();
  const store = given.get('--store')?.at(-1);
  if (store !== undefined) engine.store = new FileStore(store);
  for (const file of given.get('--commands') ?? [])
    await (await import('./commands-file')).loadCommands(file, engine);
  return engine;
}
