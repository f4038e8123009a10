// folders/ reads many files as one table. Start at `openTable`, which lists a folder (listing.ts)
// or a pattern's matches (patterns.ts, wildcards.ts) and hands them to union.ts. That picks the
// table's files (table-files.ts, or lakes.ts and delta.ts for Delta Lake), adds the columns of
// `key=value` folders (partitions.ts), and has formats/together/ read the files now, or once a filter
// is known (lazy.ts). files.ts offers a folder as a source.
import path from 'node:path';
import type { DataFrame } from '../../dataframe/dataframe';
import { readDataFrame } from '../../formats/read';
import { withPaths } from '../../formats/together/stack';
import { parseReadOptions } from '../../dataframe/read-options';
import type { Context } from '../../engine/evaluation/context';
import { statOf } from '../../runtime/files/paths';
import { actionText } from '../../query/tree';
import { openLocation, pathOf } from '../location';
import { bucketOf } from '../s3/buckets';
import type { TableNeeds } from '../../dataset/source';
import { folderVersion, listFolder, type Entry } from './listing';
import { matchingFiles, patternVersion } from './patterns';
import type { Listing } from './table-files';
import { catalogueOf } from '../../dataset/catalogue';
import type { Engine } from '../../engine/engine';

/** A partitioned folder larger than this is read lazily. */
const COSTLY_BYTES = 64e6;

interface OpenTableOptions {
  /** The format, then option-value pairs. */
  readonly reading?: readonly string[];
  readonly needs?: TableNeeds;
  /** Read a file through a sub-query, so that its result is cached and shared. */
  readonly viaCache?: boolean;
}

/** Let an engine's SQL and sources name files, folders and addresses. */
export function enablePaths(engine: Engine): void {
  engine.dependencies.define('folder', { version: folderVersion, remote: true });
  engine.dependencies.define('pattern', { version: patternVersion, remote: true });
  catalogueOf(engine).openPath = (location, context, needs) =>
    openTable(location, context, { needs, viaCache: true });
  catalogueOf(engine).openPaths = async (locations, context, request) => {
    if (locations.length === 1)
      return openTable(locations[0], context, { ...request, viaCache: true });
    const items = [];
    for (const location of locations) items.push((await listing(location, context)) ?? location);
    locations.forEach(location => context.addSource(location));
    return (await import('./union')).readList(items, request, context);
  };
}

/** The table in a file, a folder, a pattern's files, a URL or an S3 address. */
export async function openTable(
  location: string,
  context: Context,
  { reading = [], needs, viaCache }: OpenTableOptions
): Promise<DataFrame> {
  const [format, ...pairs] = reading;
  const { filename, ...options } = parseReadOptions(pairs);
  const listed = await listing(location, context);
  if (listed) {
    context.addSource(location);
    const folder = { ...listed, isCostly: isCostly(location, listed.entries), reading };
    return (await import('./union')).readFolder(folder, context, needs);
  }
  const rows: DataFrame = viaCache
    ? (await context.evaluate(actionText('df_from', location, ...withoutFilename(reading)))).get()
    : await readDataFrame(await openLocation(location, context), format, options, context);
  return withPaths(rows, filename, [location]);
}

/** So that a file is loaded once, whether or not its path is asked for. */
function withoutFilename([format = '', ...pairs]: readonly string[]): string[] {
  const others = pairs.filter((_, at) => pairs[at - (at % 2)] !== 'filename');
  return format || others.length > 0 ? [format, ...others] : [];
}

function isCostly(location: string, entries: readonly Entry[]): boolean {
  return (
    location.startsWith('s3://') || entries.reduce((sum, { size }) => sum + size, 0) > COSTLY_BYTES
  );
}

/** The files of a folder or a pattern. Undefined if the location names a single file. */
async function listing(location: string, context: Context): Promise<Listing | undefined> {
  if (/^https?:/i.test(location)) return undefined;
  const matched = await matchingFiles(location, context);
  if (matched) return { location: matched.folder, pattern: location, entries: matched.entries };
  const entries = await folderEntries(location, context);
  return entries && { location: location.replace(/\/?$/, '/'), entries };
}

async function folderEntries(location: string, context: Context): Promise<Entry[] | undefined> {
  if (location.startsWith('s3://')) {
    if (!/^s3:\/\/[^/]+$|\/$/.test(location)) return undefined;
    const [bucket, key] = await bucketOf(location, context);
    return bucket.list(key);
  }
  const folder = path.resolve(context.engine.cwd, pathOf(location));
  if (location === '' || !statOf(folder)?.isDirectory()) return undefined;
  await context.dependOn('folder', folder);
  return listFolder(folder);
}
