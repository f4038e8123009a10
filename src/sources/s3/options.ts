import { LiquerError } from '../../base/errors';
import type { RemoteOptions } from '../../dataset/source';

/**
 * How to reach S3. What is left out is taken from the environment and `~/.aws`, as the AWS tools
 * do.
 *
 * @example
 * const options: lq.S3Options = { endpoint: 'http://localhost:9000', profile: 'minio' };
 * const source = new lq.S3({ ...options, buckets: ['sales'] });
 */
export interface S3Options extends RemoteOptions {
  /** For a service other than Amazon's, such as `http://localhost:9000`. */
  endpoint?: string;
  /** Such as `eu-west-1`. A bucket that is in another region is still found. */
  region?: string;
  /** A profile in `~/.aws`. Default: `AWS_PROFILE`, else `default`. */
  profile?: string;
  /** Sign nothing, as for a public bucket. Requests are also anonymous when no credentials are found. */
  anonymous?: boolean;
  /** The access key's id. Give `secretKey` with it. */
  accessKey?: string;
  secretKey?: string;
  /** For temporary keys. */
  sessionToken?: string;
}

/** @internal */
export function checkEndpoint({ endpoint }: S3Options): void {
  if (endpoint === undefined) return;
  if (!/^https?:\/\/[^@/]+\/?$/.test(endpoint) || !URL.canParse(endpoint))
    throw new LiquerError('An S3 endpoint looks like https://HOST or http://HOST:PORT');
}
