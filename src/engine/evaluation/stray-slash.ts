// In the URL form a "/" ends an action, so a path with an unescaped slash is read only up to it.
import type { BigIntStats } from 'node:fs';
import path from 'node:path';
import { QueryError } from '../../base/errors';
import { formatWord } from '../../query/plain-words';
import type { Step } from '../../query/steps';
import { encodeToken } from '../../query/token';
import { argumentsOf } from '../commands/command';
import type { Engine } from '../engine';
import { now, type LogEntry } from '../state/metadata';
import { statOf } from '../../runtime/files/paths';
import { currentScope } from '../../runtime/scope';

const MAX_FOLDERS = 16;

function statIfAllowed(file: string): BigIntStats | undefined {
  try {
    currentScope().policy?.checkFile(file);
    return statOf(file);
  } catch {
    return undefined;
  }
}

/** `df_from-data/a.csv` would read the whole folder `data`. Refuses it if `data/a.csv` exists. */
export function refuseStraySlash(engine: Engine, query: string, step: Step): void {
  let file = pathBeforeSlash(engine, query, step);
  if (file === undefined) return;
  for (const part of query.slice(step.span.end + 1).split('/', MAX_FOLDERS)) {
    file += `/${part.replaceAll('~_', '-')}`;
    if (part.includes('.') && statIfAllowed(path.resolve(engine.cwd, file))?.isFile()) {
      const reason = `A "/" ends an action. To read the file ${file}, write ${encodeToken(file)}. To read its whole folder, end the folder's name with ~I.`;
      throw new QueryError(reason, query, step.span).withFinding({ code: 'url-slash-in-path' });
    }
  }
}

/** `df_from-data/typo.csv` reads the whole folder `data`, and names the result typo.csv. That is seldom meant. */
export function folderWarnings(
  engine: Engine,
  query: string,
  steps: readonly Step[],
  { span, prefix }: Step
): LogEntry[] {
  const place = steps.findIndex(step => step.kind === 'filename' && step.span.start === span.start);
  const [step, naming] = [steps[place - 1], steps[place]];
  const folder = step && pathBeforeSlash(engine, query, step);
  if (
    !folder ||
    naming.kind !== 'filename' ||
    !statIfAllowed(path.resolve(engine.cwd, folder))?.isDirectory()
  )
    return [];
  const { filename } = naming;
  const meant = `from ${formatWord(`${folder}/${filename}`)}`;
  const message = `This reads the whole folder ${folder}, and names the result ${filename}, since a "/" ends an action. To read ${filename} in that folder, write: ${meant}`;
  const finding = { code: 'url-reads-folder', steps: [meant] };
  return [{ kind: 'warning', message, origin: prefix(), timestamp: now(), ...finding }];
}

/** An action's last argument, if it is a path that a "/" follows. */
function pathBeforeSlash(engine: Engine, query: string, step: Step): string | undefined {
  if (step.kind !== 'action' || query[step.span.end] !== '/') return undefined;
  const { name, arguments: given } = step.action;
  const last = given.at(-1);
  if (last?.kind !== 'text' || last.text.endsWith('/')) return undefined;
  const command = engine.registry.find(name, []);
  if (!command || argumentsOf(command)[given.length - 1]?.type !== 'path') return undefined;
  return last.text;
}
