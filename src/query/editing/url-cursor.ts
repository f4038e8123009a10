// What the cursor is on in the URL form, and the types that cursor.ts shares for both forms.
import type { Span } from '../../base/position';
import { isFilename, linkEnd, splitSpan } from '../url-scanner';
import { extendQuery } from '../steps';
import { decodeToken } from '../token';

export interface CursorWord {
  /** Without quotes or escapes. */
  readonly text: string;
  /** For a link, the query that gives its value. */
  readonly link?: string;
}

export interface ActionCursor {
  readonly kind: 'action';
  readonly isPlain: boolean;
  /** The word that a completion would replace. */
  readonly span: Span;
  /** What that word says, up to the cursor. */
  readonly typed: string;
  /** The query that gives this action's input. */
  readonly input: string;
  /** The name and arguments, and the index of the one that the cursor is on. */
  readonly words: readonly CursorWord[];
  readonly index: number;
}

/** What the cursor is on. */
export type Cursor =
  | ActionCursor
  | { readonly kind: 'key'; readonly span: Span; readonly typed: string; readonly folder: string }
  | { readonly kind: 'comment'; readonly span: Span };

/** Decodes a token that may be half typed, as one that ends in a lone "~" is. */
function decoded(token: string): string {
  try {
    return decodeToken(token.replace(/(?<!~)((?:~~)*)~$/, '$1'));
  } catch {
    return token;
  }
}

function cursorWord(token: string, input: string): CursorWord {
  const content = /^~X~(.*)~E$/.exec(token)?.[1];
  if (content === undefined) return { text: decoded(token) };
  return { text: token, link: /^(\/|-R)/.test(content) ? content : extendQuery(input, content) };
}

/** The cursor in the URL form. `base` is the query that the text goes on from. */
export function urlCursor(text: string, offset: number, span: Span, base = '', depth = 0): Cursor {
  const slice = ({ start, end }: Span): string => text.slice(start, end);
  const isAbsolute = text[span.start] === '/' && offset > span.start;
  const start = isAbsolute ? span.start + 1 : span.start;
  const elements = splitSpan(text, { start, end: span.end }, '/');
  const at = Math.max(
    0,
    elements.findIndex(element => offset <= element.end)
  );
  const before = elements.slice(0, at).map(slice);

  const header = before.findLastIndex(element => element.startsWith('-'));
  if (/^-+R/.test(before[header] ?? '') && text[elements[at].start] !== '-') {
    const folder = before
      .slice(header + 1)
      .map(decoded)
      .join('/');
    const typed = decoded(text.slice(elements[at].start, offset));
    return { kind: 'key', span: elements[at], typed, folder };
  }
  const own = before.join('/');
  const standsAlone = isAbsolute || base === '' || own.startsWith('-R') || before.some(isFilename);
  const input = standsAlone ? own : own ? extendQuery(base, own) : base;

  const words = splitSpan(text, elements[at], '-');
  const index = Math.max(
    0,
    words.findIndex(word => offset <= word.end)
  );
  const word = words[index];
  if (text.startsWith('~X~', word.start) && offset >= word.start + 3 && depth < 32) {
    const close = linkEnd(text, word);
    if (close < 0 || offset <= close) {
      return urlCursor(
        text,
        offset,
        { start: word.start + 3, end: close < 0 ? word.end : close },
        withoutHeader(input),
        depth + 1
      );
    }
  }
  return {
    kind: 'action',
    isPlain: false,
    span: word,
    typed: decoded(text.slice(word.start, offset)),
    input: withoutHeader(input),
    words: words.map(each => cursorWord(slice(each), withoutHeader(input))),
    index
  };
}

/**
 * Makes the text before the cursor a valid query by removing a last "/-". A store key that this
 * header marked, as in `a.csv/-`, then needs `-R/` before it.
 */
function withoutHeader(query: string): string {
  const head = query.replace(/(^|\/)-+$/, '');
  return head === query || head === '' || /(^|\/)-|[~%]/.test(head) ? head : `-R/${head}`;
}
