// The text of a `summarize` step, as the rows of its form.
import { isSymbol, nameOfItem, splitItems } from '../../../query/formula-items';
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

export function readSummary(source: string): Summary {
  const items = splitItems(source);
  const [results, keys] = [items.results, items.keys].map(list =>
    list.filter(item => item.length > 0)
  );
  const textOf = (item: FormulaToken[]): string =>
    item.length > 0 ? source.slice(item[0].start, item.at(-1)!.end) : '';
  return {
    // An `each` item has no name, and is shown whole as a formula.
    results: results.map(item => {
      const name = nameOfItem(item);
      return { name: name ?? '', formula: textOf(name === undefined ? item : item.slice(2)) };
    }),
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
