// The coloured tokens of a notebook cell's magics.
import type { Span } from '../../base/position';
import { splitTemplate, FIRST_COMMANDS } from '../template';
import { queryTokens, sqlTokens, type Token } from './highlight';
import { urlLinesOf } from './lines';
import { maskExpressions, parseCell, splitExpressions } from './magics';

/**
 * Moves a query's tokens to its offset `start` in the cell, and cuts out each `${…}` of `lines`.
 */
function aroundExpressions(
  code: string,
  start: number,
  tokens: readonly Token[],
  lines: readonly Span[]
): Token[] {
  const gaps = lines.flatMap(line => {
    const texts = splitExpressions(code, line).filter((_, index) => index % 2 === 0);
    return texts.slice(1).map((text, index) => ({ start: texts[index].end, end: text.start }));
  });
  let first = 0;
  return tokens.flatMap(({ kind, ...local }) => {
    const end = local.end + start;
    let from = local.start + start;
    const parts: Token[] = [];
    while (first < gaps.length && gaps[first].end <= from) first++;
    for (let at = first; at < gaps.length && gaps[at].start < end; from = gaps[at++].end)
      parts.push({ kind, start: from, end: gaps[at].start });
    return [...parts, { kind, start: from, end }].filter(part => part.end > part.start);
  });
}

function lineTokens(code: string, line: Span): Token[] {
  return aroundExpressions(code, line.start, queryTokens(maskExpressions(code, line)), [line]);
}

/**
 * The `$query$` holes of a template. An editor has no registry, so any word between "$" and " | "
 * is taken for a command.
 */
function holesIn(code: string, body: Span): Span[] {
  const text = code.slice(body.start);
  const starters = new Set([...FIRST_COMMANDS, ...(text.match(/(?<=\$)\w{3,}(?= \| )/g) ?? [])]);
  return splitTemplate(text, {}, name => starters.has(name)).flatMap(part =>
    part.kind === 'hole'
      ? { start: part.span.start + body.start, end: part.span.end + body.start }
      : []
  );
}

/**
 * The tokens of our magics in a Python cell. The code and other magics are left to IPython's mode.
 */
export function pythonCellTokens(code: string): Token[] {
  if (/^\s*%%lq/.test(code)) return cellTokens(code);
  return [...code.matchAll(/^([ \t]*(?:[^\s#'"=][^\n#'"=]*=[ \t]*)?)(%lq.*)/gm)].flatMap(
    ({ 1: before, 2: magic, index }) => {
      const shift = index + before.length;
      return cellTokens(magic).map(({ kind, start, end }) => ({
        kind,
        start: start + shift,
        end: end + shift
      }));
    }
  );
}

/** The tokens of a cell's magics. What they leave out is TypeScript. */
export function cellTokens(code: string): Token[] {
  const cell = parseCell(code);
  if (cell.kind === 'code')
    return cell.magics.flatMap(({ marker, query }) => [
      { kind: 'magic' as const, ...marker },
      ...lineTokens(code, query)
    ]);
  const tokens: Token[] = [{ kind: 'magic', ...cell.marker }];
  if (cell.kind === 'other')
    return cell.words.end > cell.words.start
      ? [...tokens, { kind: 'plain', ...cell.words }]
      : tokens;
  if (cell.kind === 'sql') return [...tokens, ...sqlTokens(cell.pieces)];
  const { body } = cell;
  if (cell.kind === 'query' && cell.isPlain) {
    const text = maskExpressions(code, body);
    const found = queryTokens(text, urlLinesOf(text));
    return [...tokens, ...aroundExpressions(code, body.start, found, cell.lines)];
  }

  const firstBreak = code.indexOf('\n', cell.marker.end);
  let at = firstBreak < 0 ? code.length : firstBreak;
  const gap = (end: number): unknown =>
    end > at && tokens.push({ kind: cell.kind === 'query' ? 'comment' : 'plain', start: at, end });
  const queries = cell.kind === 'query' ? cell.lines : holesIn(code, body);
  for (const query of queries) {
    gap(query.start);
    lineTokens(code, query).forEach(token => tokens.push(token));
    at = Math.max(at, query.end);
  }
  gap(code.length);
  return tokens;
}
