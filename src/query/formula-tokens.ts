// The tokenizer of formulas, and the quoting of text and names in them.
import type { Span } from '../base/position';

export interface FormulaToken extends Span {
  /** `text` is in single quotes, and `quoted`, a column's name, in double quotes. */
  readonly kind: 'number' | 'text' | 'quoted' | 'word' | 'symbol' | 'unknown';
  /** Without its quotes. */
  readonly text: string;
  readonly isUnclosed?: boolean;
}

export const FORMULA_KEYWORDS: readonly string[] =
  'and or not in is between by true false null'.split(' ');

/** SQL's words that are keywords only after a value, and those that are only before one. */
const AFTER_A_VALUE = /^(when|then|else|end|i?like|escape|as|from|for|filter|order|asc|desc)$/;
const BEFORE_A_VALUE = /^(case|interval|distinct|where)$/;

/** For colours and completion: which tokens are keywords. A column may still be named `end` or `case`. */
export function keywordsAmong(tokens: readonly FormulaToken[]): Set<FormulaToken> {
  const keywords = new Set<FormulaToken>();
  let isAfterValue = false;
  tokens.forEach((token, index) => {
    const word = token.kind === 'word' ? token.text.toLowerCase() : '';
    const [last, next] = [tokens[index - 1], tokens[index + 1]];
    const isBeforeValue =
      next &&
      next.kind !== 'symbol' &&
      !/^(and|or|in|is|between|by|then|else|end)$/i.test(next.text);
    const follows = (text: RegExp): boolean => keywords.has(last) && text.test(last.text);
    const isKeyword =
      FORMULA_KEYWORDS.includes(word) ||
      (isAfterValue ? AFTER_A_VALUE.test(word) : isBeforeValue && BEFORE_A_VALUE.test(word)) ||
      (word === 'when' && follows(/^case$/i)) ||
      (/^i?like$/.test(word) && follows(/^not$/i));
    if (isKeyword) keywords.add(token);
    isAfterValue = isKeyword
      ? /^(end|true|false|null)$/.test(word)
      : token.kind !== 'symbol' || token.text === ')';
  });
  return keywords;
}

const NAME = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_.]*`;
const TOKEN = new RegExp(
  String.raw`((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|(${NAME})|(<=|>=|!=|<>|==|::|\|\||[-+*/%^<>=(),])|(['"])|\S`,
  'gu'
);

/** The pieces of a formula, even if it is half typed. */
export function formulaTokens(source: string): FormulaToken[] {
  const tokens: FormulaToken[] = [];
  TOKEN.lastIndex = 0;
  for (let match; (match = TOKEN.exec(source)); TOKEN.lastIndex = tokens.at(-1)!.end) {
    const [text, number, word, symbol, quote] = match;
    const kind = number ? 'number' : word ? 'word' : symbol ? 'symbol' : 'unknown';
    const start = match.index;
    tokens.push(quote ? quotedAt(source, start) : { kind, text, start, end: start + text.length });
  }
  return tokens;
}

function quotedAt(source: string, start: number): FormulaToken {
  const mark = source[start];
  let close = source.indexOf(mark, start + 1);
  while (close >= 0 && source[close + 1] === mark) close = source.indexOf(mark, close + 2);
  const text = source.slice(start + 1, close < 0 ? undefined : close).replaceAll(mark + mark, mark);
  const end = close < 0 ? source.length : close + 1;
  return { kind: mark === "'" ? 'text' : 'quoted', text, start, end, isUnclosed: close < 0 };
}

/** A text as a formula's string literal. */
export const formulaText = (text: string): string => `'${text.replaceAll("'", "''")}'`;

const WHOLE_NAME = new RegExp(`^${NAME}$`, 'u');

/** A column's name as a formula spells it. */
export function formulaName(name: string): string {
  const isBare = WHOLE_NAME.test(name) && !FORMULA_KEYWORDS.includes(name.toLowerCase());
  return isBare ? name : `"${name.replaceAll('"', '""')}"`;
}
