// Files at URLs. Each is downloaded to a scratch file, and revalidated with a conditional request
// (RFC 9110 §13) before it is used again.
import { createHash } from 'node:crypto';
import fs from 'node:fs/promises';
import type { IncomingHttpHeaders } from 'node:http';
import { LRUCache } from 'lru-cache';
import { Content } from '../content';
import { scratchPath } from '../files/scratch';
import { writeStream } from '../files/writing';
import { AccessError } from '../policy';
import { currentScope } from '../scope';
import { LiquerError, NotFoundError } from '../../base/errors';
import { formatOf } from '../../base/mime';
import { declaredBy } from './declared';
import { reasonOf, request, type Reply } from './http';
import { TRANSIENT_FAULTS } from './retries';

export interface DownloadLimits {
  /** How long a host may stay silent. Default: 30. */
  timeoutSeconds?: number;
  /** Default: 5 GB. */
  maxBytes?: number;
}

interface Download {
  readonly content: Content;
  /** The copy's version: a hash of its bytes, and what the server said about their format. */
  readonly hash: string;
  /** Where the redirects ended. The validators mean nothing at another address. */
  readonly url: string;
  /** Request headers that ask whether this copy is still current. */
  readonly validators: Record<string, string>;
}

const MAX_COPIES = 50;
export const DEFAULT_LIMITS = { timeoutSeconds: 30, maxBytes: 5e9 };

export function checkUrl(url: string): void {
  if (!URL.canParse(url)) throw new LiquerError(`"${url}" is not a valid URL`);
  if (new URL(url).password) throw new LiquerError('A URL in a query must not hold a password');
}

/** Keeps a copy of each URL, and asks its host before using it again. */
export class Downloads {
  private readonly copies = new LRUCache<string, Download>({ max: MAX_COPIES });
  private readonly limits: Required<DownloadLimits>;

  constructor(limits: DownloadLimits = {}) {
    this.limits = { ...DEFAULT_LIMITS, ...limits };
  }

  /** The copy that `refresh` last confirmed. */
  async content(url: string): Promise<Content> {
    return (this.copies.get(url) ?? (await this.refresh(url))).content;
  }

  /** Ask the host whether the copy is current, and download the file if it is not. */
  async refresh(url: string): Promise<Download> {
    checkUrl(url);
    try {
      const download = await this.download(url);
      this.copies.set(url, download);
      return download;
    } catch (error) {
      currentScope().signal?.throwIfAborted();
      if (error instanceof AccessError) throw error;
      this.copies.delete(url);
      throw new (error instanceof NotFoundError ? NotFoundError : LiquerError)(
        `Cannot download ${url}: ${reasonOf(error)}`
      );
    }
  }

  private download(address: string): Promise<Download> {
    const known = this.copies.get(address);
    const knownAt = (url: URL): Download | undefined =>
      url.href === known?.url ? known : undefined;
    const options = {
      timeoutSeconds: this.limits.timeoutSeconds,
      retryOn: [...TRANSIENT_FAULTS, 500],
      headers: (url: URL) => ({
        accept: '*/*',
        'accept-encoding': 'gzip',
        ...knownAt(url)?.validators
      })
    };
    return request(address, options, async reply => {
      const { status, headers, url } = reply;
      if (status === 304 && knownAt(url)) return known!;
      if (status !== 200 && status !== 203)
        throw new (status === 404 ? NotFoundError : Error)(
          `the server answered ${reply.statusLine}${reply.retryNote}`
        );
      const { content, hash } = await receive(reply, address, this.limits.maxBytes);
      content.declared = declaredBy(headers, url);
      // The same bytes give a different table under another type or charset, so those count too.
      const { filename = '', finalName, mimetype, charset } = content.declared;
      const version = [hash, formatOf(filename), formatOf(finalName), mimetype, charset].join();
      return { content, hash: version, url: url.href, validators: validatorsOf(headers) };
    });
  }
}

/** Save a reply's whole body in a scratch file, reporting progress. */
export async function receive(
  reply: Reply,
  name: string,
  maxBytes: number,
  chunks = reply.body()
): Promise<{ content: Content; hash: string }> {
  // Content-Length counts the bytes as sent, so it is no total for a body that is being
  // decompressed.
  const total = (chunks === reply.raw && Number(reply.headers['content-length'])) || undefined;
  const tooLarge = new Error(`it is larger than the limit of ${maxBytes} bytes`);
  const hash = createHash('sha256');
  async function* body(): AsyncGenerator<Uint8Array> {
    if (total !== undefined && total > maxBytes) throw tooLarge;
    let done = 0;
    for await (const chunk of chunks) {
      if ((done += chunk.length) > maxBytes) throw tooLarge;
      hash.update(chunk);
      currentScope().onProgress?.({
        done,
        total,
        message: `Downloaded ${(done / 1e6).toFixed(1)} MB`
      });
      yield chunk;
    }
  }
  const file = scratchPath();
  try {
    await writeStream(file, body());
  } catch (error) {
    await fs.rm(file, { force: true });
    throw error;
  }
  return { content: Content.fromScratchFile(file, name), hash: hash.digest('hex') };
}

function validatorsOf({
  etag,
  date = '',
  'last-modified': modified = ''
}: IncomingHttpHeaders): Record<string, string> {
  if (etag) return { 'if-none-match': etag };
  // Last-Modified counts whole seconds. A file that was modified in the second of the reply could
  // change again with the same time, so it gets no validator.
  return Date.parse(date) > Date.parse(modified) ? { 'if-modified-since': modified } : {};
}
