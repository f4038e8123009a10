// sources/ reads tables and bytes from outside the process. This file opens one file by its path,
// URL or S3 address, and folders/ reads many as one table. postgres/, trino/, query-engine/, s3/
// and records.ts each implement `TableSource` (dataset/source.ts). liquer/ talks to other LiQuer
// servers.
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { Content } from '../runtime/content';
import type { Context } from '../engine/evaluation/context';
import type { Engine } from '../engine/engine';
import { requireFile } from '../runtime/files/paths';
import { LiquerError, NotFoundError } from '../base/errors';
import { Downloads, type DownloadLimits } from '../runtime/net/downloads';
import { bucketOf } from './s3/buckets';

const downloadsOf = new WeakMap<Engine, Downloads>();

/** Let an engine read URLs. A result that used one is remade when the download changes. */
export function enableDownloads(engine: Engine, limits?: DownloadLimits): void {
  const downloads = new Downloads(limits);
  downloadsOf.set(engine, downloads);
  engine.dependencies.define('url', {
    remote: true,
    version: async url => (await downloads.refresh(url)).hash
  });
}

/** The bytes at a path or URL. The running command's result is remade when they change. */
export async function openLocation(location: string, context: Context): Promise<Content> {
  if (/^https?:\/\//i.test(location)) {
    await context.dependOn('url', location);
    context.addSource(location);
    return downloadsOf.get(context.engine)!.content(location);
  }
  if (location.startsWith('s3://')) {
    const [bucket, key] = await bucketOf(location, context);
    context.addSource(location);
    return bucket.read(key).catch((error: unknown) => {
      throw error instanceof NotFoundError
        ? new NotFoundError(`${error.message} A folder's address ends in /.`)
        : error;
    });
  }
  const file = await context.dependOnFile(pathOf(location));
  requireFile(file, location);
  return Content.fromFile(file, location);
}

/** The path that a `file:` URL or a `~/` stands for. Any other path is returned as it is. */
export function pathOf(location: string): string {
  if (location.startsWith('file:///')) return fileURLToPath(location);
  if (location.startsWith('file://')) return location.slice('file://'.length);
  const scheme = /^([a-z][a-z0-9+]+):\/\//i.exec(location)?.[1];
  if (scheme)
    throw new LiquerError(
      `Cannot read ${scheme}:// addresses. Use a path, or an http, https, s3 or file URL.`
    );
  return location.startsWith('~/') ? path.join(os.homedir(), location.slice(1)) : location;
}
