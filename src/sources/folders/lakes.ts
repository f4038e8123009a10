// Detects Delta Lake, Iceberg and Hudi tables. Their folders keep old files beside the current
// ones, so reading every file would bring back deleted rows. Only their logs tell which files
// count.
import fs from 'node:fs';
import path from 'node:path';
import { LiquerError } from '../../base/errors';
import type { Context } from '../../engine/evaluation/context';
import { statOf } from '../../runtime/files/paths';
import { pathOf } from '../location';
import { bucketOf } from '../s3/buckets';
import type { Listing, Snapshot } from './table-files';

const DELTA_LOG = '_delta_log/';
/** Each format is known by a file that matches `name` in its `log` folder. */
const TABLE_FORMATS: readonly { label: string; log: string; name: RegExp }[] = [
  { label: 'Delta Lake', log: DELTA_LOG, name: /^\d{20}\./ },
  { label: 'Iceberg', log: 'metadata/', name: /\.metadata\.json(\.gz)?$/ },
  { label: 'Hudi', log: '.hoodie/', name: /^hoodie\.properties$/ }
];
const DATA_FILE = /\.(parquet|orc|avro)$/;
/**
 * The last part of a path, if it is a folder that such a table makes inside its own: `data/` or
 * `key=value/`.
 */
const INNER_FOLDER = /(?<=^|\/)(data|[^/]*=[^/]*)\/$/;
/**
 * For a pattern in S3, whose listing does not show the logs: each root that is checked costs
 * requests.
 */
const MAX_ROOTS_ASKED = 10;

/**
 * The current files, if the folder is a Delta Lake table. It throws for a folder that holds or lies
 * in any such table otherwise, and warns for a pattern that matches files in one.
 */
export async function snapshotOf(
  listing: Listing,
  context: Context
): Promise<Snapshot | undefined> {
  const { location, pattern } = listing;
  const isS3 = location.startsWith('s3://');
  const baseFolder = isS3
    ? location
    : `${path.resolve(context.engine.cwd, pathOf(location)).replaceAll(path.sep, '/')}/`;
  const namesIn = isS3 ? bucketLister(listing, context) : namesOnDisk;
  const deltaLogNames = pattern ? [] : await namesIn(baseFolder + DELTA_LOG);
  if (deltaLogNames.some(name => TABLE_FORMATS[0].name.test(name))) {
    // Depend on the log, since a commit that only deletes rows changes no data file.
    if (!isS3) await context.dependOn('folder', path.resolve(baseFolder + DELTA_LOG));
    return (await import('./delta')).deltaSnapshot(location, deltaLogNames, context);
  }
  const roots = candidateRoots(baseFolder, listing);
  // A plain folder may be converted to a Delta table with no change to its data files.
  if (!isS3 && roots.length > 0)
    await context.dependOn('file', path.resolve(baseFolder + DELTA_LOG));
  for (const root of roots.slice(0, isS3 && pattern ? MAX_ROOTS_ASKED : Infinity)) {
    for (const { label, log, name } of TABLE_FORMATS) {
      if (!(await namesIn(root + log)).some(file => name.test(file))) continue;
      const shown = root.startsWith(baseFolder)
        ? location + root.slice(baseFolder.length) || './'
        : root;
      const fact = `${shown} is a table of ${label}, whose files may hold deleted and replaced rows.`;
      const advice =
        log === DELTA_LOG
          ? `Read ${shown} itself, which follows its log.`
          : 'Its log cannot be followed here. Read it through Trino, or export it as Parquet.';
      if (!pattern) throw new LiquerError(`${fact} ${advice}`).withFinding({ code: 'lake-table' });
      context.warn(`${fact} A pattern reads them all. ${advice}`, {
        code: 'pattern-in-lake-table'
      });
    }
  }
  return undefined;
}

/** The folders that could be a table's root, outermost first: those above each data file. */
function candidateRoots(baseFolder: string, { entries }: Listing): string[] {
  const roots = new Set<string>();
  for (const { path: file } of entries.filter(entry => DATA_FILE.test(entry.path)))
    for (let end = file.lastIndexOf('/'); ; end = file.lastIndexOf('/', end - 1)) {
      roots.add(baseFolder + file.slice(0, end + 1));
      if (end <= 0) break;
    }
  for (
    let root = baseFolder;
    roots.size > 0 && INNER_FOLDER.test(root) && !/^s3:\/\/[^/]*\/$/.test(root);
  )
    roots.add((root = root.replace(INNER_FOLDER, '')));
  return [...roots]
    .filter(root => root === baseFolder || !/=[^/]*\/$/.test(root))
    .sort((a, b) => a.length - b.length);
}

async function namesOnDisk(folder: string): Promise<string[]> {
  return statOf(folder)?.isDirectory() ? fs.readdirSync(folder) : [];
}

/**
 * Gives the names in a folder of the bucket. It asks S3 only where the listing does not cover that
 * folder.
 */
function bucketLister(
  { location, pattern, entries }: Listing,
  context: Context
): (folder: string) => Promise<string[]> {
  const listed = new Map<string, string[]>();
  for (const { path: key } of entries) {
    const cut = key.lastIndexOf('/') + 1;
    const folder = location + key.slice(0, cut);
    if (!listed.has(folder)) listed.set(folder, []);
    listed.get(folder)!.push(key.slice(cut));
  }
  return async folder => {
    if (!pattern && folder.startsWith(location)) return listed.get(folder) ?? [];
    const [bucket, key] = await bucketOf(folder, context);
    // The credentials may not allow listing anything above the folder that the user named.
    const found = await bucket
      .list(key, { isShallow: true, limit: 100 })
      .catch((error: unknown) => {
        if (error instanceof LiquerError) return [];
        throw error;
      });
    return found.map(entry => entry.path);
  };
}
