// Finds the outline of a script: its statements, their first words, and their brackets.
// Nothing here is trusted: what it cuts out is parsed by DuckDB, and checked, before it runs.
import { LiquerError } from '../base/errors';
import type { Span } from '../base/position';
import { sqlPieces, type SqlPiece } from './sql-tokens';

export interface Token extends SqlPiece {
  readonly text: string;
  /** In lower case. Quotes are kept, so a quoted name is never a keyword. */
  readonly word: string;
  /** What a bracket holds. The token spans both brackets, and its word is the first. */
  readonly inner?: Token[];
}

export interface Edit extends Span {
  readonly text: string;
}

const MAX_DEPTH = 1000;
const CHANGING_KEYWORD = /^(create|drop|insert|copy|update|delete)$/;

/** The tokens outside all brackets, without blanks and comments. */
export function tokensOf(sql: string): Token[] {
  const levels: Token[][] = [[]];
  const close = (end: number): void => {
    const inner = levels.pop()!;
    const outer = levels.at(-1)!;
    outer.push({ ...outer.pop()!, inner, end });
  };
  for (const piece of sqlPieces(sql, 0)) {
    const text = sql.slice(piece.start, piece.end);
    if (piece.kind === 'comment' || text.trim() === '') continue;
    if (/^[)\]}]$/.test(text) && levels.length > 1) close(piece.end);
    else levels.at(-1)!.push({ ...piece, text, word: text.toLowerCase() });
    if (/^[([{]$/.test(text) && levels.push([]) > MAX_DEPTH)
      throw new LiquerError(`SQL may nest brackets at most ${MAX_DEPTH} deep`);
  }
  while (levels.length > 1) close(sql.length);
  return levels[0];
}

/** The list of tokens itself, and the list inside each of its brackets at any depth. */
export function levelsOf(
  tokens: readonly Token[],
  found: (readonly Token[])[] = []
): (readonly Token[])[] {
  found.push(tokens);
  for (const { inner } of tokens) if (inner) levelsOf(inner, found);
  return found;
}

/** The runs of tokens between separators. None is empty. */
export function splitAt(tokens: readonly Token[], separator: string): Token[][] {
  const parts: Token[][] = [[]];
  for (const token of tokens)
    if (token.word === separator) parts.push([]);
    else parts.at(-1)!.push(token);
  return parts.filter(part => part.length > 0);
}

export function textOf(sql: string, tokens: readonly Token[]): string {
  return tokens.length > 0 ? sql.slice(tokens[0].start, tokens.at(-1)!.end) : '';
}

export const isName = (token?: Token): boolean => /^(name|keyword|quoted)$/.test(token?.kind ?? '');

/** A name or a plain string, without its quotes. */
export function unquoted({ text }: Token): string {
  return /^["']/.test(text) ? text.slice(1, -1).replaceAll(text[0] + text[0], text[0]) : text;
}

/** The SQL with each edit's span replaced by its text. The edits must not overlap. */
export function applyEdits(sql: string, edits: readonly Edit[]): string {
  let done = 0;
  const parts = edits
    .toSorted((a, b) => a.start - b.start)
    .map(({ start, end, text }) => sql.slice(done, ((done = end), start)) + text);
  return parts.join('') + sql.slice(done);
}

/**
 * Whether a script creates, drops or changes something, so that running it again is not harmless.
 */
export function changesDefinitions(sql: string): boolean {
  return splitAt(tokensOf(sql), ';').some(([{ word }]) => CHANGING_KEYWORD.test(word));
}

/** Whether a script's result is a message or a plan, in its last column, rather than data. */
export function givesMessage(sql: string): boolean {
  const [first] = splitAt(tokensOf(sql), ';').at(-1) ?? [];
  return first?.word === 'explain' || CHANGING_KEYWORD.test(first?.word);
}

/** Writes each `?` as `$1`, `$2`…, so that it keeps its value when the script is cut up. */
export function numberParameters(sql: string, given: number): string {
  const marks = levelsOf(tokensOf(sql))
    .flatMap(level =>
      level.flatMap((token, at) => {
        if (token.word === '?') return [{ ...token, key: '' }];
        const next = level[at + 1];
        // A name may hold a dollar sign.
        const isInName = level[at - 1]?.kind === 'name' && level[at - 1].end === token.start;
        const isMark = token.word === '$' && next?.start === token.end && !isInName;
        return isMark ? [{ ...token, end: next.end, key: next.text }] : [];
      })
    )
    .sort((a, b) => a.start - b.start);
  const named = marks.find(({ key }) => !/^\d*$/.test(key));
  if (named) throw new LiquerError(`Parameters are written ? or $1, $2…, not $${named.key}`);
  let highest = 0;
  const edits = marks.map(({ start, end, key }) => {
    const number = key ? Number(key) : highest + 1;
    highest = Math.max(highest, number);
    return { start, end, text: `$${number}${/\w/.test(sql[end] ?? '') ? ' ' : ''}` };
  });
  const count = new Set(edits.map(({ text }) => text.trim())).size;
  if (count !== given || highest > given)
    throw new LiquerError(
      `The statement has ${count} parameter(s), but got ${given} value(s). A parameter stands outside quotes and comments.`
    );
  return applyEdits(sql, edits);
}
