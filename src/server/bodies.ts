import type { FastifyRequest } from 'fastify';
import { collect } from '../runtime/files';
import { isPlainObject, parseJson } from '../base/json';
import { messageOf } from '../base/errors';
import { HttpError } from './route';

const MAX_JSON_BYTES = 1e6;

export const tooLarge = (limit: number): HttpError =>
  new HttpError(413, `The body is larger than the limit of ${limit} bytes`);

/** The request's body, piece by piece. */
export async function* bodyOf(
  { raw, headers }: FastifyRequest,
  limit: number
): AsyncGenerator<Uint8Array> {
  if (Number(headers['content-length']) > limit) throw tooLarge(limit);
  let size = 0;
  // The connection must outlive a refusal, to carry the reply.
  for await (const chunk of raw.iterator({ destroyOnReturn: false })) {
    if ((size += chunk.length) > limit) throw tooLarge(limit);
    yield chunk;
  }
}

export function smallBodyOf(request: FastifyRequest): Promise<Buffer> {
  return collect(bodyOf(request, MAX_JSON_BYTES));
}

/** A JSON object, whatever the declared type: old clients declare none. An empty body is `{}`. */
export async function jsonOf(request: FastifyRequest): Promise<Record<string, unknown>> {
  return objectIn((await smallBodyOf(request)).toString());
}

export function objectIn(text: string): Record<string, unknown> {
  try {
    const value = text.trim() === '' ? {} : parseJson(text);
    if (isPlainObject(value)) return value;
    throw new Error('it is not an object');
  } catch (error) {
    throw new HttpError(400, `The body must be a JSON object: ${messageOf(error)}`);
  }
}
