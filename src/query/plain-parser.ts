// Builds the tree from the steps and words that plain-scanner.ts finds.
import type { Span } from '../base/position';
import { scanPlain, skipBlanks, type PlainStep, type PlainWord } from './plain-scanner';
import { Query, type Action, type Argument, type Segment } from './tree';
import { MAX_LINK_DEPTH, UrlParser } from './url-parser';

const COMMAND = /^[a-z_]\w*$/;

export class PlainParser {
  private readonly url: UrlParser;

  constructor(private readonly text: string) {
    this.url = new UrlParser(text);
  }

  /** `isUrlLine` picks out the lines that are in the URL form. */
  segments(span: Span, depth: number, isUrlLine?: (line: string) => boolean): Segment[] {
    if (depth > MAX_LINK_DEPTH)
      this.url.fail(`links nested at most ${MAX_LINK_DEPTH} deep`, span.start);
    const { steps, fault } = scanPlain(this.text, span, isUrlLine);
    if (fault) this.url.fail(fault.expected, fault.at);
    if (steps.length === 0) this.url.fail('a query', span.start);
    const segments: Segment[] = [];
    for (const step of steps) {
      const added =
        step.words[0].kind === 'url'
          ? this.urlLine(step.span, depth)
          : [this.step(step, step === steps.at(-1), depth)];
      added.forEach(segment => append(segments, segment));
    }
    return segments;
  }

  /** A slash at the line's end is optional. */
  private urlLine({ start, end }: Span, depth: number): readonly Segment[] {
    const hasSlash = /(?<!~)(?:~~)*\/$/.test(this.text.slice(start + 1, end));
    return this.url.query({ start, end: hasSlash ? end - 1 : end }, depth).segments;
  }

  private step({ span, words }: PlainStep, isLast: boolean, depth: number): Segment {
    const [first, ...others] = words;
    if (first.kind === 'word' && others.length === 0 && first.text.includes('.')) {
      if (!isLast)
        this.url.fail('a command, since only the last step can be a filename', span.start);
      if (first.text.includes('/')) this.url.fail('a filename without a slash', span.start);
      return { kind: 'actions', actions: [], filename: first.text, span };
    }
    const name = this.text.slice(first.span.start, first.span.end);
    if (!COMMAND.test(name)) {
      if (first.inner && span.start > 0)
        this.url.fail('a command name (between two tests, write or for |)', span.start);
      const expected = /^[a-z_]/.test(name)
        ? 'a command name, then a space'
        : 'a command name, which starts with a lower-case letter or "_"';
      this.url.fail(expected, span.start + (/^[a-z_]\w*/.exec(name)?.[0].length ?? 0));
    }
    const action: Action = {
      name,
      arguments: others.map(word => this.argument(word, depth)),
      span,
      isPlain: true
    };
    return { kind: 'actions', actions: [action], span };
  }

  private argument({ inner, span, text }: PlainWord, depth: number): Argument {
    return inner
      ? { kind: 'link', query: this.link(inner, depth + 1), span }
      : { kind: 'text', text, span };
  }

  /**
   * A link in brackets. It may be in the URL form, which alone can name a store key. It starts a
   * query of its own, unless it begins with "|" and so goes on from the action's input.
   */
  private link(span: Span, depth: number): Query {
    const start = skipBlanks(this.text, span);
    const content = this.text.slice(start, span.end).trimEnd();
    if (content === '' || /^(\||[a-z_]\w*([\s|]|$))/.test(content))
      return new Query(this.segments(span, depth), !content.startsWith('|'));
    const { segments, absolute } = this.url.query({ start, end: start + content.length }, depth);
    if (segments.every(segment => segment.kind === 'actions' && segment.actions.length === 0))
      this.url.fail(`a query in the brackets, such as (from ${content})`, start);
    return new Query(segments, absolute || segments[0].kind !== 'key');
  }
}

/** Steps share a segment until a filename, a header or a store key ends it. */
function append(segments: Segment[], next: Segment): void {
  const last = segments.at(-1);
  if (!last || next.header || next.kind === 'key') segments.push(next);
  else if (last.kind === 'key') {
    const header = { level: 1, name: '', arguments: [] };
    segments.splice(-1, 1, { ...last, header: last.header ?? header }, { ...next, header });
  } else if (last.filename !== undefined) segments.push(next);
  else {
    const { filename, span } = next;
    // As in the URL form, a segment with a filename has that name's span.
    const whole = filename === undefined ? { start: last.span.start, end: span.end } : span;
    (last.actions as Action[]).push(...next.actions);
    segments[segments.length - 1] = { ...last, filename, span: whole };
  }
}
