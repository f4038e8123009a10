/** A stretch of query text, in UTF-16 offsets. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A place in a query. `line` and `column` count from 1. */
export interface Position {
  readonly offset: number;
  readonly line: number;
  readonly column: number;
  readonly length: number;
}

export function positionOf(text: string, { start, end }: Span): Position {
  const lines = text.slice(0, start).split('\n');
  const column = lines[lines.length - 1].length + 1;
  return { offset: start, line: lines.length, column, length: end - start };
}

/** How much of a long line is shown on each side of a fault. */
const CONTEXT_CHARACTERS = 70;

/** Two lines: the text around the span, within its line, and carets under it. */
export function excerptWithCarets(text: string, { start, end }: Span): string {
  const lineStart = text.slice(0, start).lastIndexOf('\n') + 1;
  const lineEnd = `${text}\n`.indexOf('\n', Math.min(start, text.length));
  const from = Math.max(lineStart, start - CONTEXT_CHARACTERS);
  const to = Math.min(lineEnd, start + CONTEXT_CHARACTERS);
  const before = (from > lineStart ? '…' : '') + text.slice(from, start);
  const shown = before + text.slice(start, to) + (to < lineEnd ? '…' : '');
  const width = Math.max(1, [...text.slice(start, Math.min(end, to))].length);
  const indent = ' '.repeat([...before].length);
  return `  ${shown.replace(/[\0-\x1f]/g, ' ')}\n  ${indent}${'^'.repeat(width)}`;
}
