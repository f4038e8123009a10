import { textOf } from '../../engine/arguments';
import { RetryingClient, type ServiceAddress } from './retrying';

/** Which version of an object. The first that is given of `id`, `key`, `tag` and the two times decides. */
export interface ObjectVersion {
  id?: number | string;
  key?: string;
  tag?: string;
  /** The time of validity. Default: now. */
  tv?: number;
  /** Only versions recorded before this: a date, or seconds since 1970. */
  tr?: number | Date;
}

/** A client of UConDB, which keeps versions of binary objects. */
export class UConDB {
  private readonly client: RetryingClient;

  /** `url` is the part before `/data`. */
  constructor(options: ServiceAddress) {
    this.client = new RetryingClient(options);
  }

  get(
    folder: string,
    object: string,
    { id, key, tag, tv, tr }: ObjectVersion = {}
  ): Promise<Uint8Array> {
    const given = { id, key, tag, tv, tr: typeof tr === 'object' ? tr.getTime() / 1000 : tr };
    const route = `data/${encodeURIComponent(folder)}/${encodeURIComponent(object)}`;
    return this.client.get(
      this.client.address(
        route,
        Object.entries(given).map(([name, value]) => [name, textOf(value)])
      )
    );
  }

  async text(folder: string, object: string, version?: ObjectVersion): Promise<string> {
    return new TextDecoder('utf-8', { fatal: true }).decode(
      await this.get(folder, object, version)
    );
  }
}
