import type { Engine } from '../engine/engine';
import { readConfig } from './config';
import { createEngine } from './create-engine';
import { currentContext } from '../engine/evaluation/context';

let engine: Engine | undefined;

/**
 * The engine behind the top-level functions, set up from the working folder's `liquer.config.json`.
 * Inside a command, it is the engine that runs the command.
 *
 * @example
 * lq.defaultEngine().store = new lq.FileStore('results');
 */
export function defaultEngine(): Engine {
  return currentContext()?.engine ?? (engine ??= createEngine(readConfig(process.cwd())));
}

/** @internal */
export function setDefaultEngine(replacement: Engine): void {
  engine = replacement;
}
