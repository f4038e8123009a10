import type { Span } from '../base/position';

export interface SqlPiece extends Span {
  readonly kind:
    'comment' | 'string' | 'quoted' | 'number' | 'keyword' | 'name' | 'expression' | 'sign';
}

export const SQL_KEYWORDS = (
  'select from where group by having order limit offset distinct as on using join left right full inner outer cross natural ' +
  'and or not in is null like ilike between case when then else end union all except intersect with recursive exists ' +
  'asc desc nulls true false cast over partition qualify filter exclude describe summarize values interval ' +
  'pivot unpivot explain create drop insert into table view temp'
).split(' ');

/** Tried in order. The strings are '…', E'…' with backslash escapes, and $tag$…$tag$. */
const PIECES: readonly [SqlPiece['kind'], RegExp][] = [
  ['comment', /--[^\r\n]*/y],
  ['string', /'(?:[^']|'')*'?/y],
  ['string', /e'(?:[^'\\]|''|\\[^]?)*'?/iy],
  ['string', /(?<![\w$])(\$(?:[a-z_]\w*)?\$)[^]*?(?:\1|$)/iy],
  ['quoted', /"(?:[^"]|"")*"?/y],
  ['number', /\d[\d.]*(?:e[-+]?\d+)?/iy],
  ['name', /[\p{L}_][\p{L}\p{N}_]*/uy],
  ['sign', /[^]/uy]
];

/**
 * SQL cut into pieces for colouring and completion, even if it is half typed. It is no parser.
 * `endOfExpression` says where the `${…}` that starts at an offset ends.
 */
export function sqlPieces(
  code: string,
  start: number,
  endOfExpression?: (at: number) => number
): SqlPiece[] {
  const pieces: SqlPiece[] = [];
  for (let at = start; at < code.length; at = pieces.at(-1)!.end) {
    if (code.startsWith('/*', at)) {
      pieces.push({ kind: 'comment', start: at, end: endOfComment(code, at) });
      continue;
    }
    if (endOfExpression && code.startsWith('${', at)) {
      pieces.push({ kind: 'expression', start: at, end: endOfExpression(at) });
      continue;
    }
    const [kind, { lastIndex: end }] = PIECES.find(
      ([, pattern]) => ((pattern.lastIndex = at), pattern.test(code))
    )!;
    const isKeyword = kind === 'name' && SQL_KEYWORDS.includes(code.slice(at, end).toLowerCase());
    pieces.push({ kind: isKeyword ? 'keyword' : kind, start: at, end });
  }
  return pieces;
}

/** The offset after the block comment that starts here. In DuckDB, such comments nest. */
function endOfComment(code: string, start: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  for (let depth = 0, mark; (mark = marks.exec(code));)
    if ((depth += mark[0] === '/*' ? 1 : -1) === 0) return marks.lastIndex;
  return code.length;
}
