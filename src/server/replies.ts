// Writes replies: JSON, streamed bytes, and errors.
import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { chunksOf } from '../runtime/files/writing';
import { stringifyJson } from '../base/json';
import { mimetypeOf } from '../base/mime';
import { AccessError } from '../runtime/policy';
import type { State } from '../engine/state/state';
import { LiquerError, messageOf, NotFoundError, QueryError } from '../base/errors';
import { BytesReply, HttpError } from './route';

export function sendJson(reply: FastifyReply, value: unknown): FastifyReply {
  return reply.type('application/json; charset=utf-8').send(stringifyJson(value));
}

/** A result as a reply. A cacheable one gets an ETag, from its query and its inputs' versions. */
export function bytesOfState(state: State): BytesReply {
  const { extension, filename, query, record } = state;
  const version = record.cacheable ? JSON.stringify([query, record.dependencies]) : undefined;
  return new BytesReply(async () => (await state.serialize()).body, mimetypeOf(extension), {
    filename: filename ?? `data.${extension}`,
    version
  });
}

export async function sendBytes(
  request: FastifyRequest,
  reply: FastifyReply,
  { body, mimetype, details }: BytesReply
): Promise<FastifyReply> {
  const etag =
    details.version && `W/"${createHash('sha256').update(details.version).digest('base64url')}"`;
  if (
    etag &&
    request.method !== 'POST' &&
    request.headers['if-none-match']?.split(/, */).includes(etag)
  )
    return reply.header('etag', etag).code(304).send();

  // The first piece is made before any header goes out, so that most faults still get their status.
  const chunks = chunksOf(await body());
  const first = await chunks.next();
  async function* all(): AsyncGenerator<Uint8Array> {
    if (!first.done) yield first.value;
    try {
      yield* chunks;
    } catch (error) {
      abortReply(reply);
      throw error;
    }
  }
  reply.raw.once('close', () => void chunks.return(undefined).catch(() => undefined));
  if (etag) reply.header('etag', etag);
  if (details.filename) reply.header('content-disposition', dispositionOf(details.filename));
  const type = /^[\w.+-]+\/[\w.+-]+$/.test(mimetype) ? mimetype : 'application/octet-stream';
  return reply
    .type(type.startsWith('text/') ? `${type}; charset=utf-8` : type)
    .send(Readable.from(all(), { objectMode: false }));
}

/** End a reply that has begun, so that no client takes it for whole. */
export function abortReply({ raw, request }: FastifyReply): void {
  try {
    // In HTTP/1.0, which some proxies speak, a plain close is how a whole reply ends.
    if (request.raw.httpVersion === '1.0') raw.socket?.resetAndDestroy();
  } catch {
    // Only a TCP socket can be reset.
  }
  raw.destroy();
}

/**
 * The Content-Disposition header, with an ASCII name and, if it differs, the exact one (RFC 6266).
 */
function dispositionOf(filename: string): string {
  const plain = filename.replace(/[^\w. -]/g, '_');
  const exact = [...Buffer.from(filename)]
    .map(byte => `%${byte.toString(16).padStart(2, '0')}`)
    .join('');
  return `inline; filename="${plain}"${plain === filename ? '' : `; filename*=UTF-8''${exact}`}`;
}

function statusOf(error: unknown): number {
  if (error instanceof HttpError) return error.status;
  if (error instanceof AccessError) return 403;
  if (error instanceof NotFoundError) return 404;
  if (!(error instanceof LiquerError)) return 500;
  return error instanceof QueryError && error.cause !== undefined ? statusOf(error.cause) : 400;
}

/** A status document for a fault. It holds a message, never a stack or the path of a system call. */
export function sendError(reply: FastifyReply, error: unknown, subject: object): FastifyReply {
  const message = (error instanceof QueryError ? error.reason : messageOf(error))
    .replace(/\n\s+at .*/g, '')
    .replace(/\b(E[A-Z]+: [^,\n]+), \w+ '.*'/g, '$1');
  const status = statusOf(error);
  if (status === 413) reply.header('connection', 'close');
  return sendJson(reply.code(status), {
    status: 'ERROR',
    message,
    ...subject,
    ...(error instanceof QueryError && { position: error.position })
  });
}
