// Cuts the plain form into steps and words. It never throws, so editors can use it on half-typed text.
import type { Span } from '../base/position';

export interface PlainWord {
  /** `rest` is all that follows a command such as `filter`. `url` is a line in the URL form. */
  readonly kind: 'word' | 'link' | 'rest' | 'url';
  readonly span: Span;
  /** A word without its quotes; anything else as typed. */
  readonly text: string;
  /** What a link's brackets hold. */
  readonly inner?: Span;
}

export interface PlainStep {
  readonly span: Span;
  /** The command's name, then its arguments. */
  readonly words: readonly PlainWord[];
  /** Where the `=` of `derive` is. */
  readonly equals?: number;
}

interface PlainScan {
  readonly steps: PlainStep[];
  readonly comments: Span[];
  /** The offset of each `|` between steps. */
  readonly bars: number[];
  /** The first thing that is wrong. */
  fault?: { readonly expected: string; readonly at: number };
}

/** After these, the rest of the step is one argument. */
export const TAKES_REST: readonly string[] = ['filter', 'summarize', 'sql'];
/** After `NAME =`, the rest of the step is one argument. */
export const TAKES_ASSIGNMENT = 'derive';

/** Whether what follows `derive` starts with `each COLUMNS…` and not with a name. It is then one argument. */
export const startsWithEach = (text: string): boolean => /^each[^\S\n]+(?![^\S\n]|=)/i.test(text);

/** Whether a text is in the plain form. One of several lines may start with blank lines and comments. */
export function isPlain(text: string): boolean {
  const lead = text.includes('\n') ? skipBlanks(text, { start: 0, end: text.length }) : 0;
  return /^[a-z_]\w*[\s|]/.test(text.slice(lead));
}

