// Writes a call of one of DuckDB's statistics as a plan's aggregates.
import { builtin, type Expression } from '../../../plan/expression';
import { formulaTokens } from '../../../query/formula-tokens';
import { overloadsFor, type Catalogue, type DuckDBFunction } from './catalogue';

/** Such as `"left"({1}, {2})`. The quotes are for names that are also keywords. */
export const templateOf = (name: string, count: number, tail = ''): string =>
  `"${name}"(${Array.from({ length: count }, (_, index) => `{${index + 1}}`).join(', ')}${tail})`;

/**
 * Whether it picks or gathers values, as `arg_max` and `list` do, and so could give another answer
 * whenever threads share the rows otherwise. Those that can return a text or a list are taken to.
 */
const dependsOnOrder = ({ overloads }: DuckDBFunction): boolean =>
  overloads.some(({ result }) => /^(ANY|T|VARCHAR)$|\]$/.test(result ?? ''));

/** `rowOrder` gives the value by which the rows are ordered. It is called only if that matters. */
export function aggregatesOf(
  known: Catalogue,
  fn: DuckDBFunction,
  values: readonly Expression[],
  rowOrder: () => Expression
): Expression {
  const { definition, names = [] } = overloadsFor(fn, values.length)[0] ?? {};
  if (!definition) {
    const order = dependsOnOrder(fn) ? [rowOrder()] : [];
    const tail = order.length > 0 ? ` ORDER BY {${values.length + 1}}` : '';
    const template = templateOf(fn.name, values.length, tail);
    return {
      kind: 'aggregate',
      name: 'builtin_statistic',
      template,
      values: [...values, ...order]
    };
  }
  // A macro such as geomean takes no OVER, FILTER or ORDER BY, so the statistics in it are taken out.
  const inner: Expression[] = [];
  const tokens = formulaTokens(definition);
  /** The text from the next token up to a comma or a closing bracket, as a template. */
  const readTemplate = (): string => {
    const parts: string[] = [];
    for (let token, depth = 0; (token = tokens[0]);) {
      const text = definition.slice(token.start, token.end);
      if (depth === 0 && /^[,)]$/.test(text)) break;
      tokens.shift();
      const isCall = definition[token.end] === '(';
      const called = isCall ? known.admitted.get(token.text) : undefined;
      const place = !isCall && token.kind !== 'text' ? names.indexOf(token.text) + 1 : 0;
      depth += Number(text === '(') - Number(text === ')');
      if (called?.kind === 'statistic') {
        const operands: Expression[] = [];
        while (tokens.shift()!.text !== ')')
          operands.push(builtin(`(${readTemplate()})`, ...values));
        parts.push(`{${inner.push(aggregatesOf(known, called, operands, rowOrder))}}`);
      } else parts.push(place > 0 ? `{${place}}` : text);
      if (definition[token.end] === ' ' || called?.kind === 'statistic') parts.push(' ');
    }
    return parts.join('');
  };
  return builtin(`(${readTemplate()})`, ...inner);
}
