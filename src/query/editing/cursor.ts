// Finds what the cursor is on, in a query that may be half typed. Inside a link, it answers for the link.
import type { Span } from '../../base/position';
import { parsePlain } from '../parser';
import { scanPlain, skipBlanks, type PlainStep, type PlainWord } from '../plain-scanner';
import { extendQuery } from '../steps';
import { MAX_LINK_DEPTH } from '../url-parser';
import { urlLineTestOf, type IsUrlLine } from './lines';
import { urlCursor, type Cursor, type CursorWord } from './url-cursor';

export function cursorIn(text: string, offset: number, isUrlLine = urlLineTestOf(text)): Cursor {
  if (!isUrlLine) return urlCursor(text, offset, { start: 0, end: text.length });
  // A quote that is still open would swallow the lines below.
  const end = `${text}\n`.indexOf('\n', offset);
  return plainCursor(text, offset, { start: 0, end }, '', 0, isUrlLine);
}

/** The cursor in the plain form. `base` is the query that the text in `span` goes on from. */
function plainCursor(
  text: string,
  offset: number,
  span: Span,
  base: string,
  depth: number,
  isUrlLine?: IsUrlLine
): Cursor {
  const { steps, comments } = scanPlain(text, span, isUrlLine);
  const here = { start: offset, end: offset };
  if (comments.some(({ start, end }) => start < offset && offset <= end))
    return { kind: 'comment', span: here };
  const begun = steps.filter(step => step.span.start <= offset);
  const last = begun.at(-1);
  const step = last && !/[|\n]/.test(text.slice(last.span.end, offset)) ? begun.pop() : undefined;
  const earlier = text.slice(span.start, begun.at(-1)?.span.end ?? span.start);
  const input = begun.length > 0 ? appendSteps(base, earlier, isUrlLine) : base;
  const action = { kind: 'action', isPlain: true, input, span: here, typed: '' } as const;
  if (!step) return { ...action, words: [], index: 0 };
  if (step.words[0].kind === 'url') {
    const start = step.span.start + Number(input !== '' && text[step.span.start] === '/');
    return urlCursor(text, offset, { start, end: Math.max(offset, step.span.end) }, input);
  }

  const index = indexIn(step, offset);
  const words = step.words.map(word => cursorWord(text, word, input));
  const word: PlainWord | undefined = step.words[index];
  if (!word || offset < word.span.start) return { ...action, words, index };
  const { inner } = word;
  if (inner && inner.start <= offset && offset <= inner.end && depth < MAX_LINK_DEPTH) {
    const start = Math.min(offset, skipBlanks(text, inner));
    if (!holdsPlain(text, inner)) return urlCursor(text, offset, { start, end: inner.end });
    return plainCursor(text, offset, inner, text[start] === '|' ? input : '', depth + 1);
  }
  const { start } = word.span;
  if (word.kind === 'rest') {
    const whole = { start, end: Math.max(offset, word.span.end) };
    return { ...action, words, index, span: whole, typed: text.slice(start, offset) };
  }
  const end = scanPlain(text, word.span).fault ? offset : word.span.end;
  // Scanning it as an argument removes its quotes. The "x" keeps it a word, even if it is empty.
  const typed = scanPlain(`a x${text.slice(start, offset)}`).steps[0].words[1].text.slice(1);
  return { ...action, words, index, span: { start, end }, typed };
}

/** The word that the cursor is on, or that it would start. */
function indexIn({ words, equals }: PlainStep, offset: number): number {
  if (equals !== undefined && offset > equals) return 2;
  const index = words.findIndex(word => word.kind === 'rest' || offset <= word.span.end);
  return index < 0 ? words.length : index;
}

/** Whether a link's brackets hold the plain form. */
export function holdsPlain(text: string, inner: Span): boolean {
  return /^(\||\w*([\s|]|$))/.test(text.slice(skipBlanks(text, inner), inner.end));
}

function cursorWord(text: string, word: PlainWord, input: string): CursorWord {
  if (!word.inner) return { text: word.text };
  const content = text.slice(word.inner.start, word.inner.end).trim();
  const link = holdsPlain(text, word.inner)
    ? appendSteps(content[0] === '|' ? input : '', content)
    : content;
  return { text: word.text, link };
}

/** The URL form of some steps that follow `base`. Steps that do not parse stay as they are. */
function appendSteps(base: string, steps: string, isUrlLine?: IsUrlLine): string {
  try {
    return extendQuery(base, parsePlain(steps, isUrlLine).encode());
  } catch {
    return steps;
  }
}
