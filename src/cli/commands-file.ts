import path from 'node:path';
import type { Engine } from '../engine/engine';
import { requireFile } from '../runtime/files/paths';
import * as library from '../index';
import { loadCommandsFile } from '../kernel-bridge/typescript/commands-file';
import { findingOf, LiquerError, messageOf } from '../base/errors';

export async function loadCommands(file: string, engine: Engine): Promise<void> {
  requireFile(path.resolve(file), file);
  try {
    await loadCommandsFile(path.resolve(file), engine, library);
  } catch (error) {
    throw new LiquerError(`Cannot load ${file}: ${messageOf(error)}`).withFinding(findingOf(error));
  }
}
