// completion/ answers Tab and Shift+Tab. `Assistant` finds what the cursor is in, and asks the
// compiler, sql-help.ts or query-help.ts. The last uses argument-help.ts and formula-help.ts, and
// all of them get files, columns and values from candidates.ts.
import { DataFrame } from '../../dataframe/dataframe';
import { holeValueOf } from '../../engine/commands/hole-values';
import { MAGICS, parseCell, splitExpressions, type Cell } from '../../query/editing/magics';
import type { Span } from '../../base/position';
import type { IsUrlLine } from '../../query/editing/lines';
import type { HoleValue } from '../../query/holes';
import { actionText } from '../../query/tree';
import { commandsOf, queryOfLines } from '../cells/query-lines';
import type { Notebook } from '../cells/notebook';
import { QueryHelp } from './query-help';
import { completeSql } from './sql-help';
import { MAGIC_OBJECT, toTypeScript } from '../cells/translate';
import type { MessageContent } from '../messaging/wire';

/** The protocol counts code points; JavaScript counts UTF-16 units. */
const toOffset = (code: string, position: number): number =>
  [...code].slice(0, position).join('').length;
const toPosition = (code: string, offset: number): number => [...code.slice(0, offset)].length;

/** What the cursor is in: a query, or TypeScript. `shift` maps offsets in `text` back to the cell. */
type CursorContext = {
  kind: 'query' | 'typescript';
  text: string;
  offset: number;
  shift: number;
  /** In the cell, the earliest place that a completion may replace. */
  from?: number;
  isUrlLine?: IsUrlLine;
};

type CompletionItem = { text: string; type: string; signature?: string };
const itemOf = ({
  text,
  kind,
  detail
}: {
  text: string;
  kind: string;
  detail?: string;
}): CompletionItem => ({
  text,
  type: kind,
  signature: detail
});

/** What help needs of a notebook. `typescript` answers for the code around and inside magics. */
interface AssistedNotebook extends Pick<Notebook, 'engine'> {
  readonly variables: Pick<Notebook['variables'], 'get'>;
  readonly typescript: Pick<Notebook['typescript'], 'complete' | 'describe' | 'isComplete'>;
}

/** Answers Tab, Shift+Tab and "is this complete?" for a cell. */
export class Assistant {
  private readonly queries: QueryHelp;

  /** @param otherMagics Further magics of this kind of notebook, to offer in completion. */
  constructor(
    private readonly notebook: AssistedNotebook,
    private readonly otherMagics: readonly string[] = []
  ) {
    this.queries = new QueryHelp(notebook.engine);
  }

  async complete(code: string, position: number): Promise<MessageContent> {
    const { span, items } = await this.suggest(code, toOffset(code, position));
    const [start, end] = [span.start, span.end].map(offset => toPosition(code, offset));
    const metadata = { _jupyter_types_experimental: items.map(item => ({ start, end, ...item })) };
    return {
      status: 'ok',
      matches: items.map(item => item.text),
      cursor_start: start,
      cursor_end: end,
      metadata
    };
  }

  async inspect(code: string, position: number): Promise<MessageContent> {
    const context = this.contextAt(code, toOffset(code, position));
    const text =
      context &&
      (await this.helperFor(context).describe(context.text, context.offset, context.isUrlLine));
    return {
      status: 'ok',
      found: Boolean(text),
      data: text ? { 'text/plain': text } : {},
      metadata: {}
    };
  }

  async isComplete(code: string): Promise<MessageContent> {
    const cell = parseCell(code);
    if (cell.kind === 'other')
      return {
        status: MAGICS.includes(code.slice(cell.marker.start, cell.marker.end))
          ? 'complete'
          : 'invalid'
      };
    if (cell.kind === 'code') return this.notebook.typescript.isComplete(toTypeScript(code, cell));
    return /\n\s*\n$/.test(code.slice(-200))
      ? { status: 'complete' }
      : { status: 'incomplete', indent: '' };
  }

