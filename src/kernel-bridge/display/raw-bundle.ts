import { types } from 'node:util';
import { LiquerError, messageOf } from '../../base/errors';
import { stringifyJson } from '../../base/json';
import type { MimeBundle } from '../../protocol/outputs';

/** A bundle that a user's code made, as the protocol wants it: JSON as a value, and bytes in Base64. */
export function rawBundle(given: unknown): MimeBundle {
  const entries = Object(given) === given ? Object.entries(given!) : [];
  if (Object(given) !== given || entries.some(([type]) => !/^[\w.+-]+\/[\w.+-]+$/.test(type)))
    throw new LiquerError(
      "A MIME bundle is an object from types to values, such as { 'text/html': '<b>Hi</b>' }"
    );
  return Object.fromEntries(
    entries.flatMap(([type, value]) => (value === undefined ? [] : [[type, dataOf(type, value)]]))
  );
}

function dataOf(type: string, value: unknown): unknown {
  const isJson = /^application\/(.*\+)?json$/.test(type);
  if (types.isUint8Array(value)) {
    const isText = isJson || /^text\/|\+xml$/.test(type);
    return dataOf(type, Buffer.from(value).toString(isText ? 'utf8' : 'base64'));
  }
  if (!isJson) return Array.isArray(value) ? value.join('') : String(value);
  try {
    return JSON.parse(typeof value === 'string' ? value : stringifyJson(value));
  } catch (error) {
    throw new LiquerError(`The value for ${type} is not JSON: ${messageOf(error)}`);
  }
}
