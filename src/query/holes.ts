// Fills a query's holes, the `${…}` of a tagged template or a cell. Each value is quoted for the
// place where it stands (a word, a formula, SQL or the URL form), so it can never become syntax.
import { LiquerError } from '../base/errors';
import type { Span } from '../base/position';
import { formulaText, formulaTokens } from './formula-tokens';
import { isPlain, scanPlain, skipBlanks, type PlainWord } from './plain-scanner';
import { formatWord } from './plain-words';
import { sqlPieces } from './sql-tokens';
import { encodeToken } from './token';

export type HoleValue =
  | { readonly kind: 'text' | 'number' | 'boolean'; readonly text: string }
  | { readonly kind: 'missing' }
  | { readonly kind: 'list'; readonly items: readonly HoleValue[] }
  /** A query in the URL form, whose result is the value. */
  | { readonly kind: 'link'; readonly query: string };

/** Stands for a hole while the text around it is scanned. It is a Unicode noncharacter. */
export const HOLE = '\ufdd0';

/**
 * The query with each value between two of `texts`. With `isUrlLine`, the text is taken to be in
 * the plain form, except for the lines that it picks out.
 */
export function fillHoles(
  texts: readonly string[],
  values: readonly HoleValue[],
  isUrlLine?: (line: string) => boolean
): string {
  if (values.length === 0) return texts[0];
  if (texts.some(text => text.includes(HOLE)))
    throw new LiquerError('A query with ${…} cannot hold the character U+FDD0');
  const filler = new HoleFiller(texts, values);
  const whole = { start: 0, end: filler.text.length };
  return isUrlLine || isPlain(filler.text) ? filler.plain(whole, 0, isUrlLine) : filler.url(whole);
}

/** Like `fillHoles`, for text that is known to be in the URL form. */
export function fillUrlHoles(texts: readonly string[], values: readonly HoleValue[]): string {
  return texts.reduce((filled, text, index) => filled + urlArgumentOf(values[index - 1]) + text);
}

function urlArgumentOf(value: HoleValue): string {
  return value.kind === 'link' ? `~X~/${value.query}~E` : encodeToken(textOf(value));
}

/** Just past the parser's limit on nested links, so that the parser reports a deeper query. */
const MAX_DEPTH = 33;

class HoleFiller {
  readonly text: string;
  private readonly values = new Map<number, HoleValue>();

  constructor(texts: readonly string[], values: readonly HoleValue[]) {
    this.text = texts.join(HOLE);
    let at = -1;
    values.forEach((value, index) => this.values.set((at += texts[index].length + 1), value));
  }

  url(span: Span): string {
    return this.replace(span, urlArgumentOf);
  }

  /** Holes in comments are left as they are. */
  plain(span: Span, depth: number, isUrlLine?: (line: string) => boolean): string {
    let [filled, at] = ['', span.start];
    for (const { words } of depth > MAX_DEPTH ? [] : scanPlain(this.text, span, isUrlLine).steps) {
      for (const word of words.filter(({ text }) => text.includes(HOLE))) {
        filled += this.text.slice(at, word.span.start) + this.word(word, words[0].text, depth);
        at = word.span.end;
      }
    }
    return filled + this.text.slice(at, span.end);
  }

  private replace(
    { start, end }: Span,
    write: (value: HoleValue, offset: number) => string
  ): string {
    return this.text
      .slice(start, end)
      .replaceAll(HOLE, (_, offset: number) => write(this.values.get(start + offset)!, offset));
  }

  private word({ kind, span, text, inner }: PlainWord, command: string, depth: number): string {
    if (kind === 'url') return this.url(span);
    if (kind === 'rest') return command === 'sql' ? this.sql(span, text) : this.formula(span, text);
    if (inner) {
      const isPlainLink = /^(\||[a-z_]\w*[\s|])/.test(
        this.text.slice(skipBlanks(this.text, inner), inner.end)
      );
      return `(${isPlainLink ? this.plain(inner, depth + 1) : this.url(inner)}${this.text.slice(inner.end, span.end)}`;
    }
    const values: HoleValue[] = [];
    this.replace(span, value => (values.push(value), ''));
    if (span.end - span.start === 1) return plainArgumentOf(values[0]);
    // A quote that is not closed must stay so, for the parser to refuse.
    if (scanPlain(this.text, span).fault) return this.text.slice(span.start, span.end);
    let index = 0;
    return wordOf(text.replaceAll(HOLE, () => textOf(values[index++])));
  }

  private formula(span: Span, source: string): string {
    const tokens = formulaTokens(source);
    let index = 0;
    return this.replace(span, (value, offset) => {
      while (tokens[index].end <= offset) index++;
      const quote = source[tokens[index].start];
      return quote === HOLE
        ? padLiteral(source, offset, literalOf(value))
        : textOf(value).replaceAll(quote, quote + quote);
    });
  }

  private sql(span: Span, source: string): string {
    const bare = new Set(
      sqlPieces(source, 0, at => at + 1).flatMap(({ kind, start }) =>
        kind === 'sign' ? start : []
      )
    );
    // With dollar quotes, backslash escapes or block comments, DuckDB might disagree with us about
    // what is inside a string, and a value could then break out of its quotes.
    const isUnclear = /\$\w*\$|\\'|\/\*/.test(source);
    return this.replace(span, (value, offset) => {
      if (bare.has(offset) && !isUnclear) return padLiteral(source, offset, literalOf(value));
      throw new LiquerError(
        "In SQL, a ${…} stands outside quotes and comments, in a statement with no $$, \\' or /*. To join it with text, write 'text' || ${value}."
      );
    });
  }
}

/** Adds spaces around a literal where it could merge with the token next to it. */
function padLiteral(source: string, offset: number, literal: string): string {
  const gap = (neighbour = ' '): string => (/[\s(),]/.test(neighbour) ? '' : ' ');
  return gap(source[offset - 1]) + literal + gap(source[offset + 1]);
}

/** A text with "=" is quoted whole, or `derive` would end a new column's name at that sign. */
function wordOf(text: string): string {
  return text.includes('=') ? `"${text.replaceAll('"', '""')}"` : formatWord(text);
}

function plainArgumentOf(value: HoleValue): string {
  if (value.kind === 'link') return `(${value.query})`;
  return wordOf(textOf(value));
}

function textOf(value: HoleValue): string {
  if ('text' in value) return value.text;
  if (value.kind === 'link') throw new LiquerError('A dataframe in ${…} must be a whole argument');
  const [what, example] =
    value.kind === 'list' ? ['a list', 'x in ${list}'] : ['null', 'coalesce(x, ${value})'];
  throw new LiquerError(
    `\${…} in a query takes text, a number, a boolean, a date or a dataframe, not ${what}. A formula takes that, as in ${example}.`
  );
}

/** A value as a literal of a formula or of SQL. */
function literalOf(value: HoleValue): string {
  if (value.kind === 'missing') return 'null';
  if (value.kind === 'list') return `(${value.items.map(literalOf).join(', ')})`;
  const text = textOf(value);
  if (value.kind !== 'number') return value.kind === 'text' ? formulaText(text) : text;
  const number = text.replace('NaN', 'null').replace('Infinity', '1e999');
  // Without brackets, `a -${b}` could give `--`, which starts a comment in SQL.
  return number.startsWith('-') ? `(${number})` : number;
}