  private async suggest(
    code: string,
    offset: number
  ): Promise<{ span: Span; items: CompletionItem[] }> {
    const magic = /(?<=^|\n|= ?)%%?\w*$/.exec(code.slice(0, offset));
    if (magic) {
      const items = [...MAGICS, ...this.otherMagics]
        .filter(name => name.startsWith(magic[0]))
        .map(text => ({
          text,
          type: 'magic'
        }));
      return { span: { start: magic.index, end: offset }, items };
    }
    const context = this.contextAt(code, offset);
    const cell = parseCell(code);
    if (!context && cell.kind === 'sql') {
      const { span, suggestions } = await completeSql(
        this.notebook.engine,
        code,
        cell.pieces,
        offset
      );
      return { span, items: suggestions.map(itemOf) };
    }
    if (!context) return { span: { start: offset, end: offset }, items: [] };
    const { span, suggestions } = await this.helperFor(context).complete(
      context.text,
      context.offset,
      context.isUrlLine
    );
    if (span.start + context.shift < (context.from ?? 0))
      return { span: { start: offset, end: offset }, items: [] };
    const items = suggestions.filter(item => item.text !== MAGIC_OBJECT).map(itemOf);
    return { span: { start: span.start + context.shift, end: span.end + context.shift }, items };
  }

  private helperFor({ kind }: CursorContext): QueryHelp | AssistedNotebook['typescript'] {
    return kind === 'query' ? this.queries : this.notebook.typescript;
  }

  private contextAt(code: string, offset: number): CursorContext | undefined {
    const cell = parseCell(code);
    const lines = queryLines(code, cell, offset);
    const line = lines.at(-1);
    if (!line)
      return cell.kind === 'code'
        ? { kind: 'typescript', text: blankMagics(code, cell), offset, shift: 0 }
        : undefined;

    const pieces = splitExpressions(code, line);
    const index = pieces.findIndex(piece => offset <= piece.end);
    const { start, end } = pieces.at(index)!;
    if (index % 2 === 1)
      return {
        kind: 'typescript',
        text: code.slice(start, end),
        offset: offset - start,
        shift: start
      };
    const piecesOf = (span: Span): string[] =>
      splitExpressions(code, span).map(piece => code.slice(piece.start, piece.end));
    const typed = [...lines.slice(0, -1), { start: line.start, end }].map(piecesOf);
    // Append an `x` for what is yet to be typed, so that a final space or slash is not trimmed.
    typed.at(-1)!.push(`${typed.at(-1)!.pop()}x`);
    try {
      const valueOf = (name: unknown): HoleValue => this.valueOf(String(name).trim());
      const { text, isUrlLine } = queryOfLines(typed, valueOf, commandsOf(this.notebook.engine));
      const shift = end + 1 - text.length;
      return {
        kind: 'query',
        text: text.slice(0, -1),
        offset: offset - shift,
        shift,
        from: start,
        isUrlLine
      };
    } catch {
      return undefined;
    }
  }

  /** What `${name}` stands for. Tab runs no code, so any other expression counts as empty text. */
  private valueOf(name: string): HoleValue {
    return holeValueOf(this.notebook.variables.get(name) ?? '', value =>
      value instanceof DataFrame ? actionText('var', name) : undefined
    );
  }
}

/** The lines of the query that the cursor is in, up to the cursor's own. */
function queryLines(code: string, cell: Cell, offset: number): Span[] {
  // Spaces after a line's last word count as part of it.
  const holds = ({ start, end }: Span): boolean =>
    start <= offset && /^[ \t]*$/.test(code.slice(end, offset));
  const widened = ({ start, end }: Span): Span => ({ start, end: Math.max(end, offset) });
  if (cell.kind === 'code')
    return cell.magics
      .map(magic => magic.query)
      .filter(holds)
      .map(widened);
  if (cell.kind === 'query') {
    const index = cell.lines.findIndex(holds);
    return index < 0 ? [] : [...cell.lines.slice(0, index), widened(cell.lines[index])];
  }
  if (cell.kind === 'sql')
    return cell.pieces.filter(
      piece =>
        piece.kind === 'expression' &&
        piece.start + 2 <= offset &&
        offset < piece.end + Number(code[piece.end - 1] !== '}')
    );
  if (cell.kind !== 'template') return [];
  const lineStart = code.lastIndexOf('\n', offset - 1) + 1;
  const before = code.slice(lineStart, offset);
  const isInHole = (before.replaceAll('$$', '').split('$').length - 1) % 2 === 1;
  return isInHole
    ? [
        {
          start: lineStart + before.lastIndexOf('$') + 1,
          end: offset + /^[^$\n]*(?=\$)|^[^$\s]*/.exec(code.slice(offset))![0].length
        }
      ]
    : [];
}

/** The cell with each magic replaced by an expression of the same length, so offsets are kept. */
function blankMagics(code: string, cell: Cell & { kind: 'code' }): string {
  return cell.magics.reduce(
    (text, { span }) =>
      text.slice(0, span.start) +
      '[][0];'.padEnd(span.end - span.start).slice(0, span.end - span.start) +
      text.slice(span.end),
    code
  );
}
