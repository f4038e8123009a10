// A recursive-descent parser for formulas. Operators and function calls both become `apply` nodes.
import { ArgumentError } from '../../base/errors';
import { formulaTokens, type FormulaToken } from '../../query/formula-tokens';
import { hintForSyntax } from './hints';
import { afterIs, afterKeyword, callOf, likeTest, withSuffixes, type Reader } from './sql/syntax';
import type { Formula } from './tree';

/** `NAME = FORMULA`. Without a name, a formula goes by its own text. */
export interface NamedFormula {
  readonly name: string;
  readonly formula: Formula;
}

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
const INEQUALITIES = ['<', '<=', '>', '>='];
const MAX_DEPTH = 500;
/** In one result or key. Each operator and call counts; values, as in a long list, do not. */
const MAX_OPERATIONS = 1000;

/** `FORMULA [by KEYS]` */
export function parseFormula(source: string): { formula: Formula; keys: NamedFormula[] } {
  const parser = new Parser(source);
  return { formula: parser.formula(), keys: parser.keys() };
}

/** items.ts extends this, for the lists of `derive` and `summarize`. */
export class Parser implements Reader {
  protected readonly tokens: FormulaToken[];
  protected next = 0;
  private nesting = 0;
  protected operations = 0;

  constructor(protected readonly source: string) {
    this.tokens = formulaTokens(source);
    const unclosed = this.tokens.findIndex(token => token.isUnclosed);
    if (unclosed >= 0) this.fail('a closing quote', unclosed);
  }

  formula(): Formula {
    return this.nested(() => this.level(0));
  }

  term(): Formula {
    return this.nested(() => this.level(COMPARISON_LEVEL + 1));
  }

  private list(): NamedFormula[] {
    const items = [this.named()];
    while (this.take(',')) items.push(this.named());
    return items;
  }

  /** The keys, if any, which must end the text. */
  keys(): NamedFormula[] {
    const keys = this.take('by') ? this.list() : [];
    if (this.next === this.tokens.length) return keys;
    if (keys.length > 0) this.fail('"," between the keys');
    if (this.peekIs(',')) this.fail('an operator or the end', this.next, 'join tests with and');
    return this.peekIs(')')
      ? this.fail('an operator or the end')
      : this.fail('an operator', this.next, 'put a name with spaces in double quotes');
  }

  protected named(): NamedFormula {
    const [first, second] = [this.tokens[this.next], this.tokens[this.next + 1]];
    const isNamed =
      second?.kind === 'symbol' && second.text === '=' && /word|quoted|text/.test(first.kind);
    if (isNamed) this.next += 2;
    this.operations = 0;
    const formula = this.formula();
    const own =
      formula.kind === 'apply' ? this.source.slice(formula.start, formula.end) : formula.text;
    return { name: isNamed ? first.text : own, formula };
  }

  fail(expected: string, index = this.next, usualHint?: string): never {
    const { source } = this;
    const { start, end } = this.tokens[index] ?? { start: source.length, end: source.length + 1 };
    const hint = hintForSyntax(source, start) ?? usualHint;
    const message = `Expected ${expected}${hint ? ` (${hint})` : ''}`;
    throw new ArgumentError(message, source, { start, end }).wordedForUrl(
      `${message} at character ${start + 1} of the formula ${source}`
    );
  }

  peek(ahead = 0): FormulaToken | undefined {
    return this.tokens[this.next + ahead];
  }

  skip(): FormulaToken {
    return this.tokens[this.next++];
  }

  protected peekIs(...texts: string[]): boolean {
    const token = this.tokens[this.next];
    return (
      (token?.kind === 'symbol' || token?.kind === 'word') &&
      texts.includes(token.text.toLowerCase())
    );
  }

  take(...texts: string[]): string | undefined {
    return this.peekIs(...texts) ? this.tokens[this.next++].text.toLowerCase() : undefined;
  }

  expect(text: string): void {
    if (!this.take(text)) this.fail(`"${text}"`);
  }

  private nested(parse: () => Formula): Formula {
    if (++this.nesting > MAX_DEPTH) this.fail(`a formula nested at most ${MAX_DEPTH} deep`);
    const formula = parse();
    this.nesting--;
    return formula;
  }

