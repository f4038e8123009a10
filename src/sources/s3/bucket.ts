import type { RequestOptions } from 'node:http';
import type { Readable } from 'node:stream';
import type { Client } from 'minio';
import { Content } from '../../runtime/content';
import { scratchPath, writeStream } from '../../runtime/files';
import { currentScope, untilAborted } from '../../runtime/scope';
import { LiquerError, NotFoundError } from '../../base/errors';
import { MAX_FILES, tooManyFiles, type Entry } from '../folders/listing';
import { reasonOf } from '../../runtime/net/http';
import { REMOTE_DEFAULTS, type RemoteOptions } from '../../dataset/source';

/** How to reach an S3 endpoint. */
export interface S3Options extends RemoteOptions {
  /** Such as `https://s3.eu-west-1.amazonaws.com` or `http://localhost:9000`. */
  endpoint: string;
  /** Default: `us-east-1`. */
  region?: string;
  /** Without keys, requests are anonymous. */
  accessKey?: string;
  secretKey?: string;
  /** For temporary keys. */
  sessionToken?: string;
}

async function connect(options: S3Options): Promise<Client> {
  const {
    endpoint,
    region = 'us-east-1',
    accessKey,
    secretKey,
    sessionToken,
    timeoutSeconds = REMOTE_DEFAULTS.timeoutSeconds
  } = options;
  const { hostname, port, protocol } = new URL(endpoint);
  const useSSL = protocol === 'https:';
  const [{ Client }, { request }] = await Promise.all([
    import('minio'),
    useSSL ? import('node:https') : import('node:http')
  ]);
  const timed = ((target: RequestOptions, answered: () => void) => {
    const outgoing = request(target, answered);
    return outgoing.setTimeout(timeoutSeconds * 1000, () =>
      outgoing.destroy(new Error(`no answer for ${timeoutSeconds} s`))
    );
  }) as typeof request;
  return new Client({
    endPoint: hostname,
    port: Number(port) || undefined,
    useSSL,
    region,
    accessKey,
    secretKey,
    sessionToken,
    transport: { request: timed }
  });
}

/** @internal The requests that we make of one bucket. */
export class Bucket {
  readonly #options: S3Options;
  #client?: Promise<Client>;

  constructor(
    options: S3Options,
    private readonly name: string
  ) {
    this.#options = options;
  }

  /** The objects under a prefix. With `isShallow`, deeper ones show as their folder, ending in a slash. */
  list(prefix: string, { isShallow = false, most = Infinity } = {}): Promise<Entry[]> {
    return this.ask(prefix, async client => {
      const entries: Entry[] = [];
      for await (const item of client.listObjectsV2(this.name, prefix, !isShallow)) {
        entries.push({ path: (item.name ?? item.prefix).slice(prefix.length), size: item.size });
        if (entries.length > MAX_FILES) throw tooManyFiles(this.address(prefix));
        if (entries.length >= most) break;
      }
      return entries;
    });
  }

  read(key: string): Promise<Content> {
    return this.ask(key, async client => {
      const file = scratchPath();
      const content = Content.fromScratchFile(file, this.address(key));
      const body: Readable = await client.getObject(this.name, key);
      currentScope().signal?.addEventListener('abort', () => body.destroy(), { once: true });
      await writeStream(file, body);
      return content;
    });
  }

  async stat(key: string): Promise<{ size: number; etag: string } | undefined> {
    try {
      return await this.ask(key, client => client.statObject(this.name, key));
    } catch (error) {
      if (error instanceof NotFoundError) return undefined;
      throw error;
    }
  }

  async write(key: string, content: Content): Promise<void> {
    await this.ask(key, client =>
      content.size === 0
        ? client.putObject(this.name, key, Buffer.alloc(0))
        : client.fPutObject(this.name, key, content.path())
    );
  }

  remove(key: string): Promise<void> {
    return this.ask(key, client => client.removeObject(this.name, key));
  }

  private address(key: string): string {
    return `s3://${this.name}/${key}`;
  }

  private async ask<T>(key: string, work: (client: Client) => Promise<T>): Promise<T> {
    const { signal } = currentScope();
    try {
      return await untilAborted((this.#client ??= connect(this.#options)).then(work), signal);
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof LiquerError) throw error;
      const isAbsent = /^(NoSuchKey|NotFound)$/.test(String((error as { code?: string }).code));
      throw new (isAbsent ? NotFoundError : LiquerError)(
        `${this.address(key)} at ${new URL(this.#options.endpoint).host}: ${reasonOf(error)}`
      );
    }
  }
}
