import { textOf } from '../engine/commands/arguments';
import {
  RetryingClient,
  type ReplyCheck,
  type ServiceAddress
} from '../sources/query-engine/retrying';

/** Which version of an object. The first that is given of `id`, `key`, `tag` and the two times decides. */
export interface ObjectVersion {
  id?: number | string;
  key?: string;
  tag?: string;
  /** The time of validity. Default: now. */
  tv?: number;
  /** Only versions recorded before this: a date, seconds since 1970, or an offset such as `-2d`. */
  tr?: number | Date | string;
}

const ADLER_MODULUS = 65_521;

function adler32(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  for (const byte of bytes) {
    low = (low + byte) % ADLER_MODULUS;
    high = (high + low) % ADLER_MODULUS;
  }
  return high * 2 ** 16 + low;
}

const checkBlob: ReplyCheck = (body, headers) => {
  const [size, sum] = ['data-size', 'adler32'].map(name => Number(headers[`x-ucondb-${name}`]));
  if (size >= 0 && size !== body.length) return `${body.length} bytes came, not ${size}`;
  // A UConDB may write the checksum with a sign.
  return Number.isInteger(sum) && sum >>> 0 !== adler32(body)
    ? 'the bytes do not match their checksum'
    : undefined;
};

/** A client of UConDB, which keeps versions of binary objects. A damaged reply is asked for again. */
export class UConDB {
  private readonly client: RetryingClient;

  /** `url` is the part before `/data`. */
  constructor(options: ServiceAddress) {
    this.client = new RetryingClient(options);
  }

  /** The bytes of an object's version. */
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
      ),
      checkBlob
    );
  }

  /** Like `get`, decoded as UTF-8. Other bytes are an error. */
  async text(folder: string, object: string, version?: ObjectVersion): Promise<string> {
    return new TextDecoder('utf-8', { fatal: true }).decode(
      await this.get(folder, object, version)
    );
  }
}
