// The state types that every engine has: HTML, text, bytes, and plain data.
import fs from 'node:fs/promises';
import { inspect, types } from 'node:util';
import v8 from 'node:v8';
import { LiquerError, messageOf } from '../../base/errors';
import { Content } from '../../runtime/content';
import { escapeHtml, Html, htmlPage } from '../../base/html';
import { isPlainObject, parseJson, stringifyJson } from '../../base/json';
import type { StateType } from './state-type';

/** Stands in `writes` for every extension. */
export const ANY_EXTENSION = '*';

const V8_STORAGE: StateType['storage'] = {
  save: (value, file) => fs.writeFile(file, v8.serialize(value)),
  load: async file => v8.deserialize(await fs.readFile(file))
};

export function decodeUtf8(content: Content): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(content.bytes());
  } catch (error) {
    if (!types.isNativeError(error) || error.name !== 'TypeError') throw error;
    throw new LiquerError(`${content.name} is not UTF-8 text`);
  }
}

const textPage = (text: string): string => htmlPage('', `<pre>${escapeHtml(text)}</pre>`);

const TEXT: StateType<string> = {
  identifier: 'text',
  matches: value => typeof value === 'string',
  writes: [
    'txt',
    'md',
    'html',
    'htm',
    'json',
    'csv',
    'tsv',
    'css',
    'js',
    'svg',
    'xml',
    'yaml',
    'yml'
  ],
  write(text, extension) {
    if (extension === 'json') return JSON.stringify(text);
    return extension.startsWith('htm') ? textPage(text) : text;
  },
  reads: ['txt', 'md', 'css', 'js', 'svg', 'xml', 'yaml', 'yml', 'html', 'htm'],
  read: decodeUtf8,
  describe: text => ({ description: `Text of ${text.length} characters.` }),
  retained: text => [{ bytes: text.length * 2 }],
  storage: V8_STORAGE as StateType<string>['storage']
};

const HTML: StateType<Html> = {
  identifier: 'html',
  matches: value => value instanceof Html,
  writes: ['html', 'htm', 'txt', 'md', 'json'],
  write: ({ markup }, extension) => (extension === 'json' ? JSON.stringify(markup) : markup),
  reads: ['html', 'htm'],
  read: content => new Html(decodeUtf8(content)),
  describe: ({ markup }) => ({ description: `HTML of ${markup.length} characters.` }),
  toHtml: ({ markup }) => markup,
  retained: ({ markup }) => [{ bytes: markup.length * 2 }],
  storage: {
    save: ({ markup }, file) => fs.writeFile(file, markup),
    load: async file => new Html(await fs.readFile(file, 'utf8'))
  }
};

const BYTES: StateType<Uint8Array | Content> = {
  identifier: 'bytes',
  matches: value => types.isUint8Array(value) || value instanceof Content,
  writes: ['bin', ANY_EXTENSION],
  write: value => (value instanceof Content ? value.unchangedStream() : value),
  read: content => content,
  copy: value => (value instanceof Content ? value : Buffer.from(value)),
  describe: value => ({
    description: `${value instanceof Content ? value.size : value.length} bytes.`
  }),
  retained: value => [{ bytes: value instanceof Content ? value.memorySize : value.length }],
  storage: {
    save: (value, file) =>
      fs.writeFile(file, value instanceof Content ? value.unchangedStream() : value),
    load: file => fs.readFile(file)
  }
};

const MAX_NESTING = 100;

/** Roughly the bytes that plain data takes, or NaN if it holds anything that cannot be copied. */
function dataSize(value: unknown, depth = 0): number {
  if (typeof value === 'string') return 16 + value.length * 2;
  if (typeof value === 'function' || typeof value === 'symbol' || depth > MAX_NESTING) return NaN;
  if (typeof value !== 'object' || value === null || types.isDate(value)) return 16;
  const isList = Array.isArray(value) || types.isMap(value) || types.isSet(value);
  if (!isList && !isPlainObject(value)) return NaN;
  let size = 32;
  for (const item of isList ? (value as Iterable<unknown>) : Object.values(value)) {
    size += dataSize(item, depth + 1);
    if (Number.isNaN(size)) break;
  }
  return size;
}

const GENERIC: StateType = {
  identifier: 'generic',
  matches: value => !Number.isNaN(dataSize(value)),
  writes: ['json', 'txt', 'html', 'htm'],
  write: (value, extension) =>
    extension.startsWith('htm') ? textPage(stringifyJson(value, 2)) : stringifyJson(value),
  reads: ['json'],
  read(content) {
    try {
      return parseJson(decodeUtf8(content));
    } catch (error) {
      throw new LiquerError(`${content.name} is not JSON: ${messageOf(error)}`);
    }
  },
  copy: value => (typeof value === 'object' ? structuredClone(value) : value),
  describe: value => ({
    description: Array.isArray(value)
      ? `List of ${value.length} items.`
      : inspect(value, { depth: 0, breakLength: Infinity }).slice(0, 200)
  }),
  retained: value => [{ bytes: dataSize(value) }],
  storage: V8_STORAGE
};

const DICTIONARY: StateType = {
  ...GENERIC,
  identifier: 'dictionary',
  matches: value => isPlainObject(value) && GENERIC.matches(value),
  describe: value => ({
    description: `Dictionary of ${Object.keys(value as object).length} items.`
  })
};

/** A value of no registered type. It passes along a query, but cannot be copied, so is not cached. */
export const OPAQUE: StateType = {
  identifier: 'generic',
  matches: () => true,
  writes: GENERIC.writes,
  write: GENERIC.write,
  describe: GENERIC.describe
};

/** In the order in which they are matched against a value. */
export const BASIC_TYPES = [HTML, TEXT, BYTES, DICTIONARY, GENERIC] as readonly StateType[];
