// The items of `derive` and `summarize`, as far as their tokens show them. It never throws, so
// editors can use it on half-typed text. dataframe/formula/items.ts parses the formulas in them.
import type { Span } from '../base/position';
import { FORMULA_KEYWORDS, formulaTokens, type FormulaToken } from './formula-tokens';

/** `each COLUMNS… [as SUFFIX] =` */
export interface EachHead {
  /** The words of the list of columns, without their quotes. */
  readonly columns: readonly (Span & { readonly text: string })[];
  /** Where `as` is. */
  readonly as?: Span;
  readonly suffix: string;
  /** The position among the tokens of its `=`, or their count if it has none. */
  readonly equals: number;
}

export const isSymbol = (token: FormulaToken | undefined, text: string): boolean =>
  token?.kind === 'symbol' && token.text === text;

export const isWord = (token: FormulaToken | undefined, text: string): boolean =>
  token?.kind === 'word' && token.text.toLowerCase() === text;

/** Whether a token is `_`, or a path such as `_.name`. */
export const isPlaceholder = ({ kind, text }: { kind: string; text: string }): boolean =>
  kind === 'word' && /^_(\.|$)/.test(text);

/** The head of the `each` item that starts at this token, if one does. */
export function eachHeadAt(tokens: readonly FormulaToken[], at: number): EachHead | undefined {
  const first: FormulaToken | undefined = tokens[at + 1];
  if (!isWord(tokens[at], 'each') || !first) return undefined;
  if (first.kind === 'symbol' && first.text !== '*') return undefined;
  // `each * 2` and `each is null` are formulas on a column named each.
  const mayBeOperator =
    first.kind === 'symbol' || FORMULA_KEYWORDS.some(word => isWord(first, word));
  const rest = mayBeOperator ? tokens.slice(at) : [];
  const sign = rest.find(token => isSymbol(token, '=') || isSymbol(token, ','));
  if (mayBeOperator && sign?.text !== '=' && !rest.some(isPlaceholder)) return undefined;

  // Tokens with no space between them, as in `q1:q9`, are one word.
  const words: (Span & { text: string })[] = [];
  let equals = at + 1;
  for (; equals < tokens.length && !isSymbol(tokens[equals], '='); equals++) {
    const { start, end, text } = tokens[equals];
    const last = words.at(-1)?.end === start ? words.pop() : undefined;
    words.push({ start: last?.start ?? start, end, text: (last?.text ?? '') + text });
  }
  const as = words.length > 2 ? words.at(-2)! : undefined;
  // In quotes, it is longer.
  return as && as.text.toLowerCase() === 'as' && as.end - as.start === 2
    ? { columns: words.slice(0, -2), as, suffix: words.at(-1)!.text, equals }
    : { columns: words, suffix: '', equals };
}

interface Items {
  readonly results: FormulaToken[][];
  /** Those after `by`. */
  readonly keys: FormulaToken[][];
}

/** The tokens of each item. After a last comma or `by`, there is an empty one. */
export function splitItems(source: string): Items {
  const tokens = formulaTokens(source);
  const items: Items = { results: [[]], keys: [] };
  let [list, depth, headEnd] = [items.results, 0, -1];
  for (const [at, token] of tokens.entries()) {
    const isResult = list === items.results;
    if (isResult && list.at(-1)!.length === 0) headEnd = eachHeadAt(tokens, at)?.equals ?? -1;
    depth += Number(isSymbol(token, '(')) - Number(isSymbol(token, ')'));
    const isOutside = depth === 0 && at > headEnd;
    if (isOutside && isResult && isWord(token, 'by')) (list = items.keys).push([]);
    else if (isOutside && isSymbol(token, ',')) list.push([]);
    else list.at(-1)!.push(token);
  }
  return items;
}

/** The name in an item `NAME = FORMULA`. */
export function nameOfItem([first, second]: readonly FormulaToken[]): string | undefined {
  return isSymbol(second, '=') && /word|quoted|text/.test(first.kind) ? first.text : undefined;
}
