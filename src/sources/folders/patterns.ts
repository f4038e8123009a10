// The files that a pattern such as `logs/*.csv` names, on disk or in S3.
import fs from 'node:fs';
import path from 'node:path';
import { NotFoundError } from '../../base/errors';
import type { Context } from '../../engine/evaluation/context';
import { statOf, lookedIn } from '../../runtime/files/paths';
import { versionOfStat } from '../../runtime/files/versions';
import { currentScope } from '../../runtime/scope';
import { pathOf } from '../location';
import { bucketOf } from '../s3/buckets';
import { MAX_FILES, tooManyFiles, versionOfListing, type Entry } from './listing';
import {
  ANY_DEPTH,
  matchesPath,
  positionsAfter,
  skipAnyDepth,
  splitPattern,
  WILDCARD
} from './wildcards';

/** The most names that one search looks at, whether they match or not. */
const MAX_NAMES = 10 * MAX_FILES;

/** Undefined if the location has no wildcard, or if a file or folder has that very name. */
export async function matchingFiles(
  location: string,
  context: Context
): Promise<{ folder: string; entries: Entry[] } | undefined> {
  if (!WILDCARD.test(location)) return undefined;
  const found = await (location.startsWith('s3://') ? matchInBucket : matchOnDisk)(
    location,
    context
  );
  if (found?.entries.length !== 0) return found;
  throw new NotFoundError(`No file matches the pattern "${location}"${lookedIn(found.place)}.`);
}

/**
 * `folder` goes before each entry's path, as the user wrote it. `place` is that folder in full, for
 * messages.
 */
type Found = { folder: string; place: string; entries: Entry[] } | undefined;

/** A pattern that matches only folders stands for all that is in them. */
function filesOrFolderContents<T>(
  parts: readonly string[],
  find: (parts: readonly string[]) => T[]
): T[] {
  const files = find(parts);
  return files.length > 0 ? files : find([...parts, ANY_DEPTH, '*']);
}

async function matchInBucket(location: string, context: Context): Promise<Found> {
  const [bucket, key] = await bucketOf(location, context);
  if (!WILDCARD.test(key)) return undefined;
  const { folder, parts } = splitPattern(key);
  const start = key.slice(folder.length, key.search(WILDCARD));
  const listed = (await bucket.list(folder + start)).map(entry => ({
    ...entry,
    path: start + entry.path
  }));
  const literal = key.slice(folder.length);
  if (listed.some(({ path }) => (key.endsWith('/') ? path.startsWith(literal) : path === literal)))
    return undefined;
  const place = location.slice(0, location.length - literal.length);
  return {
    folder: place,
    place,
    entries: filesOrFolderContents(parts, parts =>
      listed.filter(({ path }) => matchesPath(parts, path))
    )
  };
}

async function matchOnDisk(location: string, context: Context): Promise<Found> {
  const resolved = (name: string): string => path.resolve(context.engine.cwd, name);
  const given = pathOf(location.replace(/(?<=^file:.*)\?/g, '%3F'));
  // Depend on the literal name even if it is absent: such a file, made later, would replace the
  // matches.
  await context.dependOn('file', resolved(given));
  if (statOf(resolved(given))) return undefined;
  let { folder, parts } = splitPattern(path.sep === '/' ? given : given.replaceAll(path.sep, '/'));
  // Likewise, a part such as `data [2024]` is no wildcard if a folder has that name.
  while (parts.length > 1 && statOf(resolved(folder + parts[0]))?.isDirectory())
    [folder, parts] = [`${folder}${parts[0]}/`, parts.slice(1)];
  if (!parts.some(part => WILDCARD.test(part))) return undefined;
  const place = resolved(folder);
  await context.dependOn('pattern', JSON.stringify([place, ...parts]));
  return {
    folder,
    place,
    entries: filesOrFolderContents(parts, parts => listMatches(place, parts))
  };
}

/** The version of a `pattern` dependency, whose id `matchOnDisk` wrote. */
export function patternVersion(id: string): string {
  const [folder, ...parts] = JSON.parse(id) as string[];
  return versionOfListing(filesOrFolderContents(parts, parts => listMatches(folder, parts)));
}

/** Only the folders that may hold a match are entered. `**` follows no links, since they can form a circle. */
function listMatches(folder: string, parts: readonly string[]): (Entry & { version: string })[] {
  const { policy } = currentScope();
  const entries: (Entry & { version: string })[] = [];
  let names = 0;
  const visit = (below: string, positions: readonly number[]): void => {
    for (const item of fs.readdirSync(path.join(folder, below), { withFileTypes: true })) {
      if (++names > MAX_NAMES || entries.length > MAX_FILES) throw tooManyFiles(folder);
      const from = item.isSymbolicLink()
        ? positions.filter(place => parts[place] !== ANY_DEPTH)
        : positions;
      const next = positionsAfter(parts, from, item.name);
      const [isMatch, mayDescend] = [
        next.includes(parts.length),
        !item.isFile() && next.some(place => place < parts.length)
      ];
      if (!isMatch && !mayDescend) continue;
      const file = path.join(folder, below, item.name);
      policy?.checkFile(file);
      const stat = statOf(file);
      if (mayDescend && stat?.isDirectory()) visit(`${below}${item.name}/`, next);
      else if (isMatch && stat?.isFile())
        entries.push({
          path: below + item.name,
          size: Number(stat.size),
          version: versionOfStat(stat)
        });
    }
  };
  policy?.checkFile(folder);
  if (statOf(folder)?.isDirectory()) visit('', skipAnyDepth(parts, [0]));
  return entries;
}
