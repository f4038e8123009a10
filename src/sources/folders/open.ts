import path from 'node:path';
import type { DataFrame } from '../../dataframe/dataframe';
import { readDataFrame } from '../../formats/read';
import { parseReadOptions } from '../../dataframe/read-options';
import type { Context } from '../../engine/evaluation/context';
import { statOf } from '../../runtime/files';
import { actionText } from '../../query/tree';
import { openLocation, pathOf } from '../location';
import { bucketOf } from '../s3/buckets';
import type { TableNeeds } from '../../dataset/source';
import { folderVersion, listFolder } from './listing';
import type { Folder } from './union';
import { catalogueOf } from '../../dataset/catalogue';
import type { Engine } from '../../engine/engine';

const COSTLY_BYTES = 64e6;

interface OpenTableOptions {
  /** The format, then option-value pairs. */
  readonly reading?: readonly string[];
  readonly needs?: TableNeeds;
  /** Read a file as a query of its own, so that other queries share it. */
  readonly viaCache?: boolean;
}

/** Let an engine's SQL and sources name files, folders and addresses. */
export function enablePaths(engine: Engine): void {
  engine.dependencies.define('folder', { version: folderVersion, remote: true });
  catalogueOf(engine).openPath = (location, context, needs) =>
    openTable(location, context, { needs, viaCache: true });
}

/** The table in a file, a folder, a URL or an S3 address. */
export async function openTable(
  location: string,
  context: Context,
  { reading = [], needs, viaCache }: OpenTableOptions
): Promise<DataFrame> {
  const [format, ...pairs] = reading;
  const options = parseReadOptions(pairs);
  const listed = await listing(location, context);
  if (listed) {
    context.addSource(location);
    const folder = { ...listed, location: location.replace(/\/?$/, '/'), reading };
    return (await import('./union')).readFolder(folder, context, needs);
  }
  if (viaCache) return (await context.evaluate(actionText('df_from', location, ...reading))).get();
  return readDataFrame(await openLocation(location, context), format, options, context);
}

async function listing(
  location: string,
  context: Context
): Promise<Pick<Folder, 'entries' | 'isCostly'> | undefined> {
  if (/^https?:/i.test(location)) return undefined;
  if (location.startsWith('s3://')) {
    if (!/^s3:\/\/[^/]+$|\/$/.test(location)) return undefined;
    const [bucket, key] = await bucketOf(location, context);
    return { entries: await bucket.list(key), isCostly: true };
  }
  const folder = path.resolve(context.engine.cwd, pathOf(location));
  if (location === '' || !statOf(folder)?.isDirectory()) return undefined;
  await context.dependOn('folder', folder);
  const entries = listFolder(folder);
  return { entries, isCostly: entries.reduce((sum, { size }) => sum + size, 0) > COSTLY_BYTES };
}
