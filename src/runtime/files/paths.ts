// files/ is our use of the file system. This file looks up the paths that users give, and words the
// errors for those that lead to no file. writing.ts writes safely, versions.ts tells when a file
// has changed, scratch.ts gives temporary files, and leftovers.ts deletes those of dead processes.
import fs from 'node:fs';
import path from 'node:path';
import { LiquerError, NotFoundError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import { currentScope } from '../scope';
import { isMissingFile } from './errors';

const PATH_ERROR_REASONS: Readonly<Record<string, string>> = {
  ENAMETOOLONG: 'The name is longer than the file system allows',
  ELOOP: 'The name leads into a circle of symbolic links',
  ERR_INVALID_ARG_VALUE: 'A file name cannot hold a NUL character'
};

/** Turn the error for an impossible path into one for users. Any other error is returned as it is. */
function pathError(error: unknown): unknown {
  const reason = PATH_ERROR_REASONS[(error as NodeJS.ErrnoException).code ?? ''];
  return reason ? new LiquerError(reason, { cause: error }) : error;
}

/** Undefined if there is no such file. */
export function statOf(file: string): fs.BigIntStats | undefined {
  try {
    return fs.statSync(file, { bigint: true });
  } catch (error) {
    if (isMissingFile(error)) return undefined;
    throw pathError(error);
  }
}

/** A path with its symbolic links resolved. Its last parts need not exist. */
export function realPath(file: string): string {
  try {
    return fs.realpathSync.native(file);
  } catch (error) {
    if (!isMissingFile(error) || path.dirname(file) === file) throw pathError(error);
    return path.join(realPath(path.dirname(file)), path.basename(file));
  }
}

export function isWithin(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative);
}

/** Throw a plain error unless `file` is a file. `shown` is how the user named it. */
export function requireFile(file: string, shown: string): void {
  const stat = statOf(file);
  if (stat?.isDirectory()) throw new LiquerError(`"${shown}" is a folder, not a file`);
  if (stat?.isFIFO() || stat?.isSocket())
    throw new LiquerError(
      `"${shown}" is a pipe, which can be read only once. Save it as a file first.`
    ).withFinding({ code: 'file-is-pipe' });
  if (stat) return;
  const folder = path.dirname(file);
  const neighbours = statOf(folder)?.isDirectory() ? fs.readdirSync(folder) : [];
  const known = neighbours.filter(name => isAllowedByPolicy(path.join(folder, name)));
  const hint = didYouMean(path.basename(file), known);
  const error = new NotFoundError(`No file "${shown}"${lookedIn(folder)}.${hint}`);
  throw hint.includes('-')
    ? error.withUrlHint('In a query, a "-" in a name is written ~_.')
    : error;
}

/** Whether the current query may read a file. A hint or a listing must not reveal any other. */
export function isAllowedByPolicy(file: string): boolean {
  try {
    currentScope().policy?.checkFile(file);
    return true;
  } catch {
    return false;
  }
}

/** The end of a "not found" message. It is empty for a served query, which must not learn our paths. */
export const lookedIn = (folder: string): string =>
  currentScope().policy ? '' : ` (looked in ${folder})`;
