import type { Context } from '../../engine/evaluation/context';
import { LiquerError } from '../../base/errors';
import type { Bucket } from './bucket';
import { catalogueOf } from '../../dataset/catalogue';
import { S3 } from './s3';

/**
 * The bucket and key of an `s3://` address. The running command's result expires with the bucket's
 * source.
 */
export async function bucketOf(location: string, context: Context): Promise<[Bucket, string]> {
  const [name, ...key] = location.slice('s3://'.length).split('/');
  // An endpoint or proxy might resolve these, and so reach a bucket that is not listed.
  if (key.some(part => part === '..' || part === '.'))
    throw new LiquerError(`${location} may not hold "." or ".." as a part`);
  const catalogue = catalogueOf(context.engine);
  for (const [sourceName, source] of catalogue.sources) {
    const bucket = source instanceof S3 && source.buckets.get(name);
    if (!bucket) continue;
    await catalogue.dependOn(sourceName, context);
    return [bucket, key.join('/')];
  }
  throw new LiquerError(
    `No S3 server lists the bucket "${name}". Add one under "sources" in liquer.config.json.`
  ).withFinding({ code: 'bucket-not-listed' });
}
