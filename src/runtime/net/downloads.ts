import { createHash } from 'node:crypto';
import fs from 'node:fs/promises';
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import { Content } from '../content';
import { scratchPath, writeStream } from '../files';
import { AccessError } from '../policy';
import { currentScope } from '../scope';
import { LiquerError, NotFoundError } from '../../base/errors';
import { reasonOf, request } from './http';

export interface DownloadLimits {
  /** How long a host may stay silent. Default: 30. */
  timeoutSeconds?: number;
  /** Default: 5 GB. */
  maxBytes?: number;
}

interface Download {
  readonly content: Content;
  readonly hash: string;
  /** Request headers that ask whether this copy is still current. */
  readonly validators: Record<string, string>;
}

const COPIES_KEPT = 50;
export const DEFAULT_LIMITS = { timeoutSeconds: 30, maxBytes: 5e9 };

export function checkUrl(url: string): void {
  if (!URL.canParse(url)) throw new LiquerError(`"${url}" is not a valid URL`);
  if (new URL(url).password) throw new LiquerError('A URL in a query must not hold a password');
}

/** Keeps a copy of each URL, and asks its host before using it again. */
export class Downloads {
  private readonly copies = new LRUCache<string, Download>({ max: COPIES_KEPT });
  private readonly limits: Required<DownloadLimits>;

  constructor(limits: DownloadLimits = {}) {
    this.limits = { ...DEFAULT_LIMITS, ...limits };
  }

  /** The copy that `refresh` last confirmed. */
  async content(url: string): Promise<Content> {
    return (this.copies.get(url) ?? (await this.refresh(url))).content;
  }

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

  private async download(url: string): Promise<Download> {
    const known = this.copies.get(url);
    const response = await request(url, {
      ...this.limits,
      headers: { 'accept-encoding': 'gzip', ...known?.validators }
    });
    const { statusCode, statusMessage } = response;
    if (statusCode === 200 || statusCode === 203) {
      return {
        ...(await receive(response, url, this.limits.maxBytes)),
        validators: validatorsOf(response.headers)
      };
    }
    response.destroy();
    if (statusCode === 304 && known) return known;
    throw new (statusCode === 404 ? NotFoundError : Error)(
      `the server answered ${statusCode} ${statusMessage}`
    );
  }
}

/** A response's whole body, in a temporary file. */
export async function receive(
  response: IncomingMessage,
  name: string,
  maxBytes: number
): Promise<{ content: Content; hash: string }> {
  const isPacked = response.headers['content-encoding'] === 'gzip';
  const total = (!isPacked && Number(response.headers['content-length'])) || undefined;
  const tooLarge = new Error(`it is larger than the limit of ${maxBytes} bytes`);
  const hash = createHash('sha256');
  async function* body(): AsyncGenerator<Uint8Array> {
    if (total !== undefined && total > maxBytes) throw tooLarge;
    let done = 0;
    for await (const chunk of isPacked
      ? pipeline(response, createGunzip(), () => undefined)
      : response) {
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
    response.destroy();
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
  // The time counts whole seconds, so a file modified this second may change again unnoticed.
  return Date.parse(date) > Date.parse(modified) ? { 'if-modified-since': modified } : {};
}
