import fs from 'node:fs';
import type { Content } from '../../runtime/content';
import { collect } from '../../runtime/files/writing';
import { receive } from '../../runtime/net/downloads';
import { DAMAGED_REPLY, errorWithCode } from '../../runtime/net/retries';
import { withScope } from '../../runtime/scope';
import { LiquerError, NotFoundError } from '../../base/errors';
import { mimetypeOf, extensionOf } from '../../base/mime';
import { MAX_FILES, tooManyFiles, type Entry } from '../folders/listing';
import type { S3Options } from './options';
import { Service, type S3Request } from './service';
import { elementsOf, textIn } from '../../base/xml';

/** The size of a multipart upload's parts. S3 allows at most `MAX_PARTS` of them. */
const PART_BYTES = 16 << 20;
const MAX_PARTS = 10_000;

/** @internal The requests that we make of one bucket. */
export class Bucket {
  readonly #service: Service;

  constructor(
    options: S3Options,
    private readonly name: string
  ) {
    this.#service = new Service(options, name);
  }

  /** The objects under a prefix. With `isShallow`, deeper ones show as their folder, ending in a slash. */
  async list(prefix: string, { isShallow = false, limit = Infinity } = {}): Promise<Entry[]> {
    const entries: Entry[] = [];
    let token: string | undefined;
    do {
      const query = {
        'list-type': '2',
        prefix,
        delimiter: isShallow ? '/' : undefined,
        'max-keys': limit < 1000 ? String(limit) : undefined,
        'continuation-token': token
      };
      const xml = await this.xml(prefix, { query }, 'ListBucket');
      for (const item of [...elementsOf(xml, 'Contents'), ...elementsOf(xml, 'CommonPrefixes')]) {
        const key = textIn(item, 'Key') ?? textIn(item, 'Prefix')!;
        entries.push({ path: key.slice(prefix.length), size: Number(textIn(item, 'Size') ?? 0) });
      }
      if (entries.length > MAX_FILES) throw tooManyFiles(this.address(prefix));
      const next = textIn(xml, 'NextContinuationToken');
      if (textIn(xml, 'IsTruncated') !== 'true') break;
      if (!next || next === token)
        throw new LiquerError(
          `The listing of ${this.address(prefix)} stops short, with no next page`
        );
      token = next;
    } while (entries.length < limit);
    return entries;
  }

  read(key: string): Promise<Content> {
    const address = this.address(key);
    // Take the bytes as they were stored, without undoing their Content-Encoding.
    return this.#service.request(
      address,
      { key },
      async reply => (await receive(reply, address, Infinity, reply.raw)).content
    );
  }

  /** Undefined if there is no such object. */
  async stat(key: string): Promise<{ size: number; etag: string } | undefined> {
    try {
      return await this.#service.request(
        this.address(key),
        { method: 'HEAD', key },
        async ({ headers }) => ({
          size: Number(headers['content-length']),
          etag: headers.etag?.replaceAll('"', '') ?? ''
        })
      );
    } catch (error) {
      if (error instanceof NotFoundError) return undefined;
      throw error;
    }
  }

  /** A large object goes in parts, so that memory stays small and a fault costs one part. */
  async write(key: string, content: Content): Promise<void> {
    const headers = { 'content-type': mimetypeOf(extensionOf(key)) };
    if (content.size <= PART_BYTES)
      return void (await this.put({ key, headers, body: await collect(content.stream()) }));
    const start = { method: 'POST', key, headers, query: { uploads: '' }, body: '' };
    const uploadId = textIn(await this.xml(key, start, 'InitiateMultipartUpload'), 'UploadId');
    try {
      const parts: string[] = [];
      for await (const body of partsOf(content)) {
        const partNumber = String(parts.length + 1);
        const etag = await this.put({ key, headers, query: { partNumber, uploadId }, body });
        parts.push(`<Part><PartNumber>${partNumber}</PartNumber><ETag>${etag}</ETag></Part>`);
      }
      const body = `<CompleteMultipartUpload>${parts.join('')}</CompleteMultipartUpload>`;
      const end = { headers: { 'content-type': 'application/xml' }, query: { uploadId }, body };
      await this.xml(key, { ...start, ...end }, 'CompleteMultipartUpload');
    } catch (error) {
      // Abort the upload, even after a cancellation: S3 charges for parts that are left behind.
      await withScope({ signal: undefined }, () => this.remove(key, { uploadId })).catch(
        () => undefined
      );
      throw error;
    }
  }

  remove(key: string, query?: S3Request['query']): Promise<void> {
    return this.#service.request(
      this.address(key),
      { method: 'DELETE', key, query },
      async () => undefined
    );
  }

  /** Gives the ETag. */
  private put(call: S3Request & { key: string }): Promise<string | undefined> {
    const address = this.address(call.key);
    return this.#service.request(
      address,
      { ...call, method: 'PUT' },
      async ({ headers }) => headers.etag
    );
  }

  /**
   * The XML of a reply. S3 may report an error after it has sent status 200, so the reply counts
   * only if it has the closing tag of `root`'s result.
   */
  private xml(key: string, call: S3Request, root: string): Promise<string> {
    return this.#service.request(this.address(key), call, async reply => {
      const xml = (await collect(reply.body())).toString();
      if (new RegExp(`</${root}Res(ult|ponse)>`).test(xml)) return xml;
      throw errorWithCode(textIn(xml, 'Message') ?? "its answer is not S3's", DAMAGED_REPLY);
    });
  }

  private address(key: string): string {
    return `s3://${this.name}/${key}`;
  }
}

/** The parts of an upload. All but the last have the same size, as some services demand. */
async function* partsOf(content: Content): AsyncGenerator<Buffer> {
  const highWaterMark = Math.max(PART_BYTES, Math.ceil(content.size / MAX_PARTS));
  yield* fs.createReadStream(content.path(), { highWaterMark });
}
