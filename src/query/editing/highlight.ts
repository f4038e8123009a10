// Cuts a query into tokens for syntax colouring.
import type { Span } from '../../base/position';
import { isColumnKind } from '../column-words';
import { eachHeadAt, isPlaceholder, splitItems } from '../formula-items';
import { formulaTokens, keywordsAmong } from '../formula-tokens';
import { scanPlain, type PlainWord } from '../plain-scanner';
import { isFilename, linkEnd, splitSpan } from '../url-scanner';
import { sqlPieces, type SqlPiece } from '../sql-tokens';
import { holdsPlain } from './cursor';
import { urlLineTestOf, type IsUrlLine } from './lines';

export type TokenKind =
  | 'magic'
  | 'command'
  | 'argument'
  | 'separator'
  | 'escape'
  | 'link'
  | 'filename'
  | 'keyword'
  | 'function'
  | 'option'
  | 'string'
  | 'number'
  | 'plain'
  | 'comment';

export interface Token extends Span {
  readonly kind: TokenKind;
}

const MAX_DEPTH = 32;
const SQL_COLOURS = {
  comment: 'comment',
  keyword: 'keyword',
  string: 'string',
  number: 'number',
  quoted: 'plain',
  name: 'plain',
  sign: 'plain'
} as const;

export function sqlTokens(pieces: readonly SqlPiece[]): Token[] {
  return pieces.flatMap(({ kind, start, end }) =>
    kind === 'expression' ? [] : { kind: SQL_COLOURS[kind], start, end }
  );
}

/** The parts of a query in either form, in order and without gaps, even if it is half typed. */
export function queryTokens(text: string, isUrlLine = urlLineTestOf(text)): Token[] {
  const whole = { start: 0, end: text.length };
  if (!isUrlLine) return urlTokens(text, whole, 0);
  const tokens: Token[] = [];
  const fillTo = (end: number): unknown => {
    const start = tokens.at(-1)?.end ?? 0;
    return end > start && tokens.push({ kind: 'plain', start, end });
  };
  const found = plainTokens(text, whole, 0, isUrlLine).filter(({ start, end }) => end > start);
  for (const token of found.sort((a, b) => a.start - b.start)) {
    fillTo(token.start);
    tokens.push(token);
  }
  fillTo(text.length);
  return tokens;
}

const characterToken = (kind: TokenKind, start: number): Token => ({ kind, start, end: start + 1 });

function plainTokens(text: string, span: Span, depth: number, isUrlLine?: IsUrlLine): Token[] {
  const { steps, comments, bars } = scanPlain(text, span, isUrlLine);
  const inSteps = steps.flatMap(({ words: [name, ...others], equals }): Token[] => {
    if (name.kind === 'url') return urlTokens(text, name.span, depth);
    const isFile = others.length === 0 && name.text.includes('.');
    return [
      { kind: isFile ? 'filename' : 'command', ...name.span },
      ...(equals === undefined ? [] : [characterToken('separator', equals)]),
      ...others.flatMap(word => wordTokens(text, word, name.text, depth))
    ];
  });
  return [
    ...inSteps,
    ...comments.map((comment): Token => ({ kind: 'comment', ...comment })),
    ...bars.map(at => characterToken('separator', at))
  ];
}

function wordTokens(text: string, word: PlainWord, command: string, depth: number): Token[] {
  const { span, inner } = word;
  if (inner && depth < MAX_DEPTH)
    return [
      characterToken('link', span.start),
      ...(holdsPlain(text, inner) ? plainTokens : urlTokens)(text, inner, depth + 1),
      { kind: 'link', start: inner.end, end: span.end }
    ];
  if (word.kind === 'rest') {
    const found =
      command === 'sql'
        ? sqlTokens(sqlPieces(word.text, 0, at => at + 1))
        : highlightFormula(word.text);
    return found.map(({ kind, start, end }) => ({
      kind,
      start: start + span.start,
      end: end + span.start
    }));
  }
  const typed = text.slice(span.start, span.end);
  if (isColumnKind(typed.replace(/,$/, ''))) return [{ kind: 'keyword', ...span }];
  const option = /^\w+=/.exec(typed)?.[0] ?? '';
  const [value, start] = [typed.slice(option.length), span.start + option.length];
  const isNumber = /^-?\d+(\.\d+)?$/.test(value);
  return [
    { kind: 'option', start: span.start, end: start },
    {
      kind: /^['"]/.test(value) ? 'string' : isNumber ? 'number' : 'argument',
      start,
      end: span.end
    }
  ];
}

const FORMULA_COLOURS = {
  number: 'number',
  text: 'string',
  quoted: 'argument',
  word: 'argument',
  symbol: 'separator',
  unknown: 'plain'
} as const;

/** The colours of the heads of `each` items and of their `_`, by each token's offset. */
function coloursOfEach(source: string): Map<number, TokenKind> {
  const colours = new Map<number, TokenKind>();
  for (const item of splitItems(source).results) {
    const head = eachHeadAt(item, 0);
    if (!head) continue;
    const kinds = head.columns.filter(({ text }) => isColumnKind(text.replace(/,$/, '')));
    const keywords = [item[0], ...kinds, ...(head.as ? [head.as] : [])];
    for (const { start } of item.slice(0, head.equals)) {
      const isKeyword = keywords.some(word => word.start <= start && start < word.end);
      colours.set(start, isKeyword ? 'keyword' : 'argument');
    }
    for (const { start } of item.slice(head.equals).filter(isPlaceholder))
      colours.set(start, 'keyword');
  }
  return colours;
}

/** The coloured parts of a formula. */
export function highlightFormula(source: string): Token[] {
  const tokens = formulaTokens(source);
  const keywords = keywordsAmong(tokens);
  const ofEach = coloursOfEach(source);
  return tokens.map((token): Token => {
    const { kind, start, end } = token;
    if (ofEach.has(start)) return { kind: ofEach.get(start)!, start, end };
    if (keywords.has(token)) return { kind: 'keyword', start, end };
    const isCall = kind === 'word' && source[end] === '(';
    return { kind: isCall ? 'function' : FORMULA_COLOURS[kind], start, end };
  });
}

function urlTokens(text: string, span: Span, depth: number): Token[] {
  const tokens: Token[] = [];
  const add = (kind: TokenKind, start: number, end: number): unknown =>
    end > start && tokens.push({ kind, start, end });
  const argument = ({ start, end }: Span): void => {
    if (text.startsWith('~X~', start) && start + 3 <= end && depth < MAX_DEPTH) {
      const found = linkEnd(text, { start, end });
      const close = found < 0 ? end : found;
      add('link', start, start + 3);
      urlTokens(text, { start: start + 3, end: close }, depth + 1).forEach(token =>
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
