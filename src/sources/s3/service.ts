// Sends requests to one bucket, signed with AWS Signature Version 4, and words their errors.
import { LiquerError, NotFoundError } from '../../base/errors';
import { REMOTE_DEFAULTS } from '../../dataset/source';
import { collect } from '../../runtime/files/writing';
import { reasonOf, request, type Reply } from '../../runtime/net/http';
import { TRANSIENT_FAULTS } from '../../runtime/net/retries';
import { currentScope } from '../../runtime/scope';
import { bucketUrl, uriEncode, isAmazon } from './endpoint';
import { IdentityCache, type Identity } from './identity';
import type { S3Options } from './options';
import { textIn } from '../../base/xml';

export interface S3Request {
  readonly method?: string;
  /** Left out for the bucket itself. */
  readonly key?: string;
  readonly query?: Readonly<Record<string, string | undefined>>;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Buffer | string;
}

const RETRIES = { attempts: 5, retryOn: [...TRANSIENT_FAULTS, 500] };

/** The bucket lies in another region. */
class WrongRegionError extends Error {
  constructor(readonly region: string) {
    super(`the bucket is in the region ${region}`);
  }
}

/** @internal */
export class Service {
  readonly #identities: IdentityCache;
  private readonly timeoutSeconds: number;
  /** The bucket's actual region, once S3 has said that the configured one is wrong. */
  private region?: string;

  constructor(
    options: S3Options,
    private readonly bucket: string
  ) {
    this.#identities = new IdentityCache(options);
    this.timeoutSeconds = options.timeoutSeconds ?? REMOTE_DEFAULTS.timeoutSeconds;
  }

  /**
   * `read` is called only for a successful reply. `address` is the `s3://` address to name in
   * errors.
   */
  async request<T>(
    address: string,
    call: S3Request,
    read: (reply: Reply) => Promise<T>
  ): Promise<T> {
    let place = address;
    try {
      const identity = await this.#identities.current();
      const send = (): Promise<T> => {
        const located = this.withActualRegion(identity);
        place = `${address} at ${new URL(bucketUrl(this.bucket, located)).host}`;
        return this.send(located, call, read);
      };
      return await send().catch((error: unknown) => {
        if (!(error instanceof WrongRegionError)) throw error;
        this.region = error.region;
        return send();
      });
    } catch (error) {
      currentScope().signal?.throwIfAborted();
      throw new (error instanceof NotFoundError ? NotFoundError : LiquerError)(
        `${place}: ${reasonOf(error)}`
      );
    }
  }

  private withActualRegion(identity: Identity): Identity {
    const { region } = this;
    if (!region) return identity;
    return { ...identity, region, endpoint: isAmazon(identity) ? undefined : identity.endpoint };
  }

  private async send<T>(
    identity: Identity,
    call: S3Request,
    read: (reply: Reply) => Promise<T>
  ): Promise<T> {
    const { keys, region } = identity;
    const { method = 'GET', key = '', query = {}, headers, body } = call;
    const parts = key.split('/');
    if (parts.some(part => part === '.' || part === '..'))
      throw new Error('a key may not hold "." or ".." as a part');
    const url = new URL(bucketUrl(this.bucket, identity) + parts.map(uriEncode).join('/'));
    url.search = Object.entries(query)
      .flatMap(([name, value]) => (value === undefined ? [] : `${name}=${uriEncode(value)}`))
      .join('&');
    const { sign } = await import('aws4');
    const signed = ({ host, pathname, search }: URL): Record<string, string> =>
      sign({ service: 's3', region, method, host, path: pathname + search, headers, body }, keys)
        .headers as Record<string, string>;
    const options = {
      ...RETRIES,
      method,
      headers,
      body,
      credentials: keys && signed,
      timeoutSeconds: this.timeoutSeconds,
      isTrusted: true
    };
    return request(url, options, async reply => {
      if (reply.status < 300) return read(reply);
      throw await this.errorFor(reply, identity);
    });
  }

  private async errorFor(reply: Reply, { keys, region }: Identity): Promise<Error> {
    const xml = (await collect(reply.body())).toString();
    const actual = (reply.headers['x-amz-bucket-region'] as string) ?? textIn(xml, 'Region');
    if (actual && actual !== region) return new WrongRegionError(actual);
    const code = textIn(xml, 'Code');
    const reason =
      (textIn(xml, 'Message') ?? code ?? `it answered ${reply.statusLine}`) + reply.retryNote;
    if (reply.status === 404 && code !== 'NoSuchBucket') return new NotFoundError(reason);
    if (reply.status < 500) this.#identities.forget();
    return new Error(
      keys || ![400, 401, 403, 404].includes(reply.status)
        ? reason
        : `${reason.replace(/\.$/, '')}. The request was anonymous. To sign it, set AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or the variables that the source names.`
    );
  }
}
