// Writes a plan's expressions in Trino's SQL.
import type { Expression } from '../../plan/expression';
import type { Typed } from '../../plan/sql-types';
import type { Select } from '../dialect';
import { Translator, type DialectWriter, type Of } from '../translator';
import { ensure } from '../unsupported';
import { literalOf } from './literals';
import { comparable, convert, operate, reuse, widen } from './operators';
import { wallClock } from './types';

/** Translates expressions over one input. */
export class Expressions extends Translator {
  /** The values whose quantiles are wanted. */
  private readonly quantileOperands: string[] = [];
  protected readonly comparable = comparable;

  constructor(input: Select) {
    super('trino', input.types);
  }

  protected literal(text: string | null, type: string): Typed {
    return { text: literalOf(text, type), type };
  }

  protected binary(node: Of<'binary'>): Typed {
    return this.equalText(node) ?? operate(node.operator, node.operands.map(this.of));
  }

  protected writer(where?: string): DialectWriter {
    return {
      reuse,
      wallClock,
      cast: (value, type) => convert(value, type).text,
      ordered: value => value.text,
      quantile: ({ text }, share) => this.quantile(where ? `IF(${where}, ${text})` : text, share)
    };
  }

  /**
   * Trino's own percentiles are approximate. So for `quantile`, each value gets its rank in its
   * group, from 0, as r0, r1…, and the group's last rank as l0, l1….
   */
  override groupedFrom(from: string, keys: readonly Typed[]): string {
    if (this.quantileOperands.length === 0) return from;
    const within = keys.length > 0 ? `PARTITION BY ${keys.map(key => key.text).join(', ')}` : '';
    const columns = this.quantileOperands.map(
      (value, index) =>
        `row_number() OVER (${within} ORDER BY ${value}) - 1 AS r${index}, ` +
        `count(${value}) OVER (${within}) - 1 AS l${index}`
    );
    return `(SELECT *, ${columns.join(', ')} FROM ${from}) t`;
  }

  /** The operand of `node`, if that is a cast to text. */
  private uncastFromText(node: Expression): Typed | undefined {
    return node.kind === 'cast' && node.sql === 'VARCHAR' ? this.of(node.value) : undefined;
  }

  /**
   * Charts' series and pivots pick rows by a value's text. Trino spells floats and times otherwise
   * than DuckDB, so the values are compared instead.
   */
  private equalText({ operator, operands: [left, right] }: Of<'binary'>): Typed | undefined {
    const value = operator === '=' && right.kind === 'literal' && this.uncastFromText(left);
    if (!value || !/^(FLOAT|DOUBLE|TIME)/.test(value.type)) return undefined;
    return { text: `(${value.text} = ${literalOf(right.text, value.type)})`, type: 'BOOLEAN' };
  }

  protected cast({ value, sql, lenient }: Of<'cast'>): Typed {
    ensure(!lenient, `a cast to ${sql}`);
    const written = sql === 'DOUBLE' ? this.uncastFromText(value) : undefined;
    return written?.type === 'FLOAT' ? widen(written) : convert(this.of(value), sql);
  }

  /** Interpolates between the values at the two nearest ranks, as DuckDB's `quantile_cont` does. */
  private quantile(value: string, share: string): string {
    if (!this.quantileOperands.includes(value)) this.quantileOperands.push(value);
    const index = this.quantileOperands.indexOf(value);
    const place = `${share} * l${index}`;
    const [low, high] = ['floor', 'ceil'].map(
      round => `max(${value}) FILTER (WHERE r${index} = ${round}(${place}))`
    );
    const part = `max(${place} - floor(${place}))`;
    return `IF(${part} = 0, ${low}, ${low} * (1 - ${part}) + ${high} * ${part})`;
  }
}
