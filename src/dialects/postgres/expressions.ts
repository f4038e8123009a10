// Writes a plan's expressions in PostgreSQL's SQL.
import { isFloat, isMoment, isWhole, type Typed } from '../../plan/sql-types';
import { booleanSql, Translator, type DialectWriter, type Of } from '../translator';
import { ensure } from '../unsupported';
import { isCaseless } from './caseless';
import {
  calculate,
  convert,
  lowerCased,
  enumAsLabel,
  nameOfType,
  ordered,
  reuse,
  wallClock
} from './operators';

/** Translates expressions over columns of known types. Values go to `parameters`, never into the text. */
export class Expressions extends Translator {
  constructor(
    types: readonly string[],
    private readonly parameters: string[]
  ) {
    super('postgres', types);
  }

  protected binary({ operator, operands }: Of<'binary'>): Typed {
    if (/^([-+*/%]|\|\|)$/.test(operator)) return calculate(operator, operands.map(this.of));
    const isOrder = /^[<>]=?$/.test(operator);
    const parts = this.comparisonOperands(operands.map(this.of));
    return booleanSql(
      parts.map(part => (isOrder ? ordered(part) : part.text)).join(` ${operator} `)
    );
  }

  /** Brings operands to a form in which PostgreSQL compares them as DuckDB does. */
  private comparisonOperands(given: Typed[]): Typed[] {
    if (given.every(({ type }) => isMoment(type))) return given;
    const parts = given.every(({ type }) => type === given[0].type)
      ? given
      : given.map(enumAsLabel);
    if (!parts.some(({ type }) => isCaseless(type))) return this.comparable(parts);
    ensure(parts.every(({ type }) => type === 'VARCHAR' || isCaseless(type)));
    return parts.map(lowerCased);
  }

  protected writer(where?: string): DialectWriter {
    return {
      reuse,
      cast: (value, type) => convert(value, type).text,
      wallClock,
      ordered,
      quantile: ({ text }, share) =>
        `(percentile_cont(${share}) WITHIN GROUP (ORDER BY ${text})${where ? ` FILTER (WHERE ${where})` : ''})`
    };
  }

  protected comparable(parts: Typed[]): Typed[] {
    ensure(
      parts.every(({ type }) => type === parts[0].type) || parts.every(({ type }) => isWhole(type))
    );
    return parts;
  }

  protected literal(text: string | null, type: string): Typed {
    const name = nameOfType(type);
    if (text === null) return { text: `NULL::${name}`, type };
    // PostgreSQL refuses or rounds these, where DuckDB takes or cuts them.
    const size = Math.abs(Number(text));
    ensure(!isFloat(type) || /^(NaN|0)$/.test(text) || (size > 1e-37 && size < 1e38));
    ensure(!/^(DATE|TIME)/.test(type) || !/^0000|\.\d{7}/.test(text));
    ensure(!text.includes('\0'));
    return { text: `$${this.parameters.push(text)}::${name}`, type };
  }

  protected cast({ value, sql }: Of<'cast'>): Typed {
    const beforeText =
      sql === 'DOUBLE' && value.kind === 'cast' && value.sql === 'VARCHAR' && this.of(value.value);
    if (!beforeText) return convert(this.of(value), sql);
    // A 32-bit float by way of its shortest text, so that 0.1 stays 0.1.
    ensure(beforeText.type === 'FLOAT');
    return { text: `${beforeText.text}::text::float8`, type: sql };
  }
}
