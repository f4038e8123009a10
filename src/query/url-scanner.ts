// Finds the parts of the URL form. There, `~` starts an escape, and a link is `~X~QUERY~E`.
import type { Span } from '../base/position';

/**
 * Split `text[start, end)` at each `separator` that is outside links and escapes.
 * It never fails, so editors can use it on half-typed queries.
 */
export function splitSpan(text: string, { start, end }: Span, separator: '/' | '-'): Span[] {
  const spans: Span[] = [];
  let from = start;
  let depth = 0;
  for (let at = start; at < end; at++) {
    if (text[at] === '~') {
      if (text.startsWith('~X~', at)) {
        depth++;
        at++;
      } else if (text[at + 1] === 'E' && depth > 0) {
        depth--;
      }
      at++;
    } else if (text[at] === separator && depth === 0) {
      spans.push({ start: from, end: at });
      from = at + 1;
    }
  }
  spans.push({ start: from, end });
  return spans;
}

/** The offset of the `~E` that closes the link starting at `start`, or -1. */
export function linkEnd(text: string, { start, end }: Span): number {
  let depth = 0;
  for (let at = start; at < end - 1; at++) {
    if (text[at] !== '~') continue;
    if (text.startsWith('~X~', at)) {
      depth++;
      at++;
    } else if (text[at + 1] === 'E' && --depth === 0) {
      return at;
    }
    at++;
  }
  return -1;
}

/** Whether the text between two slashes is a filename: it has an unescaped "." before any "-". */
export function isFilename(element: string): boolean {
  return /^(?:[^-.~]|~[^])*\./.test(element);
}
