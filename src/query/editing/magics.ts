// Finds the magics of a notebook cell (`%lq`, `%%lq` and the rest), for the kernel and the editor.
import type { Span } from '../../base/position';
import { HOLE } from '../holes';
import { isPlain, scanPlain } from '../plain-scanner';
import { sqlPieces, type SqlPiece } from '../sql-tokens';
import { isPlainLine, urlLinesOf } from './lines';

/** `%lq QUERY` among TypeScript lines. */
export interface LineMagic {
  /** From the `%` to the end of the line. */
  readonly span: Span;
  readonly marker: Span;
  readonly query: Span;
  /** Whether it follows `=`, and so gives a value instead of showing it. */
  readonly isValue: boolean;
}

export type Cell =
  | { readonly kind: 'code'; readonly magics: readonly LineMagic[] }
  /** `lines` have no comments. Unless one of them is in the plain form, they have no outer spaces either. */
  | {
      readonly kind: 'query';
      readonly marker: Span;
      readonly option: string;
      readonly body: Span;
      readonly isPlain: boolean;
      readonly lines: readonly Span[];
    }
  | {
      readonly kind: 'template';
      readonly marker: Span;
      readonly option: string;
      readonly body: Span;
    }
  | {
      readonly kind: 'sql';
      readonly marker: Span;
      readonly option: string;
      readonly pieces: readonly SqlPiece[];
    }
  /** Any other magic. `words` is the rest of the cell. */
  | { readonly kind: 'other'; readonly marker: Span; readonly words: Span };

export const MAGICS = ['%lq', '%%lq', '%%lq_sql', '%%lq_template', '%lq_serve', '%lq_register'];

/** Find a cell's magics. It never fails, so editors can use it on half-typed cells. */
export function parseCell(code: string): Cell {
  const lead = /^\s*(%%?[A-Za-z_]\w*)(.*)\n?/.exec(code.replaceAll('\r', ' '));
  if (!lead || lead[1] === '%lq') return { kind: 'code', magics: lineMagics(code) };
  const start = code.indexOf('%');
  const marker = { start, end: start + lead[1].length };
  const body = { start: lead[0].length, end: code.length };
  const option = lead[2].trim();
  if (lead[1] === '%%lq_template') return { kind: 'template', marker, option, body };
  if (lead[1] === '%%lq_sql') {
    const pieces = sqlPieces(code, body.start, at => skipBraces(code, at + 2, code.length));
    return { kind: 'sql', marker, option, pieces };
  }
  if (lead[1] !== '%%lq')
    return { kind: 'other', marker, words: { start: marker.end, end: code.length } };
  const lines = linesIn(code, body).map(line => queryIn(code, line.start, '#'));
  const isPlain = lines.some(line => isPlainLine(code.slice(line.start, line.end)));
  return {
    kind: 'query',
    marker,
    option,
    body,
    isPlain,
    lines: isPlain ? plainLines(code, body) : lines
  };
}

function linesIn(code: string, span: Span): Span[] {
  const lines: Span[] = [];
  for (let start = span.start; start <= span.end; start = lines.at(-1)!.end + 1)
    lines.push({ start, end: Math.min(span.end, lineEnd(code, start)) });
  return lines;
}

/** Quotes and brackets may span lines, so only the scanner can tell what is a comment. */
function plainLines(code: string, body: Span): Span[] {
  const text = maskExpressions(code, body);
  const { comments } = scanPlain(text, undefined, urlLinesOf(text));
  const starts = new Map(comments.map(({ start, end }) => [body.start + end, body.start + start]));
  return linesIn(code, body).map(({ start, end }) => ({ start, end: starts.get(end) ?? end }));
}

/**
 * A query's text with each `${…}` overwritten by `HOLE` characters. Offsets stay the same, and the
 * code inside cannot pass for the query's syntax.
 */
export function maskExpressions(code: string, span: Span): string {
  const maskLine = (line: Span): string => {
    const texts = splitExpressions(code, line).filter((_, index) => index % 2 === 0);
    return texts
      .map(({ start, end }, at) =>
        code.slice(start, end).padEnd((texts[at + 1]?.start ?? end) - start, HOLE)
      )
      .join('');
  };
  return linesIn(code, span).map(maskLine).join('\n');
}

/** The query of a `%lq`. In the plain form, "//" and "#" start a comment only outside quotes and brackets. */
function lineQuery(code: string, from: number): Span {
  const url = queryIn(code, from, '//');
  if (!isPlain(code.slice(url.start, url.end))) return url;
  const text = maskExpressions(code, { start: url.start, end: lineEnd(code, from) });
  let [end, depth] = [text.length, 0];
  for (const { 0: found, index } of text.matchAll(/'[^']*'?|"[^"]*"?|[()]|\s(?:\/\/|#)/g)) {
    if (found === '(' || found === ')') depth += found === '(' ? 1 : -1;
    else if (depth <= 0 && /^\s/.test(found)) end = Math.min(end, index);
  }
  return { start: url.start, end: url.start + text.slice(0, end).trimEnd().length };
}

