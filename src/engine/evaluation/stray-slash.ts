import path from 'node:path';
import { QueryError } from '../../base/errors';
import type { Step } from '../../query/steps';
import { encodeToken } from '../../query/token';
import { argumentsOf } from '../commands/command';
import type { Engine } from '../engine';
import { statOf } from '../../runtime/files';
import { currentScope } from '../../runtime/scope';

const MOST_FOLDERS = 16;

function isFile(file: string): boolean {
  try {
    currentScope().policy?.checkFile(file);
    return statOf(file)?.isFile() ?? false;
  } catch {
    return false;
  }
}

/** By the grammar, `df_from-data/a.csv` reads all of the folder `data`. If that file exists, it was meant. */
export function refuseStraySlash(engine: Engine, query: string, step: Step): void {
  if (step.kind !== 'action' || query[step.span.end] !== '/') return;
  const { name, arguments: given } = step.action;
  const last = given.at(-1);
  if (last?.kind !== 'text' || last.text.endsWith('/')) return;
  const command = engine.registry.find(name, []);
  if (!command || argumentsOf(command)[given.length - 1]?.type !== 'path') return;
  let file = last.text;
  for (const part of query.slice(step.span.end + 1).split('/', MOST_FOLDERS)) {
    file += `/${part.replaceAll('~_', '-')}`;
    if (part.includes('.') && isFile(path.resolve(engine.cwd, file))) {
      const reason = `A "/" ends an action. To read the file ${file}, write ${encodeToken(file)}. To read its whole folder, end the folder's name with ~I.`;
      throw new QueryError(reason, query, step.span);
    }
  }
}
