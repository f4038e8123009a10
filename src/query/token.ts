// The escapes of the URL form. A token is one escaped argument.
import { QuerySyntaxError } from '../base/errors';

/** What each character after "~" stands for. Also, "~1" is "-1", and so for any digit. */
const ESCAPES: Readonly<Record<string, string>> = {
  '~': '~',
  _: '-',
  I: '/',
  '/': '/',
  '.': ' ',
  H: 'https://',
  h: 'http://',
  f: 'file://',
  P: '://'
};

const ESCAPED: Readonly<Record<string, string>> = {
  ...Object.fromEntries(Object.entries(ESCAPES).map(([letter, text]) => [text, `~${letter}`])),
  '/': '~I'
};

const NEEDS_ESCAPE = /https:\/\/|http:\/\/|file:\/\/|:\/\/|[^A-Za-z0-9_.]/gu;

/**
 * Escape any text so that it is one argument of a query in the URL form.
 *
 * @example
 * `from-${lq.encodeToken('data/my-file.csv')}`; // from-data~Imy~_file.csv
 */
export function encodeToken(text: string): string {
  return text.replace(NEEDS_ESCAPE, match => ESCAPED[match] ?? percentEncode(match));
}

/**
 * The text that an escaped argument stands for. A bad escape is a `QuerySyntaxError`.
 *
 * @example
 * lq.decodeToken('New~.York'); // New York
 */
export function decodeToken(token: string): string {
  return decodeSpan(token, 0, token.length);
}

/** Decode part of a query; errors point into the whole query. */
export function decodeSpan(query: string, start: number, end: number): string {
  return query.slice(start, end).replace(/~[^]?|(?:%[0-9a-fA-F]{2})+|%/g, (match, at: number) => {
    const text = match[0] === '~' ? unescapeTilde(match[1] ?? '') : percentDecode(match);
    if (text !== undefined) return text;
    const span = { start: start + at, end: start + at + match.length };
    throw new QuerySyntaxError(badEscapeMessage(match), query, span);
  });
}

function badEscapeMessage(escape: string): string {
  if (escape === '%') return 'Expected two hexadecimal digits after "%" (%25 is a percent sign)';
  if (escape[0] === '%') return 'Expected percent escapes that spell UTF-8';
  if (escape === '~X') return 'Expected a link, ~X~QUERY~E, to be a whole argument';
  return 'Expected one of ~ _ I / . H h f P or a digit after "~" (~~ is a tilde)';
}

function unescapeTilde(letter: string): string | undefined {
  return /^\d$/.test(letter) ? `-${letter}` : ESCAPES[letter];
}

const hex = (byte: number): string => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`;

// encodeURIComponent throws on a lone surrogate. We write it as the three bytes that UTF-8's
// pattern would give it, and percentDecode reads them back, so that any string survives.
function percentEncode(character: string): string {
  const code = character.codePointAt(0)!;
  if (code < 0x80) return hex(code);
  if (code < 0xd800 || code > 0xdfff) return encodeURIComponent(character);
  return hex(0xed) + hex(0x80 | ((code >> 6) & 0x3f)) + hex(0x80 | (code & 0x3f));
}

function percentDecode(escapes: string): string | undefined {
  const halves = escapes.replace(/%ED%([AB].)%([89AB].)/gi, (_, high: string, low: string) =>
    String.fromCharCode(0xd000 | ((parseInt(high, 16) & 0x3f) << 6) | (parseInt(low, 16) & 0x3f))
  );
  try {
    return decodeURIComponent(halves);
  } catch {
    return undefined;
  }
}
