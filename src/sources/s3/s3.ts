// s3/ reads and writes S3 and services like it. `S3` is the source and s3-store.ts the store. Both
// use bucket.ts for the operations, which service.ts signs and sends, with credentials from
// identity.ts and a URL from endpoint.ts. buckets.ts finds the bucket of an `s3://` address.
import type { DataFrame } from '../../dataframe/dataframe';
import { isTableFile } from '../../formats/extensions';
import { isData } from '../folders/listing';
import { REMOTE_DEFAULTS, type TableSource, type OpenRequest } from '../../dataset/source';
import { Bucket } from './bucket';
import { checkEndpoint, type S3Options } from './options';

/**
 * A source of S3 buckets, which `s3://` addresses can then reach. The files and folders at the top
 * of each bucket are listed as its tables.
 *
 * @example
 * lq.dataset().addServer('lake', new lq.S3({ buckets: ['sales'], profile: 'analyst' }));
 * await lq.query('from s3://sales/2024/orders.parquet');
 */
export class S3 implements TableSource {
  /** @internal */
  readonly lifetimeSeconds: number;
  /** @internal */
  readonly tablesArePaths = true;
  /** @internal */
  readonly buckets: ReadonlyMap<string, Bucket>;

  /** Only the listed `buckets` can be reached. */
  constructor(options: S3Options & { buckets: readonly string[] }) {
    checkEndpoint(options);
    this.lifetimeSeconds = options.lifetimeSeconds ?? REMOTE_DEFAULTS.lifetimeSeconds;
    this.buckets = new Map(options.buckets.map(name => [name, new Bucket(options, name)]));
  }

  /** The names of the tables, each as `bucket/name`. */
  async tables(): Promise<string[]> {
    const isTable = (name: string): boolean =>
      isData(name) && (name.endsWith('/') || isTableFile(name));
    const tables: string[] = [];
    for (const [name, bucket] of this.buckets)
      for (const { path } of await bucket.list('', { isShallow: true }))
        if (isTable(path)) tables.push(`${name}/${path}`);
    return tables;
  }

  /** One table's rows. */
  open(table: string, { openPath }: OpenRequest): Promise<DataFrame> {
    return openPath(`s3://${table}`);
  }
}
