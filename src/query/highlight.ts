import { parseCell, splitExpressions } from './magics';
import type { Span } from '../base/position';
import { isFilename, linkEnd, splitSpan } from './scanner';
import { splitTemplate } from './template';

export type TokenKind =
  | 'magic'
  | 'command'
  | 'argument'
  | 'separator'
  | 'escape'
  | 'link'
  | 'filename'
  | 'plain'
  | 'comment';

export interface Token extends Span {
  readonly kind: TokenKind;
}

const MAX_DEPTH = 32;
const SQL_COLOURS = {
  comment: 'comment',
  keyword: 'link',
  string: 'filename',
  number: 'escape',
  quoted: 'plain',
  name: 'plain',
  sign: 'plain'
} as const;

/** The parts of a query, in order and without overlaps, even if it is half typed. */
export function queryTokens(
  text: string,
  span: Span = { start: 0, end: text.length },
  depth = 0
): Token[] {
  const tokens: Token[] = [];
  const add = (kind: TokenKind, start: number, end: number): unknown =>
    end > start && tokens.push({ kind, start, end });
  const argument = ({ start, end }: Span): void => {
    if (text.startsWith('~X~', start) && start + 3 <= end && depth < MAX_DEPTH) {
      const found = linkEnd(text, { start, end });
      const close = found < 0 ? end : found;
      add('link', start, start + 3);
      queryTokens(text, { start: start + 3, end: close }, depth + 1).forEach(token =>
        tokens.push(token)
      );
      add('link', close, end);
      return;
    }
    for (const match of text.slice(start, end).matchAll(/(~.?|%\w{0,2})|[^~%]+/g)) {
      add(
        match[1] ? 'escape' : 'argument',
        start + match.index,
        start + match.index + match[0].length
      );
    }
  };

  let isInKey =
    /^\/?[\w.][\w./-]*?\/-\/./.test(text.slice(span.start, span.end)) &&
    !/^\/?-/.test(text.slice(span.start, span.end));
  for (const element of splitSpan(text, span, '/')) {
    const word = text.slice(element.start, element.end);
    if (word.startsWith('-')) {
      isInKey = /^-+R/.test(word);
      add('link', element.start, element.end);
    } else if (isInKey || isFilename(word)) {
      add('filename', element.start, element.end);
    } else {
      const [name, ...rest] = splitSpan(text, element, '-');
      add('command', name.start, name.end);
      rest.forEach(part => (add('separator', part.start - 1, part.start), argument(part)));
    }
    add('separator', element.end, Math.min(element.end + 1, span.end));
  }
  return tokens;
}

/** A query's tokens, with gaps where it has `${…}`. */
function aroundExpressions(code: string, span: Span): Token[] {
  const texts = splitExpressions(code, span).filter((_, index) => index % 2 === 0);
  // Blanked, so that a minus in an expression does not end an argument; "%%" marks where it was.
  const blanked = texts.map(({ start, end }, index) => {
    const gap = (texts[index + 1]?.start ?? end) - end;
    return code.slice(start, end) + (gap > 0 ? '%%'.padEnd(gap, '\0') : '');
  });
  let first = 0;
  return queryTokens(blanked.join('')).flatMap(({ kind, ...local }) => {
    const [start, end] = [local.start + span.start, local.end + span.start];
    const parts: Token[] = [];
    while (first < texts.length && texts[first].end <= start) first++;
    for (let at = first; at < texts.length && texts[at].start < end; at++)
      parts.push({
        kind,
        start: Math.max(start, texts[at].start),
        end: Math.min(end, texts[at].end)
      });
    return parts.filter(part => part.end > part.start);
  });
}

/** The tokens of a cell's magics. What they leave out is TypeScript. */
export function cellTokens(code: string): Token[] {
  const cell = parseCell(code);
  if (cell.kind === 'other')
    return [
      { kind: 'magic', ...cell.marker },
      ...(cell.words.end > cell.words.start ? [{ kind: 'plain' as const, ...cell.words }] : [])
    ];
  if (cell.kind === 'code')
    return cell.magics.flatMap(({ marker, query }) => [
      { kind: 'magic' as const, ...marker },
      ...aroundExpressions(code, query)
    ]);

  const tokens: Token[] = [{ kind: 'magic', ...cell.marker }];
  if (cell.kind === 'sql') {
    for (const { kind, start, end } of cell.pieces)
      if (kind !== 'expression') tokens.push({ kind: SQL_COLOURS[kind], start, end });
    return tokens;
  }
  const firstBreak = code.indexOf('\n', cell.marker.end);
  let at = firstBreak < 0 ? code.length : firstBreak;
  const gap = (end: number): unknown =>
    end > at && tokens.push({ kind: cell.kind === 'query' ? 'comment' : 'plain', start: at, end });
  const shifted = ({ start, end }: Span, by: number): Span => ({
    start: start + by,
    end: end + by
  });
  const queries =
    cell.kind === 'query'
      ? cell.lines
      : splitTemplate(code.slice(cell.body.start)).flatMap(part =>
          part.kind === 'hole' ? [shifted(part.span, cell.body.start)] : []
        );
  for (const query of queries) {
    gap(query.start);
    aroundExpressions(code, query).forEach(token => tokens.push(token));
    at = Math.max(at, query.end);
  }
  gap(code.length);
  return tokens;
}
