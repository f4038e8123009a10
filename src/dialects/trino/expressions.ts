import type { Expression } from '../../plan/expression';
import { orderBy, type Select, type Translator } from '../dialect';
import { ensure, isExact, isFloat, scale, type Typed } from '../typed';
import { callFunction, comparable, convert, operate, widen } from './functions';
import { literalOf } from './literals';

type Of<Kind> = Expression & { kind: Kind };

/** Translates expressions over one input. */
export class Expressions implements Translator {
  /** The values whose quantiles are wanted. */
  private readonly ranked: string[] = [];

  constructor(private readonly input: Select) {}

  readonly of = (node: Expression): Typed => {
    const test = (text: string): Typed => ({ text: `(${text})`, type: 'BOOLEAN' });
    switch (node.kind) {
      case 'column':
        return { text: `c${node.index}`, type: this.input.types[node.index] };
      case 'literal':
        return { text: literalOf(node.text, node.sql), type: node.sql };
      case 'binary':
        return this.equalText(node) ?? operate(node.operator, node.operands.map(this.of));
      case 'in': {
        const [value, ...list] = comparable([node.value, ...node.list].map(this.of));
        return test(`${value.text} IN (${list.map(item => item.text).join(', ')})`);
      }
      case 'not':
        return test(`NOT ${this.of(node.value).text}`);
      case 'missing':
        return test(`${this.of(node.value).text} IS NULL`);
      case 'cast':
        return this.cast(node);
      case 'call':
        return callFunction(node.name, node.values.map(this.of));
      case 'if': {
        const [yes, no] = comparable([node.yes, node.no].map(this.of));
        return { text: `IF(${this.of(node.test).text}, ${yes.text}, ${no.text})`, type: yes.type };
      }
      case 'aggregate':
        return this.aggregate(node);
      case 'ordinal':
        return { text: `row_number() OVER (${orderBy(this.input).trim()})`, type: 'BIGINT' };
    }
  };

  /** Trino's own percentiles are approximate, so each value gets its rank, from 0, and the last rank. */
  groupedFrom(from: string, keys: readonly Typed[]): string {
    if (this.ranked.length === 0) return from;
    const within = keys.length > 0 ? `PARTITION BY ${keys.map(key => key.text).join(', ')}` : '';
    const columns = this.ranked.map(
      (value, index) =>
        `row_number() OVER (${within} ORDER BY ${value}) - 1 AS r${index}, ` +
        `count(${value}) OVER (${within}) - 1 AS l${index}`
    );
    return `(SELECT *, ${columns.join(', ')} FROM ${from}) t`;
  }

  /** The value of which `node` is the text, if it is that. */
  private written(node: Expression): Typed | undefined {
    return node.kind === 'cast' && node.sql === 'VARCHAR' ? this.of(node.value) : undefined;
  }

  /** Series and pivots pick rows by a value's text, which Trino would spell another way. */
  private equalText({ operator, operands: [left, right] }: Of<'binary'>): Typed | undefined {
    const value = operator === '=' && right.kind === 'literal' && this.written(left);
    if (!value || !/^(FLOAT|DOUBLE|TIME)/.test(value.type)) return undefined;
    return { text: `(${value.text} = ${literalOf(right.text, value.type)})`, type: 'BOOLEAN' };
  }

  private cast({ value, sql, lenient }: Of<'cast'>): Typed {
    ensure(!lenient, `a cast to ${sql}`);
    const written = sql === 'DOUBLE' ? this.written(value) : undefined;
    return written?.type === 'FLOAT' ? widen(written) : convert(this.of(value), sql);
  }

  private aggregate({ name, values, where }: Of<'aggregate'>): Typed {
    const [value, other] = values.map(this.of);
    const test = where && this.of(where).text;
    const of = (fn: string, ...texts: string[]): string =>
      `${fn}(${texts.join(', ')})${test ? ` FILTER (WHERE ${test})` : ''}`;
    if (name === 'count') return { text: of(name, value?.text ?? '*'), type: 'BIGINT' };
    if (name === 'min' || name === 'max') return { text: of(name, value.text), type: value.type };
    if (name === 'arg_min' || name === 'arg_max')
      return { text: of(`${name.slice(-3)}_by`, value.text, other.text), type: value.type };
    if (name === 'median' || name === 'quantile_cont') {
      ensure(value.type === 'DOUBLE', name);
      const text = test ? `IF(${test}, ${value.text})` : value.text;
      return { text: this.quantile(text, other?.text ?? '0.5e0'), type: 'DOUBLE' };
    }
    ensure(/^(f?sum|f?avg|stddev_samp)$/.test(name), `the statistic ${name}`);
    if (isFloat(value.type))
      return { text: of(name.replace(/^f/, ''), convert(value, 'DOUBLE').text), type: 'DOUBLE' };
    ensure(isExact(value.type) && name !== 'stddev_samp', name);
    // Trino's sum of bigints overflows, and its mean of decimals is rounded to their scale.
    const type = `DECIMAL(38,${scale(value.type)})`;
    const sum = of('sum', convert(value, type).text);
    return name === 'sum'
      ? { text: sum, type }
      : { text: `(CAST(${sum} AS double) / ${of('count', value.text)})`, type: 'DOUBLE' };
  }

  private quantile(value: string, share: string): string {
    if (!this.ranked.includes(value)) this.ranked.push(value);
    const index = this.ranked.indexOf(value);
    const place = `${share} * l${index}`;
    const [low, high] = ['floor', 'ceil'].map(
      round => `max(${value}) FILTER (WHERE r${index} = ${round}(${place}))`
    );
    const part = `max(${place} - floor(${place}))`;
    return `IF(${part} = 0, ${low}, ${low} * (1 - ${part}) + ${high} * ${part})`;
  }
}
