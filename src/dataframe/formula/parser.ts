import { LiquerError } from '../../base/errors';

/** A formula for a derived column, such as `(high - low) / 2`. */
export type Formula =
  | { readonly kind: 'number' | 'text' | 'name'; readonly text: string }
  | { readonly kind: 'apply'; readonly name: string; readonly operands: readonly Formula[] };

const TOKEN =
  /\s*(?:((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|'((?:[^']|'')*)'|"((?:[^"]|"")*)"|([\p{L}_][\p{L}\p{M}\p{N}_.]*)|(<=|>=|!=|<>|==|\|\||[-+*/%^<>=(),]))/uy;

/** Binary operators, from the loosest to the tightest. */
const LEVELS = [
  ['or'],
  ['and'],
  ['=', '==', '!=', '<>', '<', '<=', '>', '>='],
  ['||'],
  ['+', '-'],
  ['*', '/', '%']
];
const COMPARISON_LEVEL = 2;
const MAX_TOKENS = 500;

interface Token {
  kind: 'number' | 'text' | 'quoted' | 'word' | 'symbol';
  text: string;
  at: number;
}

export function parseFormula(source: string): Formula {
  const fail = (expected: string, at: number): never => {
    throw new LiquerError(`Expected ${expected} at character ${at + 1} of the formula ${source}`);
  };
  const tokens = tokenize(source.trimEnd(), fail);
  let next = 0;
  const expect = (what: string): never => fail(what, tokens[next]?.at ?? source.length);
  const take = (...texts: string[]): string | undefined => {
    const token = tokens[next];
    const isOperator = token?.kind === 'symbol' || token?.kind === 'word';
    return isOperator && texts.includes(token.text.toLowerCase())
      ? tokens[next++].text.toLowerCase()
      : undefined;
  };
  const apply = (name: string, ...operands: Formula[]): Formula => ({
    kind: 'apply',
    name,
    operands
  });

  function level(index: number): Formula {
    if (index === LEVELS.length) return signed();
    if (index === COMPARISON_LEVEL && take('not')) return apply('not', level(index));
    let left = level(index + 1);
    for (let operator; (operator = take(...LEVELS[index]));)
      left = apply(operator, left, level(index + 1));
    return left;
  }

  function signed(): Formula {
    if (take('-')) return apply('-', { kind: 'number', text: '0' }, signed());
    const base = primary();
    return take('^') ? apply('^', base, signed()) : base;
  }

  function primary(): Formula {
    if (take('(')) {
      const inner = level(0);
      return take(')') ? inner : expect('")"');
    }
    const token = tokens[next];
    if (!token || token.kind === 'symbol') return expect('a column, a number or text');
    next++;
    if (token.kind === 'number' || token.kind === 'text')
      return { kind: token.kind, text: token.text };
    if (token.kind === 'quoted' || !take('(')) return { kind: 'name', text: token.text };
    const operands = [level(0)];
    while (take(',')) operands.push(level(0));
    return take(')') ? apply(token.text.toLowerCase(), ...operands) : expect('"," or ")"');
  }

  const formula = level(0);
  return next < tokens.length
    ? expect('an operator (put a name with spaces in double quotes)')
    : formula;
}

function tokenize(source: string, fail: (expected: string, at: number) => never): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; at < source.length; at = TOKEN.lastIndex) {
    TOKEN.lastIndex = at;
    const [, number, text, quoted, word, symbol] =
      TOKEN.exec(source) ?? fail('a column, a number, closed quotes or an operator', at);
    if (number) tokens.push({ kind: 'number', text: number, at });
    else if (text !== undefined)
      tokens.push({ kind: 'text', text: text.replaceAll("''", "'"), at });
    else if (quoted !== undefined)
      tokens.push({ kind: 'quoted', text: quoted.replaceAll('""', '"'), at });
    else tokens.push({ kind: word ? 'word' : 'symbol', text: word ?? symbol, at });
    if (tokens.length > MAX_TOKENS) fail(`at most ${MAX_TOKENS} words and operators`, at);
  }
  return tokens;
}
