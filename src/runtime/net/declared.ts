import type { IncomingHttpHeaders } from 'node:http';
import { isUtf8 } from 'node:buffer';
import type { Declared } from '../content';

/** What a reply's headers, and the address where it was found, say about its bytes. */
export function declaredBy(headers: IncomingHttpHeaders, url: URL): Declared {
  const { 'content-type': type = '', 'content-disposition': disposition = '' } = headers;
  // `filename*` wins over `filename` (RFC 6266 §4.3). Its value is charset'language'name (RFC
  // 8187).
  const extended = parameterOf(disposition, 'filename*')?.replace(/^[^']*'[^']*'/, '');
  const filename = extended ? percentDecoded(extended) : parameterOf(disposition, 'filename');
  return {
    filename: filename && baseName(filename),
    finalName: baseName(percentDecoded(url.pathname)),
    mimetype: type.split(';')[0].trim().toLowerCase(),
    charset: parameterOf(type, 'charset')?.toLowerCase()
  };
}

/** The value of `name` in a header such as `text/csv; charset="utf-8"`. */
function parameterOf(header: string, name: string): string | undefined {
  const pairs = header.matchAll(/(?:^|;)\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/g);
  const [, , quoted, bare] = [...pairs].find(([, key]) => key.toLowerCase() === name) ?? [];
  return quoted?.replace(/\\(["\\])/g, '$1') ?? bare?.trim();
}

/** Gives one character for each byte, as Node does for a header. */
const percentDecoded = (text: string): string =>
  text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));

/**
 * A file's name without folders or control characters. `bytes` is read as UTF-8 if valid, else as
 * Latin-1.
 */
function baseName(bytes: string): string {
  const raw = Buffer.from(bytes, 'latin1');
  return (isUtf8(raw) ? raw.toString() : bytes).replace(/^.*[/\\]|\p{Cc}/gsu, '');
}
