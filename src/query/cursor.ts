import type { Span } from '../base/position';
import { isFilename, linkEnd, splitSpan } from './scanner';
import { extendQuery } from './steps';

/** What the cursor is on. `span` is the word that a completion would replace. */
export type Cursor = { readonly span: Span } & (
  | { readonly kind: 'key'; readonly folder: string[] }
  | {
      readonly kind: 'action';
      /** The query that gives this action's input. */
      readonly input: string;
      /** The name and arguments as typed, and the index of the one that the cursor is on. */
      readonly words: string[];
      readonly index: number;
    }
);

/** Works on queries that are half typed. Inside a link, it answers for the link. */
export function cursorIn(
  text: string,
  offset: number,
  span: Span = { start: 0, end: text.length },
  base = '',
  depth = 0
): Cursor {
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
    return { kind: 'key', span: elements[at], folder: before.slice(header + 1) };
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
      return cursorIn(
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
    span: word,
    input: withoutHeader(input),
    words: words.map(slice),
    index
  };
}

/** A query cannot end in a bare header, and `a.csv/-` needs `-R` once that is gone. */
function withoutHeader(query: string): string {
  const head = query.replace(/(^|\/)-+$/, '');
  return head === query || head === '' || /(^|\/)-|[~%]/.test(head) ? head : `-R/${head}`;
}
