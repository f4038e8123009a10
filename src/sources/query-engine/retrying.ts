import type { IncomingHttpHeaders } from 'node:http';
import { collect } from '../../runtime/files/writing';
import { AccessError } from '../../runtime/policy';
import { currentScope } from '../../runtime/scope';
import { LiquerError, NotFoundError } from '../../base/errors';
import { reasonOf, request } from '../../runtime/net/http';
import {
  DAMAGED_REPLY,
  errorWithCode,
  TRANSIENT_FAULTS,
  TIMED_OUT
} from '../../runtime/net/retries';
import { REMOTE_DEFAULTS, type RemoteOptions } from '../../dataset/source';

export interface ServiceAddress extends RemoteOptions {
  /** The service's base URL, with no password or parameters in it. */
  url: string;
  /** The token, if the service is a LiQuer server. */
  token?: string;
  /** How often a request is tried when the service is away or failing. Default: 4. */
  attempts?: number;
  /** The first pause between attempts. Each is twice as long as the last, up to 30 s. Default: 0.5. */
  pauseSeconds?: number;
  /** @internal A query named this address, so a server's address guard applies. */
  isUntrusted?: boolean;
}

/** @internal Says what is wrong with a reply, if anything. A faulty one is fetched again. */
export type ReplyCheck = (body: Buffer, headers: IncomingHttpHeaders) => string | undefined;

/**
 * These are retried too, since batch jobs would rather wait for a service that is restarting than
 * fail.
 */
const UNAVAILABLE_FAULTS = [
  500,
  TIMED_OUT,
  'ECONNREFUSED',
  'ETIMEDOUT',
  'EHOSTUNREACH',
  'ENETUNREACH'
];

/** @internal GET requests to a configured service, tried again after faults that may pass. */
export class RetryingClient {
  readonly url: string;
  readonly #options: ServiceAddress;

  constructor(options: ServiceAddress) {
    if (!/^https?:\/\/[^@/?#]+(\/[^?#]*)?$/.test(options.url) || !URL.canParse(options.url))
      throw new LiquerError(
        'A service URL looks like https://HOST/PATH, with no password or parameters in it'
      );
    this.url = options.url.replace(/\/+$/, '');
    this.#options = options;
  }

  address(route: string, parameters: readonly (readonly [string, string | undefined])[]): string {
    const pairs = parameters.flatMap(([name, value]) =>
      value === undefined
        ? []
        : `${name}=${encodeURIComponent(value).replace(/%3A|%2C/g, decodeURIComponent)}`
    );
    return `${this.url}/${route}${pairs.length > 0 ? '?' : ''}${pairs.join('&')}`;
  }

  async get(address: string, check?: ReplyCheck): Promise<Buffer> {
    const {
      token,
      attempts = 4,
      pauseSeconds = 0.5,
      timeoutSeconds = REMOTE_DEFAULTS.timeoutSeconds
    } = this.#options;
    const options = {
      credentials: token ? { authorization: `token ${token}` } : undefined,
      isTrusted: !this.#options.isUntrusted,
      retryOn: [...TRANSIENT_FAULTS, ...UNAVAILABLE_FAULTS],
      attempts,
      pauseSeconds,
      timeoutSeconds
    };
    try {
      return await request(address, options, async reply => {
        const body = await collect(reply.body());
        if (reply.status !== 200)
          throw new (reply.status === 404 ? NotFoundError : Error)(
            `it answered ${reply.status}${detailOf(body.toString())}${reply.retryNote}`
          );
        const damage = check?.(body, reply.headers);
        if (damage) throw errorWithCode(damage, DAMAGED_REPLY);
        return body;
      });
    } catch (error) {
      currentScope().signal?.throwIfAborted();
      if (error instanceof AccessError) throw error;
      throw new (error instanceof NotFoundError ? NotFoundError : LiquerError)(
        `${address}: ${reasonOf(error)}`
      );
    }
  }
}

/**
 * The reason in an error's body: the `message` of JSON, or else the end of the text without its
 * HTML tags.
 */
function detailOf(body: string): string {
  const message = /^\{.*"message":("(?:[^"\\]|\\.)*")/.exec(body)?.[1];
  const text = message
    ? String(JSON.parse(message))
    : body
        .replace(/<[^<>]*>/g, ' ')
        .replace(/\s+/g, ' ')
        .trim()
        .slice(-200);
  return text && `: ${text}`;
}