/** The offset of the first character that is neither white space nor in a comment. */
export function skipBlanks(text: string, { start, end }: Span): number {
  let at = start;
  while (at < end && /[\s#]/.test(text[at]))
    at = text[at] === '#' ? lineEnd(text, at, end) : at + 1;
  return at;
}

function lineEnd(text: string, from: number, end: number): number {
  let at = from;
  while (at < end && text[at] !== '\n') at++;
  return at;
}

/** `isUrlLine` picks out the lines that are in the URL form, where the two may be mixed. */
export function scanPlain(
  text: string,
  span: Span = { start: 0, end: text.length },
  isUrlLine?: (line: string) => boolean
): PlainScan {
  return new PlainScanner(text, span, isUrlLine).scan();
}

class PlainScanner {
  private readonly found: PlainScan = { steps: [], comments: [], bars: [] };
  private readonly end: number;
  private at: number;

  constructor(
    private readonly text: string,
    span: Span,
    private readonly isUrlLine?: (line: string) => boolean
  ) {
    [this.at, this.end] = [span.start, span.end];
  }

  scan(): PlainScan {
    const { text, found } = this;
    let isLineStart = true;
    let awaitsStep = false;
    for (this.skipSpaces(); this.at < this.end; this.skipSpaces()) {
      if (text[this.at] === '\n') {
        isLineStart = true;
        this.at++;
      } else if (text[this.at] === '#') {
        found.comments.push({ start: this.at, end: (this.at = lineEnd(text, this.at, this.end)) });
      } else if (this.isAtBar()) {
        if (awaitsStep) this.fault('a step before this "|"', this.at);
        found.bars.push(this.at++);
        [awaitsStep, isLineStart] = [true, false];
      } else {
        found.steps.push((isLineStart && !awaitsStep && this.urlLine()) || this.step());
        awaitsStep = false;
      }
    }
    if (awaitsStep) this.fault('a step after "|"', found.bars.at(-1)!);
    return found;
  }

  private fault(expected: string, at: number): void {
    this.found.fault ??= { expected, at };
  }

  private skipSpaces(): void {
    while (this.at < this.end && /[^\S\n]/.test(this.text[this.at])) this.at++;
  }

  private isAtBar(): boolean {
    return this.text[this.at] === '|' && !this.isAtDoubleBar();
  }

  /** `||` joins text in formulas and SQL, so it does not end a step. */
  private isAtDoubleBar(): boolean {
    return this.at + 1 < this.end && this.text.startsWith('||', this.at);
  }

  /** Skips spaces, and tells whether the current step has another word. */
  private hasWord(): boolean {
    this.skipSpaces();
    return this.at < this.end && !/[\n#]/.test(this.text[this.at]) && !this.isAtBar();
  }

  private piece(kind: PlainWord['kind'], start: number, end: number): PlainWord {
    return { kind, span: { start, end }, text: this.text.slice(start, end) };
  }

  private urlLine(): PlainStep | undefined {
    if (!this.isUrlLine) return undefined;
    const start = this.at;
    const whole = this.text.slice(start, lineEnd(this.text, start, this.end));
    const line = whole.split(/\s#/, 1)[0].trimEnd();
    if (!this.isUrlLine(line)) return undefined;
    const word = this.piece('url', start, (this.at += line.length));
    return { span: word.span, words: [word] };
  }

  private step(): PlainStep {
    const words = [this.word()];
    const { span, text: name } = words[0];
    let equals: number | undefined;
    const assigns = name === TAKES_ASSIGNMENT && this.hasWord();
    const isEach = assigns && startsWithEach(this.text.slice(this.at, this.end));
    if (assigns && !isEach) {
      words.push(this.word('='));
      if (this.hasWord() && this.text[this.at] === '=') equals = this.at++;
      else
        this.fault('"=" after the new column\'s name (put a name with spaces in quotes)', this.at);
    }
    const takesRest = isEach || equals !== undefined || TAKES_REST.includes(name);
    while (this.hasWord()) words.push(takesRest ? this.rest() : this.word());
    if (equals !== undefined && words.length < 3) this.fault('a formula after "="', equals);
    const end = Math.max(words.at(-1)!.span.end, (equals ?? -1) + 1);
    return { span: { start: span.start, end }, words, equals };
  }

  /** Moves past the quoted text that starts here, and returns it without its quotes. */
  private quoted(): string {
    const { text, end } = this;
    const [open, quote] = [this.at, text[this.at]];
    let content = '';
    for (this.at++; this.at < end; content += text[this.at++]) {
      if (text[this.at] !== quote) continue;
      if (++this.at >= end || text[this.at] !== quote) return content;
    }
    const hint = quote === "'" ? ' (put a word with an apostrophe in double quotes)' : '';
    this.fault(`a closing quote for this ${quote}${hint}`, open);
    return content;
  }

  /** Moves past the bracket that opens here, and tells whether it was closed. */
  private bracketed(opening = '(', closing = ')'): boolean {
    const open = this.at;
    for (let depth = 0; this.at < this.end;) {
      const character = this.text[this.at];
      if (/['"]/.test(character)) this.quoted();
      else this.at++;
      if (opening.includes(character)) depth++;
      if (closing.includes(character) && --depth === 0) return true;
    }
    this.fault(`a closing bracket for this ${this.text[open]}`, open);
    return false;
  }

  private word(stop?: string): PlainWord {
    const { text } = this;
    const start = this.at;
    if (text[start] === '(') return this.link();
    let content = '';
    while (!this.isAtWordEnd() && text[this.at] !== stop) {
      const from = this.at;
      if (/['"]/.test(text[from])) {
        content += this.quoted();
        continue;
      }
      if (text[from] === ')')
        this.fault('quotes around a word with this ")", which closes nothing', from);
      if (text[from] === '(') this.bracketed();
      else this.at += this.isAtDoubleBar() ? 2 : 1;
      content += text.slice(from, this.at);
    }
    return { kind: 'word', span: { start, end: this.at }, text: content };
  }

  private isAtWordEnd(): boolean {
    return this.at >= this.end || /\s/.test(this.text[this.at]) || this.isAtBar();
  }

  private link(): PlainWord {
    const start = this.at;
    const inner = { start: start + 1, end: this.bracketed() ? this.at - 1 : this.at };
    if (!this.isAtWordEnd())
      this.fault(
        'a space after the link (put a word that starts with a bracket in quotes)',
        this.at
      );
    return { ...this.piece('link', start, this.at), inner };
  }

  private rest(): PlainWord {
    const start = this.at;
    let end = start;
    while (this.hasWord()) {
      while (!this.isAtWordEnd()) {
        const character = this.text[this.at];
        if (/['"]/.test(character)) this.quoted();
        else if (/[([{]/.test(character)) this.bracketed('([{', ')]}');
        else this.at += this.isAtDoubleBar() ? 2 : 1;
      }
      end = this.at;
    }
    return this.piece('rest', start, end);
  }
}
