// A client of UConDB, the unstructured conditions database, over its HTTP interface.
import { LiquerError, NotFoundError } from '../base/errors';
import { textOf } from '../engine/commands/arguments';
import {
  RetryingClient,
  type ReplyCheck,
  type ServiceAddress
} from '../sources/query-engine/retrying';
import { secondsOf } from './ucondb-times';

/**
 * Which version of an object. `id`, or else `key`, decides alone. Otherwise it is the latest
 * recorded that fits `tag` and the two times.
 *
 * @example
 * const version: lq.ObjectVersion = { tag: 'good', tr: '-2d' }; // as it stood two days ago
 */
export interface ObjectVersion {
  /** The id that the server gave the version. */
  id?: number | string;
  /** The key that the version was stored with. */
  key?: string;
  /** Only versions with this tag. */
  tag?: string;
  /** The time of validity. Default: now. */
  tv?: number;
  /** Only versions recorded before this: a date (in UTC unless it has a zone), seconds since 1970, or an offset such as `-2d`. */
  tr?: number | Date | string;
}

/** What a UConDB lists about a version. */
interface ListedVersion {
  id: number;
  tv: number;
  tr: number;
  tags: string[];
  data_size?: number;
  adler32?: number;
}

type RequestParameters = Record<string, string | number | undefined>;

const ADLER_MODULUS = 65_521;

/** The Adler-32 checksum of RFC 1950. */
function adler32(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  for (const byte of bytes) {
    low = (low + byte) % ADLER_MODULUS;
    high = (high + low) % ADLER_MODULUS;
  }
  return high * 2 ** 16 + low;
}

/** How a reply differs from its stated size or checksum, if it does. NaN stands for one not stated. */
function corruptionOf(body: Buffer, size = NaN, sum = NaN): string | undefined {
  if (Number.isInteger(size) && size >= 0 && size !== body.length)
    return `${body.length} bytes came, not ${size}`;
  // A UConDB may write the checksum with a sign.
  return Number.isInteger(sum) && sum >>> 0 !== adler32(body)
    ? 'the bytes do not match their checksum'
    : undefined;
}

const checkBlob: ReplyCheck = (body, headers) =>
  corruptionOf(body, Number(headers['x-ucondb-data-size']), Number(headers['x-ucondb-adler32']));

function versionsIn(listing: Buffer): ListedVersion[] {
  try {
    const versions: unknown = JSON.parse(listing.toString());
    if (Array.isArray(versions)) return versions;
  } catch {
    // Reported below.
  }
  throw new LiquerError("The UConDB's list of versions is not a JSON list");
}

/**
 * A client of UConDB, which keeps versions of binary objects. A damaged reply is asked for again.
 *
 * @example
 * const ucondb = new lq.UConDB({ url: 'https://example.org/ucondb/app' });
 * const bytes = await ucondb.get('tracker', 'alignment', { tag: 'good' });
 */
export class UConDB {
  private readonly client: RetryingClient;

  /** `url` is the part before `/data`. */
  constructor(options: ServiceAddress) {
    this.client = new RetryingClient(options);
  }

  /** The bytes of an object's version. */
  async get(folder: string, object: string, version: ObjectVersion = {}): Promise<Uint8Array> {
    const { id, key, tag } = version;
    const [tv, tr] = [secondsOf('tv', version.tv), secondsOf('tr', version.tr)];
    const route = `data/${encodeURIComponent(folder)}/${encodeURIComponent(object)}`;
    if (tag === undefined || (id ?? key) !== undefined || (tv ?? tr) === undefined)
      return this.ask(route, { id, key, tag, tv, tr }, checkBlob);

    // Given a tag, the server ignores both times, and sends the latest version that is valid now.
    const now = Date.now() / 1000;
    const isOutside = (its: { tv: number; tr: number }): boolean =>
      its.tv > (tv ?? now) || its.tr >= (tr ?? Infinity);
    if ((tv ?? now) <= now) {
      let fits = false;
      const latest = await this.ask(route, { tag }, (body, headers) => {
        fits = !isOutside({
          tv: Number(headers['x-ucondb-tv']),
          tr: Number(headers['x-ucondb-tr'])
        });
        return checkBlob(body, headers);
      });
      if (fits) return latest;
    }
    const [found] = versionsIn(await this.ask('versions', { folder, object, tv, tr }))
      .filter(listed => listed.tags?.includes(tag) && !isOutside(listed))
      .sort((a, b) => b.tr - a.tr || b.tv - a.tv);
    if (!found)
      throw new NotFoundError(
        `No version of ${folder}/${object} with the tag "${tag}" fits those times`
      );
    // A version that is asked for by id comes without its size and checksum.
    return this.ask(route, { id: found.id }, body =>
      corruptionOf(body, found.data_size, found.adler32)
    );
  }

  /** Like `get`, decoded as UTF-8. Other bytes are an error. */
  async text(folder: string, object: string, version?: ObjectVersion): Promise<string> {
    return new TextDecoder('utf-8', { fatal: true }).decode(
      await this.get(folder, object, version)
    );
  }

  private ask(route: string, parameters: RequestParameters, check?: ReplyCheck): Promise<Buffer> {
    const pairs = Object.entries(parameters).map(([name, value]) => [name, textOf(value)] as const);
    return this.client.get(this.client.address(route, pairs), check);
  }
}