  /** An `apply` node that spans from the offset `start` to the last token taken. */
  apply(name: string, start: number, operands: Formula[]): Formula {
    const depth = 1 + operands.reduce((most, operand) => Math.max(most, operand.depth), 0);
    if (depth > MAX_DEPTH) this.fail(`a formula nested at most ${MAX_DEPTH} deep`);
    if (++this.operations > MAX_OPERATIONS)
      this.fail(`at most ${MAX_OPERATIONS} operators and functions`);
    return { kind: 'apply', name, operands, depth, start, end: this.tokens[this.next - 1].end };
  }

  /**
   * Parse operators of `LEVELS[loosest]` and tighter. It loops over the levels, since recursion
   * would deepen the stack.
   */
  private level(loosest: number): Formula {
    const start = this.tokens[this.next]?.start;
    const isNegated = loosest <= COMPARISON_LEVEL && this.take('not');
    let left = isNegated
      ? this.apply('not', start, [this.nested(() => this.level(COMPARISON_LEVEL))])
      : this.unary();
    for (let index = (isNegated ? COMPARISON_LEVEL : LEVELS.length) - 1; index >= loosest;) {
      const isComparison = index === COMPARISON_LEVEL;
      if (isComparison && left.end === this.tokens[this.next - 1].end) this.refuseChain(left);
      const operator = this.take(...LEVELS[index]);
      const longer = operator
        ? this.apply(operator, start, [left, this.level(index + 1)])
        : isComparison && this.predicate(left, start);
      if (longer) left = longer;
      else index--;
    }
    return left;
  }

  /** Refuse `0 < x < 9` and `a = 1 || a = 2`, which would compare the first test's result with a value. */
  private refuseChain(left: Formula): void {
    if (left.kind !== 'apply' || !LEVELS[COMPARISON_LEVEL].includes(left.name)) return;
    const [, right] = left.operands;
    if (right.kind === 'apply' && right.name === '||' && this.peekIs(...LEVELS[COMPARISON_LEVEL]))
      this.fail('one comparison', this.next, '|| joins texts; write or between tests');
    if (INEQUALITIES.includes(left.name) && this.peekIs(...INEQUALITIES))
      this.fail('one comparison', this.next, 'write a < x and x < b, or x between a and b');
  }

  /** `is null`, `in`, `between` and `like`, each perhaps with `not`. */
  private predicate(value: Formula, start: number): Formula | undefined {
    const hasIs = this.take('is');
    const isNegated = this.take('not');
    let test: Formula | undefined;
    if (hasIs) test = afterIs(this, value, start);
    else if (this.take('in')) {
      const isOfList = /word|quoted/.test(this.tokens[this.next]?.kind ?? '');
      if (!isOfList) this.expect('(');
      test = isOfList
        ? this.apply('in list', start, [value, this.level(COMPARISON_LEVEL + 1)])
        : this.apply('in', start, [value, ...this.operands()]);
    } else if (this.take('between')) {
      const low = this.level(COMPARISON_LEVEL + 1);
      this.expect('and');
      test = this.apply('between', start, [value, low, this.level(COMPARISON_LEVEL + 1)]);
    } else test = likeTest(this, value, start);
    if (!test) return isNegated ? this.fail('"in", "between" or "like"') : undefined;
    return isNegated ? this.apply('not', start, [test]) : test;
  }

  private unary(): Formula {
    const start = this.tokens[this.next]?.start;
    this.take('+');
    if (!this.take('-')) {
      const base = withSuffixes(this, this.primary(), start);
      return this.take('^')
        ? this.apply('^', start, [base, this.nested(() => this.unary())])
        : base;
    }
    const value = this.nested(() => this.unary());
    if (value.kind === 'number' && Number(value.text) > 0)
      return { ...value, text: `-${value.text}`, start };
    return this.apply('-', start, [
      { kind: 'number', text: '0', depth: 0, start, end: start + 1 },
      value
    ]);
  }

  private primary(): Formula {
    if (this.take('(')) {
      const inner = this.formula();
      this.expect(')');
      return inner;
    }
    const token = this.tokens[this.next];
    if (!token || token.kind === 'symbol' || token.kind === 'unknown')
      this.fail('a column, a number or text');
    const { kind, text, start, end } = token;
    this.next++;
    const longer =
      kind === 'word' &&
      (afterKeyword(this, token) ?? (this.take('(') && callOf(this, text.toLowerCase(), start)));
    return longer || { kind, text, start, end, depth: 0 };
  }

  /** Parse a list of operands and its closing bracket. The opening one has been taken. */
  private operands(): Formula[] {
    if (this.take(')')) return [];
    const operands = [this.formula()];
    while (this.take(',')) operands.push(this.formula());
    return this.take(')') ? operands : this.fail('"," or ")"');
  }
}