function lineEnd(code: string, at: number): number {
  const end = code.indexOf('\n', at);
  return end < 0 ? code.length : end;
}

/** The rest of the line from `from`, without outer spaces and a comment. */
function queryIn(code: string, from: number, comment: string): Span {
  const limit = lineEnd(code, from);
  let start = from;
  while (start < limit && /[ \t]/.test(code[start])) start++;
  let end = start;
  while (
    end < limit &&
    !(code.startsWith(comment, end) && (end === start || /\s/.test(code[end - 1])))
  ) {
    end = code.startsWith('${', end) ? skipBraces(code, end + 2, limit) : end + 1;
  }
  while (end > start && /\s/.test(code[end - 1])) end--;
  return { start, end };
}

/** The offset after the `}` that closes the braces `at` is in, or `limit`. */
function skipBraces(code: string, at: number, limit: number): number {
  for (let depth = 1; at < limit;) {
    const character = code[at];
    at = /['"`]/.test(character) ? skipQuoted(code, at, limit) : at + 1;
    if (character === '{') depth++;
    if (character === '}' && --depth === 0) return at;
  }
  return limit;
}

/** The offset after the string or regular expression that opens at `open`, or its line's end. */
function skipQuoted(code: string, open: number, limit: number): number {
  let isInClass = false;
  for (let at = open + 1; at < limit; at++) {
    if (code[at] === '\\') at++;
    else if (code[at] === '\n') return at;
    else if (code[at] === code[open] && !isInClass) return at + 1;
    else if (code[open] === '/' && /[[\]]/.test(code[at])) isInClass = code[at] === '[';
  }
  return limit;
}

/** A query's text and its `${…}` expressions, alternately. It starts and ends with text. */
export function splitExpressions(code: string, { start, end }: Span): Span[] {
  const pieces: Span[] = [];
  let from = start;
  for (let at = start; at < end; at++) {
    if (!code.startsWith('${', at)) continue;
    const close = skipBraces(code, at + 2, end);
    pieces.push(
      { start: from, end: at },
      { start: at + 2, end: code[close - 1] === '}' ? close - 1 : close }
    );
    from = close;
    at = close - 1;
  }
  return [...pieces, { start: from, end }];
}

/** After these, a "/" starts a regular expression rather than a division. */
const BEFORE_A_REGEX = /(?:^|[(,=:[!&|?{};+\-*%<>~^]|\b(?:return|typeof|case|of|in))$/;

function lineMagics(code: string): LineMagic[] {
  const magics: LineMagic[] = [];
  scanCode(code, (at, isLineStart, before) => {
    const isValue = before === '=';
    if (!(isLineStart || isValue) || !/^%lq(\s|$)/.test(code.slice(at, at + 4))) return undefined;
    const { start, end } = lineQuery(code, at + 3);
    const span = { start: at, end: lineEnd(code, at) };
    const query = { start, end: end > start && code[end - 1] === ';' ? end - 1 : end };
    magics.push({ span, marker: { start: at, end: at + 3 }, query, isValue });
    return span.end;
  });
  return magics;
}

/**
 * Scan TypeScript far enough to skip its strings, comments and regular expressions. `take` is
 * called at every other character that is not blank, with the previous one. It may return an offset
 * to claim the text up to there, as a magic does.
 */
export function scanCode(
  code: string,
  take: (at: number, isLineStart: boolean, before: string) => number | undefined
): void {
  /** Open braces; `true` for the `${` of a template literal. */
  const braces: boolean[] = [];
  let lastEnd = 0;
  let isLineStart = true;
  for (let at = 0; at < code.length;) {
    const character = code[at];
    if (/\s/.test(character)) {
      isLineStart ||= character === '\n';
      at++;
      continue;
    }
    if (code.startsWith('//', at) || code.startsWith('/*', at)) {
      const close = code[at + 1] === '/' ? lineEnd(code, at) - 2 : code.indexOf('*/', at + 2);
      at = close < at ? code.length : close + 2;
      continue;
    }
    const closesHole = character === '}' && braces.at(-1);
    const taken = closesHole ? undefined : take(at, isLineStart, code[lastEnd - 1] ?? '');
    if (taken !== undefined) {
      at = taken;
      lastEnd = 0;
      isLineStart = false;
      continue;
    }
    if (character === '`' || (character === '}' && braces.pop())) {
      at = skipTemplateText(code, at + 1, braces);
    } else if (
      /['"]/.test(character) ||
      (character === '/' && BEFORE_A_REGEX.test(code.slice(Math.max(0, lastEnd - 7), lastEnd)))
    ) {
      at = skipQuoted(code, at, code.length);
    } else {
      if (character === '{') braces.push(false);
      at++;
    }
    lastEnd = at;
    isLineStart = false;
  }
}

function skipTemplateText(code: string, at: number, braces: boolean[]): number {
  for (; at < code.length; at++) {
    if (code[at] === '\\') at++;
    else if (code[at] === '`') return at + 1;
    else if (code.startsWith('${', at)) return braces.push(true) && at + 2;
  }
  return at;
}
