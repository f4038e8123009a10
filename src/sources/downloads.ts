import { createHash } from 'node:crypto';
import fs from 'node:fs/promises';
import { Content } from '../engine/content';
import { scratchPath, writeStream } from '../engine/files';
import { currentScope } from '../engine/scope';
import { LiquerError, messageOf } from '../query/errors';

export interface DownloadLimits {
  /** How long a server may stay silent. Default: 30. */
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

/** Keeps a copy of each URL, and asks its server before using it again. */
export class Downloads {
  private readonly copies = new Map<string, Download>();
  private readonly timeoutSeconds: number;
  private readonly maxBytes: number;

  constructor({ timeoutSeconds = 30, maxBytes = 5e9 }: DownloadLimits = {}) {
    this.timeoutSeconds = timeoutSeconds;
    this.maxBytes = maxBytes;
  }

  /** The copy that `refresh` last confirmed. */
  async content(url: string): Promise<Content> {
    return (this.copies.get(url) ?? (await this.refresh(url))).content;
  }

  async refresh(url: string): Promise<Download> {
    if (!URL.canParse(url)) throw new LiquerError(`"${url}" is not a valid URL`);
    if (new URL(url).password) throw new LiquerError('A URL in a query must not hold a password');
    const { signal } = currentScope();
    const controller = new AbortController();
    const silence = new Error(`no answer for ${this.timeoutSeconds} s`);
    const timer = setTimeout(() => controller.abort(silence), this.timeoutSeconds * 1000);
    try {
      const either = signal ? AbortSignal.any([signal, controller.signal]) : controller.signal;
      const download = await this.request(url, either, () => timer.refresh());
      this.copies.delete(url);
      this.copies.set(url, download);
      if (this.copies.size > COPIES_KEPT) this.copies.delete(this.copies.keys().next().value!);
      return download;
    } catch (error) {
      signal?.throwIfAborted();
      this.copies.delete(url);
      throw new LiquerError(`Cannot download ${url}: ${reasonOf(error)}`);
    } finally {
      clearTimeout(timer);
      controller.abort();
    }
  }

  private async request(url: string, signal: AbortSignal, heard: () => void): Promise<Download> {
    const known = this.copies.get(url);
    const response = await fetch(url, { signal, headers: known?.validators });
    if (response.status === 304 && known) return known;
    if (response.status !== 200 && response.status !== 203) {
      throw new Error(`the server answered ${response.status} ${response.statusText}`);
    }
    const hash = createHash('sha256');
    const file = scratchPath();
    try {
      await writeStream(
        file,
        this.body(response, chunk => (heard(), hash.update(chunk)))
      );
    } catch (error) {
      await fs.rm(file, { force: true });
      throw error;
    }
    const content = Content.fromScratchFile(file, url);
    return { content, hash: hash.digest('hex'), validators: validatorsOf(response.headers) };
  }

  private async *body(
    response: Response,
    seen: (chunk: Uint8Array) => void
  ): AsyncGenerator<Uint8Array> {
    const { headers } = response;
    const total = headers.has('content-encoding')
      ? undefined
      : Number(headers.get('content-length')) || undefined;
    const tooLarge = new Error(`it is larger than the limit of ${this.maxBytes} bytes`);
    if (total !== undefined && total > this.maxBytes) throw tooLarge;
    let done = 0;
    for await (const chunk of response.body ?? []) {
      if ((done += chunk.length) > this.maxBytes) throw tooLarge;
      seen(chunk);
      currentScope().onProgress?.({
        done,
        total,
        message: `Downloaded ${(done / 1e6).toFixed(1)} MB`
      });
      yield chunk;
    }
  }
}

function validatorsOf(headers: Headers): Record<string, string> {
  const etag = headers.get('etag');
  if (etag) return { 'if-none-match': etag };
  const modified = headers.get('last-modified') ?? '';
  // The time counts whole seconds, so a file modified this second may change again unnoticed.
  const isSettled = Date.parse(headers.get('date') ?? '') > Date.parse(modified);
  return isSettled ? { 'if-modified-since': modified } : {};
}

function reasonOf(error: unknown): string {
  if (messageOf(error) === 'terminated') return 'the connection was cut before the end';
  const { cause } = error as { cause?: NodeJS.ErrnoException };
  return cause ? messageOf(cause) || String(cause.code) : messageOf(error);
}
