// Reads requests' bodies, within limits on their size.
import type { FastifyRequest } from 'fastify';
import { collect } from '../runtime/files/writing';
import { isPlainObject, parseJson } from '../base/json';
import { messageOf } from '../base/errors';
import { currentScope, untilAborted } from '../runtime/scope';
import { HttpError } from './route';

const MAX_JSON_BYTES = 1e6;
const MAX_JSON_DEPTH = 100;

const tooLarge = (limit: number): HttpError =>
  new HttpError(413, `The body is larger than the limit of ${limit} bytes`);

/** The request's body, piece by piece. */
export async function* bodyOf(
  { raw, headers }: FastifyRequest,
  limit: number
): AsyncGenerator<Uint8Array> {
  if (Number(headers['content-length']) > limit) throw tooLarge(limit);
  let size = 0;
  // Leaving the loop must not destroy the socket, which still has to carry the 413 reply.
  for await (const chunk of raw.iterator({ destroyOnReturn: false })) {
    if ((size += chunk.length) > limit) throw tooLarge(limit);
    yield chunk;
  }
}

/** The form's field `file`, piece by piece. It ends only if the form is whole. */
export async function* uploadOf(
  request: FastifyRequest,
  limit: number
): AsyncGenerator<Uint8Array> {
  const { signal } = currentScope();
  // The multipart parser would wait for ever once the client has gone away.
  async function* abortable<T>(items: AsyncIterable<T>): AsyncGenerator<T> {
    const iterator = items[Symbol.asyncIterator]();
    for (let next; !(next = await untilAborted(iterator.next(), signal)).done;) yield next.value;
  }
  let isFound = false;
  try {
    const parts = request.isMultipart()
      ? request.files({ limits: { fileSize: limit } })
      : undefined;
    for await (const { fieldname, filename, file } of parts ? abortable(parts) : []) {
      const isWanted: boolean = !isFound && fieldname === 'file' && Boolean(filename);
      isFound ||= isWanted;
      // Reading a part whose stream is already destroyed would never end.
      if (file.destroyed) throw file.errored ?? new Error('it ends too early');
      for await (const chunk of abortable<Uint8Array>(file)) if (isWanted) yield chunk;
      if (file.truncated) throw tooLarge(limit);
    }
  } catch (error) {
    if (error instanceof HttpError) throw error;
    if ((error as { code?: string }).code === 'FST_REQ_FILE_TOO_LARGE') throw tooLarge(limit);
    throw new HttpError(400, `The form cannot be read: ${messageOf(error)}`);
  }
  if (!isFound) throw new HttpError(400, 'The form must have a file in the field "file"');
}

export function smallBodyOf(request: FastifyRequest): Promise<Buffer> {
  return collect(bodyOf(request, MAX_JSON_BYTES));
}

/** A JSON object, whatever the declared type: old clients declare none. An empty body is `{}`. */
export async function jsonOf(request: FastifyRequest): Promise<Record<string, unknown>> {
  return parseJsonObject((await smallBodyOf(request)).toString());
}

function isDeeper(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth === 0 || Object.values(value).some(inner => isDeeper(inner, depth - 1));
}

export function parseJsonObject(text: string): Record<string, unknown> {
  try {
    const value = text.trim() === '' ? {} : parseJson(text);
    if (!isPlainObject(value)) throw new Error('it is not an object');
    if (isDeeper(value, MAX_JSON_DEPTH))
      throw new Error(`it is nested more than ${MAX_JSON_DEPTH} deep`);
    return value;
  } catch (error) {
    throw new HttpError(400, `The body must be a JSON object: ${messageOf(error)}`);
  }
}
