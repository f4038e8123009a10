import type { IncomingHttpHeaders } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { collect } from '../../runtime/files';
import { AccessError } from '../../runtime/policy';
import { currentScope } from '../../runtime/scope';
import { LiquerError, NotFoundError } from '../../base/errors';
import { reasonOf, request } from '../../runtime/net/http';
import { REMOTE_DEFAULTS, type RemoteOptions } from '../../dataset/source';

export interface ServiceAddress extends RemoteOptions {
  url: string;
  /** For a LiQuer server. */
  token?: string;
  /** How often a request is tried when the service is away or failing. Default: 4. */
  attempts?: number;
  /** The first pause between attempts. Each is twice as long as the last, up to 30 s. Default: 0.5. */
  pauseSeconds?: number;
  /** @internal A query named this address, so a server's address guard applies. */
  isUntrusted?: boolean;
}

/** @internal Says what is wrong with a reply, if anything. */
export type ReplyCheck = (body: Buffer, headers: IncomingHttpHeaders) => string | undefined;

const LONGEST_PAUSE = 30;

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
    const { signal } = currentScope();
    const headers = token ? { authorization: `token ${token}` } : undefined;
    for (let attempt = 1; ; attempt++) {
      let status = 0;
      let reason: string;
      try {
        const response = await request(address, {
          headers,
          timeoutSeconds,
          isTrusted: !this.#options.isUntrusted
        });
        const body = await collect(response);
        const damage = response.statusCode === 200 && check?.(body, response.headers);
        if (damage) throw new Error(damage);
        status = response.statusCode!;
        if (status === 200) return body;
        reason = `it answered ${status}${detailOf(body.toString())}`;
      } catch (error) {
        signal?.throwIfAborted();
        if (error instanceof AccessError) throw error;
        reason = reasonOf(error);
      }
      const mayPass = status === 0 || status === 429 || status >= 500;
      if (!mayPass || !(attempt < attempts))
        throw new (status === 404 ? NotFoundError : LiquerError)(
          `${address}: ${reason}${attempt > 1 ? ` (${attempt} attempts)` : ''}`
        );
      // At random, so that many jobs do not all come back at once.
      await sleep(
        1000 *
          Math.min(LONGEST_PAUSE, pauseSeconds * 2 ** (attempt - 1)) *
          (0.5 + Math.random() / 2),
        undefined,
        { signal }
      );
    }
  }
}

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
