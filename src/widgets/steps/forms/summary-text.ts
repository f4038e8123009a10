// The text of a `summarize` step, as the rows of its form.
import { formulaName, formulaTokens, type FormulaToken } from '../../../query/formula-tokens';

export interface Result {
  /** Empty if it has none. */
  readonly name: string;
  readonly formula: string;
}

interface Summary {
  readonly results: readonly Result[];
  /** Each as it is written, with its name if it has one. */
  readonly keys: readonly string[];
}

const isName = (token?: FormulaToken): boolean => /^(word|quoted)$/.test(token?.kind ?? '');
const isSymbol = (token: FormulaToken | undefined, text: string): boolean =>
  token?.kind === 'symbol' && token.text === text;

export function readSummary(source: string): Summary {
  // The results, and after `by` the keys. Each is a list of items, and an item is a list of tokens.
  const lists: FormulaToken[][][] = [[[]]];
  let depth = 0;
  for (const token of formulaTokens(source)) {
    depth += Number(isSymbol(token, '(')) - Number(isSymbol(token, ')'));
    const startsKeys = lists.length === 1 && token.kind === 'word' && /^by$/i.test(token.text);
    if (depth === 0 && startsKeys) lists.push([[]]);
    else if (depth === 0 && isSymbol(token, ',')) lists.at(-1)!.push([]);
    else lists.at(-1)!.at(-1)!.push(token);
  }
  const [results, keys = []] = lists.map(items => items.filter(item => item.length > 0));
  const textOf = (item: FormulaToken[]): string =>
    item.length > 0 ? source.slice(item[0].start, item.at(-1)!.end) : '';
  return {
    results: results.map(item =>
      (isName(item[0]) || item[0].kind === 'text') && isSymbol(item[1], '=')
        ? { name: item[0].text, formula: textOf(item.slice(2)) }
        : { name: '', formula: textOf(item) }
    ),
    keys: keys.map(textOf)
  };
}

export function writeSummary({ results, keys }: Summary): string {
  const named = results.map(({ name, formula }) =>
    name === '' ? formula : `${formulaName(name)} = ${formula}`
  );
  return [named.join(', '), keys.length > 0 ? `by ${keys.join(', ')}` : ''].join(' ').trim();
}

/** The function and its column, if the formula is as plain as `mean(x)` or `count()`. */
export function plainCall(formula: string): { name: string; column?: string } | undefined {
  const [name, open, ...rest] = formulaTokens(formula);
  const isCall = name?.kind === 'word' && isSymbol(open, '(') && isSymbol(rest.pop(), ')');
  if (!isCall || rest.length > 1 || !rest.every(isName)) return undefined;
  return { name: name.text.toLowerCase(), column: rest[0]?.text };
}
