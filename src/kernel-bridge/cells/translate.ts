// Turns a cell's magics into TypeScript calls. Every line keeps its number, for error messages.
import { LiquerError } from '../../base/errors';
import { splitExpressions, type Cell } from '../../query/editing/magics';
import type { Span } from '../../base/position';

/** The object through which translated cells run their magics. */
export const MAGIC_OBJECT = '__lq';

const COMMENTS = /\/\/.*|\/\*[^]*?(?:\*\/|$)/g;

function lineSource(code: string, span: Span): string {
  const pieces = splitExpressions(code, span).map(({ start, end }, index) =>
    index % 2 === 0 ? JSON.stringify(code.slice(start, end)) : `(${code.slice(start, end)})`
  );
  return `[${pieces.join(', ')}]`;
}

/** TypeScript that does what the cell's magics say, line for line. */
export function toTypeScript(code: string, cell: Cell & { kind: 'code' | 'query' }): string {
  if (cell.kind === 'query') {
    const lead = '\n'.repeat(code.slice(0, cell.marker.start).split('\n').length - 1);
    const lines = `[\n${cell.lines.map(line => lineSource(code, line)).join(',\n')}]`;
    return `${lead}${cell.option ? `var ${cell.option} = ` : 'void '}await ${MAGIC_OBJECT}.result(${lines});`;
  }
  let source = '';
  let at = 0;
  for (const { span, query, isValue } of cell.magics) {
    const isLast =
      span === cell.magics.at(-1)!.span && code.slice(span.end).replace(COMMENTS, '').trim() === '';
    const method = isValue ? 'value' : isLast ? 'result' : 'show';
    source += `${code.slice(at, span.start)}${isValue ? '' : 'void '}await ${MAGIC_OBJECT}.${method}([${lineSource(code, query)}]);`;
    at = span.end;
  }
  return source + code.slice(at);
}

/** The statement of a `%%lq_sql` cell: its text and its `${…}` expressions, alternately. */
export function sqlParts(code: string, { pieces }: Cell & { kind: 'sql' }): string[] {
  const parts = [''];
  for (const { kind, start, end } of pieces) {
    const text = code.slice(start, end);
    if (kind === 'expression') parts.push(text.slice(2).replace(/\}$/, ''), '');
    else if (kind === 'string' && text.includes('${'))
      throw new LiquerError(
        "A ${…} is bound as a value, so it stands outside quotes. To join it with text, write 'text' || ${value}."
      ).withFinding({ code: 'expression-in-quotes' });
    else parts[parts.length - 1] += text;
  }
  return parts;
}

/** TypeScript that runs such a statement. Each expression stays on its line of the cell. */
export function sqlToTypeScript(parts: readonly string[], name: string): string {
  const source = parts.map((part, index) =>
    index % 2 === 1 ? `(${part})` : JSON.stringify(part) + part.replace(/[^\n]/g, '')
  );
  const result = `await ${MAGIC_OBJECT}.sql([\n${source.join(', ')}]);`;
  return name ? `var ${name} = ${result} ${name};` : result;
}

/** A query that needs no TypeScript, and the variable that it is bound to. */
export interface LiteralQuery {
  readonly lines: readonly string[];
  readonly isShown: boolean;
  readonly name?: string;
  readonly keyword?: string;
}

/** The cell's queries, if it holds nothing else. Such a cell does not wait for the compiler. */
export function literalQueries(
  code: string,
  cell: Cell & { kind: 'code' | 'query' }
): LiteralQuery[] | undefined {
  const text = ({ start, end }: Span): string => code.slice(start, end);
  const spans = cell.kind === 'query' ? cell.lines : cell.magics.map(magic => magic.query);
  if (spans.some(span => text(span).includes('${'))) return undefined;
  if (cell.kind === 'query')
    return [
      {
        lines: spans.map(text),
        isShown: true,
        name: cell.option || undefined,
        keyword: 'var'
      }
    ];

  const queries: LiteralQuery[] = [];
  let at = 0;
  for (const { span, query } of cell.magics) {
    const before = code.slice(at, span.start).replace(COMMENTS, '').trim();
    const [, keyword, name] = /^(const|let|var)\s+([A-Za-z_$][\w$]*)\s*=$/.exec(before) ?? [];
    if (before !== '' && !name) return undefined;
    queries.push({ lines: [text(query)], isShown: !name, name, keyword });
    at = span.end;
  }
  return code.slice(at).replace(COMMENTS, '').trim() === '' ? queries : undefined;
}
