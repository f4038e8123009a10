// Uses a download's HTTP headers to find its format and encoding. Servers often mislabel files, so
// a file's name and bytes take priority.
import { isUtf8 } from 'node:buffer';
import { formatOf } from '../base/mime';
import type { Content } from '../runtime/content';
import { isReadable, isTableFile } from './extensions';
import { FORMATS } from './registry';
import { hasByteOrderMark, wholeLines } from './text/encoding';

/** Servers send the first for any text, and Windows sends the second for CSV. */
const VAGUE_MIME_TYPES = ['text/plain', 'application/vnd.ms-excel'];
const MIME_TYPE_ALIASES: readonly [RegExp, string][] = [
  [/[/-](nd-?json|jsonl|json-?lines)$/, 'jsonl'],
  [/[/+]json$/, 'json'],
  [/\/(x-)?tsv$/, 'tsv']
];

/** The format's extension, from the file's name or else from its declared MIME type. */
export function namedFormat({ name, declared }: Content): string | undefined {
  const own = name.replace(/(?<=^https?:.*?)[?#].*/i, '');
  if (!declared) return formatOf(own);
  const { filename = '', finalName, mimetype } = declared;
  const named = [filename, finalName, own].find(isTableFile);
  if (named || VAGUE_MIME_TYPES.includes(mimetype)) return formatOf(named ?? own);
  return (
    FORMATS.find(format => isReadable(format) && format.mimetype === mimetype)?.extensions[0] ??
    MIME_TYPE_ALIASES.find(([pattern]) => pattern.test(mimetype))?.[1] ??
    formatOf(own)
  );
}

/** The encoding to use for a declared charset, or undefined to let the reader detect it. */
export async function declaredEncoding(
  content: Content,
  charset: string | undefined
): Promise<string | undefined> {
  if (!charset || /^(utf-?8|(us-)?ascii|binary)$/.test(charset) || hasByteOrderMark(content))
    return undefined;
  if (!(await import('iconv-lite')).encodingExists(charset)) return undefined;
  if (!/^(iso[-_]?8859-1|latin-?1|windows-1252)$/.test(charset)) return charset;
  // Many hosts call everything Latin-1. As in browsers, that name means Windows-1252.
  for await (const piece of wholeLines(content)) if (!isUtf8(piece)) return 'windows-1252';
  return undefined;
}
