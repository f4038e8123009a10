import { columnOf, isTemporal, ZONED } from '../../plan/column';
import type { Expression } from '../../plan/expression';
import { ensure, isExact, isFloat, scale, Unsupported, type Typed } from '../typed';

const NAMES: Readonly<Record<string, string>> = {
  VARCHAR: 'text',
  BOOLEAN: 'boolean',
  BIGINT: 'bigint',
  FLOAT: 'real',
  DOUBLE: 'double precision',
  DATE: 'date',
  TIME: 'time',
  TIMESTAMP: 'timestamp',
  [ZONED]: 'timestamptz'
};

export function nameOfType(type: string): string {
  ensure(type in NAMES || isExact(type));
  return NAMES[type] ?? 'numeric';
}

/** DuckDB orders text by its bytes, whatever the database's locale. */
export function ordered({ text, type }: Typed): string {
  return type === 'VARCHAR' ? `(${text} COLLATE "C")` : text;
}

/** Translates expressions over columns of known types. Values go to `parameters`, never into the text. */
export class Expressions {
  constructor(
    private readonly types: readonly string[],
    private readonly parameters: string[]
  ) {}

  readonly of = (node: Expression): Typed => {
    const test = (text: string): Typed => ({ text: `(${text})`, type: 'BOOLEAN' });
    switch (node.kind) {
      case 'column':
        return { text: `c${node.index}`, type: this.types[node.index] };
      case 'literal':
        return this.literal(node.text, node.sql);
      case 'binary': {
        ensure(/^([<=>]+|IS DISTINCT FROM|AND|OR)$/.test(node.operator));
        const operands = this.comparable(node.operands);
        const isOrder = /^[<>]=?$/.test(node.operator);
        return test(
          operands.map(part => (isOrder ? ordered(part) : part.text)).join(` ${node.operator} `)
        );
      }
      case 'in': {
        const [value, ...list] = this.comparable([node.value, ...node.list]).map(part => part.text);
        return test(`${value} IN (${list.join(', ')})`);
      }
      case 'not':
        return test(`NOT ${this.of(node.value).text}`);
      case 'missing':
        return test(`${this.of(node.value).text} IS NULL`);
      case 'cast':
        return this.cast(node.value, node.sql);
      case 'call': {
        ensure(node.name === 'coalesce' || node.name === 'nullif');
        const values = node.values.map(this.of);
        ensure(values.every(value => value.type === values[0].type));
        return {
          text: `${node.name}(${values.map(value => value.text).join(', ')})`,
          type: values[0].type
        };
      }
      case 'aggregate':
        return this.aggregate(node);
      default:
        throw new Unsupported();
    }
  };

  private comparable(nodes: readonly Expression[]): Typed[] {
    const parts = nodes.map(this.of);
    ensure(
      parts.every(({ type }) => type === parts[0].type) || parts.every(({ type }) => isExact(type))
    );
    return parts;
  }

  private literal(text: string | null, type: string): Typed {
    const name = nameOfType(type);
    if (text === null) return { text: `NULL::${name}`, type };
    // PostgreSQL refuses or rounds these, where DuckDB takes or cuts them.
    const size = Math.abs(Number(text));
    ensure(!isFloat(type) || /^(NaN|0)$/.test(text) || (size > 1e-37 && size < 1e38));
    ensure(!/^(DATE|TIME)/.test(type) || !/^0000|\.\d{7}/.test(text));
    ensure(!text.includes('\0'));
    return { text: `$${this.parameters.push(text)}::${name}`, type };
  }

  private cast(node: Expression, type: string): Typed {
    if (type === 'DATE' && node.kind === 'call' && node.name === 'date_trunc') {
      const [unit, time] = node.values.map(this.of);
      return { text: `date_trunc(${unit.text}, ${time.text}::timestamp)::date`, type };
    }
    const value = this.of(node);
    if (value.type === type) return value;
    if (value.type === 'BOOLEAN' && type === 'BIGINT')
      return { text: `${value.text}::int::bigint`, type };
    ensure(
      (type === 'DATE' && isTemporal(columnOf('', value.type))) ||
        (type === 'DOUBLE' && (isExact(value.type) || isFloat(value.type))) ||
        (type.startsWith('DECIMAL(38') && isExact(value.type) && scale(type) >= scale(value.type))
    );
    return { text: `${value.text}::${nameOfType(type)}`, type };
  }

  private aggregate({ name, values, where }: Expression & { kind: 'aggregate' }): Typed {
    const [value, ...others] = values.map(this.of);
    ensure(others.length === 0);
    const filter = where ? ` FILTER (WHERE ${this.of(where).text})` : '';
    const as = (type: string, call: string): Typed => ({ text: `(${call}${filter})`, type });
    if (name === 'count') return as('BIGINT', `count(${value?.text ?? '*'})`);
    if (name === 'min' || name === 'max') {
      const fn = value.type === 'BOOLEAN' ? { min: 'bool_and', max: 'bool_or' }[name] : name;
      return as(value.type, `${fn}(${ordered(value)})`);
    }
    if (name === 'median' && value.type === 'DOUBLE')
      return as('DOUBLE', `percentile_cont(0.5) WITHIN GROUP (ORDER BY ${value.text})`);
    if (isFloat(value.type) && /^f?(sum|avg)$/.test(name))
      return as('DOUBLE', `${name.slice(-3)}(${value.text}::float8)`);
    ensure(isExact(value.type) && (name === 'sum' || name === 'avg'));
    return name === 'sum'
      ? as(`DECIMAL(38,${scale(value.type)})`, `sum(${value.text})`)
      : { text: `${as('', `avg(${value.text})`).text}::float8`, type: 'DOUBLE' };
  }
}
