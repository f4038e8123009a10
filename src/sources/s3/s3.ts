import type { DataFrame } from '../../dataframe/dataframe';
import { isTableFile } from '../../formats/extensions';
import { isData } from '../folders/listing';
import { REMOTE_DEFAULTS, type TableSource, type OpenRequest } from '../../dataset/source';
import { Bucket } from './bucket';
import { checkEndpoint, type S3Options } from './options';

/** Buckets that `s3://` addresses can reach. What lies at the top of each is listed as its tables. */
export class S3 implements TableSource {
  /** @internal */
  readonly lifetimeSeconds: number;
  /** @internal */
  readonly tablesArePaths = true;
  /** @internal */
  readonly buckets: ReadonlyMap<string, Bucket>;

  constructor(options: S3Options & { buckets: readonly string[] }) {
    checkEndpoint(options);
    this.lifetimeSeconds = options.lifetimeSeconds ?? REMOTE_DEFAULTS.lifetimeSeconds;
    this.buckets = new Map(options.buckets.map(name => [name, new Bucket(options, name)]));
  }

  async tables(): Promise<string[]> {
    const isTable = (name: string): boolean =>
      isData(name) && (name.endsWith('/') || isTableFile(name));
    const tables: string[] = [];
    for (const [name, bucket] of this.buckets)
      for (const { path } of await bucket.list('', { isShallow: true }))
        if (isTable(path)) tables.push(`${name}/${path}`);
    return tables;
  }

  open(table: string, { openPath }: OpenRequest): Promise<DataFrame> {
    return openPath(`s3://${table}`);
  }
}
